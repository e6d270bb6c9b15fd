from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.plans import Plan
from bot.pipeline import tasks
from bot.replies import Voice
from bot.replies.markets.signals import WORDING
from bot.tools import ToolContext, executor
from finance.access import Actor
from finance.markets.models import Prediction, PredictionWait, Predictor
from finance.markets.signals import learner, process, training
from inbox.models import ChatMessage
from tests.factories import UserFactory
from tests.fakes.models import calls, says
from tests.finance.markets.series import random_walk, rows
from tests.finance.markets.trading import on_plan

HISTORY = rows(random_walk(4, 205))


@pytest.fixture
def in_process(monkeypatch):
    """The same learner, without the seconds that a new process takes to load scikit-learn."""
    monkeypatch.setattr(process, "learn", learner.learn)


@pytest.fixture
def apple(market, clock):
    return market.store_candles("AAPL", HISTORY)


def signal_of(person):
    assert person.calls("get_ml_signals", symbol="AAPL")["status"] == "training"
    tasks.train_signals.run()
    return person.calls("get_ml_signals", symbol="AAPL")


def asks_in_chat(person, tool):
    context = ToolContext(Actor(person.user, "web", f"web:{person.user.pk}"), person.book, timezone.now())
    return executor.execute(context, executor.admit(context, tool, {"symbol": "AAPL"})).data


def told():
    return list(ChatMessage.objects.order_by("pk").values_list("content", flat=True))


def test_it_trains_in_the_background_and_says_first_that_it_has_no_edge(apple, in_process, maya):
    data = signal_of(on_plan(maya))
    english, spanish = (WORDING["get_ml_signals"](Voice(locale), data) for locale in ("en-US", "es-MX"))

    assert (data["status"], data["has_edge"], data["as_of"], data["outcome"]) == ("ready", False, "2026-03-17", None)
    assert data["direction"] in ("up", "down")
    assert 0.5 <= float(data["confidence"]) < 0.8
    assert data["out_of_sample"]["predictions"] == 44
    assert data["live"]["accuracy"] is None
    assert english.startswith("The model has no edge on AAPL")
    assert english.endswith("Tally gives no investment advice.")
    assert spanish.startswith("El modelo no tiene ventaja en AAPL")
    assert "“siempre sube”, el " in spanish
    assert told() == []  # a program is not written to


def test_those_who_asked_in_a_chat_are_told_once(apple, in_process, ana, maya):
    for person, tool in ((ana, "get_ml_signals"), (ana, "get_ml_signals"), (maya, "get_ml_features")):
        assert asks_in_chat(on_plan(person), tool)["will_tell"]
    tasks.train_signals.run()
    tasks.train_signals.run()
    to_ana, to_maya = told()

    assert "Predicción #" in to_ana
    assert "pesó" not in to_ana
    assert "What weighed most in it:\n• " in to_maya
    assert (Prediction.objects.count(), PredictionWait.objects.count()) == (1, 0)


@pytest.mark.long
def test_a_language_model_cannot_make_a_prediction_sound_better(apple, in_process, model, maya):
    signal_of(on_plan(maya))
    model.will(calls("get_ml_signals", symbol="AAPL"), says("It looks great."))

    assert "The model has no edge on AAPL" in maya.says("blorp the iphone folks")


def test_the_candle_in_progress_is_not_learned_from(market, in_process, maya):
    market.store_candles("AAPL", [*HISTORY, 999], in_progress=True)
    data = signal_of(on_plan(maya))

    assert (data["as_of"], float(data["close"])) == ("2026-03-17", HISTORY[-1][3])
    assert float(data["probability_up"]) == round(learner.learn(random_walk(4, 205))["probability_up"], 4)


@pytest.mark.parametrize(("change", "outcome"), [(1.01, "up"), (0.99, "down"), (1, "unchanged")])
def test_it_is_scored_across_a_split_and_never_rewritten(market, apple, in_process, maya, clock, change, outcome):
    first = signal_of(on_plan(maya))
    before = maya.calls("get_ml_features", symbol="AAPL")
    clock.shift(timedelta(days=1))
    quartered = [(*(price / 4 for price in row[:4]), row[4] * 4) for row in HISTORY]
    market.store_candles("AAPL", [*quartered, quartered[-1][3] * change])

    tasks.score_signals.run()
    tasks.train_signals.run()
    maya.signs_in()
    old = maya.calls("get_ml_features", symbol="AAPL", prediction_id=str(first["prediction_id"]))
    new = maya.calls("get_ml_features", symbol="AAPL")

    assert old["outcome"] == outcome
    assert (old["features"], old["confidence"]) == (before["features"], before["confidence"])
    assert (new["status"], new["as_of"]) == ("ready", "2026-03-18")
    assert new["features"] != old["features"]
    expected = (int(outcome != "unchanged"), int(outcome == first["direction"]), int(outcome == "up"))
    assert (new["live"]["predictions"], new["live"]["hits"], new["live"]["always_up_hits"]) == expected
    for locale in ("en-US", "es-CL"):
        assert all(f"#{first['prediction_id']}:" in word(Voice(locale), old) for word in WORDING.values())


def test_a_training_is_claimed_once_until_its_worker_is_taken_for_dead(apple, maya, clock):
    on_plan(maya).calls("get_ml_signals", symbol="AAPL")

    assert training.claim().symbol == apple
    assert training.claim() is None
    clock.shift(timedelta(minutes=4))
    assert training.claim().attempts == 2


def test_a_training_that_keeps_failing_is_owned_up_to(apple, maya, monkeypatch):
    def fail(columns):
        raise process.LearnerFailed("MemoryError")

    monkeypatch.setattr(process, "learn", fail)
    asks_in_chat(on_plan(maya), "get_ml_signals")
    tasks.train_signals.run()

    assert told()[0].startswith("I could not train the model for AAPL")
    assert (Predictor.objects.get().attempts, Predictor.objects.get().error) == (3, "MemoryError")
    assert maya.is_refused("get_ml_signals", symbol="AAPL")["details"]["reason"] == "training_failed"


def test_refusals_name_their_cause(market, apple, in_process, maya, stranger):
    market.store_candles("MSFT", HISTORY[:30])
    of_apple = signal_of(on_plan(maya))["prediction_id"]

    assert "MSFT has 30" in maya.is_refused("get_ml_signals", symbol="MSFT")["message"]
    assert maya.is_refused("get_ml_features", symbol="MSFT", prediction_id=of_apple)["code"] == "NOT_FOUND"
    assert on_plan(stranger, Plan.FREE).is_refused("get_ml_signals", symbol="AAPL")["details"]["plan"] == "pro"
    assert on_plan(stranger, Plan.PRO).is_refused("get_ml_features", symbol="AAPL")["details"]["plan"] == "premium"


@pytest.mark.long
def test_staff_can_read_the_predictions(apple, in_process, maya, client):
    prediction_id = signal_of(on_plan(maya))["prediction_id"]
    client.force_login(UserFactory(is_staff=True, is_superuser=True))

    for page in ("predictor/", "prediction/", f"prediction/{prediction_id}/change/"):
        assert "AAPL" in client.get(f"/admin/markets/{page}").text


@pytest.mark.long
def test_the_learners_own_process_gives_the_same_or_says_why_not():
    columns = random_walk(5, 250)

    assert process.learn(columns)["probability_up"] == pytest.approx(learner.learn(columns)["probability_up"])
    with pytest.raises(process.LearnerFailed, match="KeyError"):
        process.learn({})
