"""The assistant's character, laid over a plain reply. It changes no figure and drops no fact."""

import re
from collections.abc import Sequence
from enum import StrEnum

from accounts.models import User
from accounts.persona import Emoji, Tone
from bot.language.tokens import spelling
from bot.replies.manner import EMOJI, Manner, styles
from bot.replies.voice import Voice, capitalised
from bot.results import ToolResult
from finance.habits import Mood

_SHOWS = 1 / 3  # the intensity from which the tone opens a confirmation
_STRONG = 2 / 3  # and from which it opens every reply, and remarks on the mood more often
_TAKING_BACK = ("undo_", "delete_", "remove_", "update_last_")
_ROUND_THOUSANDS = re.compile(r"(?<![\w$(])\$([1-9]\d{0,2})\.000(?![.,]?\d)")
_TONES: dict[str, str] = {
    Tone.NEUTRAL: "plain and to the point",
    Tone.FRIENDLY: "warm and easy, like a friend",
    Tone.SERIOUS: "sober and precise",
    Tone.MOTIVATIONAL: "encouraging",
    Tone.STRICT: "firm about spending, and never insulting",
}
_MOODS = {Mood.DOWN: "concerned, as the budget is nearly spent", Mood.NEUTRAL: "calm", Mood.UP: "pleased with them"}
_LANGUAGES = {"es-CL": "Chilean Spanish", "es-MX": "Mexican Spanish", "en-US": "American English"}
_EMOJI = {Emoji.NONE: "no emoji", Emoji.LIGHT: "an emoji now and then", Emoji.MODERATE: "one or two emoji"}


class Occasion(StrEnum):
    DONE = "done"
    ANSWER = "answer"
    ASK = "ask"
    SORRY = "sorry"
    TALK = "talk"


def direction(user: User, manner: Manner, mood: Mood) -> str:
    """The same character, as a model is told it."""
    strength = "strongly" if user.intensity >= _STRONG else "clearly" if user.intensity >= _SHOWS else "faintly"
    habits = [
        _EMOJI[manner.emoji],
        *(['"usted"'] if manner.usted else []),
        *(['"lucas" for thousands, beside the exact figure'] if manner.lucas else []),
        *(["a few chilenismos"] if manner.chilenismos else []),
    ]
    name = "".join(char for char in user.assistant_name if char.isalnum() or char == " ")
    lines = [
        f'Your name is "{name}". Be {strength} {_TONES[user.tone]}. Your mood is {_MOODS[mood]}.',
        f"Answer in {_LANGUAGES[user.locale]}, in three short sentences at most.",
        *(f"Use {habit}." for habit in habits),
        *([f'Do not begin with the word "{manner.opening}".'] if manner.opening else []),
    ]
    return " ".join(lines)


def opening_of(text: str) -> str:
    words = (word for piece in text[:80].split() for word in spelling(piece))
    return next((word for word in words if word[0].isalnum()), "")[:20]


def reopened(voice: Voice, manner: Manner, text: str, occasion: Occasion = Occasion.TALK) -> str:
    """The text, with a word before it if it would open as the last reply did."""
    if not manner.opening or opening_of(text) != manner.opening:
        return text
    return _opened(voice, manner, _without_its_opener(voice, text), f"opener.{occasion}")


def heard(voice: Voice, manner: Manner, transcript: str) -> str:
    """Shown whole, since a misheard amount looks as plausible as the right one."""
    lead = next(each for each in _rotated(voice, manner, "opener.heard") if opening_of(each) != manner.opening)
    return f"{lead} “{transcript}”"


def dressed(voice: Voice, manner: Manner, text: str, occasion: Occasion, results: Sequence[ToolResult]) -> str:
    user, is_done = manner.user, occasion == Occasion.DONE
    if manner.lucas and voice.currency == "CLP" and user.locale == "es-CL" and is_done:
        text = _with_lucas(text)
    has_tone = user.tone != Tone.NEUTRAL and user.intensity >= (_SHOWS if is_done else _STRONG)
    flavour = user.tone if has_tone else "chilean" if manner.chilenismos else ""
    if has_tone and manner.chilenismos and manner.replies % 2:
        flavour = "chilean"
    if voice.can_say(key := f"opener.{flavour}_{occasion}") and not _takes_something_back(results):
        text = _opened(voice, manner, _without_its_opener(voice, text), key)
    else:
        text = reopened(voice, manner, text, occasion)
    return _with_emoji(manner, text, occasion, results)


def remarks_on(manner: Manner, results: Sequence[ToolResult]) -> bool:
    """Whether this confirmation ends with a word on the mood. After every entry it would be noise."""
    user = manner.user
    is_an_entry = any(result.data.get("stored") and "month_spending" in result.data for result in results)
    is_its_turn = manner.replies % _remarks_every(user) == 0
    return user.tone != Tone.NEUTRAL and user.intensity >= _SHOWS and is_an_entry and is_its_turn


def with_mood(voice: Voice, manner: Manner, text: str, mood: Mood) -> str:
    if not voice.can_say(key := f"mood.{manner.user.tone}_{mood}"):
        return text
    choices = voice.say(key).split(" | ")
    return f"{text}\n{choices[manner.replies // _remarks_every(manner.user) % len(choices)]}"


def _remarks_every(user: User) -> int:
    return 2 if user.intensity >= _STRONG else 4


def _takes_something_back(results: Sequence[ToolResult]) -> bool:
    """Nobody cheers an undo or a correction."""
    return any(result.name.startswith(_TAKING_BACK) for result in results)


def _without_its_opener(voice: Voice, text: str) -> str:
    """Or another before it would make "¡Dale! Listo: …"."""
    done = voice.say("notice.done").rstrip(".")
    rest = re.sub(rf"^{done}[:.] ", "", text)
    return text if rest == text else capitalised(rest)


def _opened(voice: Voice, manner: Manner, text: str, key: str) -> str:
    taken = (manner.opening, opening_of(text))
    return f"{next(each for each in _rotated(voice, manner, key) if opening_of(each) not in taken)} {text}"


def _rotated(voice: Voice, manner: Manner, key: str) -> list[str]:
    """A key's choices, starting further along with each reply."""
    choices = voice.say(key).split(" | ")
    start = manner.replies % len(choices)
    return choices[start:] + choices[:start]


def _with_lucas(text: str) -> str:
    """Only the entry's own amount, and with the exact figure beside it."""
    match = _ROUND_THOUSANDS.search(text)
    if not match or "$" in text[: match.start()] or "\n" in text[: match.start()]:
        return text
    lucas = "una luca" if match[1] == "1" else f"{match[1]} lucas"
    return f"{text[: match.start()]}{lucas} ({match[0]}){text[match.end() :]}"


def _with_emoji(manner: Manner, text: str, occasion: Occasion, results: Sequence[ToolResult]) -> str:
    first, newline, rest = text.partition("\n")
    is_wanted = manner.emoji == Emoji.MODERATE or (manner.emoji == Emoji.LIGHT and occasion == Occasion.DONE)
    if not is_wanted or first.endswith(":") or EMOJI.search(first):
        return text
    category = next((result.data.get("category_key") for result in results), None)
    return f"{first} {styles()['emoji'].get(category or occasion) or styles()['emoji'][occasion]}{newline}{rest}"
