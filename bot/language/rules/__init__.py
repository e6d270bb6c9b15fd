"""The named rules. Each looks at a message and may propose what it means; their order decides nothing."""

from bot.language.rules import answering, correcting, recording, removing, talking
from bot.language.rules.candidate import Rule

RULES: tuple[Rule, ...] = (
    answering.accept,
    answering.amend_offer,
    answering.cancel,
    answering.give_amount,
    answering.give_description,
    correcting.correct,
    recording.record,
    removing.delete,
    removing.undo,
    talking.ask_balance,
    talking.ask_help,
    talking.greet,
)
