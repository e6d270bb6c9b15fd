"""Well-known symbols and what people call them, from catalogue.toml. These need no source to be recognised."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from finance.names import words


class Known(NamedTuple):
    code: str  # of a coin or a currency, without what it is priced in
    name: str
    kind: str
    currency: str
    zone: str
    coingecko_id: str = ""
    names: tuple[str, ...] = ()

    def fields(self) -> dict[str, Any]:
        """Those of a Symbol."""
        return {name: value for name, value in self._asdict().items() if name != "names"}


class _Index(NamedTuple):
    by_code: dict[str, Known]
    by_name: dict[str, Known]


def fold(text: str) -> str:
    """Lower case, with no accents and no punctuation."""
    return words(text).strip()


def by_code(code: str) -> Known | None:
    return _index().by_code.get(code)


def by_name(text: str) -> Known | None:
    return _index().by_name.get(fold(text))


def everything() -> list[Known]:
    return list(_index().by_code.values())


@cache
def _index() -> _Index:
    groups: list[dict[str, Any]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["group"]
    codes: dict[str, Known] = {}
    names: dict[str, Known] = {}
    for group in groups:
        for code, called in group["symbols"].items():
            known = Known(code, called[0], group["kind"], group["currency"], group["zone"], names=tuple(called))
            coin_id = group.get("coingecko", {}).get(code, fold(known.name).replace(" ", "-"))
            codes[code] = known._replace(coingecko_id=coin_id) if known.kind == "crypto" else known
            names |= dict.fromkeys(map(fold, called), codes[code])
    return _Index(codes, names)
