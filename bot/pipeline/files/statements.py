"""A bank statement in the chat: one question if it is unclear, a preview, a yes, and an undo."""

import re
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from django.db import transaction

from accounts.errors import Invalid, TallyError
from bot import language
from bot.language import Call, Pending
from bot.messages import Action, Kind, Reply
from bot.models import InboundMessage
from bot.pipeline import inbound, reach, reading
from bot.pipeline.gestures import edits
from bot.pipeline.notices import notify
from bot.pipeline.privacy import passwords
from bot.pipeline.questions import Question
from bot.pipeline.turn import Outcome, Plan, SlowWork, Turn, plain_voice
from bot.replies import errors, planning
from bot.replies import statements as wording
from bot.tools.money.guessing import category_guesser
from finance import accounts, names
from finance.api.shapes import RecurringShape
from finance.models import ImportStatus, StatementImport
from finance.models.imports import AT_WORK
from finance.statements import imports
from finance.statements.reading.types import DATE_ORDERS
from inbox import attachments
from inbox.models import Attachment

_RULE = "statement"
_EXPECTS = "statement:"
_CONFIRMING = f"{_EXPECTS}yes"
_WAITED_FOR_SECONDS = 8  # a longer import goes on in the background, and the chat is free meanwhile
_BUTTON = re.compile(r"([a-z]+):([0-9]{1,18})(?::([0-9]{1,2}))?")
_NAMES_A_PASSWORD = re.compile(r"\b(?:clave|contrase[nñ]a|password|pass|pin)\b\W*(?:(?:es|is)\b\W*)?(\S+)\s*$", re.I)
_SURE = 0.8
_UNDOABLE = (ImportStatus.RUNNING, ImportStatus.DONE, ImportStatus.FAILED)
_AROUND_AN_OPTION = frozenset(
    names.words(
        "el la los de del es son va viene primero y luego todo todos puros the it's it is they're they are all from "
        "comes goes first and then"
    ).split()
)


def plan(turn: Turn, data: bytes) -> Plan:
    """For a file that has just come. Its caption may name the account, or be the password."""
    message = turn.message
    if message.in_group:
        return Plan.saying(_RULE, turn.voice.say("AUTH_ERROR.private"))
    named = accounts.find(turn.book, message.text) if message.text else None
    return _read(turn, message.details["attachment"], data, {"account": named.name} if named else {})


def answer(turn: Turn) -> Plan | None:
    """None unless the message answers a question about a statement, presses one of its buttons or undoes it."""
    message, question = turn.message, turn.question
    if message.kind == Kind.EDIT and edits.versions(message).filter(details__is_secret=True).exists():
        message.details["is_secret"] = True
        return Plan.silent(_RULE)
    if pressed := _BUTTON.fullmatch(message.button):
        return _pressed(turn, pressed[1], int(pressed[2]), int(pressed[3] or 0))
    if not (question and question.expects.startswith(_EXPECTS)):
        is_an_undo = message.kind == Kind.TEXT and language.asks_to_undo_an_import(message.text)
        return _offer_to_undo(turn) if is_an_undo else None
    if message.button.startswith(prefix := f"{Action.CLARIFY}:{question.id}:"):
        return _clarified(turn, question, message.button.removeprefix(prefix))
    return _typed(turn, question) if message.kind == Kind.TEXT else None


def announce_finished() -> None:
    """Tell those who were left waiting that their import, or its undo, has ended."""
    ended = StatementImport.objects.filter(is_awaited=True).exclude(status__in=AT_WORK)
    for statement in ended.select_related("user"):
        with transaction.atomic():
            if ended.filter(pk=statement.pk).update(is_awaited=False):
                voice = replace(plain_voice(statement.user, {}), currency=statement.book.currency)
                chat = reach.own_chat(statement.user, statement.thread)
                notify(chat, wording.outcome(voice, statement), user=statement.user)


def _offer_to_undo(turn: Turn) -> Plan:
    if turn.message.in_group:
        return Plan.saying(_RULE, turn.voice.say("AUTH_ERROR.private"))
    standing = turn.book.imports.filter(user=turn.user, status__in=_UNDOABLE)
    if not (statement := standing.order_by("pk").last()):
        return Plan.saying(_RULE, turn.voice.say("statement.none_to_undo"))
    return Plan(_RULE, action=lambda: Outcome(wording.offer_to_undo(turn.voice, statement)))


def _typed(turn: Turn, question: Question) -> Plan | None:
    text, offer = turn.message.text.strip(), (Call(_RULE),)
    meant = language.parse(text, replace(reading.context_alone(turn), pending=Pending(offer, "yes")))
    if option := _option_named(turn, question):
        return _clarified(turn, question, option)
    if not meant.calls:
        return reading.cancel(turn)
    if question.expects == _CONFIRMING:
        return _pressed(turn, Action.IMPORT, question.subject["import_id"], 0) if meant.calls == offer else None
    if question.expects != passwords.EXPECTED:
        return None
    is_something_else = " " in text and meant.confidence >= _SURE and not _NAMES_A_PASSWORD.search(text)
    if is_something_else or text.startswith("/"):
        turn.message.details["is_secret"] = False
        return None
    return Plan(_RULE, later=partial(_read_again, turn, question, {}))


