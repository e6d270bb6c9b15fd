"""Step 5's last touches: the persona, what was heard, any file, and a nudge if one is due."""

from collections.abc import Callable
from dataclasses import replace

from bot.messages import Reply
from bot.pipeline.finishing import enclosures, nudges
from bot.pipeline.turn import Outcome, Plan, Turn
from bot.replies import persona
from bot.replies.persona import Occasion
from bot.tools.registry import is_a_write
from finance import habits


def applied(turn: Turn, plan: Plan, finish: Callable[[], Outcome]) -> Callable[[], Outcome]:
    return lambda: _applied(turn, plan, finish())


def _applied(turn: Turn, plan: Plan, outcome: Outcome) -> Outcome:
    if not (reply := outcome.reply) or outcome.is_verbatim:
        return outcome
    voice, occasion = turn.voice, _occasion(outcome, reply)
    nudge, manner = nudges.next_due(turn, outcome.results) if occasion == Occasion.DONE else (None, turn.manner)
    heard = persona.heard(voice, manner, plan.heard) if plan.heard else ""
    manner = replace(manner, opening="") if heard else manner
    if outcome.is_the_models or not (outcome.results or reply.awaiting_input):
        text = persona.reopened(voice, manner, reply.text, Occasion.SORRY if outcome.is_a_refusal else Occasion.TALK)
    else:
        text = persona.dressed(voice, manner, reply.text, occasion, outcome.results)
        if occasion == Occasion.DONE and not nudge and persona.remarks_on(manner, outcome.results):
            text = persona.with_mood(voice, manner, text, habits.of(turn.tool_context()).mood)
    text = nudge.added_to(text) if nudge else text
    text = f"{heard}\n{text}" if heard else text
    if plan.attachment_id and occasion != Occasion.SORRY:
        reply = replace(reply, attachment_id=plan.attachment_id)
    manner = replace(manner, opening=persona.opening_of(text), replies=manner.replies + 1)
    return replace(outcome, reply=enclosures.added(voice, replace(reply, text=text), outcome.results), manner=manner)


def _occasion(outcome: Outcome, reply: Reply) -> Occasion:
    names = {result.name for result in outcome.results}
    if reply.awaiting_input:
        return Occasion.ASK
    if "unknown" in names or any(result.error for result in outcome.results):
        return Occasion.SORRY
    if any(is_a_write(result.name, result.arguments) for result in outcome.results):
        return Occasion.DONE
    return Occasion.ANSWER if names - {"greeting", "ask_app_info"} else Occasion.TALK
