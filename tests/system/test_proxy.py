"""docs/operating/Caddyfile in front of a real server, and the unit beside it."""

import json
import os
import re
import shutil
import ssl
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
import requests
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.bot.llm.helpers import PUZZLING, SURE
from tests.factories import PASSWORD
from tests.fakes.models import says
from tests.services import free_port, wait_until
from tests.system.site import MANAGE, Process
from tests.system.sockets import until_done

pytestmark = pytest.mark.long

DOCS = Path(__file__).parents[2] / "docs" / "operating"
# Its own authority, which no trust store is told of, and nothing but one port of loopback.
_ON_LOOPBACK = """{
    admin off
    local_certs
    skip_install_trust
    auto_https disable_redirects
    default_bind 127.0.0.1
}
"""


@pytest.fixture
def proxied(site, tmp_path):
    """A client that trusts the proxy's certificate."""
    if not shutil.which("caddy"):
        pytest.skip("Caddy is not installed")
    name = f"localhost:{free_port()}"
    recipe = (DOCS / "Caddyfile").read_text().replace("tally.example", name).replace(":8000", f":{site.port}")
    (tmp_path / "Caddyfile").write_text(_ON_LOOPBACK + recipe)
    site.environment |= {"APP_BASE_URL": f"https://{name}", "TALLY_METRICS_TOKEN": "a-long-token-for-the-scraper"}
    folders = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
    caddy = Process(["caddy", "run"], folders | {"PATH": os.environ["PATH"]}, tmp_path / "caddy.log").start()
    with requests.Session() as client:
        client.trust_env, client.verify = False, str(tmp_path / "caddy/pki/authorities/local/root.crt")
        yield client
    caddy.kill()


def test_behind_caddy(site, proxied, telegram, model):
    url, server = site.environment["APP_BASE_URL"], site.serve()

    def is_up():
        with suppress(OSError):
            return proxied.get(f"{url}/health").ok

    wait_until(is_up, "Caddy has its certificate")
    invite = re.search(rf"{url}/signup\?invite=(\S+)", server.output)[1]
    owner = {"email": "owner@example.com", "password": PASSWORD}
    site.sign_up(owner["email"], invite=invite)

    signed_in = proxied.post(f"{url}/auth/signin", json=owner)
    assert "max-age" in signed_in.headers["Strict-Transport-Security"]
    assert {cookie.name for cookie in proxied.cookies if cookie.secure} == {
        "access_token",
        "refresh_token",
        "csrftoken",
    }
    assert proxied.get(f"{url}/", allow_redirects=False).headers.get("Location", "/").startswith("/")

    ours = {"X-CSRFToken": proxied.cookies["csrftoken"], "Origin": url}
    for headers, status in [({}, 403), (ours | {"Origin": "https://elsewhere.example"}, 403), (ours, 200)]:
        assert proxied.post(f"{url}/chat", json={"message": SURE}, headers=headers).status_code == status

    socket = {"uri": f"wss{url[5:]}/ws", "ssl": ssl.create_default_context(cafile=proxied.verify), "proxy": None}
    cookie = {"Cookie": f"access_token={proxied.cookies['access_token']}"}
    with pytest.raises(InvalidStatus):
        connect(**socket, additional_headers=cookie | {"Origin": "https://elsewhere.example"})
    with connect(**socket, additional_headers=cookie | {"Origin": url}) as ws:
        ws.send(json.dumps({"message": SURE}))
        assert "$15.000" in until_done(ws)[-1]["reply"]

    model.will(says("Hola de nuevo. " + "Y sigo hablando " * 20, pause=0.04))
    streamed = proxied.post(f"{url}/chat/stream", json={"message": PUZZLING}, headers=ours, stream=True)
    pieces = streamed.iter_content(None)
    assert b"Hola de nuevo." in next(pieces)
    assert site.health()["queue"]["waiting"] == 1
    assert b"event: done" in b"".join(pieces)

    for megabytes, status in [(20, 200), (21, 413)]:
        upload = {"file": ("big.bin", bytes(megabytes * 2**20))}
        assert proxied.post(f"{url}/chat/upload", files=upload, headers=ours).status_code == status

    path, body, headers = telegram.webhook_request(telegram.message(77, "hola"))
    assert proxied.post(url + path, data=body, headers={"Content-Type": "application/json"}).status_code == 403
    assert proxied.post(url + path, data=body, headers=headers | {"Content-Type": "application/json"}).ok
    wait_until(lambda: telegram.texts(77), "the webhook's message is answered")

    assert "tally_turns_total" in site.request("GET", "/metrics", site.environment["TALLY_METRICS_TOKEN"]).text


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "tally@serve.service"
    unit.write_text((DOCS / "tally@.service").read_text().replace("/opt/tally/bin/tally", MANAGE[0]))

    verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)

    assert (verified.returncode, [line for line in verified.stderr.splitlines() if "tally@" in line]) == (0, [])
