"""Trains the markets' models, and tells those who were waiting for one."""

from collections.abc import Callable
from contextlib import closing

from django.db import transaction
from pydantic_core import to_jsonable_python

from bot.messages import Reply
from bot.pipeline import notices
from bot.pipeline.markets.voices import dated_voice
from bot.replies.markets import signals as wording
from finance.markets import candles
from finance.markets.models import PredictionWait
from finance.markets.signals import predictions, shapes, training


def train_and_tell(should_stop: Callable[[], bool]) -> None:
    _tell_those_waiting()  # a worker may have died between the training and the telling
    with closing(training.work()) as attempts:
        for _ in attempts:
            _tell_those_waiting()
            if should_stop():
                return


def _tell_those_waiting() -> None:
    for wait in predictions.ended_waits():
        reply = Reply(_news(wait))
        with transaction.atomic():
            was_ours, _ = PredictionWait.objects.filter(pk=wait.pk).delete()
            if was_ours and wait.user.is_active:
                notices.tell(wait.user, reply)


def _news(wait: PredictionWait) -> str:
    symbol = wait.predictor.symbol
    voice = dated_voice(wait.user)
    prediction = symbol.predictions.order_by("day").last()
    if wait.predictor.failed_at or not prediction:
        return voice.say("signals.failed", symbol=symbol.code)
    shape, word = (shapes.explained, wording.drivers) if wait.wants_features else (shapes.signal, wording.signal)
    return word(voice, to_jsonable_python(shape(prediction, candles.stored(symbol, limit=1))))
