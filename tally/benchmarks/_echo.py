"""The baseline: bare Django and Celery. The view inserts a row; the task inserts one and posts a reply.

It runs with `serve` and `worker`, on Tally's server, durability and threads. Its database backends are Django's own.
"""

import json
import os
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import django
import environ
import requests
import uvicorn
from celery import Celery
from django.conf import settings
from django.core.asgi import get_asgi_application
from django.db import connection, models
from django.http import HttpRequest, JsonResponse
from django.urls import path

_THREADS = 8
_BROKER = os.environ.get("REDIS_URL")
_SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": f"{os.environ['TALLY_DATA_DIR']}/echo.sqlite3",
    "OPTIONS": {"timeout": 20, "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL"},
}
_POOL = {"OPTIONS": {"pool": {"min_size": 1, "max_size": 2 * _THREADS + 2}}}

settings.configure(
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    DATABASES={"default": environ.Env().db() | _POOL if _BROKER else _SQLITE},
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
)
django.setup()

_celery = Celery(broker=_BROKER, task_ignore_result=True, fixups=[])
_threads = ThreadPoolExecutor(_THREADS)
_local = threading.local()


class _Line(models.Model):
    chat = models.BigIntegerField()
    text = models.TextField()

    class Meta:
        app_label = "echo"

    def __str__(self) -> str:
        return self.text


@_celery.task(name="echo")
def _reply(chat: int, text: str) -> None:
    _Line(chat=chat, text=text).save()
    if _BROKER:
        connection.close()  # back to the pool
    session = vars(_local).get("session") or vars(_local).setdefault("session", requests.Session())
    session.post(f"{os.environ['TELEGRAM_API_BASE']}/bot/sendMessage", json={"chat_id": chat, "text": text}, timeout=10)


def _webhook(request: HttpRequest) -> JsonResponse:
    message = json.loads(request.body)["message"]
    (line := _Line(chat=message["chat"]["id"], text=message["text"])).save()
    if _BROKER:
        _reply.delay(line.chat, line.text)
    else:
        _threads.submit(_reply.run, line.chat, line.text)
    return JsonResponse({"ok": True})


urlpatterns = [path("telegram/webhook", _webhook), path("health", lambda request: JsonResponse({}))]

if sys.argv[1] == "worker":
    quietly = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    _celery.worker_main(["--quiet", "worker", "--pool=threads", f"--concurrency={_THREADS}", *quietly])
else:
    with connection.schema_editor() as editor:
        editor.create_model(_Line)
    listener = socket.create_server(("127.0.0.1", int(os.environ["PORT"])))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(get_asgi_application(), lifespan="off", log_config=None, access_log=False)
    uvicorn.Server(config).run(sockets=[listener])
