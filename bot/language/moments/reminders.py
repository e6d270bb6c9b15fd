"""Takes a request for a reminder apart: what asks for it, when it is for, and what it is about."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from bot.language.caching import cached_property
from bot.language.moments import Span, Terms, When, find_spans, find_terms, locales_to_try
from bot.language.tokens import Shape

_TRIGGERS = (("remind",), ("alert", "mention"), ("send", "tell"))  # the plainest first
_SHORT_SUBJECT = 2  # words
_SPANISH_INFINITIVE = re.compile(r"\w*(ar|er|ir)(me|te|se|nos|le|les|l[oa]s?)*")
_LOOSE_ENDS = ' \t\n,;:.!?¿¡-–—"“”«»'


@dataclass(frozen=True)
class Request:
    text: str
    terms: Terms
    locale: str
    at: int  # the index of the words that ask

    @classmethod
    def find(cls, text: str, locale: str) -> "Request | None":
        for each in locales_to_try(locale):
            terms = find_terms(text, each)
            for roles in _TRIGGERS:
                if (at := terms.find(*roles)) is not None:
                    return cls(text, terms, each, at)
        return None

    def is_by(self, *roles: str) -> bool:
        return self.terms[self.at].has(*roles)

    def opens_with(self, *roles: str) -> bool:
        """Of what it is about, which comes after any time that leads."""
        return self.terms.at(self._subject_at).has(*roles)

    @property
    def is_denied(self) -> bool:
        return self.terms.at(self.at - 1).has("negation")

    @property
    def is_a_question(self) -> bool:
        opening = self.terms.at(self._subject_at)
        return opening.has("asks") or self.text[opening.start : opening.end].lower() == "qué"

    @property
    def names_a_deed(self) -> bool:
        """As in "to call", "pagar"."""
        opening = self.terms.at(self._subject_at)
        if self.locale.startswith("en"):
            return opening.has("infinitive") or self.terms[self.at].text.endswith(" to")
        return bool(_SPANISH_INFINITIVE.fullmatch(self.terms.at(self.terms.skip(self._subject_at, "about")).text))

    @property
    def is_hedged(self) -> bool:
        is_repeated = self.terms.find("every") is not None and not (self.when and self.when.repeats)
        return is_repeated or self.terms.find("hedge") is not None

    @property
    def time_comes_first(self) -> bool:
        return any(span.end <= self.at for span in self._leading)

    @property
    def time_leads(self) -> bool:
        return bool(self._leading)

    @property
    def time_trails(self) -> bool:
        return bool(self._chosen) and all(map(self._is_idle, range(self._chosen[-1].end, len(self.terms))))

    @cached_property
    def said_before(self) -> str:
        """All that comes before the request, unless that is only a time and good manners."""
        timing = _covered(self._spans)
        has_more = any(not self._is_idle(index) for index in range(self.at) if index not in timing)
        return self._written(range(self.at)) if has_more else ""

    @property
    def from_the_request_on(self) -> str:
        return self.text[self.terms[self.at].start :]

    @cached_property
    def when(self) -> When | None:
        return _joined(self._chosen)

    @property
    def when_words(self) -> str:
        terms = self.terms
        return " ".join(self.text[terms[span.first].start : terms[span.end - 1].end] for span in self._chosen)

    @cached_property
    def subject(self) -> str:
        cut = _covered(self._chosen)
        first = self.terms.skip(self._subject_at, "about", "that") if not self.is_a_question else self._subject_at
        return self._written(index for index in range(first, len(self.terms)) if index not in cut)

    @property
    def title(self) -> str:
        """In "vence el seguro, recuérdame renovarlo" the subject needs what came before."""
        leans_back = len(self.subject.split()) <= _SHORT_SUBJECT
        return ", ".join(filter(None, [self.said_before if leans_back else "", self.subject]))

    @property
    def as_an_order(self) -> str:
        """The request without its time: "dime cuánto gasté"."""
        cut = _covered(self._chosen)
        return self._written(index for index in range(self.at, len(self.terms)) if index not in cut)

    @cached_property
    def _spans(self) -> list[Span]:
        return find_spans(self.terms, self.locale)

    @cached_property
    def _leading(self) -> list[Span]:
        after = self.terms.skip(self.at + 1, "manners", "comma")
        before = [] if self.said_before else [span for span in self._spans if span.end <= self.at]
        return before + [span for span in self._spans if span.first in (self.at, after)]

    @cached_property
    def _subject_at(self) -> int:
        return self.terms.skip(
            max([self.at + 1, *(span.end for span in self._leading)]), "manners", "comma", "same_day"
        )

    @cached_property
    def _chosen(self) -> list[Span]:
        """Other times belong to the subject, as Friday does in "remind me at 5 to buy tickets for Friday"."""
        later = [span for span in self._spans if span.first >= self._subject_at]
        if not (first := _joined(self._leading)):
            spans = later or self._spans
            return spans if len(spans) == 2 and _complete_each_other(spans[0].when, spans[1].when) else spans[-1:]
        earlier = [span for span in self._spans if span.end <= self.at and self.said_before]
        if earlier and self.terms.find("same_day") is not None:  # "vence el 20, avísame cada mes ese día"
            return [earlier[-1], *self._leading]
        ends_it = bool(later) and all(map(self._is_idle, range(later[-1].end, len(self.terms))))
        if not ends_it or self.opens_with("that") or not _complete_each_other(first, last := later[-1].when):
            return self._leading
        is_the_subjects = last.has_day and (self.is_by("send", "tell") or not (last.ahead or last.repeats))
        return self._leading if is_the_subjects else [*self._leading, later[-1]]

    def _is_idle(self, index: int) -> bool:
        return self.terms[index].shape is Shape.MARK or self.terms[index].has("manners", "and")

    def _written(self, indexes: Iterable[int]) -> str:
        kept = list(indexes)
        while kept and self.terms[kept[-1]].has("manners", "and", "comma", "of") | _is_loose(self.terms[kept[-1]].text):
            kept.pop()
        pieces = []
        for before, index in zip([None, *kept], kept, strict=False):
            term = self.terms[index]
            gap = self.text[self.terms[index - 1].end : term.start] if before == index - 1 else " "
            pieces.append(gap + self.text[term.start : term.end])
        return "".join(pieces).strip(_LOOSE_ENDS)


def _is_loose(text: str) -> bool:
    return text in _LOOSE_ENDS


def _covered(spans: Iterable[Span]) -> set[int]:
    return {index for span in spans for index in range(span.first, span.end)}


def _joined(spans: list[Span]) -> When | None:
    whole = spans[0].when if spans else None
    for span in spans[1:]:
        whole = whole and whole.joined(span.when)
    return whole


def _complete_each_other(one: When, other: When) -> bool:
    return not ((one.has_day and other.has_day) or (one.has_time and other.has_time))
