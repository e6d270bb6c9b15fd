"""How a model's turn ends: in its own words, in the plain reply to its calls, or in the parser's plan after all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from bot.language import Call, find_figures
from bot.llm.grounding import Grounds
from bot.messages import Reply
from bot.pipeline import act
from bot.pipeline.model.steps import Done, Step
from bot.pipeline.questions import WORDS, Question
from bot.pipeline.turn import Outcome, Plan, Turn
from bot.replies import budgets
from bot.tools import all_tools
from finance.money import Money

_SMALL_TALK = ("greeting", "unknown")


@dataclass(frozen=True)
class Ending:
    turn: Turn
    parsed: Plan
    is_sure: bool  # the parser was
    steps: Sequence[Step]
    users_words: Sequence[str]
    has_read_outside: bool

    @property
    def is_settled(self) -> bool:
        """Tally has a question of its own to ask, which no model may reword."""
        return self._plain.question is not None

    def objection(self, text: str, *, is_whole: bool = True) -> str:
        """Why the model's text may not go out. Empty when it may."""
        if self._parser_knows_better:
            return "the parser was sure, and the model did not do what it read"
        if any(done.error for done in self._standing if self._writes(done.name)):
            return "a write was refused"
        return self._grounds.objection(text) or (self._missing_amount(text) if is_whole else "")

    def plan(self, text: str, *, failure: str = "") -> Plan:
        objection = text and self.objection(text)
        notes = {"model": self._notes(text, objection, failure)}
        if self._parser_knows_better or not (self._standing or (text and not objection)):
            return replace(self.parsed, notes=notes)
        outcome = self._reworded(text) if text and not objection else self._plain
        calls = tuple(Call(done.name, done.arguments) for done in self._standing)
        keeps_question = not self._written and act.outlives_small_talk(self.turn.question)
        outcome = replace(
            outcome, keeps_question=keeps_question, is_outside=outcome.is_the_models and self.has_read_outside
        )
        return replace(self.parsed, rule="model", calls=calls, needs_yes=False, action=lambda: outcome, notes=notes)

    @cached_property
    def _standing(self) -> list[Done]:
        """The results that the user is told of: not the model's slips, nor what it tried again."""
        standing: list[Done] = []
        for step in self.steps:
            again = {done.name for done in step.done}
            standing = [each for each in standing if not (each.error and each.name in again)] + step.done
        has_done_some = any(not each.error for each in standing)
        # Beside a write that was made, one that was not must be mentioned.
        return [each for each in standing if not _is_a_slip(each) or (has_done_some and self._writes(each.name))]

    @cached_property
    def _written(self) -> list[Done]:
        return [done for done in self._standing if done.wrote]

    @cached_property
    def _plain(self) -> Outcome:
        told = self._standing
        if any(self._writes(done.name) for done in told):  # what it looked up on the way is no part of the answer
            last = max(index for index, done in enumerate(told) if self._writes(done.name))
            step = next(step for step in self.steps if told[last] in step.done)
            told = [each for at, each in enumerate(told) if at >= last or self._writes(each.name) or each in step.done]
        outcome = act.conclude(self.turn, Plan("model"), [done.result for done in told])
        return replace(outcome, results=[done.result for done in self._standing])

    @cached_property
    def _parser_knows_better(self) -> bool:
        """A sure entry is not lost because a model chatted instead. The model can refuse it by calling `unknown`."""
        wanted = [call.name for call in self.parsed.calls if call.name not in (*_SMALL_TALK, "ask_app_info")]
        if not (self.is_sure and wanted) or any(done.name == "unknown" for done in self._standing):
            return False
        if any(map(self._writes, wanted)):
            return not any(self._writes(done.name) for done in self._standing)
        return not self._standing

    @cached_property
    def _grounds(self) -> Grounds:
        turn = self.turn
        succeeded = [done.result for done in self._standing if not done.error]
        texts = [*self.users_words, self._plain.reply.text if self._plain.reply else "", turn.user.assistant_name]
        return Grounds(turn.user.locale, turn.book.currency, texts, succeeded, [done.name for done in self._written])

    def _missing_amount(self, text: str) -> str:
        """A text that gives figures must give the entry's own, or a true total could pass for it."""
        said = {figure.value for figure in find_figures(text, self.turn.user.locale) if not figure.is_spelled}
        for done in self._written:
            entry = done.data.get("current", done.data)
            if said and "amount_minor" in entry and "currency" in entry:
                amount = Money(entry["amount_minor"], entry["currency"]).major
                if amount not in said:
                    return f"it leaves out the amount {amount:f}"
        return ""

    def _reworded(self, text: str) -> Outcome:
        plain = self._plain.reply or Reply("")
        if self._written:
            return replace(
                self._plain, reply=replace(plain, text=self._completed(text, plain.text)), is_the_models=True
            )
        turn, is_asking = self.turn, "?" in text[-6:]
        question = Question.ask(turn.message, turn.user, (), WORDS, "") if is_asking else None
        reply = replace(plain, text=text, awaiting_input=is_asking)
        return replace(self._plain, reply=reply, question=question, is_the_models=True)

    def _completed(self, text: str, plain: str) -> str:
        """Whatever the wording, they learn what was written and what is left to spend."""

        def figures(line: str) -> list[Any]:
            return [each.value for each in find_figures(line, self.turn.user.locale) if not each.is_spelled]

        if not (said := figures(text)):
            return f"{text}\n{plain}" if figures(plain) else text
        standings = [
            budgets.standing(self.turn.voice, each) for done in self._written for each in done.data.get("budgets", ())
        ]
        left = [line for line in plain.splitlines() if line in standings and not set(figures(line)[:1]) <= set(said)]
        return "\n".join([text, *left])

    def _writes(self, name: str) -> bool:
        return any(tool.writes for tool in all_tools() if tool.name == name)

    def _notes(self, text: str, objection: str, failure: str) -> dict[str, Any]:
        """For the trace."""
        taken = [
            {
                "by": step.message["by"],
                "calls": [call["function"] for call in step.message["tool_calls"]],
                "refused": [done.error for done in step.done if done.error],
            }
            for step in self.steps
        ]
        notes = {"steps": taken, "text": text, "text_refused_because": objection, "failed_because": failure}
        return {name: value for name, value in notes.items() if value}


def _is_a_slip(done: Done) -> bool:
    """An error that says nothing to the user, because it is about the model's own call."""
    if not done.error:
        return False
    code, details = done.error["code"], done.error["details"]
    return code in ("TOOL_NOT_FOUND", "AUTH_ERROR", "VALIDATION_ERROR") and "reason" not in details
