"""Each provider's quirks, the fallbacks, the breaker and the caps."""

from decimal import Decimal

import pytest
from django.db import connections

from bot.llm import endpoints
from bot.models import ChatModel, ModelPrice, ModelProvider, ModelSettings
from bot.pipeline import tasks
from inbox.models import ModelCall
from tests.bot.llm.helpers import PUZZLING, UNSURE, notes, records
from tests.fakes.models import Answer, fails, says
from tests.people import Person

DONE = says("Anoté $15.000.")


class TestGemini:
    @pytest.mark.parametrize("way", ["says", "streams"])
    def test_parallel_calls_keep_their_signature(self, ana, gemini, way):
        gemini.will(Answer(calls=[*records().calls, *records(2000).calls]), says("Anoté $15.000 y $2.000."))

        getattr(ana, way)(f"{UNSURE} y 2 lucas")

        assert ana.last["reply"] == "Anoté $15.000 y $2.000."
        assert ana.ledger() == ["-15000 groceries", "-2000 groceries"]
        assert gemini.requests[0]["model"] == "gemini-3.8-flash"
        assert gemini.requests[1]["messages"][-3]["tool_calls"][0]["extra_content"]["google"]["thought_signature"]

    def test_it_carries_on_from_another_models_call(self, ana, model, gemini):
        model.will(records(), fails(500))
        gemini.will(DONE)

        assert ana.says(UNSURE) == DONE.text

    def test_its_signatures_go_to_no_other_provider(self, ana, model, gemini, settings):
        settings.LLM_MODEL = "gemini-3.8-flash, test-model"
        gemini.will(records(), fails(503))
        model.will(DONE)

        assert ana.says(UNSURE) == DONE.text

    def test_an_error_that_is_a_list(self, ana, gemini):
        gemini.will(fails(429))

        ana.says(PUZZLING)

        assert notes()["failed_because"] == "HTTP 429: Something is wrong"

    def test_minimal_thinking_becomes_low_and_is_remembered(self, ana, gemini):
        ModelSettings.objects.create(thinking_level="minimal")
        gemini.will(records(), DONE)

        ana.says(UNSURE)

        assert [request["reasoning_effort"] for request in gemini.requests] == ["low", "low"]
        assert len(gemini.refusals) == 1

    def test_its_thinking_is_paid_for(self, ana, gemini):
        gemini.will(says("Ya veo.", usage={"prompt_tokens": 900, "completion_tokens": 5, "total_tokens": 1205}))

        ana.says(PUZZLING)

        assert ModelCall.objects.get().output_tokens == 305


class TestOpenAI:
    def test_nothing_optional_is_sent(self, ana, model):
        model.will(says("<think>They said 42.</think>Ya veo."))

        assert ana.says(PUZZLING) == "Ya veo."
        assert model.requests[0].keys() == {"model", "messages", "tools", "path"}

    def test_a_model_that_needs_reasoning_turned_off(self, ana, model):
        model.efforts_with_tools = ["none"]
        model.will(records(), DONE)

        assert ana.says(UNSURE) == DONE.text

    @pytest.mark.parametrize("level", ["", "high"])
    def test_one_whose_tools_work_only_through_responses(self, ana, model, level):
        ModelSettings.objects.create(thinking_level=level)
        model.efforts_with_tools = []
        model.will(records(), DONE)

        assert ana.says(UNSURE) == DONE.text
        last = model.requests[-1]
        assert (last["path"], last["store"], last.get("reasoning", {}).get("effort", "")) == (
            "/v1/responses",
            False,
            level,
        )
        assert [item["type"] for item in last["input"][-3:]] == ["reasoning", "function_call", "function_call_output"]

    def test_a_refused_key_is_not_logged(self, ana, model, settings, caplog):
        settings.OPENAI_API_KEY = "sk-wrong-but-secret"

        ana.says(PUZZLING)

        assert "HTTP 401" in notes()["failed_because"]
        assert "sk-wrong" not in caplog.text + str(notes()) + ModelCall.objects.get().error


