"""Whether there is a language model, and how a scratch process reaches it."""

import os

_SETTINGS = ("OPENAI_", "GEMINI_", "LLM_")


def is_set_up() -> bool:
    given = environment(True)
    return given.get("LLM_MODE") != "off" and bool(given.get("OPENAI_API_KEY") or given.get("GEMINI_API_KEY"))


def environment(with_model: bool) -> dict[str, str]:
    if not with_model:
        return {"LLM_MODE": "off"}
    return {name: value for name, value in os.environ.items() if name.startswith(_SETTINGS)}


def identity() -> str:
    """Changes when another model would answer."""
    return os.environ.get("LLM_MODEL", "default") if is_set_up() else ""
