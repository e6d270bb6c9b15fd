"""Wording for a statement's import."""

from collections.abc import Iterator

from django.conf import settings

from accounts.errors import Invalid
from bot.messages import Action, Button, Reply
from bot.replies.entries import shorten
from bot.replies.voice import Data, Voice, bullets
from finance.models import ImportStatus, StatementImport
from finance.money import Money
from finance.statements.imports import Unclear

_MOST_SKIPPED_SHOWN = 8
_MOST_SUBSCRIPTIONS = 5


def question(voice: Voice, unclear: Unclear, question_id: str) -> Reply:
    key = "password_again" if unclear.details.get("is_wrong") else unclear.cause
    text = voice.say(f"statement_question.{key}", example=shorten(str(unclear.details.get("example", ""))))
    choices = [Action.CLARIFY.button(choice(voice, str(each)), question_id, each) for each in unclear.options]
    return Reply(text, (*choices, Action.NO.button(voice.say("button.cancel"), question_id)), awaiting_input=True)


def refusal(voice: Voice, error: Invalid) -> str:
    key = f"statement_refusal.{error.details.get('reason')}"
    return voice.say(key if voice.can_say(key) else "statement_refusal.damaged", url=f"{settings.SITE_URL}/imports")


def preview(voice: Voice, statement: StatementImport) -> Reply:
    found = statement.preview
    lines = [_heading(voice, statement), *_totals(voice, found), _counts(voice, found), *_cautions(voice, found)]
    if not (found["imported"] or found["matched"] or any(found.get("added", {}).values())):
        return Reply("\n".join([*lines, voice.say("statement.nothing_new")]))
    buttons = (
        Action.IMPORT.button(voice.say("button.import"), statement.pk),
        Action.DISCARD.button(voice.say("button.cancel"), statement.pk),
    )
    return Reply("\n".join([*lines, voice.say("statement.confirm")]), buttons, awaiting_input=True)


def outcome(voice: Voice, statement: StatementImport) -> Reply:
    counts = {name: voice.number(str(getattr(statement, name))) for name in ("imported", "processed", "total")}
    text = voice.say(f"statement.{statement.status}", **counts)
    undo = Action.UNDO_IMPORT.button(voice.say("button.undo"), statement.pk)
    if statement.status == ImportStatus.FAILED:
        return Reply(text, (Action.IMPORT.button(voice.say("button.import"), statement.pk), undo))
    if statement.status != ImportStatus.DONE:
        return Reply(text, (undo,) if statement.status == ImportStatus.RUNNING else ())
    offers = statement.preview["subscriptions"][:_MOST_SUBSCRIPTIONS]
    if offers:
        charges = (f"{shorten(offer['name'])}: {voice.amount(offer)}" for offer in offers)
        text += "\n" + bullets(voice.say("statement.subscriptions"), charges)
    return Reply(text, (undo, *_subscribing(statement, offers)))


def offer_to_undo(voice: Voice, statement: StatementImport) -> Reply:
    text = voice.say("statement.offer_to_undo", count=voice.number(str(statement.imported)))
    return Reply(text, (Action.UNDO_IMPORT.button(voice.say("button.undo"), statement.pk),))


def _subscribing(statement: StatementImport, offers: list[Data]) -> Iterator[Button]:
    return (Action.SUBSCRIBE.button(shorten(each["name"]), statement.pk, at) for at, each in enumerate(offers))


def choice(voice: Voice, option: str) -> str:
    return voice.say(key) if voice.can_say(key := f"button.statement_{option}") else option


def _heading(voice: Voice, statement: StatementImport) -> str:
    found, names = statement.preview, [each["name"] for each in statement.accounts]
    text = voice.say("statement.read", count=voice.number(str(statement.total)))
    if found["first_date"]:
        text += voice.say(
            "statement.period", first=voice.date(found["first_date"]), last=voice.date(found["last_date"])
        )
    return text + (voice.say("statement.account", name=voice.join(names)) if names else "") + "."


def _totals(voice: Voice, found: Data) -> Iterator[str]:
    for total in found["totals"]:
        sides = {side: voice.money(Money(total[f"{side}_minor"], total["currency"])) for side in ("in", "out")}
        yield voice.say("statement.totals", money_in=sides["in"], money_out=sides["out"])


def _counts(voice: Voice, found: Data) -> str:
    shown = [name for name in ("imported", "matched", "duplicates") if found[name] or name == "imported"]
    return "\n".join(f"• {voice.say(f'statement.{name}', count=voice.number(str(found[name])))}" for name in shown)


def _cautions(voice: Voice, found: Data) -> Iterator[str]:
    for warning in found["warnings"]:
        key = f"statement_warning.{warning['code']}"
        yield voice.say(key if voice.can_say(key) else "statement_warning.any", **warning)
    if count := found["skipped_count"]:
        lines = [_skipped(voice, each) for each in found["skipped"][:_MOST_SKIPPED_SHOWN]]
        more = [voice.say("statement.more_skipped", url=f"{settings.SITE_URL}/imports")] if count > len(lines) else []
        yield bullets(voice.say("statement.skipped", count=voice.number(str(count))), lines + more)


def _skipped(voice: Voice, row: Data) -> str:
    key = f"statement_skip.{row['reason']}"
    return voice.say(
        "statement.line", line=row["line"], reason=voice.say(key if voice.can_say(key) else "statement_skip.any")
    )
