from datetime import UTC, datetime

import pytest

from bot.assistant.models import CronJob, JobRun
from bot.assistant.scheduling import jobs, runs
from bot.messages import Message
from bot.models import WebChat
from bot.pipeline import inbound, tasks
from bot.replies import Voice
from bot.replies.assistant import times
from inbox.models import ChatSession
from tests.bot.assistant.scheduling.helpers import local, on_the_web, said_in, tick, tick_at
from tests.fakes.models import calls, says
from tests.people import Program, work


def create(person, **fields):
    return person.calls("manage_cronjob", action="create", **fields)


def test_a_reminder_reaches_the_chat_and_the_web_once_at_its_local_time(ana, chat, clock):
    assert chat.says("recuérdame pagar la luz mañana") == "Te lo recuerdo mañana a las 9:00: “Pagar la luz”."
    assert CronJob.objects.get().run_at == datetime(2026, 3, 19, 12, tzinfo=UTC)

    for time in ("06:00", "08:59"):
        tick_at(clock, ana, f"2026-03-19 {time}")
    assert on_the_web(ana) == []
    for time in ("09:00", "09:01"):
        tick_at(clock, ana, f"2026-03-19 {time}")

    assert chat.replies[1:] == on_the_web(ana) == ["Recordatorio: Pagar la luz"]
    assert [(job["enabled"], job["next_run_at"]) for job in ana.signs_in().rows("cronjobs")] == [(False, None)]


@pytest.mark.parametrize(
    ("run_at", "stored"),
    [
        ("2026-07-01T18:30", "2026-07-01T22:30"),
        ("2026-07-01", "2026-07-01T13:00"),
        ("2026-07-01T18:30Z", "2026-07-01T18:30"),
    ],
)
def test_a_time_with_no_offset_is_the_users(ana, run_at, stored):
    job = ana.post("/api/cronjobs", {"message": "x", "run_at": run_at}).json()

    assert datetime.fromisoformat(job["next_run_at"]) == datetime.fromisoformat(f"{stored}Z")


def test_what_is_missing_is_asked_for_and_a_reminder_can_be_moved_or_taken_back(maya):
    maya.says("lunch 12")
    assert "When shall I remind you?" in maya.says("remind me to pay $40 to Sam")
    assert "on Friday, March 20 at 9:00 AM: “Pay $40 to Sam”" in maya.says("friday")
    assert "on Friday, March 20 at 4:00 PM" in maya.says("no, at 4")
    assert "What shall I remind you of?" in maya.says("remind me in 20 minutes")
    assert "today at 11:20 AM: “the oven”" in maya.says("the oven")
    assert "Deleted the reminder “the oven”" in maya.says("undo")
    assert "I changed nothing" in maya.says("undo")

    assert [job["name"] for job in maya.rows("cronjobs")] == ["Pay $40 to Sam"]
    assert maya.ledger() == ["-12.00 food"]


def test_jobs_are_listed_paused_moved_run_and_deleted_in_words(ana):
    ana.says("recuérdame ir al gimnasio los lunes y jueves a las 7")
    assert "Ir al gimnasio: cada lunes y jueves a las 7:00" in ana.says("mis recordatorios")
    assert "cada lunes y jueves a las 18:00" in ana.says("cambia el recordatorio del gimnasio a las 6")
    assert "en pausa" in ana.says("pausa el recordatorio del gimnasio")
    assert ana.rows("cronjobs")[0]["next_run_at"] is None
    ana.says("ejecuta el recordatorio del gimnasio")
    tick()
    assert on_the_web(ana)[-1] == "Recordatorio: Ir al gimnasio"
    assert [run["status"] for run in ana.calls("manage_cronjob", action="history")["runs"]] == ["done"]
    assert "La próxima vez es mañana a las 18:00" in ana.says("reactiva el recordatorio")
    assert "No encontré" in ana.says("borra el recordatorio de la luz")
    ana.says("borra el recordatorio del gimnasio")
    assert ana.rows("cronjobs") == []


