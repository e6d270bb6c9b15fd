"""Tell, as JSON, how a message was read."""

from collections.abc import Mapping
from enum import Enum
from typing import Any

from bot.language.candidates import Candidate
from bot.language.message import Message
from bot.language.pieces import Piece

# Every turn's trace stores this, so a very long message is told only in part.
_MOST_PIECES = 100
_MOST_CALLS = 10
_OF_EVERY_PIECE = ("start", "end", "text", "shape", "meaning", "cues")


def explain(message: Message, candidates: Mapping[str, Candidate], winner: str) -> dict[str, Any]:
    ranked = sorted(candidates.items(), key=lambda named: -named[1].fit)
    return {
        "pieces": [_piece(message, piece) for piece in message.row[:_MOST_PIECES]],
        "candidates": [_candidate(rule, candidate) for rule, candidate in ranked],
        "why": _why(winner, candidates[winner], [named for named in ranked if named[0] != winner]),
    }


def _piece(message: Message, piece: Piece) -> dict[str, str]:
    fields = (*vars(piece).items(), *vars(piece.meaning).items())
    facts = (_fact(name, value) for name, value in fields if name not in _OF_EVERY_PIECE and _is_set(value))
    return {
        "text": message.written(piece),
        "kind": type(piece).__name__.lower(),
        "means": " ".join([*facts, *sorted(piece.meaning.cues)]),
    }


def _is_set(value: object) -> bool:
    return value is not None and value is not False


def _fact(name: str, value: object) -> str:
    return name if value is True else f"{name}={value.name.lower() if isinstance(value, Enum) else value}"


def _candidate(rule: str, candidate: Candidate) -> dict[str, Any]:
    return {
        "rule": rule,
        "fit": candidate.fit.value,
        "fit_name": candidate.fit.name.lower(),
        "needs_yes": candidate.needs_yes,
        "calls": [{"name": call.name, "arguments": dict(call.arguments)} for call in candidate.calls[:_MOST_CALLS]],
    }


def _why(winner: str, best: Candidate, others: list[tuple[str, Candidate]]) -> str:
    if not others:
        reason = f"{winner} was the only reading."
    elif (runner_up := others[0][1]).fit < best.fit:
        reason = f"{winner} fits better than {others[0][0]}: {best.fit.value} to {runner_up.fit.value}."
    elif runner_up.calls == best.calls:
        reason = f"{winner} and {others[0][0]} agree."
    else:
        return f"{winner} ties with {others[0][0]}, so it is offered and not done."
    if not best.needs_yes:
        return reason
    return f"{reason} It is offered and not done, for doubt about {' and '.join(best.doubtful) or 'what was meant'}."
