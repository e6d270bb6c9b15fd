from unittest.mock import Mock

import pytest

from bot.assistant import findings
from bot.assistant.models import Pulse
from bot.messages import Reply
from bot.models import InboundMessage, Nudge
from bot.pipeline import tasks
from bot.pipeline.notices import notify
from tests.bot.assistant.scheduling.helpers import (
    beat,
    local,
    on_the_web,
    owe_on_a_card,
    said_in,
    tick_at,
    turn_on,
)
from tests.fakes.models import calls, says
from tests.people import Person, work


def config_of(person):
    return Person(person.user).calls("manage_pulse", action="get_config")


def test_it_is_off_until_it_is_turned_on(ana, clock):
    owe_on_a_card(ana)
    defaults = config_of(ana)
    tick_at(clock, ana, "2026-03-18 12:30")
    assert on_the_web(ana) == []
    assert {name: defaults[name] for name in ("enabled", "pulses_per_day", "quiet_hours", "remaining_today")} == {
        "enabled": False,
        "pulses_per_day": 12,
        "quiet_hours": [{"start": "23:00", "end": "07:00"}],
        "remaining_today": 0,
    }

    assert "El próximo es hoy a las 13:40. Por hoy quedan 7." in ana.says("activa el pulso")
    assert config_of(ana)["interval_minutes"] == 80


def test_it_warns_of_a_card_once_in_its_own_chat_which_is_made_again(ana, chat, clock):
    owe_on_a_card(ana), chat.says("activa el pulso")

    warning = "El pago de Visa, de $100.000, vence en 2 días, y te van a faltar $40.000 en el banco."
    assert [beat(clock, ana)] == chat.replies[1:] == said_in(first := config_of(ana)["session_id"]) == [warning]
    assert Person(ana.user).client.delete(f"/api/chats/{first.partition('-')[2]}").status_code == 204
    assert beat(clock, ana) == ""
    assert config_of(ana)["session_id"] not in (None, first)


def test_its_counter_stops_it_and_starts_again_at_local_midnight(ana, clock):
    turn_on(ana, pulses_per_day=24, quiet_hours=[])
    beat(clock, ana), beat(clock, ana)
    lowered = turn_on(Person(ana.user), pulses_per_day=2)
    assert (lowered["pulses_today"], lowered["remaining_today"]) == (2, 0)
    assert lowered["next_run_at"].startswith("2026-03-19")

    tick_at(clock, ana, "2026-03-18 23:59")
    assert config_of(ana)["pulses_today"] == 2
    clock.move_to(local(ana, "2026-03-19 00:00").timestamp())
    assert config_of(ana)["pulses_today"] == 0


def test_after_downtime_it_catches_up_once_and_never_in_quiet_hours(ana, clock):
    turn_on(ana)
    tick_at(clock, ana, "2026-03-20 03:00")
    assert not InboundMessage.objects.exists()

    for time in ("12:15", "12:16", "12:21"):
        tick_at(clock, ana, f"2026-03-22 {time}")
    assert InboundMessage.objects.count() == config_of(ana)["pulses_today"] == 1


def test_pulses_do_not_pile_up_behind_a_stuck_worker_and_one_that_waited_checks_again(ana, clock):
    owe_on_a_card(ana), turn_on(ana)
    for time in ("13:00", "16:00", "22:00", "23:30"):
        clock.move_to(local(ana, f"2026-03-18 {time}").timestamp())
        tasks.queue_pulses()
    work()

    assert (InboundMessage.objects.count(), on_the_web(ana), config_of(ana)["pulses_today"]) == (1, [], 0)
    assert "vence mañana" in beat(clock, ana)


def test_bad_settings_are_refused(ana):
    for config, field in [
        ({"pulses_per_day": 0}, "pulses_per_day"),
        ({"active_days": []}, "active_days"),
        ({"quiet_hours": [{"start": "24:00", "end": "07:00"}]}, "start"),
        ({"quiet_hours": [{"start": "08:00", "end": "20:00"}, {"start": "19:00", "end": "08:00"}]}, "quiet_hours"),
    ]:
        assert ana.is_refused("manage_pulse", action="update_config", **config)["details"]["field"] == field
    assert not Pulse.objects.exists()


