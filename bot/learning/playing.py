"""Play conversations through the real pipeline. This writes users and ledgers, so it runs only in `scratch`."""

import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils import timezone

from accounts.models import User
from bot.channels import web
from bot.learning import changes, readings
from bot.learning.cases import Case, CaseTurn
from bot.learning.judging import Identity, Verdict, figures, judge_ledger
from bot.learning.touching import touched_by
from bot.llm import prompts
from bot.models import ModelExample, VocabularyEntry
from bot.pipeline.converse import Answer, converse
from bot.tools import all_tools
from finance import books
from finance.api.shapes import entry_data
from finance.models import Book
from finance.planning import budgets, debts
from inbox.models import ModelCall, Trace


@dataclass(frozen=True)
class Candidate:
    """A change on trial: one of these."""

    entry: VocabularyEntry | None = None
    example: ModelExample | None = None
    prompt: str | None = None


def play_all(cases: Sequence[Case]) -> list[Verdict]:
    return list(map(play, cases))


def compare(cases: Sequence[Case], candidates: Sequence[Candidate]) -> tuple[list[Verdict], list[list[Verdict]]]:
    """The verdicts as things are, and then under each candidate. A case that it cannot touch keeps its verdict."""
    before, after = play_all(cases), []
    for candidate in candidates:
        reached_the_model = [verdict.llm_calls > 0 for verdict in before]
        touched = touched_by(candidate.entry, cases) if candidate.entry else reached_the_model
        with _trying(candidate):
            after.append([play(case) if touched[index] else before[index] for index, case in enumerate(cases)])
    return before, after


def play(case: Case) -> Verdict:
    verdict = Verdict(case.id)
    try:
        _play(case, verdict)
    except Exception as error:  # it fails this conversation, and not the others
        verdict.faults.append(f"error: {error!r}")
    return verdict


@contextmanager
def _trying(candidate: Candidate) -> Iterator[None]:
    if candidate.entry:
        changes.teach(candidate.entry)
    with prompts.trying(candidate.prompt, [candidate.example] if candidate.example else ()):
        yield
    if candidate.entry:
        changes.forget(candidate.entry)


def _play(case: Case, verdict: Verdict) -> None:
    email = f"{uuid.uuid4().hex}@scratch.invalid"
    user = User.objects.create_user(email, full_name="Test User", locale=case.locale, currency=case.home_currency)
    sent_at = case.now
    for turn in case.turns:
        sent_at = turn.at or sent_at
        sent_at = sent_at.replace(tzinfo=sent_at.tzinfo or ZoneInfo(user.timezone))
        answer = converse(web.read_request(user, turn.say.strip(), sent_at=sent_at), limited=False)
        verdict.transcript.append((turn.say, answer.reply.text))
        verdict.llm_calls += answer.llm_calls
        verdict.faults += _reply_faults(turn, answer, case.locale)
        if trace := Trace.objects.filter(correlation_id=answer.correlation_id).last():
            verdict.faults += _reading_faults(turn, trace, user, sent_at)
            verdict.model_fault = verdict.model_fault or _model_fault(trace)
    if len(case.turns) == 1 and case.ledger and answer.reply.awaiting_input and not turn.asks:
        verdict.faults.append("asked needlessly")
    book = books.book_of(user)
    if case.ledger is not None:
        entries = book.entries.live().with_names()
        stored = [
            (Identity(each.type, each.amount.major, each.currency, str(each.date)), entry_data(each)["category_key"])
            for each in entries
        ]
        judge_ledger(verdict, case, stored)
    if case.kind == "no_write":
        verdict.faults += _plan_faults(book, user)


def _reply_faults(turn: CaseTurn, answer: Answer, locale: str) -> Iterator[str]:
    shown = figures(answer.reply.text, locale)
    yield from (f"reply lacks {figure}" for figure in turn.shows if figure not in shown)
    if not answer.reply.text.strip():
        yield "empty reply"
    if turn.asks and not answer.reply.awaiting_input:
        yield "should have asked"
    if turn.answers and not {tool.name for tool in all_tools()}.intersection(answer.tools) - readings.SMALL_TALK:
        yield "should have looked at the data"


def _reading_faults(turn: CaseTurn, trace: Trace, user: User, sent_at: datetime) -> Iterator[str]:
    if turn.calls is None:
        return
    right, made = turn.right_calls, _calls_made(trace)
    today = user.local_time(sent_at).date()
    if not readings.agrees(right, made, today=today, currency=user.currency):
        yield readings.contrast(right, made, today=today, currency=user.currency)


def _calls_made(trace: Trace) -> readings.Calls:
    """An entry is judged by the category that it got, which its call may have left to the tool."""
    calls = readings.calls_in(trace)
    results = [result for result in trace.results if result["name"] == readings.ENTRY]
    for call, result in zip((call for call in calls if call["name"] == readings.ENTRY), results, strict=False):
        if key := result.get("data", {}).get("category_key"):
            call["arguments"]["category"] = key
    return calls


def _model_fault(trace: Trace) -> str:
    """A model that answers badly is measured. One that is down, or past its cap, is not."""
    notes = trace.reading.get("model", {})
    if notes.get("not_asked"):
        return str(notes["not_asked"])
    errors = ModelCall.objects.filter(correlation_id=trace.correlation_id).exclude(error="")
    return str(notes["failed_because"]) if "failed_because" in notes and errors.exists() else ""


def _plan_faults(book: Book, user: User) -> list[str]:
    today = user.local_time(timezone.now()).date()
    made = {"budgets": budgets.in_force(book, today), "goals": book.goals.live(), "debts": debts.owed(book)}
    return [f"wrote to {kind}" for kind, rows in made.items() if rows]
