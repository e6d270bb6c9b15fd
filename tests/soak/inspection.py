"""What only the database can tell. It runs in `tally shell`, with the soaked site's settings."""

import json

from bot.models import InboundMessage, OutboundMessage, OutboundStatus
from bot.pipeline import health
from finance import invariants
from finance.models import Book, Entry
from tests.soak.outside import BY_THE_MODEL


def report():
    complaints = [fault for book in Book.objects.iterator() for fault in invariants.faults(book)]
    complaints += [f"{name}: {count}" for name, count in health.queue().items() if count]
    for reply in OutboundMessage.objects.exclude(status=OutboundStatus.SENT)[:10]:
        complaints.append(f"{reply} is {reply.status}: {reply.error}")
    for message in InboundMessage.objects.exclude(status="done")[:10]:
        complaints.append(f"{message} is {message.status}: {message.error}")
    counts = {
        "entries that the model wrote": Entry.objects.filter(description=BY_THE_MODEL).count(),
        "turns that failed once": InboundMessage.objects.filter(failures=1).count(),
        "twice": InboundMessage.objects.filter(failures=2).count(),
    }
    print(json.dumps({"complaints": complaints, "counts": counts}))
