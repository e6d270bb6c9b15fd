"""Find tags: "#pucón", "tag it wedding", and the place in "for the Denver trip"."""

from bot.language.pieces import Piece, Row, Tag
from bot.language.tokens import Shape
from bot.language.words.cues import DETERMINERS, PREPOSITIONS, Cue

_LONGEST = 40
_INSIDE = ("-", "_")


def find_tags(row: Row, text: str) -> Row:
    return row.rewrite(lambda row, index: _tag(row, index, text))


def trip_names(row: Row) -> list[str]:
    """The places that trips are named for. They stay in the row, since they also describe the entry."""
    if not row.has(Cue.TRIP):
        return []
    places = (_place(row, index) for index, piece in enumerate(row) if piece.has(Cue.TRIP))
    return [place for place in places if place]


def _tag(row: Row, index: int, text: str) -> Tag | None:
    mark, first = row[index], index + 1
    if mark.has(Cue.TAG):
        first = row.skip(first, Cue.REFERENCE, *DETERMINERS, Cue.TO, Cue.WITH, Cue.OF)
        first += row.at(first).text in (":", "#")
        if not row.at(first).is_noun:
            return None
    elif not (mark.text == "#" and mark.touches(row.at(first)) and row[first].shape is Shape.LETTERS):
        return None
    last = first
    while row[last].touches(row.at(last + 1)) and _goes_on(row[last + 1]):
        last += 1
    name = text[row[first].start : row[last].end].split()[0].lower().strip("".join(_INSIDE))
    return Tag(start=mark.start, end=row[last].end, name=name[:_LONGEST])


def _goes_on(piece: Piece) -> bool:
    return piece.shape in (Shape.LETTERS, Shape.DIGITS) or piece.text in _INSIDE


def _place(row: Row, index: int) -> str | None:
    """As in "the Denver trip" and "el viaje a Pucón"."""
    if not row.before(index, Cue.CHATTER).is_unknown or not row.at(index - 2).has(*DETERMINERS, *PREPOSITIONS):
        place = row.after(index, Cue.TO, Cue.OF, *DETERMINERS)
        is_named = row.at(index + 1).has(Cue.TO, Cue.OF) and row.at(index - 1).has(*DETERMINERS, *PREPOSITIONS)
        return place.text[:_LONGEST] if is_named and place.is_unknown else None
    return row[index - 1].text[:_LONGEST]
