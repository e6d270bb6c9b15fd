"""Requests to search the web, or to draw or change a picture. No number in one is money."""

from bot.language.candidates import Candidate, Fit, call
from bot.language.frames import Frame, find_frames
from bot.language.message import Message
from bot.language.pieces import Amount, Form, Row
from bot.language.types import PictureIs
from bot.language.words.cues import BOOKKEEPING, MONEY_VERBS, Cue

_ABOUT_THE_BOOK = (*BOOKKEEPING, Cue.CATEGORY, Cue.CATEGORY_NAME, Cue.AS_EXPENSE, Cue.TAG, Cue.PERIODIC, Cue.SPLIT)
_OWN_MONEY = (*MONEY_VERBS, Cue.PAY, Cue.AS_EXPENSE, Cue.LIST, Cue.CATEGORY)
_MINE = ("mi", "mis", "my")
_MOST_OF_A_COUNT = 12


def search_or_draw(message: Message) -> Candidate | None:
    if not (frame := _request(message)):
        return None
    match frame.kind:
        # "Busca cuánto gasté en internet" is about the bill.
        case "search" | "found_online" if frame.kind == "search" or not _is_about_own_money(message):
            return Candidate((call("web_search", query=frame.slots["text"]),), Fit.DICTATED)
        case "draw" if _asks_for_the_chart(message, frame):
            return Candidate((call("get_month_chart"),), Fit.BOOKKEEPING)
        case "draw" if not _draws_money(message, frame):
            return Candidate((call("generate_image", prompt=frame.slots["text"]),), Fit.DICTATED)
        case "edit":
            return Candidate((call("edit_image", prompt=frame.slots["text"]),), Fit.DICTATED)
        case "alter" | "add":
            return _alteration(message, frame)
    return None


def is_about_a_picture(message: Message) -> bool:
    frame = _request(message)
    asks = message.is_question or bool(frame and frame.kind in ("look", "search", "find", "found_online"))
    return asks and not message.row.has(Cue.RECORD, Cue.ADD)


def _request(message: Message) -> Frame | None:
    """The one with the most fixed words: "draw it" is an edit, though "draw" fits too."""
    frames = find_frames(message.text, "dictating")
    return max(frames, key=lambda frame: (frame.start, -len(frame.slots["text"])), default=None)


def _is_about_own_money(message: Message) -> bool:
    return message.row.has(*_OWN_MONEY) or any(piece.text in _MINE for piece in message.row)


def _asks_for_the_chart(message: Message, frame: Frame) -> bool:
    """As in "draw a chart" and "a picture of my spending", whose figures no image model knows."""
    rest = Row(piece for piece in message.row if piece.end > frame.start)
    is_own = frame.slots["text"].lower().partition(" ")[0] in _MINE and rest.has(Cue.TOTALS, Cue.REPORT, *_OWN_MONEY)
    return (rest.has(Cue.CHART) or is_own) and not rest.unknown_words


def _draws_money(message: Message, frame: Frame) -> bool:
    """As in "draw 200 from the ATM", and not in "draw 3 cats"."""
    first = next((amount for amount in message.amounts if amount.start <= frame.start < amount.end), None)
    is_cash = bool(message.accounts) or message.row.has(Cue.ATM)
    is_english = frame.whole.lower().startswith("draw")
    return bool(first and is_english and (is_cash or not _is_a_count(message, first)))


def _alteration(message: Message, frame: Frame) -> Candidate | None:
    """ "Ponle un sombrero" has the shape of "ponle 5 lucas", which corrects an entry."""
    if message.accounts or message.days or message.context.pending:
        return None
    if any(piece.meaning.frequency for piece in message.row):
        return None
    if not all(_is_a_count(message, amount) for amount in message.amounts):
        return None
    if not frame.slots["text"] and " " not in frame.whole:
        return None
    if message.row.has(*_ABOUT_THE_BOOK) or not (picture := message.context.picture()):
        return None
    edit = (call("edit_image", prompt=frame.whole),)
    if picture is PictureIs.EARLIER:
        return Candidate(edit, Fit.PARTIAL, needs_yes=True)
    return Candidate(edit, Fit.FOLLOWED_UP if frame.kind == "add" else Fit.ARRANGED)


def _is_a_count(message: Message, amount: Amount) -> bool:
    """As in "3 cats"."""
    following = message.row.at(message.row.position(amount) + 1)
    return amount.form <= Form.PLAIN and amount.value <= _MOST_OF_A_COUNT and following.is_noun
