"""The check on a model's text: no figure or link of its own, and no claim of a write that did not happen."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

from django.utils.functional import cached_property

from bot.language import Figure, find_figures
from bot.messages import MAX_LENGTH
from bot.results import ToolResult
from finance.money import decimals

_NUMERAL = re.compile(r"-?\d{1,20}(\.\d{1,20})?")
_DATE = re.compile(r"(\d{4})-(\d\d)(?:-(\d\d))?(?:[T ].*)?")
_LINK = re.compile(r"(?:https?://|www\.)[^\s)\]>”\"]+|\b[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}(?:/\S*)?", re.IGNORECASE)
_LIST_MARKER = re.compile(r"^\s*\d\d?[.)]\s", re.MULTILINE)
_SENTENCE = re.compile(r"[^.;!?\n]+[.;!?]?")
_CLAUSE = re.compile(r"[^.,;:!?¡¿\n—]+[.,;:!?]?")
_MACHINE_TALK = re.compile(r"</?\w+>|\{\s*\"|\b[a-z]+_[a-z_]+\b")
_MARKDOWN = re.compile(r"\*\*|__|`|^#+ ", re.MULTILINE)
_MARKDOWN_LINK = re.compile(r"\[([^][\n]{1,200})\]\((https?://\S{1,500})\)")
_WORDS_A_DENIAL_REACHES = 4
_TAKING_AWAY = ("delete_", "remove_", "undo_", "leave_", "cancel_", "forget_")
_SCHEDULING = ("create", "insert", "update", "toggle", "update_config")
_SPEAKING_LATER = ("create_alert", "create_paper_order", "set_recurring", "get_ml_signals")


@dataclass(frozen=True)
class Grounds:
    """What a text may rest on."""

    locale: str
    currency: str  # the book's
    texts: Sequence[str]  # the user's own words, and the plain wording of the results
    results: Sequence[ToolResult] = ()  # those that succeeded
    written: Sequence[str] = ()  # the names of the tools that wrote, each after its action if it has one
    reads_a_picture: bool = False  # and called no tool, so its figures are the picture's, and cannot be checked

    @cached_property
    def figures(self) -> set[Decimal]:
        said = {figure.value for text in self.texts for figure in find_figures(text, self.locale)}
        return said | {figure for result in self.results for figure in self._in_data("", result.data, self.currency)}

    def objection(self, text: str) -> str:
        """Why this text, or this beginning of one, may not be shown. Empty when it may."""
        if len(text) > MAX_LENGTH:
            return "it is not a plain reply"
        for page in self._pages:  # an address has figures and underscores that say nothing
            text = re.sub(rf"{re.escape(page['url'])}(?=[.,;:!?)\]”\"]*(\s|$))", " ", text)
        if any(found not in self._known_text for found in _MACHINE_TALK.findall(text)):
            return "it is not a plain reply"
        if not self.reads_a_picture and (figures := self.figures_beyond(text)):
            return f"no tool returned {figures[0].value:f}"
        if link := next((link for link in _links(text) if _bare(link) not in self._links), None):
            return f"no tool returned the link {link[:80]}"
        return next((f"nothing was {kind}" for kind in _claims(text) if not self._happened(kind)), "")

    def figures_beyond(self, text: str) -> list[Figure]:
        """Those of the text that nothing here supports. "One" is as often a pronoun."""
        stated = find_figures(_LIST_MARKER.sub("", unicodedata.normalize("NFKC", text)), self.locale)
        return [each for each in stated if each.value not in self.figures and not (each.is_spelled and each.value == 1)]

    @cached_property
    def _pages(self) -> list[Mapping[str, str]]:
        return [page for result in self.results for page in result.pages]

    @cached_property
    def _links(self) -> set[str]:
        """Each whole, or by its site alone. One that a page only mentions was not returned by the search."""
        mentioned = {link for page in self._pages for link in _links(f"{page['title']} {page['description']}")}
        known = (set(_links(self._known_text)) - mentioned) | {page["url"] for page in self._pages}
        return {form for link in map(_bare, known) for form in (link, link.partition("/")[0])}

    @cached_property
    def _known_text(self) -> str:
        return "\n".join(self.texts)

    def _happened(self, kind: str) -> bool:
        if kind == "scheduled":
            return any(_has_scheduled(result) for result in self.results)
        taking_away = [name.startswith(_TAKING_AWAY) for name in self.written]
        return {"saved": not all(taking_away), "deleted": any(taking_away)}.get(kind, bool(self.written))

    def _in_data(self, name: str, value: Any, currency: str) -> Iterator[Decimal]:
        if isinstance(value, Mapping):
            for key, inner in value.items():
                yield from self._in_data(str(key), inner, value.get("currency") or currency)
        elif isinstance(value, list):
            yield Decimal(len(value))
            for inner in value:
                yield from self._in_data(name, inner, currency)
        elif name == "id" or name.endswith("_id") or isinstance(value, bool) or value is None:
            return
        elif name.endswith("_minor"):  # 1250 cents are no grounds for saying $1,250
            yield abs(Decimal(value)).scaleb(-decimals(currency))
        elif day := _DATE.fullmatch(str(value)):
            yield from (Decimal(part) for part in day.groups() if part)
        elif _NUMERAL.fullmatch(str(value)):
            yield abs(Decimal(str(value)))


def plain_text(text: str) -> str:
    """Channels show text as it is, and models write Markdown whatever they are told."""
    return _MARKDOWN.sub("", _MARKDOWN_LINK.sub(r"\1 (\2)", text))


def _links(text: str) -> list[str]:
    return [link.rstrip(".,;:!?)") for link in _LINK.findall(text)]


def _bare(link: str) -> str:
    site, slash, path = re.sub(r"(?i)^(https?://)?(www\.)?", "", link).partition("/")
    return f"{site.lower()}{slash}{path}".rstrip("/")


def _has_scheduled(result: ToolResult) -> bool:
    data = result.data
    jobs = data["rows"] if data.get("source") == "jobs" and "rows" in data else [data]
    is_coming = data.get("action") in _SCHEDULING and any(job.get("next_run_at") for job in jobs)
    return is_coming or (result.name, data.get("action")) == ("manage_cronjob", "run") or result.name in _SPEAKING_LATER


def _claims(text: str) -> Iterator[str]:
    for sentence in _SENTENCE.findall(unicodedata.normalize("NFC", text).lower().replace("’", "'")):
        waits_for_them = _vocabulary().conditions.search(sentence)
        yield from (kind for kind in _claims_in(sentence) if not (kind == "scheduled" and waits_for_them))


def _claims_in(sentence: str) -> Iterator[str]:
    patterns, denials, _ = _vocabulary()
    for clause in _CLAUSE.findall(sentence):
        for kind, pattern in patterns.items():
            for claim in pattern.finditer(clause):
                before = re.findall(r"[\w']+", clause[: claim.start()])[-_WORDS_A_DENIAL_REACHES:]
                is_denied = any(word in denials or word.endswith("n't") for word in before)
                is_denied |= bool(re.match(r"\s*(nothing|nada)\b", clause[claim.end() :]))
                # "¿Lo anoto?" offers. "¿Viste que lo anoté?" still claims.
                is_offered = clause.endswith("?") and not re.search(r"[éíó]\b|ed\b|[ai]d[oa]s?\b", claim[0])
                if not (is_denied or is_offered):
                    yield kind


class _Vocabulary(NamedTuple):
    claims: dict[str, re.Pattern[str]]
    denials: frozenset[str]
    conditions: re.Pattern[str]


@cache
def _vocabulary() -> _Vocabulary:
    data = tomllib.loads((resources.files("bot.llm") / "claims.toml").read_text("utf-8"))
    claims = {kind: _any_of(each) for kind, each in data["claims"].items()}
    return _Vocabulary(claims, frozenset(data["words"]["denials"]), _any_of(data["words"]["conditions"]))


def _any_of(patterns: Sequence[str]) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{'|'.join(patterns)})(?!\w)")
