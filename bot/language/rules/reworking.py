"""Split an entry between categories, or change or delete many entries at once."""

from itertools import pairwise

from bot.language.candidates import Candidate, Fit, call
from bot.language.entries.extras import account_arguments, tag_names
from bot.language.finding.money import decimal_string
from bot.language.message import Message
from bot.language.pieces import Amount, Row
from bot.language.rules.arranging import merchant_and_category
from bot.language.rules.naming import named_entry
from bot.language.subjects.filters import read_filter, read_scope
from bot.language.subjects.periods import read_periods
from bot.language.words.cues import Cue


def split_entry(message: Message) -> Candidate | None:
    """As in "divide lo del Jumbo: 30.000 supermercado y 12.000 mascotas"."""
    row = message.row
    if not row.has(Cue.DIVIDE) or not message.amounts or row.has(Cue.AMONG, Cue.HALF, Cue.OWED, Cue.SHARE, Cue.WITH):
        return None
    first = next(index for index, piece in enumerate(row) if isinstance(piece, Amount))
    cut = next((index for index in range(first) if row[index].has(Cue.BREAK) or row[index].text == ":"), first)
    entry = named_entry(message, Row(row[:cut])) if Row(row[:cut]).nouns else next(iter(message.recent), None)
    parts = [(_category(message, words), words) for words in _items(message, Row(row[cut:]))]
    priced = [(category, words.all(Amount)[0].value) for category, words in parts if category and words.all(Amount)]
    if entry is None or len(priced) != len(message.amounts):
        return None
    rest = entry.amount - sum(value for _, value in priced)
    unpriced = [category for category, words in parts if category and not words.all(Amount)]
    if rest < 0 or (len(priced) == 1 and not rest):
        return None
    if rest and unpriced:  # "y el resto en supermercado"
        priced.append((unpriced[-1], rest))
    listed = [{"category": category, "amount": decimal_string(value)} for category, value in priced]
    return Candidate((call("split_transaction", parts=listed, transaction_id=entry.id),), Fit.ARRANGED)


def edit_entries(message: Message) -> Candidate | None:
    """As in "pasa todos los uber de marzo a viajes". The tool asks before it changes anything."""
    row = message.row
    if not row.has(Cue.EVERY_ENTRY) or row.has(Cue.RULE, Cue.ALWAYS, Cue.NOT) or message.amounts:
        return None
    when = next(iter(read_periods(row, message.context.today)), {"period": "all"})
    target = message.accounts[-1] if message.accounts and message.accounts[-1].link is Cue.TO else None
    if tags := tag_names(Row(row[-1:])):
        where, patch = read_scope(message, Row(row[:-1])), {"add_tags": tags}
        is_narrowed = bool(where) or when != {"period": "all"}
        return _edit({**when, **where}, patch) if is_narrowed else None
    if not row.has(Cue.CHANGE):
        return None
    if target:
        scope = read_scope(message, row.without(target))
        return _edit({**when, **scope}, account_arguments(Row([target]))) if scope else None
    merchant, category = merchant_and_category(message)
    return _edit({**when, "merchant": merchant}, {"category": category}) if merchant and category else None


def delete_entries(message: Message) -> Candidate | None:
    """As in "borra todos los uber de ayer". The tool asks first, and is never offered the whole book."""
    row = message.row
    if not (row.has(Cue.DELETE) and row.has(Cue.EVERY_ENTRY)) or message.amounts or message.asks_in_words:
        return None
    if row.has(Cue.NOT, Cue.RULE, Cue.BUDGET, Cue.GOAL, Cue.CATEGORY) or not (where := read_filter(message)):
        return None
    return Candidate((call("delete_transactions", where=where),), Fit.ARRANGED)


def _items(message: Message, words: Row) -> list[Row]:
    """The clauses from here on, cut again at each "and"."""
    starts = {clause[0].start for clause in message.clauses}
    cuts = [index for index, piece in enumerate(words) if index == 0 or piece.has(Cue.AND) or piece.start in starts]
    return [Row(words[start:end]) for start, end in pairwise([*cuts, len(words)])]


def _edit(where: object, patch: object) -> Candidate:
    return Candidate((call("edit_transactions", where=where, patch=patch),), Fit.ARRANGED)


def _category(message: Message, words: Row) -> str | None:
    return message.categoriser.guess(words.nouns, income=False)
