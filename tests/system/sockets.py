"""A client of /ws."""

import json

from websockets.sync.client import connect


def socket(site, query="", **headers):
    return connect(f"ws://127.0.0.1:{site.port}/ws{query}", additional_headers=headers, proxy=None)


def until_done(ws):
    events = [json.loads(ws.recv(30))]
    while events[-1]["type"] == "chunk":
        events.append(json.loads(ws.recv(30)))
    return events
