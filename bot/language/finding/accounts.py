"""Find accounts: "con la débito del Santander", "to savings", "my Target card", "cash"."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bot.language.pieces import Account, Amount, Number, Piece, Row
from bot.language.tokens import folded
from bot.language.types import KnownAccount
from bot.language.words.cues import BOOKKEEPING, DETERMINERS, Cue

_MOST_WORDS = 4
_LINKS = (Cue.ON, Cue.WITH, Cue.FROM, Cue.TO, Cue.OF)
_PAID_WITH = (Cue.ON, Cue.WITH, Cue.FROM)
_ABOUT_ACCOUNTS = (
    *(*BOOKKEEPING, Cue.MOVE, Cue.WITHDRAW, Cue.REPAY, Cue.HAVE, Cue.BALANCE, Cue.QUESTION),
    *(Cue.RENAME, Cue.NICKNAME, Cue.MERGE, Cue.DEFAULT),
)
_SHOPS_WITH_CARDS = ("shopping", "groceries")
_BEFORE_DIGITS = ("*", "•", "x", "xx", "(", ".", "…", "-")


def find_accounts(row: Row, text: str, own: Callable[[], Sequence[KnownAccount]]) -> Row:
    return row.rewrite(_Finder(text, own).read)


@dataclass(frozen=True)
class _Finder:
    text: str
    own: Callable[[], Sequence[KnownAccount]]

    def read(self, row: Row, index: int) -> Account | None:
        link = next((cue for cue in _LINKS if cue in row[index].meaning.cues), None)
        if row[index].has(Cue.AT) and row.has(Cue.MOVE):  # "threw 200 at the card"
            link = Cue.TO
        first = index
        if link:
            first = index + 2 if row.at(index + 1).has(*DETERMINERS) else index + 1
            first += link is Cue.WITH and row.at(first).has(Cue.OF)  # "con la de BBVA"
        start = row[index].start
        return self._listed(row, start, first, link) or self._users_own(row, start, first, link)

    def _listed(self, row: Row, start: int, first: int, link: Cue | None) -> Account | None:
        """An account in the vocabulary's words, perhaps with a name beside them."""
        label = None
        if row.at(first).has(Cue.NAMEABLE) and row.after(first, Cue.OF).meaning.account:  # "cuenta Santander"
            first = row.skip(first, Cue.OF) if row[first].meaning.account_kind else row.skip(first + 1, Cue.OF)
        elif _names_what_follows(row, first):
            label, first = row[first], first + 1
        if not _is_account_word(row.at(first)):
            return None

        words, end = [row[first]], first + 1
        while len(words) < _MOST_WORDS:
            following = end + 1 if row.at(end).has(Cue.OF) else end
            is_another = row.at(following).meaning.account and row.at(following + 1).has(Cue.TO) and following > end
            if not _is_account_word(row.at(following)) or (is_another and row.has(Cue.MOVE)):
                break
            words, end = [*words, row[following]], following + 1
        name = next((word.meaning.account for word in words if word.meaning.account), None)
        if row.has(Cue.TOP_UP) and not name and link not in _PAID_WITH and words[0].meaning.account_kind == "card":
            return None
        if not (name or label) and (label_at := _label_after(row, end - 1, link)):
            label, end = row[label_at], label_at + 1

        # A plain word outweighs a brand: "Visa débito" draws on a bank.
        stated = next((word.meaning.account_kind for word in words if not word.meaning.account), None)
        return Account(
            start=start,
            end=row[_past_digits(row, end) - 1].end,
            name=self.text[label.start : label.end] if label else name,
            kind=stated or next(filter(None, (word.meaning.account_kind for word in words)), None),
            link=link,
            is_kind_sure=stated is not None
            or any(word.meaning.account_kind and not word.has(Cue.BANK_TOO) for word in words),
        )

    def _users_own(self, row: Row, start: int, first: int, link: Cue | None) -> Account | None:
        """An account by a name or a nickname that only this book knows. A plain entry does not look."""
        if not (row.at(first).is_unknown and (link in _PAID_WITH or row.has(*_ABOUT_ACCOUNTS))):
            return None
        phrases = {" ".join(word.text for word in row[first:end]): end for end in range(first + _MOST_WORDS, first, -1)}
        for account in self.own():
            ends = [phrases[name] for name in map(folded, (account.name, *account.nicknames)) if name in phrases]
            if ends and account.kind not in ("person", "loan"):
                end = row[min(max(ends), len(row)) - 1].end
                return Account(start=start, end=end, name=account.name, kind=account.kind, link=link)
        return None


def _is_account_word(piece: Piece) -> bool:
    return bool(piece.meaning.account or piece.meaning.account_kind)


def _could_name(piece: Piece) -> bool:
    return piece.is_unknown or piece.meaning.category in _SHOPS_WITH_CARDS


def _names_what_follows(row: Row, index: int) -> bool:
    """As in "my Target card", but not "a birthday card"."""
    lead, account = row.at(index - 1), row.at(index + 1)
    is_definite = lead.has(Cue.THE) or lead.text in ("my", "our")
    return is_definite and account.has(Cue.NAMEABLE) and _is_account_word(account) and _could_name(row[index])


def _label_after(row: Row, index: int, link: Cue | None) -> int | None:
    """Where the name of "la tarjeta Ripley" stands. In "con la tarjeta pan 900" the bread is what was bought."""
    label_at = index + 2 if row.at(index + 1).has(Cue.OF) else index + 1
    is_definite = row.at(index - 1).has(*DETERMINERS) or row[index].meaning.account_kind == "card"
    if not (row[index].has(Cue.NAMEABLE) and is_definite and _could_name(row.at(label_at))):
        return None
    is_the_purchase = link in _PAID_WITH and not any(noun.start < row[index].start for noun in row.nouns[:1])
    return None if is_the_purchase and len(row.nouns) <= 2 else label_at


def _past_digits(row: Row, index: int) -> int:
    """The index after a card's last digits, if they come here: "terminada en 1234", "****1234", "(...1234)"."""
    digits_at = index
    while digits_at < index + 2 * _MOST_WORDS and _leads_to_digits(row.at(digits_at)):
        digits_at += 1
    digits = row.at(digits_at)
    is_four_digits = digits.end - digits.start == 4 and (digits.text.isdecimal() or isinstance(digits, Number | Amount))
    is_marked = any(piece.text not in (".", "-", "(") for piece in row[index:digits_at]) or digits_at > index + 2
    return digits_at + 1 + (row.at(digits_at + 1).text == ")") if is_four_digits and is_marked else index


def _leads_to_digits(piece: Piece) -> bool:
    return piece.has(Cue.LABEL) or piece.text in _BEFORE_DIGITS
