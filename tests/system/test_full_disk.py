"""A disk that fills up under `tally serve`. A limit on the size of its files stands in for one."""

import resource

from tests.services import wait_until

TELEGRAM_CHAT, WHATSAPP_CHAT = 101, 102


def limit_files(process, size):
    resource.prlimit(process.popen.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def webhook(service, chat, text):
    path, body, headers = service.webhook_request(service.message(chat, text))
    return path, {"data": body, "headers": headers | {"Content-Type": "application/json"}}


def test_writes_are_refused_by_name_and_land_once_when_there_is_room(site, telegram, whatsapp, tmp_path):
    server = site.serve()
    token = site.link(telegram, TELEGRAM_CHAT)
    site.link(whatsapp, WHATSAPP_CHAT, token=token)
    site.request("POST", "/chat", token, json={"message": "uber 3999"})
    reader = site.request("POST", "/api/tokens", token, json={"name": "Never used"}).json()["token"]
    wait_until(site.is_idle, "the chats are welcomed")
    by_rest = {"json": {"amount": 4004, "category": "food"}, "headers": {"Idempotency-Key": "a"}}
    writes = [
        webhook(telegram, TELEGRAM_CHAT, "uber 4001"),
        webhook(whatsapp, WHATSAPP_CHAT, "uber 4002"),
        ("/chat", {"token": token, "json": {"message": "uber 4003", "message_id": "a"}}),
        ("/api/tools/register_transaction", {"token": token, **by_rest}),
    ]

    # Every commit goes to the end of SQLite's log. This is room for a message and its lease, but not for its turn.
    log_size = (tmp_path / "data" / "tally.sqlite3-wal").stat().st_size
    limit_files(server, log_size + 64 * 1024)
    assert site.post_update(telegram.message(TELEGRAM_CHAT, "uber 4000"))
    wait_until(lambda: server.output.count("A turn in telegram") > 3, "it has failed more often than would park it")

    limit_files(server, log_size)
    for path, options in writes:
        response = site.request("POST", path, **options)
        error = response.json()["error"]
        assert (response.status_code, error["code"], error["details"]) == (503, "DB_ERROR", {"reason": "disk_full"})
        assert "disk is full" in error["message"]
    health = site.health()
    assert (health["status"], health["database"], health["queue"]["waiting"]) == ("degraded", "full", 1)
    assert site.amounts(reader) == [3999]  # although its first use cannot be noted

    limit_files(server, resource.RLIM_INFINITY)
    for path, options in writes * 2:
        assert site.request("POST", path, **options).ok
    wait_until(site.is_idle, "every message is answered")
    assert sorted(site.amounts(token)) == [3999, 4000, 4001, 4002, 4003, 4004]
    assert "$4.000" in telegram.texts(TELEGRAM_CHAT)[-2]
    assert "$4.001" in telegram.texts(TELEGRAM_CHAT)[-1]
    assert "$4.002" in whatsapp.texts(WHATSAPP_CHAT)[-1]
