"""Record what was spent or received, ask for what is missing, or say why nothing is recorded."""

from dataclasses import replace

from bot.language.candidates import Candidate, Fit, unknown
from bot.language.entries.drafts import Draft
from bot.language.entries.grouping import find_drafts
from bot.language.entries.objections import Verdict
from bot.language.entries.verdicts import judge
from bot.language.message import Message
from bot.language.types import Call
from bot.language.words.cues import MONEY_VERBS, PLANS, Cue


def record(message: Message) -> Candidate | None:
    drafts = find_drafts(message)
    if not drafts:
        return None
    verdicts = _verdicts(drafts)
    kept = [(draft, verdict) for draft, verdict in zip(drafts, verdicts, strict=True) if verdict <= Verdict.DOUBTFUL]
    if not kept:
        return _decline(message, max(verdicts))

    calls = tuple(Call("register_transaction", draft.arguments()) for draft, _ in kept)
    is_doubtful = any(verdict is Verdict.DOUBTFUL for _, verdict in kept)
    first, _ = kept[0]
    candidate = Candidate(calls, Fit.STATED, inferred=first.inferred(), doubtful=first.doubtful())
    if all("amount" in call.arguments and "category" in call.arguments for call in calls):
        return replace(candidate, needs_yes=is_doubtful or len(kept) < len(drafts))
    # The tool's question is itself a check, but it would not show a guessed amount as a guess.
    is_guess = any(draft.cost and draft.cost.is_guess for draft, _ in kept)
    if is_doubtful and not is_guess:
        return None
    return replace(candidate, fit=Fit.INCOMPLETE, needs_yes=is_guess)


def _verdicts(drafts: list[Draft]) -> list[Verdict]:
    """An item with no verb shares the fate of the one before: "voy a pagar 20 de luz y 30 de agua"."""
    verdicts: list[Verdict] = []
    for draft in drafts:
        is_ruled_out = verdicts and verdicts[-1] >= Verdict.NOTHING_SPENT and not draft.clause.has(*MONEY_VERBS)
        verdicts.append(verdicts[-1] if is_ruled_out else judge(draft))
    return verdicts


def _decline(message: Message, verdict: Verdict) -> Candidate | None:
    if verdict is Verdict.OTHER_BOOKKEEPING:
        if message.row.has(Cue.UNSUPPORTED):
            return unknown("not_supported")
        return unknown("nothing_spent") if message.row.has(*PLANS, Cue.NOT) else None
    is_about_money = message.amounts or message.row.has(*MONEY_VERBS) or message.row.names_a_thing
    return unknown("nothing_spent") if verdict is Verdict.NOTHING_SPENT and is_about_money else None
