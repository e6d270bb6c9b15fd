"""Joins neighbouring phrases of time into the stretches of a text that say when."""

from typing import NamedTuple

from bot.language.moments.reader import Reader
from bot.language.moments.terms import Terms, find_terms, locales_to_try
from bot.language.moments.when import When
from bot.language.tokens import Shape, clean
from bot.language.words.lexicon import lexicon_for

_BETWEEN = ("and", "comma", "of", "lead", "starting", "same_day")


class Span(NamedTuple):
    when: When
    first: int  # indexes of terms
    end: int


def find_spans(terms: Terms, locale: str) -> list[Span]:
    reader = Reader(terms, lexicon_for(locale).day_first)
    spans: list[Span] = []
    index = 0
    while index < len(terms):
        if not (read := reader.read(index)):
            index += 1
            continue
        when, end = read
        is_beside = bool(spans) and terms.skip(spans[-1].end, *_BETWEEN) >= index
        if is_beside and (whole := spans[-1].when.joined(when, listing=True)):
            spans[-1] = Span(whole, spans[-1].first, end)
        else:
            spans.append(Span(when, index, end))
        index = end
    return _with_corrections(terms, spans)


def _with_corrections(terms: Terms, spans: list[Span]) -> list[Span]:
    """As in "el jueves, no, perdón, el viernes"."""
    kept: list[Span] = []
    for span in spans:
        between = Terms(terms[kept[-1].end : span.first] if kept else ())
        if between.find("correction") is not None and between.skip(0, "correction", "comma", "manners") == len(between):
            kept[-1] = Span(kept[-1].when.corrected(span.when), kept[-1].first, span.end)
        else:
            kept.append(span)
    return kept


def read_when(text: str, locale: str) -> When | None:
    """A text that says a time and nothing else, in either language."""
    for each in locales_to_try(locale):
        terms = find_terms(clean(text), each)
        spans = find_spans(terms, each)
        read = {index for span in spans for index in range(span.first, span.end)}
        rest = (term for index, term in enumerate(terms) if index not in read)
        if len(spans) == 1 and all(term.shape is Shape.MARK or term.has(*_BETWEEN, "manners") for term in rest):
            return spans[0].when
    return None
