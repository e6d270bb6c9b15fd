import pytest

from accounts import http_client
from bot.channels import transport
from tests.fakes.server import LocalServer


class Mirror(LocalServer):
    def handle(self, request):
        seen = {"path": request.path, **{name: request.headers[name] for name in ("Authorization", "Cookie")}}
        return 200, seen, {"Set-Cookie": "seen=1"}


@pytest.fixture
def mirror():
    http_client._route_to_origin.cache_clear()
    with Mirror() as server:
        yield server
    http_client._route_to_origin.cache_clear()


@pytest.fixture(params=["a channel", "another service"])
def ask(request):
    if request.param == "a channel":
        return lambda address, **options: transport.ask("POST", address, timeout=5, **options)[1]
    return lambda address, **options: http_client.request("POST", address, seconds=5, **options).json()


def test_a_call_carries_its_own_token_and_nothing_of_the_machines_or_an_earlier_calls(
    ask, mirror, tmp_path, monkeypatch
):
    (netrc := tmp_path / "netrc").write_text("default login someone password else")
    monkeypatch.setenv("NETRC", str(netrc))

    for _ in range(2):
        seen = ask(f"{mirror.url}/send", headers={"Authorization": "Bearer ours"})

    assert seen == {"path": "/send", "Authorization": "Bearer ours", "Cookie": None}


@pytest.mark.parametrize("is_exempt", [False, True])
def test_the_environments_proxy_is_used_unless_the_host_is_exempt(ask, mirror, monkeypatch, is_exempt):
    monkeypatch.setenv("http_proxy", mirror.url)
    monkeypatch.setenv("no_proxy", "127.0.0.1" if is_exempt else "localhost")

    seen = ask(address := f"{mirror.url}/send")

    assert seen["path"] == ("/send" if is_exempt else address)
