import json
import re
import sqlite3
import stat
from contextlib import closing

import pytest

from tests.factories import PASSWORD
from tests.services import free_port, wait_until
from tests.system.site import Site


@pytest.fixture
def first_start(tmp_path):
    with Site(tmp_path) as site:
        yield site


def test_serve_gives_the_owner_a_link_that_works_once(first_start, tmp_path):
    site = first_start
    server = site.serve()
    link = re.search(r"http://\S+(/signup\?invite=(\S+))", server.output)
    assert site.request("GET", link[1]).ok

    token = site.sign_up("owner@example.com", invite=link[2])
    answer = site.request("POST", "/chat", token, json={"message": "gasté 15 lucas en el super"}).json()

    assert "$15.000" in answer["reply"]
    assert site.request("GET", link[1]).status_code == 403
    assert site.health()["status"] == "ok"
    for name in ("secret_key", "encryption_secret", "tally.sqlite3"):
        assert stat.S_IMODE((tmp_path / "data" / name).stat().st_mode) == 0o600
    log_lines = [json.loads(line) for line in server.output.splitlines() if line.startswith("{")]
    assert any(line["message"].startswith("Turn in web:") and line["correlation_id"] for line in log_lines)
    assert link[2] not in json.dumps(log_lines)

    assert server.stop() == 0
    assert "invite=" not in site.serve().output
    assert site.amounts(token) == [15000]


@pytest.mark.long
def test_serve_refuses_a_taken_port(site):
    site.serve()

    assert "Cannot listen on" in site.run("serve").stderr


@pytest.mark.long
def test_serve_takes_its_address_from_flags_and_registers_the_webhook(site, telegram):
    site.environment |= {"APP_BASE_URL": "https://tally.example", "PORT": str(free_port())}
    site.serve("--host", "127.0.0.1", "--port", str(site.port))

    assert wait_until(lambda: telegram.webhook, "the webhook is set")["url"] == "https://tally.example/telegram/webhook"
    body = {"email": "ana@example.com", "password": PASSWORD, "fullName": "Ana"}
    assert site.request("POST", "/auth/signup", json=body).status_code == 403


@pytest.mark.long
def test_chat_in_the_terminal(site):
    session = site.run("chat", stdin="gasté 15 lucas en el super\n/1\nuber \x1b[2J 4500\nbad\x00byte\n")

    assert session.returncode == 0
    assert "Anoté $15.000 en Supermercado" in session.stdout
    assert "[/1 Deshacer]" in session.stdout
    assert "Deshecho: quité $15.000" in session.stdout
    assert "\x1b" not in session.stdout
    assert "NUL" in session.stderr


@pytest.mark.long
def test_createsuperuser_then_chat_as_them(site):
    made = site.run("createsuperuser", "--noinput", "--email", "Boss@Example.com", DJANGO_SUPERUSER_PASSWORD=PASSWORD)

    assert made.returncode == 0, made.stderr
    assert "Chatting as boss@example.com" in site.run("chat").stdout
    assert "No active user" in site.run("chat", "--user", "nobody@example.com").stderr


@pytest.mark.parametrize(
    ("command", "settings", "complaint"),
    [
        ("serve", {"MULTI_INSTANCE": "true"}, "DATABASE_URL, REDIS_URL, SECRET_KEY, ENCRYPTION_SECRET must be set"),
        ("serve", {"TALLY_SIGNUP": "sometimes"}, "TALLY_SIGNUP is 'sometimes'"),
        ("serve", {"DATABASE_URL": "mysql://user:hunter2@localhost/tally"}, "DATABASE_URL must look like"),
        ("worker", {}, "needs REDIS_URL"),
        ("poll_telegram", {}, "Set TELEGRAM_BOT_TOKEN"),
    ],
)
def test_a_wrong_setting_is_named_without_a_traceback(tmp_path, command, settings, complaint):
    result = Site(tmp_path, **settings).run(command)

    assert result.returncode == 1
    assert complaint in result.stderr
    assert "Traceback" not in result.stderr
    assert "hunter2" not in result.stderr


@pytest.mark.long
def test_doctor_passes_a_sound_site_and_names_a_broken_ledger(site, tmp_path):
    site.environment["TELEGRAM_MODE"] = "polling"
    site.run("chat", stdin="uber 4500\n")
    assert site.run("doctor").returncode == 0

    with closing(sqlite3.connect(tmp_path / "data" / "tally.sqlite3")) as database, database:
        database.execute("UPDATE finance_entry SET amount_minor = 1")
    result = site.run("doctor", TELEGRAM_BOT_TOKEN="1:wrong")

    assert result.returncode == 1
    assert "entry 1 differs from its history" in result.stdout
    assert "Check TELEGRAM_BOT_TOKEN" in result.stdout
