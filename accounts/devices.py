"""Where a request comes from."""

import ipaddress
from typing import NamedTuple

from django.http import HttpRequest
from rest_framework.request import Request

from accounts.text import make_storable

# The first that matches wins: Edge also says Chrome, Chrome also says Safari, and Android also says Linux.
_BROWSERS = {
    "Edg": "Edge",
    "OPR/": "Opera",
    "SamsungBrowser/": "Samsung Internet",
    "Firefox/": "Firefox",
    "FxiOS/": "Firefox",
    "Chrome/": "Chrome",
    "CriOS/": "Chrome",
    "Safari/": "Safari",
}
_SYSTEMS = {
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Android": "Android",
    "Windows": "Windows",
    "CrOS": "ChromeOS",
    "Macintosh": "Mac",
    "Linux": "Linux",
}


class Device(NamedTuple):
    user_agent: str = ""
    address: str = ""

    @property
    def name(self) -> str:
        """Such as "Chrome · Android", or a program's own name."""
        browser, system = (
            next((name for sign, name in known.items() if sign in self.user_agent), "")
            for known in (_BROWSERS, _SYSTEMS)
        )
        return " · ".join(filter(None, (browser or self.user_agent.partition("/")[0][:40], system)))

    @property
    def network(self) -> str:
        """What a limit counts by. One IPv6 customer has a whole /64 of addresses."""
        try:
            address = ipaddress.IPv6Address(self.address)
        except ValueError:
            return self.address
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))


UNKNOWN = Device()


def device_of(request: HttpRequest | Request) -> Device:
    # The server has already put the client's address here, if a trusted proxy forwarded it.
    address = request.META.get("REMOTE_ADDR") or ""
    return Device(make_storable(request.headers.get("User-Agent", "")[:300]), make_storable(address[:45]))
