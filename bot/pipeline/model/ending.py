"""How a model's turn ends: in its own words, in the plain reply to its calls, or in the parser's plan after all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.functional import cached_property

from bot.language import Call
from bot.llm.grounding import Grounds
from bot.messages import Reply
from bot.pipeline import act
from bot.pipeline.model import rewording, sifting
from bot.pipeline.model.sifting import is_a_write
from bot.pipeline.model.steps import Done, Step
from bot.pipeline.questions import WORDS, Question
from bot.pipeline.turn import Outcome, Plan, Turn

_ONLY_TALK = ("greeting", "unknown", "ask_app_info")
_NEVER_REWORDED = ("get_ml_signals", "get_ml_features")
_CAVEATS = ("signals.no_advice", "memory.no_reminder")  # lines of a plain reply that outlast its rewording
_AFTER_A_QUESTION_MARK = 5  # characters, as of an emoji or a closing quote


@dataclass(frozen=True)
class Ending:
    """What the turn would come to if it ended after these steps."""

    turn: Turn
    parsed: Plan
    parser_is_sure: bool
    steps: Sequence[Step]
    users_words: Sequence[str]
    has_read_outside: bool
    sees_a_picture: bool = False
    only_in_history: bool = False  # is where it has read outside text

    @property
    def is_settled(self) -> bool:
        """Tally has a question of its own to ask, which no model may reword."""
        return self._plain.question is not None

    def objection(self, text: str, *, is_whole: bool = True) -> str:
        """Why the model's text may not go out. Empty when it may."""
        if self._parser_knows_better:
            return "the parser was sure, and the model did not do what it read"
        if any(done.error and is_a_write(done) for done in self._standing):
            return "a write was refused"
        if any(done.name in _NEVER_REWORDED for done in self._standing):
            return "a prediction goes out with its record and its warnings, in Tally's own words"
        objection = self._grounds.objection(text)
        return objection or (rewording.omission(self.turn.voice, text, self._written) if is_whole else "")

    def plan(self, text: str, *, failure: str = "") -> Plan:
        objection = self.objection(text) if text else ""
        notes = {"model": self._notes(text, objection, failure)}
        if text and not objection:
            outcome = self._reworded(text)
        elif self._standing and not self._parser_knows_better:
            outcome = self._plain
        else:
            return replace(self.parsed, notes=notes)
        keeps_question = not self._written and act.outlives_small_talk(self.turn.question)
        outcome = replace(
            outcome, keeps_question=keeps_question, is_an_echo=self.only_in_history and outcome.is_outside
        )
        calls = tuple(Call(done.name, done.arguments) for done in self._standing)
        return replace(self.parsed, rule="model", calls=calls, needs_yes=False, action=lambda: outcome, notes=notes)

    @cached_property
    def _standing(self) -> list[Done]:
        return sifting.standing(self.steps)

    @cached_property
    def _written(self) -> list[Done]:
        return [done for done in self._standing if done.wrote]

    @cached_property
    def _plain(self) -> Outcome:
        told = [done.result for done in sifting.worth_wording(self.steps)]
        plan = Plan("model", after_outside=self.has_read_outside)
        return replace(act.conclude(self.turn, plan, told), results=[done.result for done in self._standing])

    @cached_property
    def _parser_knows_better(self) -> bool:
        """A sure entry is not lost because a model chatted instead. The model can refuse it by calling `unknown`."""
        read = [call for call in self.parsed.calls if call.name not in _ONLY_TALK]
        called = self._standing
        if not (self.parser_is_sure and read) or any(done.name == "unknown" for done in called):
            return False
        return not any(map(is_a_write, called)) if any(map(is_a_write, read)) else not called

    @cached_property
    def _grounds(self) -> Grounds:
        turn = self.turn
        succeeded = [done.result for done in self._standing if not done.error]
        texts = [*self.users_words, self._plain.reply.text if self._plain.reply else "", turn.user.assistant_name]
        written = [f"{done.arguments.get('action', '')}_{done.name}".lstrip("_") for done in self._written]
        return Grounds(
            turn.user.locale, turn.book.currency, texts, succeeded, written, self.sees_a_picture and not self._standing
        )

    def _reworded(self, text: str) -> Outcome:
        turn, plain, question = self.turn, self._plain.reply or Reply(""), None
        if self._written:
            text = rewording.completed(turn.voice, text, plain.text, self._written)
        elif "?" in text[-1 - _AFTER_A_QUESTION_MARK :]:
            question = Question.ask(turn.message, turn.user, (), WORDS, "")
        if self._grounds.reads_a_picture and any(not each.is_spelled for each in self._grounds.figures_beyond(text)):
            text = f"{text}\n{turn.voice.say('picture.figures')}"
        for caveat in map(turn.voice.say, _CAVEATS):
            text = f"{text}\n{caveat}" if caveat in plain.text and caveat not in text else text
        reply = replace(plain, text=text, awaiting_input=bool(question))
        return replace(
            self._plain, reply=reply, question=question, is_the_models=True, is_outside=self.has_read_outside
        )

    def _notes(self, text: str, objection: str, failure: str) -> dict[str, Any]:
        """For the trace."""
        steps = [step.as_note() for step in self.steps]
        notes = {"steps": steps, "text": text, "text_refused_because": objection, "failed_because": failure}
        return {name: value for name, value in notes.items() if value}
