"""Voice notes to text, by faster-whisper on this machine."""

import io
import logging
import re
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.conf import settings

from bot.media.errors import NoEngine, Reason, Unreadable
from bot.media.folding import folded
from bot.media.sniffing import Kind, sniff

MAX_SECONDS = 120
_RATE = 16_000  # samples a second, as Whisper takes them
_DEMUXERS = {"m4a": "mp4"}  # the rest are named as their extensions are
# Told the subject, Whisper hears "pagué doce mil" and not "paguemos mil". It may echo this, so it holds no number.
_SUBJECTS = {"es": "Anoto mis gastos, en pesos o en lucas: lo que gasté, pagué, compré y recibí."}

# Whisper learnt from subtitles, so where nobody speaks it writes how videos end.
_INVENTION = re.compile(
    r"""
      (SUBTITULOS|SUBTITULADO|SUBTITLES|CAPTIONS|CAPTIONING|TRANSCRIPCION|TRANSCRIPTION|TRANSCRIBED)
        (\ (REALIZAD|CREAD|HECH)[OA]S?|\ EN\ ESPANOL|\ PROVIDED)?\ (POR|BY)(\ [A-Z]+){1,6}
    | (MUCHAS\ )?GRACIAS\ POR\ (VER(LO|NOS)?|MIRAR|ESCUCHAR|SU\ ATENCION)(\ (EL|ESTE)\ VIDEO)?
    | THANKS?(\ YOU)?(\ (SO|VERY)\ MUCH)?\ FOR\ (WATCHING|LISTENING)(\ THIS\ VIDEO)?
    | (NO\ OLVIDES\ )?SUSCRIB(ETE|ANSE|IRTE)(\ AL?(\ MI|\ NUESTRO)?\ CANAL)?
    | (PLEASE\ |DON\ T\ FORGET\ TO\ )?(LIKE|SUBSCRIBE(\ TO\ (MY|THE|OUR)\ CHANNEL)?)
    | (NOS\ VEMOS\ EN|HASTA)\ EL\ PROXIMO\ VIDEO | HASTA\ LA\ PROXIMA
    | (I\ LL\ )?SEE\ YOU\ (NEXT\ TIME|IN\ THE\ NEXT\ (VIDEO|ONE))
    | AMARA\ ORG | MUSICA | MUSIC | APLAUSOS | APPLAUSE | SILENCIO | SILENCE | YOU | AND | Y
    """,
    re.VERBOSE,
)
_SOUND_EFFECT = re.compile(r"\[[^\[\]\d]*\]|\([^()\d]*\)|\*[^*\d]*\*")
_LOOP_WORDS = 12

_one_at_a_time = threading.Lock()
logging.getLogger("faster_whisper").setLevel(logging.WARNING)


def is_installed() -> bool:
    return find_spec("faster_whisper") is not None


def load() -> None:
    """Get the model ready, which downloads it the first time. `transcribe` otherwise does so itself."""
    with _one_at_a_time:
        _model(settings.WHISPER_MODEL)


def transcribe(data: bytes, language: str) -> str:
    """What is said in a clip. `language` is a code or a locale: "es" or "es-CL"."""
    file_type = sniff(data)
    if file_type.kind is not Kind.AUDIO:
        raise Unreadable(Reason.DAMAGED)
    if not is_installed():
        raise NoEngine("voice")
    samples = _decode(data, _DEMUXERS.get(file_type.extension, file_type.extension))
    subject = _SUBJECTS.get(language[:2], "")
    with _one_at_a_time:
        segments, _ = _model(settings.WHISPER_MODEL).transcribe(
            samples,
            language=language[:2],
            initial_prompt=subject or None,
            vad_filter=True,
            temperature=0,  # the same clip gives the same words, in a bounded time
            condition_on_previous_text=False,
            without_timestamps=True,
        )
        heard = " ".join(segment.text.strip() for segment in segments if not is_invented(segment.text))
    is_echo = len(heard) > len(subject) / 2 and heard.rstrip(".") in subject
    if not heard or is_echo:
        raise Unreadable(Reason.SILENCE)
    return heard


def is_invented(transcript: str) -> bool:
    """Whether a transcript is empty, or only what speech models write on hearing silence or noise.

    A bare "thank you" or "gracias" passes: people do say it, and it records nothing.
    """
    text = folded(_SOUND_EFFECT.sub(" ", transcript))
    words = re.findall(r"[^\W_]+", text)
    if len(words) >= _LOOP_WORDS and len(set(words)) <= len(words) / 6:
        return True
    clauses = (" ".join(re.findall(r"[^\W_]+", each)) for each in re.split(r"[.!?,;](?!\w)| (?:AND|Y) ", text))
    return all(_INVENTION.fullmatch(clause) for clause in clauses if clause)


@cache
def _model(name: str) -> Any:
    if not is_installed():
        raise NoEngine("voice")
    try:
        from faster_whisper import WhisperModel

        options = {"device": "cpu", "compute_type": "int8", "download_root": str(settings.DATA_DIR / "models")}
        source = str(Path(name).expanduser()) if name.startswith("~") else name
        try:
            return WhisperModel(source, local_files_only=True, **options)
        except (OSError, RuntimeError):
            if settings.OFFLINE:
                raise
            return WhisperModel(source, **options)
    except Exception as error:  # the hub's client, its HTTP library and CTranslate2 each have their own
        raise NoEngine("voice", f"WHISPER_MODEL is {name!r}, which could not be loaded: {error}") from error


def _decode(data: bytes, demuxer: str) -> Any:
    """Mono samples. They are counted as they come, since a browser's recording does not state its length."""
    import av
    import numpy

    resampler = av.AudioResampler(format="flt", layout="mono", rate=_RATE)
    pieces, count = [], 0
    try:
        with av.open(io.BytesIO(data), format=demuxer, metadata_errors="ignore") as container:
            for frame in container.decode(audio=0):
                for piece in resampler.resample(frame):
                    pieces.append(piece.to_ndarray()[0])
                    count += piece.samples
                if count > MAX_SECONDS * _RATE:
                    raise Unreadable(Reason.TOO_LONG)
    except (av.FFmpegError, IndexError, ValueError) as error:
        raise Unreadable(Reason.DAMAGED) from error
    if not pieces:
        raise Unreadable(Reason.DAMAGED)
    return numpy.concatenate(pieces)
