import logging

import pytest

from tally.logs import JSONFormatter, TextFormatter


@pytest.mark.parametrize(
    ("environment", "mode"),
    [
        ({}, "open"),
        ({"HOST": "0.0.0.0"}, "invite"),
        ({"APP_BASE_URL": "https://tally.example"}, "invite"),
        ({"HOST": "0.0.0.0", "TALLY_SIGNUP": "open"}, "open"),
    ],
)
def test_sign_up_is_open_only_on_loopback_by_default(load, environment, mode):
    assert load(**environment)["SIGNUP"] == mode


def test_the_public_address_sets_hosts_and_secure_cookies(load):
    public = load(APP_BASE_URL="https://tally.example/", HOST="0.0.0.0")

    assert "tally.example" in public["ALLOWED_HOSTS"]
    assert "*" not in public["ALLOWED_HOSTS"] + load()["ALLOWED_HOSTS"]
    assert (public["SESSION_COOKIE_SECURE"], load()["SESSION_COOKIE_SECURE"]) == (True, False)


def test_secrets_are_generated_once_unless_they_are_set(load):
    first = load()

    assert first["SECRET_KEY"] == load()["SECRET_KEY"] != first["ENCRYPTION_SECRET"]
    assert load(SECRET_KEY="$tarts-with-a-dollar")["SECRET_KEY"] == "$tarts-with-a-dollar"


def test_the_environment_wins_over_the_file(load, tmp_path):
    (file := tmp_path / "tally.env").write_text("PORT=9001\nDEFAULT_PLAN=free\n")
    loaded = load(TALLY_ENV_FILE=str(file), PORT="9002")

    assert (loaded["PORT"], loaded["DEFAULT_PLAN"]) == (9002, "free")


def test_offline_calls_only_an_address_that_was_set(load):
    assert load()["TELEGRAM_API_BASE"] == ""
    assert load(TALLY_OFFLINE="0")["TELEGRAM_API_BASE"] == "https://api.telegram.org"
    assert load(TELEGRAM_API_BASE="http://127.0.0.1:1")["TELEGRAM_API_BASE"] == "http://127.0.0.1:1"


@pytest.mark.parametrize("formatter", [JSONFormatter(), TextFormatter()])
@pytest.mark.parametrize(
    ("text", "secret"),
    [
        ("POST /bot42:AbC-d_e/sendMessage", "AbC-d_e"),
        ("Bearer tally_at_0123456789abcdefghijklmn", "0123456789abcdefghijklmn"),
        ("Connected to redis://:hunter2@127.0.0.1:6379/0", "hunter2"),
        ("header was the-webhook-secret", "the-webhook-secret"),
    ],
)
def test_logs_hide_secrets_even_in_tracebacks(settings, formatter, text, secret):
    settings.TELEGRAM_SECRET = "the-webhook-secret"
    error = RuntimeError(text)
    line = formatter.format(
        logging.makeLogRecord({"msg": "%s", "args": (text,), "exc_info": (RuntimeError, error, None)})
    )

    assert secret not in line
    assert line.count("[hidden]") == 2


@pytest.mark.parametrize(
    "name", ["BRAVE_API_KEY", "WAHA_API_KEY", "FINNHUB_API_KEY", "COINGECKO_API_KEY", "METRICS_TOKEN"]
)
def test_every_services_key_is_hidden_in_logs(settings, name):
    setattr(settings, name, "hunter2hunter2")

    assert TextFormatter().format(logging.makeLogRecord({"msg": "sent hunter2hunter2"})).endswith("sent [hidden]")
