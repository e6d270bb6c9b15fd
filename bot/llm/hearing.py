"""A voice note's words, from a provider that has a key."""

import base64
import json
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from django.conf import settings

from accounts.text import make_storable
from bot.llm import client, endpoints
from bot.llm.consultation import Consultation
from bot.llm.endpoints import Endpoint
from bot.llm.exchange import Completion, Request, Usage
from inbox.models import Purpose

if TYPE_CHECKING:
    from openai import AsyncOpenAI

_SILENCE = "[silence]"
_INSTRUCTION = f"Write down exactly what is said in this recording, and nothing else. If nothing is, write {_SILENCE}."
_BYTES_A_TOKEN = 200  # a rough figure for Opus, used only when the server reports no tokens


class Clip(NamedTuple):
    data: bytes
    media_type: str
    extension: str
    language: str


def listeners(models: Consultation) -> list[Endpoint]:
    if settings.LLM_MODE == "off" or not (name := models.options.transcription_model):
        return []
    # Gemini has no transcription route, and its chat model hears the clip instead.
    by_route = [replace(each, model=name) for each in endpoints.servers() if each.key and not each.is_gemini]
    return by_route + [each for each in models.chain if each.key and each.is_gemini][:1]


def transcribe(models: Consultation, clip: Clip) -> str:
    """Raises NoModel."""
    heard = models.first_answer(listeners(models), Purpose.TRANSCRIPTION, partial(_hear, clip))
    return heard.text.replace(_SILENCE, "").strip()


def _hear(clip: Clip, endpoint: Endpoint, seconds: float) -> Completion:
    if endpoint.is_gemini:
        sound = {"data": base64.b64encode(clip.data).decode(), "format": clip.extension}
        content = [{"type": "text", "text": _INSTRUCTION}, {"type": "input_audio", "input_audio": sound}]
        heard = client.complete(endpoint, Request([{"role": "user", "content": content}]), seconds=seconds)
    else:
        heard = client.through(endpoint, partial(_by_its_route, clip, endpoint.model), seconds=seconds)
    return replace(heard, usage=heard.usage or Usage(len(clip.data) // _BYTES_A_TOKEN + 1))


async def _by_its_route(clip: Clip, model: str, api: "AsyncOpenAI") -> Completion:
    is_current = model.startswith("gpt-transcribe")  # which takes a list, and refuses the older field
    language: dict[str, Any] = {"languages": [clip.language]} if is_current else {"language": clip.language}
    file = (f"voice.{clip.extension}", clip.data, clip.media_type)
    response = await api.audio.transcriptions.with_raw_response.create(
        file=file, model=model, response_format="json", **language
    )
    answer = json.loads(response.content)
    usage = Usage.reported(answer.get("usage"), "input_tokens", "output_tokens")
    return Completion(make_storable(answer["text"].strip()), usage=usage)