def _option_named(turn: Turn, question: Question) -> str | None:
    """The option that a text chooses, if it says nothing else: "the month", "son gastos", "día/mes", "es de 2025"."""
    options: dict[str, str] = {}
    for each in question.subject.get("options", ()):
        noun = names.words(wording.choice(turn.voice, each)).split()[-1]
        options |= dict.fromkeys([each, noun, noun.removesuffix("s")], each)
    said = [word for word in names.words(turn.message.text).split() if word not in _AROUND_AN_OPTION]
    if not said or not (chosen := options.get(said[0])):
        return None
    rest = set(said[1:]) - {"ano", "year"}
    return chosen if not rest or (chosen in DATE_ORDERS and rest <= options.keys()) else None


def _clarified(turn: Turn, question: Question, value: str) -> Plan | None:
    if value not in question.subject["options"]:
        return None
    cause = question.expects.removeprefix(_EXPECTS)
    return Plan(_RULE, later=partial(_read_again, turn, question, {cause: int(value) if cause == "year" else value}))


def _read_again(turn: Turn, question: Question, more: Mapping[str, Any], work: SlowWork) -> Plan:
    attachment_id = question.subject["attachment"]
    if not Attachment.objects.filter(pk=attachment_id, user=turn.user).exists():
        return Plan.saying(_RULE, turn.voice.say("file.gone"), keeps_question=False)
    answers = {**question.subject["answers"], **more}
    password = _password(turn.message) if question.expects == passwords.EXPECTED else ""
    return _read(turn, attachment_id, attachments.read(attachment_id), answers, password)


def _password(message: InboundMessage) -> str:
    inbound.note(message, is_secret=True)
    return found[1] if (found := _NAMES_A_PASSWORD.search(message.text)) else message.text.strip()


def _read(turn: Turn, attachment_id: str, data: bytes, answers: dict[str, Any], password: str = "") -> Plan:
    access, message = turn.tool_context(), turn.message
    try:
        prepared = imports.prepare(
            access, data, category_guesser(access), imports.Answers(**answers, password=password)
        )
    except imports.Unclear as unclear:
        if unclear.cause == "password" and message.kind == Kind.FILE and message.text and not password:
            return _read(turn, attachment_id, data, answers, _password(message))
        options = [str(option) for option in unclear.options]
        subject = {"attachment": attachment_id, "answers": answers, "options": options}
        question = Question.ask(message, turn.user, (), f"{_EXPECTS}{unclear.cause}", "", **subject)
        asking = Outcome(wording.question(turn.voice, unclear, question.id), question)
        return Plan(_RULE, action=lambda: asking)
    except Invalid as refusal:
        return Plan.saying(f"{_RULE}_refused", wording.refusal(turn.voice, refusal), keeps_question=False)

    statement = imports.store(access, prepared, Attachment.objects.get(pk=attachment_id).name)
    reply = wording.preview(turn.voice, statement)
    question = Question.ask(message, turn.user, (), _CONFIRMING, "", import_id=statement.pk)
    return Plan(_RULE, action=lambda: Outcome(reply, question if reply.awaiting_input else None, is_outside=True))


def _pressed(turn: Turn, action: str, import_id: int, position: int) -> Plan | None:
    access, voice = turn.tool_context(), turn.voice

    def discard() -> Outcome:
        is_pending = imports.get(access, import_id).status == ImportStatus.PENDING
        imports.discard(access, import_id)
        return Outcome(Reply(voice.say("notice.cancelled" if is_pending else "notice.stale_button")))

    def subscribe() -> Outcome:
        rule = RecurringShape.of(imports.subscribe(access, import_id, position), turn.today).data()
        return Outcome(Reply(planning.recurring_was_set(voice, {"recurring": rule})), keeps_question=True)

    if turn.message.in_group:
        return None
    match action:
        case Action.IMPORT | Action.UNDO_IMPORT:
            begin = imports.confirm if action == Action.IMPORT else imports.undo
            return Plan(_RULE, later=partial(_carry_out, turn, partial(begin, access, import_id)))
        case Action.DISCARD | Action.SUBSCRIBE:
            return Plan(_RULE, action=partial(_or_refused, turn, discard if action == Action.DISCARD else subscribe))
    return None


def _or_refused(turn: Turn, act: Callable[[], Outcome]) -> Outcome:
    try:
        with transaction.atomic():
            return act()
    except TallyError as error:
        return Outcome(Reply(errors.refusal(turn.voice, error)), keeps_question=True)


def _carry_out(turn: Turn, begin: Callable[[], StatementImport], work: SlowWork) -> Plan:
    """Both steps are safe to repeat, so a retry of this turn does no harm."""
    deadline = time.monotonic() + _WAITED_FOR_SECONDS
    try:
        statement = imports.run(begin().pk, should_stop=lambda: time.monotonic() > deadline)
    except TallyError as error:
        return Plan.saying(_RULE, errors.refusal(turn.voice, error))

    def report() -> Outcome:
        thread = turn.message.conversation_id
        StatementImport.objects.filter(pk=statement.pk).update(is_awaited=statement.is_at_work, thread=thread)
        return Outcome(wording.outcome(turn.voice, statement), is_outside=True)

    return Plan(_RULE, action=report)
