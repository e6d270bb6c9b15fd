"""What is wrong with a conversation's replies, and with the ledger that it left."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from bot.learning.cases import Case


@dataclass
class Verdict:
    case_id: str
    faults: list[str] = field(default_factory=list)
    transcript: list[tuple[str, str]] = field(default_factory=list)  # each message, and its reply
    wrote_wrongly: bool = False
    llm_calls: int = 0
    model_fault: str = ""  # why a model that was needed gave no answer

    @property
    def is_right(self) -> bool:
        return not self.faults

    def is_worse_than(self, before: "Verdict") -> bool:
        """A case that was wrong already can still get worse, by writing a wrong entry."""
        return (before.is_right and not self.is_right) or (self.wrote_wrongly and not before.wrote_wrongly)


class Identity(NamedTuple):
    """An entry that differs in any of these is a wrong entry."""

    type: str
    amount: Decimal
    currency: str
    date: str

    def __str__(self) -> str:
        return " ".join(map(str, self))


def figures(reply: str, locale: str) -> set[Decimal]:
    """Every number in a reply, as someone of that locale reads it."""
    group, point = (".", ",") if locale == "es-CL" else (",", ".")
    found = set()
    for number in re.findall(r"\d+(?:[.,]\d+)*", reply):
        has_cents = re.fullmatch(r"\d+[.,]\d\d", number)
        with suppress(InvalidOperation):
            found.add(Decimal(number.replace(",", ".") if has_cents else number.replace(group, "").replace(point, ".")))
    return found


def judge_ledger(verdict: Verdict, case: Case, stored: Sequence[tuple[Identity, str | None]]) -> None:
    """`stored` has each entry with its category's key."""
    expected = [
        (Identity(each.type.value, each.amount, each.currency or case.home_currency, str(each.date)), each.category)
        for each in case.ledger or ()
    ]
    wanted, written = Counter(entry for entry, _ in expected), Counter(entry for entry, _ in stored)
    verdict.wrote_wrongly |= bool(written - wanted)
    verdict.faults += [f"wrong entry: {entry}" for entry in (written - wanted).elements()]
    verdict.faults += [f"missing entry: {entry}" for entry in (wanted - written).elements()]
    for entry in wanted if wanted == written else ():
        accepted = [keys for each, keys in expected if each == entry and keys]
        given = [key for each, key in stored if each == entry]
        if not _can_pair(accepted, given):
            choices = "; ".join(" or ".join(keys) for keys in accepted)
            verdict.faults.append(f"category {', '.join(map(str, given))}, expected {choices}")


def _can_pair(accepted: Sequence[Sequence[str]], given: list[str | None]) -> bool:
    """Whether each expected entry can have a stored one of its own, in a category that it accepts."""
    if not accepted:
        return True
    for key in set(given) & set(accepted[0]):
        rest = given.copy()
        rest.remove(key)
        if _can_pair(accepted[1:], rest):
            return True
    return False
