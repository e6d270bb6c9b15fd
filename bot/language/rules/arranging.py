"""Orders that arrange the book: its accounts, categories, rules and members, and removing what it keeps."""

import re

from bot.language.candidates import Candidate, Fit, call
from bot.language.message import Message
from bot.language.pieces import Account, Piece, Row
from bot.language.rules.budgets import budget_category, budget_period
from bot.language.subjects.names import name_from, named, named_debt
from bot.language.types import Call
from bot.language.words.cues import BOOKKEEPING, DETERMINERS, LINKS, VERBS, Cue

_INVITATION = re.compile(r"(?<![0-9a-z])[0-9a-f]{16}(?![0-9a-z])", re.IGNORECASE)
_MOST_WORDS_OF_A_NAME = 2
_LONGEST_NAME = 100
_QUOTES = " \t\n\"'“”«».:!"


def remove(message: Message) -> Candidate | None:
    row = message.row
    if not row.has(Cue.DELETE, Cue.STOP, Cue.CANCEL) or _is_only_asked(message) or message.amounts:
        return None
    if any(piece.has(Cue.NOT) and not piece.has(Cue.AMENDS) for piece in row):
        return None
    removal = _removal(message)
    return _order(removal) if removal else None


def arrange_account(message: Message) -> Candidate | None:
    row, accounts = message.row, message.accounts
    if not accounts or message.amounts or _is_only_asked(message) or row.has(Cue.NOT):
        return None
    account = accounts[0].arguments()
    if row.has(Cue.MERGE) and len(accounts) == 2 and accounts[0].name and accounts[1].name:
        return _order(call("merge_accounts", account=accounts[0].name, into=accounts[1].name))
    if row.has(Cue.DEFAULT):
        return _order(call("update_account", **account, make_default=True))
    if row.has(Cue.RENAME, Cue.NICKNAME) and (name := _new_name(message, accounts[0])):
        change = {"name": name} if row.has(Cue.RENAME) else {"nicknames": [name]}
        return _order(call("update_account", **account, **change))
    is_about_more = row.has(*VERBS, *BOOKKEEPING, Cue.CLOSES, Cue.DUE, Cue.CATEGORY)
    if row.has(Cue.CREATE, Cue.ADD) and not is_about_more and len(row.nouns) <= _MOST_WORDS_OF_A_NAME:
        name = accounts[0].name or name_from(message, row)
        return _order(call("update_account", account=name, account_kind=accounts[0].kind)) if name else None
    return None


def add_category(message: Message) -> Candidate | None:
    row, index = message.row, message.row.find(Cue.CATEGORY)
    if index is None or not row.has(Cue.CREATE, Cue.ADD) or message.amounts or _is_only_asked(message):
        return None
    under = next((at for at in range(index + 2, len(row)) if row[at].has(Cue.UNDER)), len(row))
    name = _verbatim(message, Row(row[row.skip(index + 1, *LINKS, Cue.RENAME) : under]))
    parent = _category(message, Row(row[under + 1 :]))
    return _order(call("add_category", name=name, parent=parent)) if name else None


def set_rule(message: Message) -> Candidate | None:
    """As in "Copec siempre es transporte" and "always file Amazon under pets"."""
    row = message.row
    if not row.has(Cue.RULE, Cue.ALWAYS) or row.has(Cue.DELETE, Cue.NOT, Cue.STOP):
        return None
    if message.amounts or _is_only_asked(message):
        return None
    merchant, category = merchant_and_category(message)
    if not (merchant and category) or not (row.has(Cue.RULE) or _is_a_category(message, category)):
        return None
    apply_to_past = row.has(Cue.EVERY_ENTRY) or None
    return _order(call("set_rule", merchant=merchant, category=category, apply_to_past=apply_to_past))


