"""Correct the last entry, or one that the message names."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from bot.language.candidates import Candidate, Fit, unknown
from bot.language.entries.extras import instalment_count
from bot.language.message import Message
from bot.language.pieces import Account, Amount, Day, Number, Piece, Row
from bot.language.rules.naming import named_entry
from bot.language.rules.patches import read_patch
from bot.language.types import Call, RecentEntry
from bot.language.words.cues import BOOKKEEPING, DETERMINERS, LINKS, MONEY_VERBS, PLANS, Cue

_NO_CORRECTION = (Cue.ANOTHER, *BOOKKEEPING, *PLANS, Cue.ERRAND, Cue.BALANCE, Cue.PERIODIC, Cue.WITHDRAW, Cue.CLOSES)
_VERBS = (*MONEY_VERBS, Cue.BUYING, Cue.HAVE, Cue.PRICE, Cue.TAKE)
_AFTER_A_RETORT = (Cue.BREAK, Cue.REFERENCE, Cue.SELF, Cue.SORRY, Cue.NOT, *LINKS)
_MOST_UNKNOWN_WORDS = 3


def correct(message: Message) -> Candidate | None:
    if not (_is_marked(message) or message.row.has(Cue.WAS, Cue.SORRY)):
        return None
    message = _without_excuses(message)
    row = message.row
    if (message.is_question and not row.has(Cue.CHANGE)) or row.has(*_NO_CORRECTION):
        return None
    if row.has(Cue.DELETE, Cue.UNDO) and not (message.amounts or row.has(Cue.CHANGE) or message.days):
        return None
    if len(message.amounts) > 2 or (row.has(Cue.SHARE) and row.names_a_thing and not _is_marked(message)):
        return None
    subject, news = _split(row)
    if subject.nouns or subject.all(Amount):
        if entry := named_entry(message, subject):
            return _correct_named(message, entry, subject, news)
        if row.has(Cue.CHANGE) and subject.names_a_thing:
            return unknown("not_understood", Fit.AMENDED)
        # Words that name no entry are a new one ("the taxi was 12"), or small talk around the correction.
        is_aside = _is_marked(message) and not any(noun.meaning.thing for noun in subject.nouns)
        if not is_aside:
            return None
    elif news.all(Amount) and not row.has(*MONEY_VERBS) and (entry := named_entry(message, Row(news.nouns))):
        return _correct_named(message, entry, subject, news)  # "eran 7.500 el almuerzo"
    return _correct_last(message, subject, news)


def correction_call(patch: dict[str, Any], entry: RecentEntry | None = None) -> tuple[Call]:
    arguments: dict[str, Any] = {"patch": patch} | ({"transaction_id": entry.id} if entry else {})
    return (Call("update_last_transaction", arguments),)


def _is_marked(message: Message) -> bool:
    """Whether the message says outright that it corrects something."""
    row = message.row
    is_starred = [piece.text for piece in row].count("*") == 1 and "*" in (row[0].text, row[-1].text)
    openers = (clause.at(clause.skip(0, Cue.BREAK)) for clause in message.clauses)
    restates = any(word.has(Cue.AMENDS) and word.has(Cue.WAS) for word in (message.opening, *openers))
    restates |= row.has(Cue.SORRY) and row.has(Cue.IS) and bool(message.amounts) and not row.names_a_thing
    return row.has(Cue.CHANGE, Cue.ACTUALLY) or is_starred or restates or _contradicts(message)


def _without_excuses(message: Message) -> Message:
    """Drop the clauses that only say how the mistake came about: "perdón, lo leí sin lentes, eran 18.900"."""
    row = message.row
    apologises = row.has(Cue.SORRY) or message.opening.has(Cue.NOT)
    is_outright = row.has(Cue.ACTUALLY, Cue.CHANGE) or (apologises and _is_marked(message))
    if not is_outright or len(message.clauses) < 2 or not (message.amounts or message.days):
        return message

    def matters(clause: Row) -> bool:
        has_a_fact = any(isinstance(piece, Amount | Day | Account) for piece in clause)
        if has_a_fact or clause.has(Cue.CHANGE, Cue.CATEGORY_NAME):
            return True
        is_another_entry = clause.names_a_thing and (clause.has(*MONEY_VERBS) or not row.has(Cue.AMENDS, Cue.CHANGE))
        return is_another_entry or (bool(clause.nouns) and named_entry(message, Row(clause.nouns)) is not None)

    kept = (piece for clause in message.clauses for piece in (clause if matters(clause) else _markers(clause)))
    return replace(message, row=Row(kept))


def _markers(clause: Row) -> list[Piece]:
    return [piece for piece in clause if piece.has(Cue.BREAK, Cue.SORRY, Cue.ACTUALLY, Cue.AMENDS)]


def _contradicts(message: Message) -> bool:
    """Whether a "no" is aimed at an entry ("no, 18", "16 not 14"), unlike that of "no había micro, uber 4500"."""
    row = message.row
    for index, word in enumerate(row):
        if word.has(Cue.NOT):
            following = row.at(row.skip(index + 1, Cue.CHATTER))
            is_retort = word is message.opening and word.has(Cue.AMENDS) and following.has(*_AFTER_A_RETORT)
            denies_category = following.has(Cue.CATEGORY_NAME) and row.at(index + 1).has(Cue.IS)  # "no es comida, es…"
            if (
                is_retort
                or denies_category
                or isinstance(following, Amount | Day)
                or Row([word, following]).has(Cue.WAS)
            ):
                return True
    return False


def _split(row: Row) -> tuple[Row, Row]:
    """The words that say which entry, and those that say what is new: "the uber | was 12", "move it | to pets"."""
    pivot, change_at = row.find(Cue.WAS), row.find(Cue.CHANGE)
    if change_at is not None and (pivot is None or Row(row[change_at:pivot]).has(Cue.TO)):
        targets = [index for index in range(change_at, len(row)) if row[index].has(Cue.TO)]
        to_news = (index for index in targets if not row.at(index + 1).has(Cue.THE) or index == targets[-1])
        pivot = next(to_news, pivot)
    if pivot is None:
        pivot = next((index for index, piece in enumerate(row) if isinstance(piece, Amount | Day)), 0)
    if row.at(pivot - 1).has(Cue.NOT):
        pivot -= 1
    return Row(row[:pivot]), Row(row[pivot:])


def _correct_named(message: Message, entry: RecentEntry, subject: Row, news: Row) -> Candidate | None:
    is_marked = _is_marked(message)
    if not is_marked and news.all(Amount):
        # "Lunch was 14" corrects today's lunch, but another day's is another lunch.
        days = [piece.day for piece in message.row.all(Day)] or [message.context.today]
        if entry.day not in days or message.row.has(*MONEY_VERBS):
            return None
    patch = read_patch(message, news, entry)
    if not patch:
        return None
    is_definite = subject.has(Cue.THE, Cue.REFERENCE, Cue.SORRY) and news.has(Cue.WAS)
    is_meant = is_marked and (entry.day == message.context.today or message.row.has(Cue.CHANGE, Cue.WAS))
    is_clear = is_meant or is_definite or not news.all(Amount)
    return Candidate(correction_call(patch, entry), Fit.AMENDED, needs_yes=not is_clear or _has_guess(news))


def _correct_last(message: Message, subject: Row, news: Row) -> Candidate | None:
    row, is_marked = message.row, _is_marked(message)
    if _denies_a_verb(row) or _is_new_entry(message, news) or _has_stray_number(message):
        return None
    last = next(iter(message.recent), None)
    if last is None and message.amounts and not is_marked:
        return None
    patch = read_patch(message, news, last)
    says_what_it_is = row.has(Cue.WAS, Cue.CHANGE) or (is_marked and row.has(Cue.IS))
    # Unknown words alone are as likely a remark ("that was expensive") as a new description.
    is_vague = patch.keys() == {"description"}
    if not patch or (is_vague and not (is_marked and says_what_it_is)):
        return None
    doubts = (
        is_vague,
        {"amount", "description"} <= patch.keys() and not row.has(Cue.CHANGE),  # may be a new entry
        _has_guess(news),
        row.unknown_words > _MOST_UNKNOWN_WORDS + 2 * row.has(Cue.ACTUALLY),
        bool(subject.nouns) and not says_what_it_is,
        any(word.has(*DETERMINERS) and noun.is_unknown for word, noun in pairwise(subject)),  # may name another thing
    )
    return Candidate(correction_call(patch), Fit.AMENDED, needs_yes=any(doubts))


def _is_new_entry(message: Message, news: Row) -> bool:
    """As in "oops, 5 for coffee". It takes more to overwrite both what an entry was and what it cost."""
    row, is_marked = message.row, _is_marked(message)
    is_insistent = row.has(Cue.CHANGE) or (row.has(Cue.WAS) and (is_marked or row.has(Cue.SORRY, Cue.REFERENCE)))
    if is_insistent or not news.all(Amount):
        return False
    if is_marked:
        return any(noun.meaning.thing for noun in news.nouns)
    return bool(news.nouns) or row.has(*MONEY_VERBS)


def _has_stray_number(message: Message) -> bool:
    """As in "it was 90 degrees"."""
    return bool(message.row.all(Number)) and not (message.amounts or instalment_count(message.row))


def _denies_a_verb(row: Row) -> bool:
    """As in "no gasté 20", which says that nothing happened. "No, gasté 20" is a correction."""
    denied = (row.at(row.skip(index + 1, Cue.CHATTER)) for index, piece in enumerate(row) if piece.has(Cue.NOT))
    is_denied = any(piece.has(*_VERBS) for piece in denied)
    return is_denied and len(row.all(Amount)) < 2


def _has_guess(news: Row) -> bool:
    covers_two_entries = len(news.all(Amount)) > 1 and bool(news.nouns)
    return covers_two_entries or any(piece.is_guess for piece in news if isinstance(piece, Amount | Day))
