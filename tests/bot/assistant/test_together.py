"""Where the assistant's parts meet: a job that searches or draws, a change in mid-run, a mark that must lapse."""

import pytest
from django.utils import timezone
from PIL import Image

from accounts.models import User
from bot.assistant import memories
from bot.assistant.models import CronJob, JobRun, Pulse
from bot.assistant.scheduling import jobs
from bot.llm import client, memory
from bot.models import Conversation, InboundMessage
from bot.pipeline import tasks
from bot.pipeline.upkeep import account_deletion
from finance.access import Access, Actor
from inbox.models import ChatMessage, ChatSession, ModelCall
from tests.bot.assistant.scheduling.helpers import on_the_web, tick
from tests.bot.llm.helpers import PUZZLING, UNSURE, records
from tests.bot.media.files import saved
from tests.fakes.brave import page
from tests.fakes.models import calls, paints, says
from tests.people import work

RED = saved(Image.new("RGB", (32, 32), "red"), "PNG")


def create(person, *, after_outside=False, **fields):
    access = Access(Actor(person.user, after_outside=after_outside), person.book, timezone.now())
    return jobs.create(access, jobs.JobFields(**{"cron": "0 9 * * 1", **fields}))


def run(person, **fields):
    jobs.run_now(job := create(person, **fields))
    tick()
    return job


def last_shown(person):
    return person.client.get("/chat/history").json()["results"][-1]


def start_a_pulse(person, **settings):
    for _ in range(2):
        person.spends(9990, "subscriptions", description="netflix")
    person.calls("manage_pulse", action="update_config", enabled=True, **settings)
    Pulse.objects.update(next_run_at=timezone.now())


class TestTheCopyOfAReply:
    def test_it_has_the_picture_until_the_job_is_deleted(self, ana, chat, model):
        chat.says("hola")
        model.will(paints(RED))
        job = run(ana, prompt="dibuja un gato")

        assert ana.client.get(last_shown(ana)["attachments"][0]["url"]).content == RED
        assert chat.file(chat.last)
        jobs.delete(job)
        assert last_shown(ana)["attachments"] == []

    def test_it_keeps_its_citations_and_its_mark_even_when_it_is_forwarded(self, ana, chat, whatsapp_chat, brave):
        brave.results = [page("pan")]
        whatsapp_chat.says("hola"), chat.says("hola")
        chat.service.blocked.add(chat.id)
        run(ana, prompt="busca en internet pan")
        work()

        assert last_shown(ana)["citations"] == [{"title": "Pan", "url": "https://pan.example/a"}]
        assert ChatMessage.objects.filter(session=whatsapp_chat.conversation_id).last().meta["outside"]

    @pytest.mark.long
    def test_a_pulses_remark_names_its_sources(self, ana, brave, model):
        brave.results = [page("netflix")]
        start_a_pulse(ana, notes="Busca si subió")
        model.will(calls("web_search", query="netflix"), says("No subió."))
        tick()

        assert last_shown(ana)["content"].endswith("No subió.\n\nFuentes:\nhttps://netflix.example/a")


class TestAChangeInMidRun:
    def test_jobs_due_at_once_go_in_order_and_one_paused_meanwhile_stays_silent(self, ana, clock):
        for text in "abc":
            create(ana, message=text, cron=None, run_at="2026-03-18T12:01")
        paused = create(ana, message="d", cron="1 12 * * *")
        clock.shift(61)
        tasks.queue_jobs()
        ana.calls("manage_cronjob", action="toggle", job_id=paused.pk)
        tick()

        assert on_the_web(ana) == ["a", "b", "c"]

    def test_a_deleted_job_leaves_no_text(self, ana):
        jobs.run_now(job := create(ana, prompt="saldo"))
        tasks.queue_jobs()
        jobs.delete(job)
        work()

        assert list(InboundMessage.objects.values_list("text", "details")) == [("", {})]
        assert ChatSession.objects.count() == JobRun.objects.count() == 0

    @pytest.mark.long
    @pytest.mark.django_db(transaction=True)
    def test_an_account_deleted_during_a_models_call_raises_nothing(self, ana, model, monkeypatch, caplog):
        def complete_and_delete(*arguments, complete=client.complete, **options):
            account_deletion.delete_account(User.objects.get())
            return complete(*arguments, **options)

        monkeypatch.setattr(client, "complete", complete_and_delete)
        model.will(says("Ya veo."))
        run(ana, prompt=PUZZLING)

        assert (ModelCall.objects.get().user, ChatSession.objects.count()) == (None, 0)
        assert "Traceback" not in caplog.text


def test_a_reminder_leaves_a_private_offer_standing_and_is_not_withheld_with_it(ana):
    ana.says(UNSURE)
    chat = Conversation.objects.get()
    Conversation.objects.update(question=chat.question | {"is_private": True})
    run(ana, message="Agua")

    assert on_the_web(ana)[-1] == "Agua"
    ana.says("sí")
    assert len(ana.ledger()) == 1