class TestTheChain:
    @pytest.fixture
    def listed(self, db):
        ModelSettings.objects.create()
        provider = ModelProvider.objects.create(name="Mine", kind="openai", base_url="http://127.0.0.1:9/v1", key="db")
        for position, name in [(2, "second"), (1, "first")]:
            ChatModel.objects.create(provider=provider, name=name, position=position)

    def test_the_admins_order(self, listed):
        assert [(each.model, each.key) for each in endpoints.chain()] == [("first", "db"), ("second", "db")]

    def test_the_environment_wins_and_its_key_goes_to_no_other_address(self, listed, settings):
        settings.OFFLINE, settings.OPENAI_API_KEY, settings.LLM_MODEL = False, "env", "second"

        assert [(each.model, each.key, each.base_url) for each in endpoints.chain()] == [
            (name, "env", "https://api.openai.com/v1") for name in ("second", "first")
        ]

    def test_offline_a_key_alone_calls_nothing(self, db, settings):
        settings.OPENAI_API_KEY = settings.GEMINI_API_KEY = "key"

        assert endpoints.chain() == []

    def test_a_local_server_needs_no_key(self, ana, model, settings):
        settings.OPENAI_API_KEY, model.key = "", "none"
        model.will(says("Ya veo."))

        assert ana.says(PUZZLING) == "Ya veo."


class TestTheBreaker:
    def state(self, ana):
        return ana.client.get("/health").json()["llm"]["breaker"]

    def trip(self, ana, model):
        for _ in range(5):
            assert self.state(ana) == "closed"
            model.will(fails(500))
            ana.says(PUZZLING)

    def test_it_opens_after_five_failures_and_closes_after_two_successes(self, ana, model, clock):
        self.trip(ana, model)
        assert "No te entendí" in ana.says(PUZZLING)
        assert (self.state(ana), ana.last["llm_calls"]) == ("open", 0)

        clock.shift(20)
        assert self.state(ana) == "open"
        clock.shift(11)
        for state in ("half_open", "closed"):
            model.will(says("Ya veo."))
            ana.says(PUZZLING)
            assert self.state(ana) == state

    def test_one_failure_on_trial_opens_it_again(self, ana, model, clock):
        self.trip(ana, model)
        clock.shift(31)
        model.will(fails(500))

        ana.says(PUZZLING)

        assert self.state(ana) == "open"

    def test_the_fallback_is_then_asked_at_once(self, ana, model, gemini):
        gemini.otherwise = says("Ya veo.")
        self.trip(ana, model)

        ana.says(PUZZLING)

        assert (ana.last["llm_calls"], self.state(ana)) == (1, "closed")

    def test_one_users_refused_requests_do_not_open_it(self, ana, model):
        model.otherwise = fails(400)
        for _ in range(6):
            ana.says(PUZZLING)

        assert self.state(ana) == "closed"


class TestCost:
    def test_each_call_is_priced_as_of_its_day(self, ana, model):
        ModelSettings.objects.create()
        price = ModelPrice.objects.create(model="test-model", input_price=Decimal("0.25"), output_price=2)
        model.otherwise = says("Ya veo.")
        ana.says(PUZZLING)
        price.delete()
        ana.says(PUZZLING)

        assert [(call.user, call.cost_micros) for call in ModelCall.objects.order_by("pk")] == [
            (ana.user, 305),
            (ana.user, 1060),
        ]

    def test_a_server_that_reports_no_usage_is_estimated(self, ana, model):
        model.will(says("Ya veo.", usage=None))

        ana.says(PUZZLING)

        assert 500 < ModelCall.objects.get().input_tokens < 4000

    def test_a_users_cap_is_theirs_alone_and_ends_with_their_day(self, ana, beto, model, clock):
        ModelCall.objects.create(user=ana.user, cost_micros=500_000)
        model.otherwise = says("Ya veo.")

        assert ana.says(UNSURE).startswith("¿Anoto")
        assert beto.says(PUZZLING) == "Ya veo."
        clock.shift(12 * 3600 + 1)
        assert Person(ana.user).says(PUZZLING) == "Ya veo."

    def test_the_sites_cap(self, ana, model):
        ModelCall.objects.create(cost_micros=25_000_000)

        assert ana.says(PUZZLING).startswith("No te entendí")


def test_a_model_turn_leaves_the_fast_queue_and_keeps_its_place(ana, chat, model):
    model.will(records(), DONE)
    chat.writes(UNSURE)
    chat.writes("pan 1200")

    tasks.run_turn(chat.conversation_id)
    assert (model.requests, ana.ledger()) == ([], [])

    tasks.run_slow_turn.run(chat.conversation_id)
    tasks.run_turn(chat.conversation_id)
    assert ana.ledger() == ["-15000 groceries", "-1200 groceries"]


@pytest.mark.django_db(transaction=True)
def test_no_transaction_or_pooled_connection_is_held_during_a_call(ana, model):
    ours, held = connections["default"], []

    def noting(answer):
        return lambda _: (
            held.append(ours.in_atomic_block or bool(getattr(ours, "pool", 0) and ours.connection)) or answer
        )

    model.will(noting(records()), noting(DONE))

    ana.says(UNSURE)

    assert held == [False, False]
