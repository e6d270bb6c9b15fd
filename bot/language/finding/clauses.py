"""Cut a row of pieces into clauses, each with at most one amount."""

from collections.abc import Iterator
from itertools import pairwise

from bot.language.pieces import Amount, Day, Piece, Row
from bot.language.words.cues import VERBS, Cue


def find_clauses(row: Row) -> list[Row]:
    clauses: list[list[Piece]] = []
    last_has_amount = False
    for part in _at_conjunctions(row):
        has_amount = bool(part.all(Amount))
        if part[0].has(Cue.BECAUSE) and not has_amount and clauses:
            continue  # a reason says nothing of the entry, and often holds a "not"
        continues_list = (
            part[0].has(Cue.AND) and not part.has(*VERBS, Cue.QUESTION) and not (has_amount and last_has_amount)
        )
        if clauses and continues_list:  # "pan y leche 3500"
            clauses[-1].extend(part)
            last_has_amount = last_has_amount or has_amount
        else:
            clauses.append(list(part))
            last_has_amount = has_amount
    return [part for clause in clauses for part in _between_amounts(Row(clause))]


def _at_conjunctions(row: Row) -> list[Row]:
    starts = [index for index in range(len(row)) if index == 0 or _opens_clause(row, index)]
    return [Row(row[start:end]) for start, end in pairwise([*starts, len(row)])]


def _opens_clause(row: Row, index: int) -> bool:
    is_inside_word = row.at(index - 1).touches(row[index]) and row[index].touches(row.at(index + 1))  # "h&m"
    is_spelling = is_inside_word and row[index].text in (".", "&") and row.at(index - 1).is_noun
    return row[index].has(Cue.BREAK, Cue.AND, Cue.BECAUSE) and not is_spelling


def _between_amounts(clause: Row) -> Iterator[Row]:
    """Split a list that has no commas. Its first item shows whether things come before their amounts or after."""
    places = [index for index, piece in enumerate(clause) if isinstance(piece, Amount)]
    things_lead = bool(places and Row(clause[: places[0]]).nouns)
    if things_lead:
        cuts = [place + 1 for place in places[:-1]]
    else:
        cuts = [_start_of_item(clause, place) for place in places[1:]]
    yield from (Row(clause[start:end]) for start, end in pairwise([0, *cuts, len(clause)]))


def _start_of_item(clause: Row, amount_at: int) -> int:
    start = amount_at
    while clause.at(start - 1).has(*VERBS) or isinstance(clause.at(start - 1), Day):
        start -= 1
    return start