class TestWithAModel:
    def test_days_with_nothing_new_cost_no_call(self, ana, clock, model, settings):
        settings.LLM_MODE = "always"
        turn_on(ana, notes="Ojo con la Visa", pulses_per_day=2)

        assert [beat(clock, ana) for _ in range(6)] == [""] * 6
        assert model.requests == []

    def test_it_reads_the_notes_and_the_last_20_messages_and_adds_a_remark(self, ana, clock, model):
        turn_on(ana, notes="Ojo con la Visa"), beat(clock, ana)
        for letter in "ABCDEFGHIJKLMNOPQRSTU":
            notify(config_of(ana)["session_id"], Reply(f"aviso {letter}."), user=ana.user)
        owe_on_a_card(Person(ana.user))
        model.will(calls("manage_pulse", action="update_notes", notes="Ya le dije de la Visa"))
        model.will(says("Con $40.000 más en el banco te alcanza."))

        assert beat(clock, ana).endswith("en el banco.\n\nCon $40.000 más en el banco te alcanza.")
        seen = str(model.requests[0])
        assert ["Ojo con la Visa" in seen, "aviso A." in seen, "aviso B." in seen] == [True, False, True]
        assert config_of(ana)["notes"] == "Ya le dije de la Visa"

    def test_it_looks_for_news_once_and_offers_the_tool_for_its_notes_first(self, ana, clock, model, monkeypatch):
        owe_on_a_card(ana), turn_on(ana, notes="Ojo con la Visa")
        monkeypatch.setattr(findings, "find_new", looking := Mock(wraps=findings.find_new))
        model.will(says("OK"))

        assert "El pago de Visa" in beat(clock, ana)
        assert looking.call_count == 1
        assert model.requests[0]["tools"][0]["function"]["name"] == "manage_pulse"

    @pytest.mark.parametrize("misstep", ["a write", "an invented figure", "nothing to add"])
    def test_the_findings_go_out_alone(self, ana, clock, model, misstep):
        owe_on_a_card(ana), turn_on(ana, notes="Paga la Visa")
        if misstep == "a write":
            model.will(calls("pay_debt", name="Visa", amount=100_000))
        else:
            model.will(says("OK" if misstep == "nothing to add" else "Pide $55.000 prestados."))

        assert beat(clock, ana).endswith("te van a faltar $40.000 en el banco.")
        assert len(Person(ana.user).ledger()) == 1


class TestWhatItNotices:
    def test_a_bill_with_no_balance_stated_and_a_forecast_below_zero(self, maya, clock):
        maya.calls("set_recurring", description="Rent", amount_minor=90_000, day_of_month=19)
        maya.calls("set_recurring", description="Car", amount_minor=30_000, day_of_month=27)
        turn_on(maya)
        assert beat(clock, maya) == "Rent ($900.00) is due tomorrow."

        Person(maya.user).calls("set_bank_balance", bank_balance_minor=100_000)
        assert beat(clock, maya).endswith("goes below zero on March 27, and will be up to $200.00 short.")

    def test_a_budget_running_ahead_waits_for_the_nudges_cooldown(self, ana, clock):
        ana.calls("set_budget", amount_minor=100_000)
        assert "85%" in ana.says("gasté 85 lucas en el super")
        turn_on(ana)

        assert [beat(clock, ana) for _ in range(4)] == [""] * 4
        assert "Llevas el 85% de tu presupuesto mensual, y a este ritmo se acaba el 22 de marzo" in beat(clock, ana)
        assert Nudge.objects.filter(kind="budget").count() == 2

    def test_rent_paid_early_is_no_pace(self, ana, clock):
        ana.calls("set_budget", amount_minor=100_000), ana.spends(85_000, "housing"), turn_on(ana)

        assert beat(clock, ana) == ""

    def test_odd_doubled_and_dearer_charges_and_not_their_look_alikes(self, ana, clock):
        for day in range(1, 9):
            ana.spends(4_000 + day, posted_at=f"2026-02-0{day}")
        for what, category, amounts in [("Netflix", "subscriptions", (8_000, 9_500)), ("Luz", "utilities", (20, 30))]:
            for month, amount in zip((2, 3), amounts, strict=True):
                ana.spends(amount, category, description=what, posted_at=f"2026-0{month}-17")
        for _ in range(2):
            ana.spends(12_990, "health", description="Farmacia"), ana.spends(800, "transport", description="Metro")
        ana.spends(45_000, description="Sushi"), turn_on(ana)

        assert beat(clock, ana).splitlines() == [
            "• “Sushi” por $45.000 hoy se sale de lo normal: en Comida gastas unos $4.004 por vez.",
            "• “Farmacia” por $12.990 aparece dos veces, la segunda hoy. Revisa que no sea un cobro doble.",
            "• “Netflix” subió de $8.000 a $9.500.",
        ]
        assert beat(clock, ana) == ""

    def test_a_goal_falling_behind(self, maya, clock):
        maya.calls("set_goal", name="Trip", target_minor=100_000, target_date="2026-06-26"), turn_on(maya)
        assert beat(clock, maya) == ""
        tick_at(clock, maya, "2026-05-07 12:00")

        assert on_the_web(maya) == [
            "Your goal “Trip” is $500.00 behind. It takes $1,000.00 a month to get there by June 26."
        ]

    @pytest.mark.parametrize(("level", "digests"), [("none", 0), ("light", 1), ("medium", 2)])
    def test_digests_follow_the_notification_level(self, maya, clock, level, digests):
        maya.spends(30, posted_at="2026-02-10"), maya.on("2026-03-25").spends(50)
        maya.calls("set_persona", notifications=level), turn_on(maya)
        tick_at(clock, maya, "2026-04-01 12:00")

        assert (
            "".join(on_the_web(maya)).replace("• ", "").splitlines()
            == [
                "In March you spent $50.00, $20.00 more than the month before. Most went to Food ($50.00).",
                "Last week you spent $50.00. Most went to Food ($50.00).",
            ][:digests]
        )
        assert beat(clock, maya) == ""
