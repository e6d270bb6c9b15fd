"""What becomes of each call that a model makes: it runs, it waits for the user's yes, or it was only a repeat."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from pydantic_core import to_jsonable_python

from accounts.errors import Invalid, TallyError
from bot.language import Call
from bot.language.tokens import spelling
from bot.llm import amounts
from bot.pipeline import unattended
from bot.pipeline.model.steps import Done
from bot.pipeline.turn import Turn
from bot.replies import word_offer
from bot.results import ToolResult
from bot.tools import ToolContext, executor
from bot.tools.assistant.painting import PAINTING_TOOLS

_MOST_DIGITS = 20
_MAKE_AN_ENTRY = ("register_transaction", "add_transaction", "pay_debt", "record_loan", "split_bill")


@dataclass(frozen=True)
class Vetting:
    turn: Turn
    context: ToolContext
    earlier: Sequence[Done]  # in this turn's earlier steps
    known_amounts: set[Decimal]
    has_read_outside: bool
    is_declined: bool  # the parser saw a plan, a wish or someone else's spending, which small models record
    parsed: Sequence[Call] = ()

    def vet(self, calls: Sequence[tuple[str, Call]]) -> list[tuple[str, executor.Admitted | ToolResult]]:
        """Each call is given with its id. Repeats are left out."""
        fresh: list[tuple[str, Call]] = []
        for call_id, call in calls:
            call = Call(call.name, _without_nulls(call.arguments))
            if not self._is_a_repeat(call, [each for _, each in fresh]):
                fresh.append((call_id, call))
        admitted = [
            (call_id, executor.admit(self.context, call.name, call.arguments, by_model=True)) for call_id, call in fresh
        ]
        return [(call_id, self._held_back(call) or call) for call_id, call in admitted]

    def _is_a_repeat(self, call: Call, alongside: Sequence[Call]) -> bool:
        """Models reword a call as they repeat it, so an entry is known by its amount: one for each time it is said."""
        is_same_as_before = any(Call(each.name, each.arguments) == call for each in self.earlier)
        if call.name in PAINTING_TOOLS:  # a reply carries one
            made = [*(each.name for each in self.earlier if not each.error), *(each.name for each in alongside)]
            return is_same_as_before or any(name in PAINTING_TOOLS for name in made)
        if not (mine := self._amounts(call)):
            return is_same_as_before or call in alongside
        written = [Call(each.name, each.arguments) for each in self.earlier if each.wrote]
        before, beside = (sum(self._is_like(call, each) for each in others) for others in (written, alongside))
        stated, count = amounts.times_stated(mine[0], self.turn.message.text, self.turn.user.locale)
        if call.name not in _MAKE_AN_ENTRY and not before:
            return is_same_as_before or call in alongside
        return is_same_as_before or before + beside >= (stated if before else stated + count - 1)

    def _is_like(self, call: Call, other: Call) -> bool:
        is_same_kind = call.name == other.name or (call.name in _MAKE_AN_ENTRY and other.name in _MAKE_AN_ENTRY)
        return is_same_kind and self._amounts(call)[:1] == self._amounts(other)[:1]

    def _amounts(self, call: Call) -> list[Decimal]:
        return list(amounts.amounts_in(call.arguments, self.turn.book.currency))

    def _held_back(self, call: executor.Admitted | ToolResult) -> ToolResult | None:
        if isinstance(call, ToolResult):
            is_an_offer = isinstance(call.error, executor.ConfirmationRequired)
            is_previewed = call.error and "preview" in call.error.details  # so its tool has found it sound
            return self._offer(Call(call.name, call.arguments)) if is_an_offer and not is_previewed else None
        offered = Call(call.tool.name, call.given)
        if call.tool.sends_out:
            return self._offer(offered) if self.has_read_outside and not self._is_as_dictated(call) else None
        is_invented = not self.known_amounts.issuperset(self._amounts(offered))
        is_doubted = self.has_read_outside or is_invented or (self.is_declined and offered.name in _MAKE_AN_ENTRY)
        # By the arguments that the tool will get, since a caller may nest them or give them other names.
        is_doubted |= unattended.must_ask(self.turn.message, offered.name, dict(call.arguments))
        is_doubted |= getattr(call.arguments, "action", None) in call.tool.drastic_actions
        return self._offer_with_preview(call) if executor.writes(call) and is_doubted else None

    def _is_as_dictated(self, call: executor.Admitted) -> bool:
        """The user has just asked for this in these words, so no page chose what goes out."""
        given = call.arguments.model_dump()
        if self.turn.message.is_forwarded or given.get("image_id"):
            return False
        return any(
            spelling(asked.arguments[name]) == spelling(given[name])
            for asked in self.parsed
            for name in ("query", "prompt")
            if asked.name == call.tool.name and name in given
        )

    def _offer_with_preview(self, call: executor.Admitted) -> ToolResult:
        """So that the offer names the row that an id stands for."""
        offered, preview = Call(call.tool.name, call.given), call.tool.preview
        try:
            shown = {"preview": to_jsonable_python(preview(self.context, call.arguments))} if preview else {}
        except TallyError as error:
            return ToolResult(offered.name, offered.arguments, error=error)
        return self._offer(offered, **shown)

    def _offer(self, call: Call, **details: Any) -> ToolResult:
        error: TallyError = executor.ConfirmationRequired("The user is being asked to confirm this.", **details)
        if not self._can_be_worded(call):
            error = Invalid("These arguments make no sense.", field="arguments")
        return ToolResult(call.name, call.arguments, error=error)

    def _can_be_worded(self, call: Call) -> bool:
        """Nobody can agree to what cannot be put in words, such as an amount with a thousand digits."""
        try:
            is_sane = all(abs(amount.adjusted()) < _MOST_DIGITS for amount in self._amounts(call))
            return is_sane and bool(word_offer(self.turn.voice, [call], "", {}))
        except (TallyError, ValueError, ArithmeticError, LookupError, TypeError):
            return False


def _without_nulls(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Models fill the fields that they have no use for with null or "", which some tools would take as "empty it"."""
    kept = {name: value for name, value in arguments.items() if value not in (None, "")}
    return {name: _without_nulls(value) if isinstance(value, Mapping) else value for name, value in kept.items()}