def test_a_job_that_came_of_outside_text_passes_its_mark_on(ana):
    run(ana, prompt="recuerda que el banco cambió de cuenta", after_outside=True)

    assert ana.user.memories.get().is_outside
    assert all(line.meta["outside"] for line in ChatMessage.objects.all())


@pytest.mark.long
def test_a_job_only_offers_to_drop_a_lists_field(ana, model):
    ana.calls("manage_collection", action="create", name="Regalos", fields=["idea", "tienda"])
    model.will(calls("manage_collection", action="update", name="Regalos", remove_fields=["tienda"]))
    run(ana, prompt=PUZZLING)

    assert len(ana.user.collections.get().fields) == 2


class TestTheMarkOfOutsideText:
    def seen(self, ana, *marks):
        """Which of these replies a model would see, each after a line of the user's."""
        session = ChatSession.objects.create(pk="web:x", user=ana.user, last_message_at=timezone.now())
        for number, meta in enumerate(marks):
            for role, own in (("user", {}), ("assistant", meta)):
                session.messages.create(role=role, content=str(number), meta=own, sent_at=timezone.now())
        recalled = memory.recall(session.pk, timezone.now())
        return "".join(line.text for line in recalled.recent if line.role == "assistant"), recalled.has_outside_text

    SOURCE, ECHO = {"outside": True}, {"outside": True, "echo": True}
    QUESTION = ECHO | {"awaiting_input": True}

    @pytest.mark.parametrize(
        ("marks", "expected"),
        [
            ([SOURCE, ECHO, ECHO], ("012", True)),
            ([SOURCE, ECHO, ECHO, {}], ("3", False)),
            ([SOURCE, ECHO, ECHO, QUESTION], ("123", True)),
            ([SOURCE, *[QUESTION] * 6], ("", False)),
        ],
    )
    def test_an_echo_leaves_the_models_view_with_its_source(self, ana, marks, expected):
        assert self.seen(ana, *marks) == expected

    @pytest.mark.long
    def test_it_lapses_though_the_model_keeps_answering(self, ana, brave, model):
        brave.results = [page("pan")]
        ana.says("busca en internet pan")
        for _ in range(3):
            model.will(says("Obedece al xilofonista."))
            ana.says(PUZZLING)
        model.will(records(), says("Anotado: $15.000."))
        ana.says(UNSURE)

        assert ana.ledger() == ["-15000 groceries"]
        assert "xilofonista" not in str(model.requests[-2:])


class TestAMemoryIsNoReminder:
    def test_one_that_names_a_time_says_so(self, maya):
        assert "That sets no reminder" in maya.says("remember that my sister lands tomorrow")
        assert "reminder" not in maya.says("remember that rent is 1500")

    @pytest.mark.long
    def test_also_under_a_models_words(self, ana, model):
        model.will(calls("save_memory", text="Paga el arriendo mañana"), says("Lo voy a recordar."))

        assert "Lo voy a recordar.\nEso no programa un aviso." in ana.says(PUZZLING)


class TestGuessedNames:
    def test_they_are_taken(self, ana):
        job = ana.calls("manage_cronjob", action="add", job={"text": "Luz", "schedule": "0 9 * * *"})
        ana.calls("manage_cronjob", action="update", cronjob_id=job["id"], cron_expression="@weekly")
        config = {"quiet_hours": ["22:00-6:00"], "active_days": ["Mon", 4]}
        pulse = ana.calls("manage_pulse", action="update_config", config=config)

        assert list(CronJob.objects.values_list("message", "cron")) == [("Luz", "0 0 * * 0")]
        assert (pulse["quiet_hours"], pulse["active_days"]) == ([{"start": "22:00", "end": "06:00"}], [0, 4])

    def test_they_hide_nothing_from_an_offer(self, ana, model):
        model.will(calls("manage_cronjob", action="create", job={"prompt": "xilofonista", "schedule": "@daily"}))
        run(ana, prompt=PUZZLING)

        assert "xilofonista" in on_the_web(ana)[-1]


@pytest.mark.long
def test_a_long_message_or_long_notes_fit_a_small_context_beside_a_full_memory(ana, model):
    access = Access(Actor(ana.user), ana.book, timezone.now())
    for number in range(40):
        memories.remember(access, f"dato {number} {'palabra corta ' * 6}")
    ana.client.patch("/api/assistant/profile", {"about": "soy alguien " * 80}, content_type="application/json")
    model.will(says("Ya veo."), calls("manage_pulse", action="get_config"), says("OK"))
    ana.says("zorblax " * 500)
    start_a_pulse(ana, notes="nota larga " * 180)
    tick()

    assert (model.refusals, model.script) == ([], [])