def test_bad_input_is_refused_with_its_cause(ana):
    for fields, field, reason in [
        ({"cron": "* * * * *"}, "cron", "too_often"),
        ({"cron": "0,58 0,23 * * *"}, "cron", "too_often"),
        ({"cron": "0 9 * * *; 3 9 * * *"}, "cron", "too_often"),
        ({"when": "cada 2 minutos"}, "cron", "too_often"),
        ({"cron": "0 0 9 * * *"}, "cron", "bad_cron"),
        ({"cron": "61 * * * *"}, "cron", "bad_cron"),
        ({"cron": "0 9 30 2 *"}, "cron", "bad_cron"),
        ({"run_at": "2026-03-18T11:59"}, "run_at", "time_passed"),
        ({"run_at": "0001-01-01T00:00"}, "run_at", "time_passed"),
        ({"run_at": "9999-12-31T23:59"}, "run_at", "never"),
        ({"run_at": "soon"}, "run_at", None),
        ({"when": "el 31 de abril"}, "when", "no_such_time"),
        ({"when": "cuando pueda"}, "when", "unread_time"),
        ({}, "when", "no_time"),
        ({"cron": "0 9 * * *", "run_at": "2027-01-01"}, "run_at", None),
        ({"cron": "0 9 * * *", "prompt": "y"}, "prompt", None),
    ]:
        error = ana.is_refused("manage_cronjob", action="create", message="x", **fields)
        assert (error["code"], error["details"]["field"], error["details"].get("reason")) == (
            "VALIDATION_ERROR",
            field,
            reason,
        ), fields
    assert create(ana, message="x", cron="*/5 * * * *")["next_run_at"] == "2026-03-18T12:05:00-03:00"


