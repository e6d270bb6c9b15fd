"""A turn that a language model reads: a bounded loop of its calls and their results, and then its words."""

from collections.abc import Callable
from decimal import Decimal

from django.utils.functional import cached_property

from bot.language import Call
from bot.llm import amounts, telling
from bot.llm.briefing import Briefing
from bot.llm.consultation import NoModel
from bot.llm.exchange import Completion, Json, arguments_of
from bot.llm.grounding import Grounds, plain_text
from bot.llm.toolbox import LOAD_TOOLS
from bot.pipeline.model import facts, sight, steps, streaming
from bot.pipeline.model.ending import Ending
from bot.pipeline.model.steps import Done, Step
from bot.pipeline.model.vetting import Vetting
from bot.pipeline.privacy import withholding
from bot.pipeline.turn import Plan, SlowWork, Turn
from bot.replies import persona, word_results
from inbox.models import Purpose

_MOST_STEPS = 4
_TRIES_WITH_A_MODEL = 2  # the last try of a failing message is left to the parser

_Brief = Callable[[Turn, Plan, SlowWork], Briefing]


def run(
    turn: Turn,
    parsed: Plan,
    work: SlowWork,
    *,
    is_sure: bool = False,
    picture: bytes | None = None,
    brief: _Brief = facts.briefing,
) -> Plan:
    """`parsed` is the parser's plan, which stands if the model comes to nothing. `picture` came with the message."""
    return _Loop(turn, parsed, is_sure, work, picture, brief).run()


class _Loop:
    def __init__(
        self, turn: Turn, parsed: Plan, is_sure: bool, work: SlowWork, picture: bytes | None, brief: _Brief
    ) -> None:
        self._turn, self._parsed, self._is_sure, self._work = turn, parsed, is_sure, work
        self._steps, self._picture, self._brief = steps.taken(turn.message), picture, brief

    def run(self) -> Plan:
        try:
            text = self._converse()
        except NoModel as cause:
            return self._ending().plan("", failure=str(cause))
        return self._ending().plan(text)

    def _converse(self) -> str:
        """The model's last words, or nothing when the plain reply is to go."""
        if self._turn.message.failures >= _TRIES_WITH_A_MODEL:
            raise NoModel("the message has failed twice")
        while not (ending := self._ending()).is_settled:
            if len(self._steps) >= _MOST_STEPS or any(step.was_only_repeats for step in self._steps):
                raise NoModel("the model kept calling tools")
            answer = self._ask(ending)
            if not answer.tool_calls:
                return plain_text(answer.text)
            self._steps.append(self._take(answer))
        return ""

    @cached_property
    def _briefing(self) -> Briefing:
        briefing = self._brief(self._turn, self._parsed, self._work)
        return sight.given(briefing, self._turn, self._work, self._picture, self._parsed)

    @property
    def _done(self) -> list[Done]:
        return [done for step in self._steps for done in step.done]

    @property
    def _has_read_outside(self) -> bool:
        return self._has_read_it_first_hand or self._briefing.memory.has_outside_text

    @property
    def _has_read_it_first_hand(self) -> bool:
        brief = self._briefing
        is_in_view = brief.message.is_outside or bool(brief.picture)
        is_dictated = self._turn.message.due.after_outside
        return is_in_view or brief.has_outside_facts or is_dictated or any(each.is_outside for each in self._done)

    @property
    def _users_words(self) -> list[str]:
        return [self._turn.message.text, *reversed(self._briefing.memory.users_words)]

    def _ending(self) -> Ending:
        return Ending(
            self._turn,
            self._parsed,
            self._is_sure,
            self._steps,
            [*self._users_words, *self._briefing.remembered],
            self._has_read_outside,
            sees_a_picture=bool(self._briefing.picture),
            only_in_history=self._has_read_outside and not self._has_read_it_first_hand,
        )

    def _ask(self, ending: Ending) -> Completion:
        def showable(text: str) -> str:
            if ending.objection(text := plain_text(text), is_whole=False):
                return ""
            return persona.reopened(self._turn.voice, self._turn.manner, text)

        wanted = [call.name for call in self._parsed.calls]
        wanted += [name for step in self._steps for name in (*step.loaded, *(done.name for done in step.done))]
        told = [message for step in self._steps for message in (step.message, *self._results(step))]
        purpose = Purpose.WORDING if self._done else Purpose.DECIDING
        listener = streaming.checked(self._turn.message, showable)
        self._work.models.is_private = withholding.is_private(self._turn.message)
        return self._work.models.ask(self._briefing.request(told, wanted), purpose, listener)

    def _results(self, step: Step) -> list[Json]:
        """One for every call, as the APIs insist."""
        voice, by_id = self._turn.voice, {done.call_id: done.result for done in step.done}
        messages = []
        for call in step.message["tool_calls"]:
            if result := by_id.get(call["id"]):
                content = telling.of_result(result, word_results(voice, [result]).text, voice.currency)
            else:
                content = telling.LOADED if call["function"]["name"] == LOAD_TOOLS else telling.REPEATED
            messages.append({"role": "tool", "tool_call_id": call["id"], "content": content})
        return messages

    def _take(self, answer: Completion) -> Step:
        turn, context = self._turn, self._turn.tool_context()
        calls = [(each["id"], Call(each["function"]["name"], arguments_of(each))) for each in answer.tool_calls]
        asked_for = [call.arguments.get("names") for _, call in calls if call.name == LOAD_TOOLS]
        loaded = [str(name) for names in asked_for if isinstance(names, list) for name in names]
        is_declined = Call("unknown", {"reason": "nothing_spent"}) in self._parsed.calls
        vetting = Vetting(
            turn, context, self._done, self._known_amounts(), self._has_read_outside, is_declined, self._parsed.calls
        )
        vetted = vetting.vet([(call_id, call) for call_id, call in calls if call.name != LOAD_TOOLS])
        step = Step(message=answer.as_message(), loaded=loaded)
        return steps.take(self._work.lease, turn.message, context, step, vetted)

    def _known_amounts(self) -> set[Decimal]:
        turn, question = self._turn, self._turn.question
        guessed = [*([] if self._parsed.needs_yes else self._parsed.calls), *(question.calls if question else ())]
        known = {amount for call in guessed for amount in amounts.amounts_in(call.arguments, turn.book.currency)}
        read = [done.result for done in self._done if not (done.wrote or done.error)]
        known |= Grounds(turn.user.locale, turn.book.currency, (), read).figures
        return amounts.derivable(self._users_words, turn.user.locale, known)