def share_book(message: Message) -> Candidate | None:
    code = _INVITATION.search(message.text)
    if code and not code[0].isdecimal() and not message.row.has(*VERBS):  # a card's number has 16 digits too
        return _order(call("join_book", code=code[0].lower()))
    tool = next((word.meaning.request for word in message.row if word.meaning.request), None)
    if tool in ("invite_to_book", "leave_book") and not message.amounts and not message.row.has(Cue.NOT):
        return Candidate((call(tool),), Fit.ARRANGED, needs_yes=tool == "leave_book" and message.is_question)
    return None


def merchant_and_category(message: Message) -> tuple[str | None, str | None]:
    """The words on either side of the last "to" or "is" that has a category after it."""
    row = message.row
    first_noun = next((index for index, piece in enumerate(row) if piece.is_noun), len(row))
    for index in reversed(range(first_noun, len(row))):
        if row[index].has(Cue.TO, Cue.IS, Cue.WAS, Cue.UNDER):
            category = _category(message, Row(row[index + 1 :]))
            return name_from(message, row[:index]), category
    return None, None


def _is_a_category(message: Message, category: str) -> bool:
    """ "Siempre voy en metro" files nothing under transport."""
    return message.row.has(Cue.CATEGORY_NAME, Cue.CATEGORY) or message.categoriser.own(message.row) == category


def _removal(message: Message) -> Call | None:
    row = message.row
    if row.has(Cue.BUDGET):
        return call("remove_budget", period=budget_period(row), category=budget_category(message))
    if row.has(Cue.GOAL):
        return call("remove_goal", name=named(message, message.names.goals) or name_from(message, row))
    if row.has(Cue.RULE) and (merchant := name_from(message, row)):
        return call("remove_rule", merchant=merchant)
    if row.has(Cue.CATEGORY) and (category := _category(message, row)):
        return call("remove_category", name=category)
    if row.has(Cue.INSTALMENTS) and (plan := named(message, message.names.instalment_plans)):
        return call("remove_instalment_plan", description=plan)
    if row.has(Cue.DEBT) and (debt := named_debt(message)):
        return call("remove_account", account=debt.name)
    if row.has(Cue.STOP, Cue.PERIODIC, Cue.CANCEL) and (rule := named(message, message.names.recurring)):
        return call("remove_recurring", description=rule)
    account = next((each for each in message.accounts if each.name and each.link is None), None)
    if account and row.has(Cue.DELETE, Cue.STOP) and not row.nouns and not row.has(Cue.REFERENCE, *VERBS):
        return call("remove_account", account=account.name)
    return None


def _order(order: Call) -> Candidate:
    return Candidate((order,), Fit.ARRANGED)


def _is_only_asked(message: Message) -> bool:
    """ "¿Puedes borrar la meta?" is an order, and "¿cómo borro la meta?" is not."""
    return message.asks_in_words or message.row.has(Cue.SUPPOSE)


def _category(message: Message, words: Row) -> str | None:
    return message.categoriser.exact(words.nouns) or name_from(message, words)


def _new_name(message: Message, account: Account) -> str | None:
    """Whatever follows the account: "renombra la visa a Tarjeta Azul"."""
    _, rest = message.row.around(account)
    if len(rest) == 1 and isinstance(rest[0], Account):
        return message.written(rest[0]).split(maxsplit=bool(rest[0].link))[-1]
    return _verbatim(message, Row(rest[rest.skip(0, Cue.TO, Cue.RENAME, Cue.NICKNAME, Cue.CHATTER, *DETERMINERS) :]))


def _verbatim(message: Message, words: Row) -> str | None:
    """A name is taken as typed, whatever its words might mean elsewhere."""
    kept: list[Piece] = list(words)
    while kept and kept[-1].has(Cue.CHATTER, Cue.THANKS, Cue.QUESTION, Cue.BREAK):
        kept.pop()
    return (message.text[kept[0].start : kept[-1].end].strip(_QUOTES)[:_LONGEST_NAME] or None) if kept else None
