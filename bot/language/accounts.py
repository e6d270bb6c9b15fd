"""Find how something was paid: "con la débito del Santander", "on the Visa", "cash"."""

from bot.language.cues import DETERMINERS, Cue
from bot.language.pieces import Account, Number, Piece, Row

_MOST_WORDS = 4


def find_accounts(row: Row) -> Row:
    return row.rewrite(_account)


def _account(row: Row, index: int) -> Account | None:
    is_introduced = row[index].has(Cue.WITH, Cue.FROM)
    first = index
    if is_introduced:
        first = index + 2 if row.at(index + 1).has(*DETERMINERS) else index + 1
        first += row.at(first).has(Cue.OF)  # "con la de BBVA"
    if not _is_account_word(row.at(first)):
        return None

    words, end = [row[first]], first + 1
    while len(words) < _MOST_WORDS:
        following = end + 1 if row.at(end).has(Cue.OF) else end
        if not _is_account_word(row.at(following)):
            break
        words, end = [*words, row[following]], following + 1
    if row.at(end).has(Cue.LABEL) and isinstance(row.at(end + 1), Number):  # "terminada en 1234"
        end += 2

    return Account(
        start=row[index].start,
        end=row[end - 1].end,
        name=next((word.meaning.account for word in words if word.meaning.account), None),
        kind=_kind(words),
        is_source=is_introduced,
    )


def _is_account_word(piece: Piece) -> bool:
    return bool(piece.meaning.account or piece.meaning.account_kind)


def _kind(words: list[Piece]) -> str:
    """A plain word outweighs a brand: "Visa débito" draws on a bank. A name with no kind is a bank's."""
    plain_first = sorted(words, key=lambda word: word.meaning.account is not None)
    return next((word.meaning.account_kind for word in plain_first if word.meaning.account_kind), "bank")
