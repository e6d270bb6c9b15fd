"""A phone number is one piece, so that no part of it is taken for an amount."""

import re

from bot.language.pieces import Piece, Row

_DIGIT = r"(?:[ ().-]{0,2}[0-9])"
_PHONE = re.compile(
    rf"""
    (?<![\w$.,]) (?: \+ (?: 56 {_DIGIT}{{9}} | 52 (?:[ ]?1)? {_DIGIT}{{10}} | 1 {_DIGIT}{{10}} | [0-9]{{11,15}} )
                   | (?: \([0-9]{{3}}\) [ ]? | [0-9]{{3}} - ) [0-9]{{3}} - [0-9]{{4}} ) (?![0-9])
    """,
    re.VERBOSE,
)


def find_phones(row: Row, text: str) -> Row:
    if not (ends := {match.start(): match.end() for match in _PHONE.finditer(text)}):
        return row
    return row.rewrite(
        lambda row, at: Piece(start=row[at].start, end=ends[row[at].start]) if row[at].start in ends else None
    )
