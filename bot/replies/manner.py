"""How one person writes in one chat, so that replies can mirror it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib import resources
from typing import Any, Self

from accounts.models import User
from accounts.persona import Address, Emoji
from bot.language.tokens import spelling

EMOJI = re.compile("[\U0001f300-\U0001faff\u2600-\u27bf\u2b50]\ufe0f?")

_REMEMBERED = 6  # messages
_A_HABIT = 2  # of those
_MOSTLY = 4
_QUOTED = re.compile(r"(“[^”]*”|\{[^}]*\})")


@cache
def styles() -> dict[str, dict[str, Any]]:
    return tomllib.loads((resources.files("bot.replies") / "styles.toml").read_text("utf-8"))


@dataclass(frozen=True)
class Manner:
    user: User
    signs: tuple[str, ...] = ()  # of each recent message, oldest first, as words: "lucas emoji"
    opening: str = ""  # the first word of the last reply
    replies: int = 0
    nudges_checked_on: str = ""

    @classmethod
    def of(cls, user: User, stored: Mapping[str, Any]) -> Self:
        """In a group, or a chat that has changed hands, another's habits are not theirs."""
        own = stored if stored.get("user") == user.pk else {}
        signs, checked_on = tuple(own.get("signs", ())), own.get("nudges_checked_on", "")
        return cls(user, signs, stored.get("opening", ""), stored.get("replies", 0), checked_on)

    def stored(self) -> dict[str, Any]:
        return {**vars(self), "user": self.user.pk}

    def after_reading(self, text: str) -> Self:
        if not text:
            return self
        words = f" {' '.join(spelling(text))} "
        found = [name for name, signs in styles()["signs"].items() if any(f" {sign} " in words for sign in signs)]
        found += ["emoji"] if EMOJI.search(text) else []
        return replace(self, signs=(*self.signs, " ".join(found))[-_REMEMBERED:])

    @property
    def lucas(self) -> bool:
        return self._times("lucas") >= _A_HABIT

    @property
    def chilenismos(self) -> bool:
        return self.user.locale == "es-CL" and self._times("chilenismos") > 0 and not self.usted

    @property
    def usted(self) -> bool:
        if not self.user.locale.startswith("es"):
            return False
        return self.user.address == Address.USTED or (self.user.address == Address.MIRROR and self._times("usted") > 0)

    @property
    def emoji(self) -> Emoji:
        if self.user.emoji != Emoji.MIRROR:
            return Emoji(self.user.emoji)
        times = self._times("emoji")
        return Emoji.MODERATE if times >= _MOSTLY else Emoji.LIGHT if times else Emoji.NONE

    def _times(self, sign: str) -> int:
        return sum(sign in each.split() for each in self.signs)


@cache
def with_usted(template: str) -> str:
    """Its placeholders stay, and so do its examples, which are what the user would say."""
    parts = _QUOTED.split(template)
    return "".join(part if index % 2 else _tu_forms().sub(_to_usted, part) for index, part in enumerate(parts))


@cache
def _tu_forms() -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(sorted(styles()['usted'], key=len, reverse=True))})\b", re.IGNORECASE)


def _to_usted(match: re.Match[str]) -> str:
    formal: str = styles()["usted"][match[0].lower()]
    return formal[0].upper() + formal[1:] if match[0][0].isupper() else formal