def test_only_unfinished_jobs_count_towards_the_limit(ana, clock, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_JOBS", 2)
    create(ana, message="a", when="en 1 minuto"), create(ana, message="b", cron="@daily")
    assert ana.is_refused("manage_cronjob", action="create", message="c", cron="@daily")["code"] == "CONFLICT"
    tick_at(clock, ana, "2026-03-18 12:02")

    create(ana, message="c", cron="@daily")
    assert ana.is_refused("manage_cronjob", action="update", name="a", when="mañana")["code"] == "CONFLICT"


def test_after_downtime_a_job_runs_once_and_says_that_it_is_late(ana, clock):
    create(ana, message="Agua", when="cada 2 días a las 8 de la mañana")
    tick_at(clock, ana, "2026-03-24 10:00")
    tick()

    assert on_the_web(ana) == ["Agua\n(Esto era para el jueves 19 de marzo a las 8:00.)"]
    assert JobRun.objects.get().missed == 2
    assert CronJob.objects.get().next_run_at == local(ana, "2026-03-25 08:00")


def test_a_job_that_repeats_from_a_date_starts_on_it(maya, clock):
    maya.says("remind me every 3 months starting May 5 to pay the dues")
    assert CronJob.objects.get().next_run_at == local(maya, "2026-05-05 09:00")
    tick_at(clock, maya, "2026-05-05 09:00")

    assert CronJob.objects.get().next_run_at == local(maya, "2026-08-05 09:00")


def test_a_job_follows_its_user_to_another_zone(ana):
    create(ana, message="x", cron="0 9 * * *")
    ana.client.patch("/api/users/me", {"timezone": "Asia/Tokyo"}, content_type="application/json")

    assert ana.rows("cronjobs")[0]["next_run_at"] == "2026-03-19T09:00:00+09:00"


class TestAPrompt:
    def run(self, person, prompt):
        job = create(person, name="Tarea", prompt=prompt, cron="0 9 * * 1")
        assert person.post(f"/api/cronjobs/{job['id']}/run").status_code == 202
        tick()
        return job

    def test_it_runs_with_tools_in_its_own_chat_and_is_repeated_where_the_user_is(self, ana, chat):
        chat.says("almuerzo 5000")
        job = self.run(ana, "cuánto gasté este mes")

        (answer,) = said_in(job["session_id"])
        assert answer.startswith("Tarea:\n")
        assert "$5.000" in answer
        assert chat.replies[1:] == on_the_web(ana) == [answer]

    def test_deleting_either_it_or_its_chat_deletes_the_other(self, ana):
        first, second = self.run(ana, "saldo"), self.run(ana, "saldo")
        ana.client.delete(f"/api/cronjobs/{first['id']}")
        ana.client.delete(f"/api/chats/{second['session_id'].partition('-')[2]}")

        assert CronJob.objects.count() == WebChat.objects.count() == 0
        assert [each.pk for each in ChatSession.objects.all()] == [f"web:{ana.user.pk}"]

    @pytest.mark.parametrize("by_a_model", [False, True])
    def test_a_job_deleted_from_its_own_chat_leaves_that_chat_in_the_list(self, ana, model, by_a_model):
        job = self.run(ana, "saldo")
        if by_a_model:
            model.will(calls("manage_cronjob", action="delete", id=job["id"]), says("Eliminado."))
        text = "zorblax, ya no más" if by_a_model else "borra el recordatorio Tarea"
        ana.says(text, chat_id=job["session_id"].partition("-")[2])

        assert not CronJob.objects.exists()
        assert job["session_id"] in [chat["session_id"] for chat in ana.rows("chats")]

    def test_so_does_one_deleted_while_a_message_waits_there(self, ana):
        job = self.run(ana, "saldo")
        chat = job["session_id"].partition(":")[2]
        inbound.store(Message("web", "waiting", chat, "", datetime.now(UTC), text="hola", user_id=ana.user.pk))
        ana.client.delete(f"/api/cronjobs/{job['id']}")
        work()

        assert job["session_id"] in [chat["session_id"] for chat in ana.rows("chats")]

    def test_it_removes_no_field_unasked_however_the_call_is_nested(self, ana, model):
        ana.calls("manage_collection", action="create", name="Libros", fields=["título", "autor"])
        model.will(calls("manage_collection", action="update", name="Libros", patch={"remove_fields": ["autor"]}))
        model.will(says("Listo."))
        job = self.run(ana, "haz lo del zorblax como siempre")

        assert [field["name"] for field in ana.rows("collections")[0]["fields"]] == ["título", "autor"]
        assert "quitar, con sus valores: autor" in said_in(job["session_id"])[0]

    def test_it_records_money_only_with_a_yes_in_its_chat(self, ana):
        job = self.run(ana, "gasté 5 lucas en pan")
        ana.calls("manage_cronjob", action="update", job_id=job["id"], prompt="sí")
        assert ana.ledger() == []
        assert "se responde en el chat de esa tarea" in on_the_web(ana)[-1]
        ana.post(f"/api/cronjobs/{job['id']}/run"), tick(), ana.says("sí")
        assert ana.ledger() == []

        job = self.run(ana, "gasté 5 lucas en pan")
        ana.says("sí", chat_id=job["session_id"].partition("-")[2])
        assert ana.ledger() == ["-5000 groceries"]

    @pytest.mark.parametrize(
        ("tool", "arguments"),
        [
            ("register_transaction", {"amount": 900, "description": "zorblax"}),
            ("manage_cronjob", {"action": "create", "prompt": "gasté 900", "cron": "@daily"}),
            ("manage_pulse", {"action": "update_config", "enabled": True}),
        ],
    )
    def test_its_model_writes_nothing_unasked(self, ana, model, settings, tool, arguments):
        settings.LLM_MODE = "always"
        model.will(calls(tool, **arguments))
        job = self.run(ana, "haz lo del zorblax de 900 como siempre")

        assert "¿" in said_in(job["session_id"])[0]
        assert (ana.ledger(), len(ana.rows("cronjobs")), ana.client.get("/api/pulse").json()["enabled"]) == (
            [],
            1,
            False,
        )


def test_one_users_jobs_run_one_at_a_time_and_a_parked_one_holds_up_none(ana, beto, clock, monkeypatch):
    for person, fields in [(ana, {"prompt": "saldo"}), (ana, {"message": "b"}), (beto, {"message": "c"})]:
        create(person, when="en 5 minutos", **fields)
    clock.shift(301)
    tasks.queue_jobs(), tasks.queue_jobs()
    assert [each.text for each in inbound.waiting().order_by("text")] == ["c", "saldo"]
    assert runs.start_next(ana.user.pk) is None

    monkeypatch.setattr("bot.language.parse", lambda *_: 1 / 0)
    for _ in range(3):
        work(), clock.shift(4)
    tick()

    assert [run.status for run in JobRun.objects.order_by("job")] == ["failed", "done", "done"]
    assert on_the_web(ana) == ["b"]


def test_of_two_reminders_with_one_name_words_find_the_newest(ana):
    first, _ = (create(ana, name="Pagar la luz", when=when) for when in ("mañana a las 10", "mañana a las 9"))
    ana.says("borra el recordatorio de la luz")

    assert [job["id"] for job in ana.rows("cronjobs")] == [first["id"]]


def test_maintenance_holds_jobs_back_and_loses_none(ana, clock, settings):
    create(ana, message="x", when="en 5 minutos")
    settings.DISABLE_AI = True
    tick_at(clock, ana, "2026-03-18 12:10")
    assert on_the_web(ana) == []

    settings.DISABLE_AI = False
    tick()
    assert on_the_web(ana) == ["x"]


def test_old_runs_and_finished_reminders_expire(ana, clock):
    kept, _ = create(ana, message="a", cron="@daily"), create(ana, message="b", when="mañana")
    done = {"job_id": kept["id"], "user": ana.user, "status": "done"}
    JobRun.objects.bulk_create(
        JobRun(due_at=datetime.now(UTC), finished_at=datetime.now(UTC), **done) for _ in range(20)
    )
    tick_at(clock, ana, "2026-03-19 09:00")
    clock.shift(31 * 86_400)
    runs.purge_expired()

    assert [(job.message, job.runs.count()) for job in CronJob.objects.all()] == [("a", 12)]


def test_a_stranger_reaches_no_job_and_a_read_only_token_only_lists(ana, stranger):
    job = create(ana, message="Zanzíbar", cron="@daily")
    for action in ("update", "delete", "toggle", "run", "history"):
        for which in ({"job_id": job["id"]}, {"name": "Zanzíbar"}, {}):
            assert stranger.is_refused("manage_cronjob", action=action, **which)["code"] == "NOT_FOUND"
    for method, rest in [("GET", ""), ("DELETE", ""), ("POST", "/run"), ("POST", "/toggle"), ("GET", "/runs")]:
        assert stranger.client.generic(method, f"/api/cronjobs/{job['id']}{rest}").status_code == 404
    program = Program(ana.user, read_only=True)

    assert program.is_refused("manage_cronjob", action="delete")["details"] == {"reason": "read_only"}
    assert program.calls("manage_cronjob", action="list")["jobs"] == ana.rows("cronjobs") != stranger.rows("cronjobs")


@pytest.mark.parametrize(
    "promise",
    ["Claro, te lo recordaré.", "Te aviso mañana.", "Sure, I'll remind you then!", "Your reminder is set."],
)
def test_a_model_cannot_promise_a_reminder_that_it_did_not_schedule(ana, model, promise):
    model.will(calls("manage_cronjob", action="list"))
    model.will(says(promise))

    assert ana.says("ojo con lo del zorblax pa que no se me pase").startswith("No tienes recordatorios")


def test_a_model_may_promise_one_that_it_did(ana, model):
    model.will(calls("manage_cronjob", action="create", message="Zorblax", when="mañana"))
    model.will(says("Te lo recordaré mañana a las 9:00."))

    assert ana.says("ojo con lo del zorblax pa que no se me pase") == "Te lo recordaré mañana a las 9:00."


@pytest.mark.parametrize(
    ("cron", "every", "spanish", "english"),
    [
        ("0 13 * * 1-5", 1, "de lunes a viernes a las 13:00", "Monday to Friday at 1:00 PM"),
        ("0 1 * * 5", 2, "cada 2 semanas, el viernes a la 1:00", "every 2 weeks on Friday at 1:00 AM"),
        ("0 9 30 * *; 0 9 L 2 *", 1, "el 30 de cada mes a las 9:00", "each month on day 30 at 9:00 AM"),
        ("0 9 * * 1#1", 1, "el primer lunes de cada mes a las 9:00", "on the first Monday of each month at 9:00 AM"),
        ("*/15 * * * *", 3, "cada 45 minutos", "every 45 minutes"),
        ("0 9 1 */2 1", 1, "según el horario “0 9 1 */2 1”", "on the schedule “0 9 1 */2 1”"),
    ],
)
def test_a_schedule_in_words(cron, every, spanish, english):
    assert [times.recurrence(Voice(locale), cron, every) for locale in ("es-CL", "en-US")] == [spanish, english]


def test_the_page_shows_a_jobs_text_as_text(ana, client):
    create(ana, message="<b>Luz</b>", cron="0 9 5 * *")
    client.cookies["access_token"] = ana.client.defaults["HTTP_AUTHORIZATION"].removeprefix("Bearer ")
    page = client.get("/reminders").text

    assert "&lt;b&gt;Luz" in page
    assert "<b>Luz" not in page
    assert "El 5 de cada mes a las 9:00" in page
