"""One run: the people join, write through round after round of faults, and are checked."""

import json
import textwrap
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from django.utils.functional import cached_property

from tests.services import wait_until
from tests.soak import checks, faults, script
from tests.soak.clients import client_of

_AT_ONCE = 16  # clients


class Soak:
    def __init__(self, rig, seed, messages):
        now = datetime.now(UTC)
        self._timezone = f"Etc/GMT{now.hour - 12:+}"  # where it is noon, so that no day ends in the run
        self._rig, self._seed = rig, seed
        self._clients = [client_of(rig, person) for person in script.people(seed, messages, now.date())]
        self._rounds = faults.schedule(seed, messages, is_production=rig.is_production)
        self._size = messages // len(self._rounds)
        self._accepted = []
        self._is_reminded = False

    def run(self):
        self._rig.wait_for_workers()
        with ThreadPoolExecutor(_AT_ONCE) as senders:
            list(senders.map(lambda client: client.join(self._timezone), self._clients))
            started = last_round = time.monotonic()
            for number, faulty in enumerate(self._rounds):
                # So a message meets two blows at most. One that three deaths interrupt is rightly parked.
                self._rig.wait_for_messages_before(last_round)
                self._rig.wait_for_workers()
                last_round = time.monotonic()
                self._play(senders, number, faulty)
        with suppress(AssertionError):  # the checks say what is left
            wait_until(self._rig.site.is_idle, "the queues are empty", seconds=180)
        self._seconds = time.monotonic() - started
        with suppress(AssertionError):
            self._remind()

    def complaints(self):
        for client in self._clients:
            person = client.person
            found = [*checks.of_the_ledger(person, client.entries()), *checks.of_the_replies(person, client.replies())]
            yield from (f"{person}: {complaint}" for complaint in [*client.complaints, *found])
        yield from self._inspection["complaints"]
        if not self._is_reminded:
            yield "no reminder came afterwards, so the scheduler or the broker has not recovered"
        secrets = [client.token for client in self._clients] + [
            each for fake in self._rig.fakes for each in fake.secrets
        ]
        logs = self._rig.site.logs
        yield from (f"the logs hold {secret}" for secret in secrets if secret in logs)
        if not self._inspection["counts"]["entries that the model wrote"]:
            yield "the model wrote nothing, so its turns went untried"

    def summary(self):
        rig, people = self._rig, [client.person for client in self._clients]
        messages = [(person.door, message.kind) for person in people for message in person.messages]
        replies = sum(len(client.replies()) for client in self._clients)
        repeats = replies - sum(len(checks.awaiting_a_reply(person)) for person in people)
        kinds = (fault.__name__ for each in self._rounds for fault in (each.blow, each.weather))
        rows = {
            "Messages": Counter(kind for _, kind in messages),
            "Doors": Counter(door for door, _ in messages),
            "Faults": Counter(kind.replace("_", " ") for kind in kinds),
            "Telegram's calls": rig.telegram.troubles.met,
            "WhatsApp's calls": rig.whatsapp.troubles.met,
            "The model's calls": rig.model.troubles.met,
            "Clients' retries": sum((client.retries for client in self._clients), Counter()),
            "Afterwards": {"replies": replies, "repeated": repeats, **self._inspection["counts"]},
        }
        heading = (
            f"Soak with seed {self._seed}: {len(messages)} messages of {len(people)} people, {self._seconds:.0f} s"
        )
        return "\n".join([heading, *(_row(name, counts) for name, counts in rows.items())])

    def _play(self, senders, number, faulty):
        before = len(self._accepted)
        sending = [senders.submit(self._send_share, client, number) for client in self._clients]
        wait_until(
            lambda: len(self._accepted) - before >= self._size * faulty.moment or all(each.done() for each in sending),
            "the round is under way",
            seconds=120,
            longest_pause=0.02,
        )
        with faulty.weather(self._rig, faulty.chance, self._size):
            faulty.blow(self._rig, faulty.chance)
            for sender in sending:
                sender.result()

    def _remind(self):
        """The sweep finds messages with no broker. A reminder needs beat, the broker and a worker's link to it."""
        site = self._rig.site
        token = site.sign_up("afterwards@example.com")
        job = {"message": "Still here", "run_at": (datetime.now(UTC) + timedelta(seconds=3)).isoformat()}
        site.request("POST", "/api/cronjobs", token, json=job).raise_for_status()
        wait_until(lambda: job["message"] in site.request("GET", "/chat/history", token).text, "the reminder comes")
        self._is_reminded = True

    def _send_share(self, client, number):
        count, rounds = len(client.person.messages), len(self._rounds)
        for place in range(count * number // rounds, count * (number + 1) // rounds):
            client.send(place)
            self._accepted.append(place)

    @cached_property
    def _inspection(self):
        done = self._rig.site.run("shell", "--no-imports", "-c", "from tests.soak.inspection import report; report()")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)


def _row(name, counts):
    listed = ", ".join(f"{kind} {count}" for kind, count in counts.items()) or "none"
    return textwrap.fill(listed, 120, initial_indent=f"  {name:<19}", subsequent_indent=" " * 21)
