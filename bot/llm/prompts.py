"""The system instruction, of which every version is kept, and the examples that go with it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import resources

from django.db import transaction
from rapidfuzz import fuzz, process, utils

from accounts.models import User
from bot.models import ModelExample, PromptVersion

_EXAMPLES_SHOWN = 3
_LEAST_LIKENESS = 55
_on_trial: ContextVar[tuple[str | None, Sequence[ModelExample]]] = ContextVar("on_trial", default=(None, ()))


def built_in() -> str:
    return (resources.files("bot.llm") / "instruction.md").read_text("utf-8")


def current() -> PromptVersion:
    """The version in use. The built-in one, like one on trial, is not saved and so has no number."""
    if text := _on_trial.get()[0]:
        return PromptVersion(text=text)
    return PromptVersion.objects.filter(is_active=True).first() or PromptVersion(text=built_in())


@transaction.atomic
def publish(text: str, *, note: str = "", author: User | None = None) -> PromptVersion:
    version = PromptVersion.objects.create(text=text, note=note, author=author)
    activate(version)
    return version


@transaction.atomic
def activate(version: PromptVersion | None) -> None:
    """With None, or a version that is not saved, go back to the built-in instruction."""
    PromptVersion.objects.filter(is_active=True).update(is_active=False)
    if version and version.pk:
        version.is_active = True
        version.save(update_fields=["is_active"])


@contextmanager
def trying(text: str | None = None, examples: Sequence[ModelExample] = ()) -> Iterator[None]:
    """Turns in this context use an instruction or examples that nobody has approved yet."""
    token = _on_trial.set((text, examples))
    try:
        yield
    finally:
        _on_trial.reset(token)


def examples_like(text: str, locale: str) -> list[ModelExample]:
    known = [*_on_trial.get()[1], *ModelExample.objects.filter(is_active=True, locale__in=["", locale])]
    nearest = process.extract(
        text,
        [example.text for example in known],
        scorer=fuzz.token_set_ratio,
        processor=utils.default_process,
        limit=_EXAMPLES_SHOWN,
        score_cutoff=_LEAST_LIKENESS,
    )
    return [known[index] for _, _, index in nearest]
