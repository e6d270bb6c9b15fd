import pytest

from bot.channels import transport
from tests.fakes.server import LocalServer


class Mirror(LocalServer):
    def handle(self, request):
        seen = {"path": request.path, **{name: request.headers[name] for name in ("Authorization", "Cookie")}}
        return 200, seen, {"Set-Cookie": "seen=1"}


@pytest.fixture
def mirror():
    transport._route_to.cache_clear()
    with Mirror() as server:
        yield server
    transport._route_to.cache_clear()


def test_a_call_carries_its_own_token_and_nothing_of_the_machines_or_an_earlier_calls(mirror, tmp_path, monkeypatch):
    (netrc := tmp_path / "netrc").write_text("default login someone password else")
    monkeypatch.setenv("NETRC", str(netrc))

    for _ in range(2):
        _, seen = transport.ask("POST", f"{mirror.url}/send", timeout=5, headers={"Authorization": "Bearer ours"})

    assert seen == {"path": "/send", "Authorization": "Bearer ours", "Cookie": None}


@pytest.mark.parametrize("is_exempt", [False, True])
def test_the_environments_proxy_is_used_unless_the_host_is_exempt(mirror, monkeypatch, is_exempt):
    monkeypatch.setenv("http_proxy", mirror.url)
    monkeypatch.setenv("no_proxy", "127.0.0.1" if is_exempt else "localhost")

    _, seen = transport.ask("POST", address := f"{mirror.url}/send", timeout=5)

    assert seen["path"] == ("/send" if is_exempt else address)
