from decimal import Decimal

import pytest

from accounts.errors import Conflict
from accounts.plans import Plan
from bot.language import Call, Reading
from bot.models import ToolRun
from bot.tools import Limits, ToolContext, tool
from bot.tools.money.entries import Registration, register_transaction

pytestmark = pytest.mark.usefixtures("own_tools")


def declare_purchase(**options):
    @tool(category="test", writes=True, **options)
    def buy(context: ToolContext, amount: int = 1000, fail: str = ""):
        """Record a purchase, and then perhaps fail."""
        data = register_transaction(context, Registration(amount=Decimal(amount), category="shopping"))
        if fail:
            raise Conflict("No.") if fail == "politely" else RuntimeError("secret detail")
        return {"transaction_id": data["id"]}


def listed(person, name):
    return next(each for each in person.client.get("/api/tools").json()["results"] if each["name"] == name)


def test_the_listing_comes_from_the_declaration(ana):
    declare_purchase(limits=Limits(5, 50, 500))
    ana.calls("buy")
    buy = listed(ana, "buy")

    assert buy["description"] == "Record a purchase, and then perhaps fail."
    assert buy["parameters"]["properties"].keys() == {"amount", "fail"}
    assert buy["limits"] == {"per_minute": 5, "per_hour": 50, "per_day": 500}
    assert buy["remaining"] == {"per_minute": 4, "per_hour": 49, "per_day": 499}


def test_a_faulty_declaration_fails_at_once():
    with pytest.raises(ValueError, match="cannot be cached"):
        declare_purchase(cache_seconds=5)
    declare_purchase()
    with pytest.raises(ValueError, match="declared twice"):
        declare_purchase()


def test_a_tool_above_the_plan_is_listed_and_says_which_plan(ana):
    declare_purchase(plan=Plan.PRO)
    ana.calls("buy")
    ana.user.plan = Plan.FREE
    ana.user.save()

    error = ana.is_refused("buy")
    assert (error["code"], error["details"]["plan"]) == ("PLAN_REQUIRED", "pro")
    assert not listed(ana, "buy")["available"]


@pytest.mark.parametrize(("limits", "window"), [((2, 9, 9), 60), ((9, 2, 9), 3600), ((9, 9, 2), 86400)])
def test_each_limit_says_when_to_retry(ana, beto, limits, window):
    declare_purchase(limits=Limits(*limits))
    ana.calls("buy")
    ana.calls("buy")

    error = ana.is_refused("buy")
    assert error["code"] == "RATE_LIMIT"
    assert window / 2 < error["details"]["retry_after"] <= window
    assert len(ana.ledger()) == 2
    beto.calls("buy")


@pytest.mark.parametrize(
    ("name", "arguments", "status", "code"),
    [
        ("buy", {"amount": "a lot"}, 400, "VALIDATION_ERROR"),
        ("buy", {"amuont": 5}, 400, "VALIDATION_ERROR"),
        ("buy", {"context": {}}, 400, "VALIDATION_ERROR"),
        ("buy", {"user_id": 987654}, 403, "AUTH_ERROR"),
        ("buy", {"fail": "politely"}, 409, "CONFLICT"),
        ("buy", {"fail": "badly"}, 500, "EXECUTION_ERROR"),
        ("sell", {}, 404, "TOOL_NOT_FOUND"),
        ("se%00ll" + "l" * 100, {}, 404, "TOOL_NOT_FOUND"),
    ],
)
def test_a_failure_writes_nothing_but_its_log(ana, name, arguments, status, code):
    declare_purchase()
    response = ana.post(f"/api/tools/{name}", arguments)

    assert (response.status_code, response.json()["error"]["code"]) == (status, code)
    assert "secret detail" not in response.text
    assert ana.ledger() == []
    assert ToolRun.objects.get().error_code == code


def test_a_caller_may_name_themselves(ana):
    assert ana.calls("ask_balance", user_id=str(ana.user.pk))["total_minor"] == 0


@pytest.mark.django_db(transaction=True)
def test_a_cached_answer_is_the_users_own_and_a_write_is_seen_by_the_next_read(ana, beto):
    @tool(category="test", cache_seconds=60)
    def count(context: ToolContext, plus: int = 0):
        """Count the entries."""
        return {"count": context.book.entries.count() + plus}

    def ask(person, **arguments):
        body = person.post("/api/tools/count", arguments).json()
        return body["data"]["count"], body["meta"]["cached"]

    assert [ask(ana), ask(ana), ask(ana, plus=5), ask(beto)] == [(0, False), (0, True), (5, False), (0, False)]
    ana.says("uber 4500")
    assert ask(ana) == (1, False)


class TestConfirmation:
    @pytest.fixture
    def path(self, ana):
        declare_purchase(needs_confirmation=True)
        error = ana.is_refused("buy", amount=700)
        assert error["code"] == "CONFIRMATION_REQUIRED"
        assert ana.ledger() == []
        return f"/api/confirmations/{error['details']['confirmation_id']}"

    def test_it_runs_once_and_only_for_its_user(self, ana, stranger, path):
        assert stranger.post(path).status_code == 404
        assert ana.post(path).json()["ok"]
        assert ana.post(path).json()["error"]["code"] == "CONFLICT"
        assert ana.ledger() == ["-700 shopping"]

    def test_in_a_chat_it_is_a_question(self, ana, monkeypatch):
        declare_purchase(needs_confirmation=True)
        with monkeypatch.context() as patch:
            patch.setattr("bot.language.parse", lambda *_: Reading((Call("buy", {"amount": 700}),), 1, "test"))
            assert ana.says("cómpralo") == "¿Quieres buy ($700)?"
        assert ana.ledger() == []

        assert ana.says("sí") == "Listo."
        ana.says("sí")
        assert ana.ledger() == ["-700 shopping"]
