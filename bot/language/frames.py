"""Sentences with slots of free text, such as "add {item} to my {name} list". One must account for a whole message."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple, get_args

from bot.language.tokens import Shape, Token, tokenize
from bot.language.words.courtesies import courtesies
from bot.language.words.phrases import Phrase, Phrasebook, expand, templates

_SLOT = re.compile(r"{(\w+\??)}")
_AROUND_A_SLOT = " \t\n:,;.!?¿¡"
_QUOTES = ('""', "“”", "«»")
_CLOSING_MARKS = ".,!?"
_LONGEST_COURTESY = 3  # tokens, as are the next two
_LONGEST_LEAD_IN = 30
_LONGEST_INNER_SLOT = 40

_Rule = Literal["keeping", "dictating", "importing"]
_Part = str | Phrasebook[None]  # a slot's name, or the ways to say the words between two
_Spans = dict[str, tuple[int, int]]


class Frame(NamedTuple):
    kind: str
    slots: dict[str, str]  # as they were typed
    whole: str  # the request without its courtesies
    start: int  # in the message, of the first word of its first slot


class _Vocabulary(NamedTuple):
    # By rule and first word, so that a message which opens like none of them costs one look-up.
    frames: dict[tuple[str, str], list[tuple[str, list[_Part]]]]
    listed: dict[tuple[str, Phrase], str]  # the other tables' keys, by table and phrase


def find_frames(text: str, rule: _Rule) -> Iterator[Frame]:
    """Those of either language that fit, in the order of their files."""
    tokens, said, starts = _as_said(text)
    for first in starts:
        for kind, parts in _vocabulary().frames.get((rule, said[first]), ()):
            if (spans := next(_fits(parts, said, first), None)) is None:
                continue
            slots = {name: _typed(text, tokens[at:end]) for name, (at, end) in spans.items()}
            if all(typed or name.endswith("?") for name, typed in slots.items()):
                at = min(spans.values(), default=(len(tokens),))[0]
                start = next((token.start for token in tokens[at:] if token.shape is not Shape.MARK), len(text))
                named = {name.rstrip("?"): typed for name, typed in slots.items()}
                yield Frame(kind, named, _typed(text, tokens[first:]), start)


def listed_under(table: str, phrase: Phrase) -> str | None:
    """The key under which a table of the frames' vocabulary lists this phrase."""
    return _vocabulary().listed.get((table, phrase))


def trimmed(text: str) -> str:
    text = text.strip(_AROUND_A_SLOT)
    is_quoted = text[:1] + text[-1:] in _QUOTES and text[0] not in text[1:-1]
    return text[1:-1].strip() if is_quoted else text


@lru_cache(maxsize=4)  # each rule asks about the same message
def _as_said(text: str) -> tuple[Sequence[Token], Phrase, tuple[int, ...]]:
    """Its tokens, their full forms, and where a request may start."""
    tokens = _without_closing(tokenize(text))
    said = tuple(listed_under("short_form", (token.text,)) or token.text for token in tokens)
    return tokens, said, tuple(_starts(tokens, said))


def _typed(text: str, tokens: Sequence[Token]) -> str:
    return trimmed(text[tokens[0].start : tokens[-1].end]) if tokens else ""


def _fits(parts: Sequence[_Part], said: Phrase, at: int) -> Iterator[_Spans]:
    """A slot takes as few tokens as it can, and fixed words as many."""
    if not parts:
        yield from [{}] if at == len(said) else []
    elif isinstance(part := parts[0], str):
        for end in _ends(part, said, at, is_last=not parts[1:]):
            yield from ({part: (at, end), **rest} for rest in _fits(parts[1:], said, end))
    else:
        for phrase in (*part.phrases_at(said, at), *([()] if () in part else [])):
            yield from _fits(parts[1:], said, at + len(phrase))


def _ends(slot: str, said: Phrase, at: int, *, is_last: bool) -> Sequence[int]:
    """A slot that may be empty has no limit, so a frame with one has no other."""
    if slot.endswith("?"):
        return [len(said)] if is_last else range(at, len(said) + 1)
    if said[at : at + 1] in ((), (",",), (".",)):  # "forget that, it was 15"
        return []
    return [len(said)] if is_last else range(at + 1, min(len(said), at + _LONGEST_INNER_SLOT) + 1)


def _starts(tokens: Sequence[Token], said: Phrase) -> Iterator[int]:
    """Where the request may start. A courtesy can be its first word too, as in "quiero una imagen de"."""
    at = 0
    while at < min(len(said), _LONGEST_LEAD_IN):
        yield at
        phrase = courtesies().longest_at(said, at)
        is_a_courtesy = courtesies().get(phrase) in ("opening", "either")
        if not (is_a_courtesy or tokens[at].shape is Shape.MARK or listed_under("word", phrase) == "lead_in"):
            return
        at += len(phrase)


def _without_closing(tokens: Sequence[Token]) -> Sequence[Token]:
    """An emoji stays, unless it follows a courtesy."""
    kept = end = len(tokens)
    while end:
        last = tuple(token.text for token in tokens[max(0, end - _LONGEST_COURTESY) : end])
        endings = (last[at:] for at in range(len(last)))
        if courtesy := next((each for each in endings if courtesies().get(each) in ("closing", "either")), ()):
            kept = end = end - len(courtesy)
        elif last[-1] in _CLOSING_MARKS:
            kept, end = kept - (kept == end), end - 1
        elif len(last[-1]) == 1 and unicodedata.category(last[-1]) == "So":
            end -= 1
        else:
            break
    return tokens[:kept]


@cache
def _vocabulary() -> _Vocabulary:
    frames = defaultdict(list)
    listed: dict[tuple[str, Phrase], str] = {}
    for template, table, key in templates("frames"):
        if table not in get_args(_Rule):
            listed |= {(table, phrase): key for phrase in expand(template)}
            continue
        pieces = _SLOT.split(template)
        parts: list[_Part] = [each if at % 2 else _ways_to_say(each) for at, each in enumerate(pieces) if each.strip()]
        for word in {phrase[0] for phrase in expand(pieces[0])}:
            frames[table, word].append((key, parts))
    return _Vocabulary(dict(frames), listed)


def _ways_to_say(template: str) -> Phrasebook[None]:
    return Phrasebook(dict.fromkeys(expand(template)))
