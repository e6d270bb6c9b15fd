import pytest

from bot.media import NoEngine, Reason, speech
from tests.bot.media import files


@pytest.mark.parametrize(
    "transcript",
    [
        "",
        " ... ",
        "♪♪",
        "[Música]",
        "(wind blowing)",
        " you",
        "Subtítulos realizados por la comunidad de Amara.org",
        "¡Gracias por ver el video! ¡Suscríbete al canal!",
        "Thank you for watching, and I'll see you next time.",
        "Don't forget to like and subscribe!",
        "Subtitles by the Amara.org community",
        "no, " * 20,
    ],
)
def test_what_whisper_writes_on_silence_is_invented(transcript):
    assert speech.is_invented(transcript)


@pytest.mark.parametrize(
    "transcript",
    [
        "Sí.",
        "no, no, no",
        "Gracias.",
        "15.000",
        "(12.50)",
        "Música 5 lucas",
        "Subscribe to Netflix for $15",
        "Paid 20 to the sitter, thanks for watching the kids",
        "Transcription by Rev cost me $40",
    ],
)
def test_what_people_say_is_not(transcript):
    assert not speech.is_invented(transcript)


def test_a_file_that_is_no_sound_is_damaged(refusal):
    assert refusal(speech.transcribe, b"#EXTM3U\nclip.ogg", "es") is Reason.DAMAGED


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setattr(speech, "find_spec", lambda name: None)

    with pytest.raises(NoEngine, match=r"tally-assistant\[voice\]"):
        speech.transcribe(files.wav(bytes(3200)), "es")
