import pytest

from bot.assistant.models import CronJob
from bot.llm import client
from tests.bot.assistant.scheduling.helpers import beat, owe_on_a_card, tick, turn_on
from tests.fakes.models import says
from tests.limits.doors import over_mcp, over_rest, refusal


def test_memory_holds_4000_characters(ana):
    ana.calls("save_memory", text="é" * 3990)
    ana.calls("save_memory", text="É" * 3990)  # a repeat takes no room
    last = ana.post("/api/memories", {"text": "b" * 10}).json()

    for answer in (
        over_rest(ana, "save_memory", text="c"),
        over_mcp(ana, "save_memory", text="c" * 100_000),
        ana.post("/api/memories", {"text": "c" * 100_000}).json(),
        ana.client.patch(f"/api/memories/{last['id']}", {"text": "b" * 11}, "application/json").json(),
    ):
        assert refusal(answer) == ("VALIDATION_ERROR", "text")
    assert "caben 4000 caracteres" in ana.says("recuerda que soy vegana")
    assert sorted(row["text"] for row in ana.rows("memories")) == ["b" * 10, "é" * 3990]


def test_pulse_notes_have_2000_characters(ana):
    ana.calls("manage_pulse", action="update_notes", notes="é" * 2000)

    for answer in (
        over_rest(ana, "manage_pulse", action="update_notes", notes="x" * 2001),
        over_mcp(ana, "manage_pulse", action="update_notes", notes="x" * 100_000),
        ana.client.patch("/api/pulse", {"notes": "x" * 100_000}, "application/json").json(),
    ):
        assert refusal(answer) == ("VALIDATION_ERROR", "notes")
        assert "2000" in answer["error"]["message"]
    assert ana.client.get("/api/pulse").json()["notes"] == "é" * 2000


def test_a_user_has_100_jobs_each_5_minutes_apart(ana):
    CronJob.objects.bulk_create(
        CronJob(user=ana.user, name=str(n), message="x", cron="0 9 * * *", zone=ana.user.timezone) for n in range(99)
    )
    often, job = {"message": "Agua", "cron": "*/4 * * * *"}, {"message": "Agua", "cron": "*/5 * * * *"}
    assert refusal(ana.post("/api/cronjobs", often).json()) == ("VALIDATION_ERROR", "cron")
    assert "5 minutos" in ana.says("recuérdame cada minuto tomar agua")

    assert ana.post("/api/cronjobs", job).status_code == 201

    for answer in (
        ana.post("/api/cronjobs", job | {"message": "Más"}).json(),
        over_mcp(ana, "manage_cronjob", action="create", **job | {"message": "Más"}),
    ):
        assert (answer["error"]["code"], "100" in answer["error"]["message"]) == ("CONFLICT", True)
    assert "100" in ana.says("recuérdame mañana a las 9 pagar la luz")
    assert CronJob.objects.count() == 100


class TestAModelsTime:
    """What a call does with its seconds is tried in tests/bot/llm."""

    @pytest.fixture
    def seconds(self, model, settings, monkeypatch):
        """Those that each call was given."""
        given, complete = [], client.complete

        def recorded(*arguments, **options):
            given.append(options["seconds"])
            return complete(*arguments, **options)

        monkeypatch.setattr(client, "complete", recorded)
        settings.LLM_MODE, model.otherwise = "always", says("OK")
        return given

    def test_a_call_has_25_seconds(self, ana, seconds):
        ana.says("zorblax")

        assert seconds == [25]

    def test_a_jobs_turn_has_120_in_all(self, ana, seconds, settings):
        settings.LLM_TIMEOUT_SECONDS = 300
        job = ana.post("/api/cronjobs", {"prompt": "zorblax", "cron": "@daily"}).json()
        ana.post(f"/api/cronjobs/{job['id']}/run")
        tick()

        assert 90 < seconds[0] <= 120

    def test_a_pulse_has_180(self, ana, seconds, settings, clock):
        settings.LLM_TIMEOUT_SECONDS = 300
        owe_on_a_card(ana)
        turn_on(ana, notes="Ojo con la Visa")
        beat(clock, ana)

        assert 150 < seconds[0] <= 180
