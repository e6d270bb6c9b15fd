"""Messages over 8 chats, while `tally serve` is killed twice. It needs no other program, unlike the soak in CI."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import groupby

import pytest

from tests.services import wait_until

CHATS = range(101, 109)
KILLS = 2
FEW, MANY = 6, 25  # entries in each chat, each followed by its correction


def first_amount(chat, number):
    return chat * 1000 + number * 10 + 1


def script(chat, entries):
    """(text, the amount that its reply must show). A correction that overtook its entry would change another."""
    for number in range(entries):
        amount = first_amount(chat, number)
        yield f"uber {amount}", amount
        yield f"no, eran {amount + 1}", amount + 1


class Trial:
    def __init__(self, site, entries, service, deliver):
        self.site, self.entries, self.total = site, entries, len(CHATS) * entries * 2
        self.service, self.deliver = service, deliver
        self.tokens = {chat: site.link(service, chat, deliver) for chat in CHATS}
        self.updates = {chat: [] for chat in CHATS}
        self._allowance = threading.Semaphore(0)

    def run(self, server):
        """Each kill gets an equal share of the messages, and strikes once a third of them have been answered."""
        share = self.total // KILLS
        with ThreadPoolExecutor(len(CHATS)) as senders:
            sending = [senders.submit(self._send_script, chat) for chat in CHATS]
            try:
                for number in range(KILLS):
                    self._allowance.release(share)
                    self._wait_for_answers(number * share + share // 3)
                    server.kill()
                    server.start()
            finally:
                self._allowance.release(self.total)
            for sender in sending:
                sender.result()
        self._wait_for_answers(self.total)
        wait_until(self.site.is_idle, "the queue is empty")

    def check(self):
        for chat in CHATS:
            corrected = [first_amount(chat, each) + 1 for each in range(self.entries)]
            assert self.site.amounts(self.tokens[chat]) == corrected
            answers = self._answers(chat)
            assert len(answers) == self.entries * 2
            for answer, (text, amount) in zip(answers, script(chat, self.entries), strict=True):
                assert f"${amount:,} en".replace(",", ".") in answer.splitlines()[0], (text, answer)
        assert self.site.health()["queue"]["parked"] == 0
        secrets = {*self.tokens.values(), *self.service.secrets}
        assert not [secret for secret in secrets if secret in self.site.logs]

    def deliver_everything_again(self):
        sent = self._count_sent()
        again = [(update, self.service) for chat in CHATS for update in self.updates[chat]]
        with ThreadPoolExecutor(len(CHATS)) as senders:
            assert all(senders.map(lambda each: self.site.post_update(*each), again))
        wait_until(self.site.is_idle, "the queue is empty")
        assert self._count_sent() == sent

    def _count_sent(self):
        return sum(len(self.service.texts(chat)) for chat in CHATS)

    def _send_script(self, chat):
        for text, _ in script(chat, self.entries):
            self._allowance.acquire()
            self.updates[chat].append(update := self.service.message(chat, text))
            self.deliver(update)

    def _answers(self, chat):
        """A crash may repeat a reply, but only straight after itself."""
        return [text for text, _ in groupby(self.service.texts(chat)[1:])]

    def _wait_for_answers(self, count):
        wait_until(lambda: sum(len(self._answers(chat)) for chat in CHATS) >= count, f"{count} answers", seconds=120)


def by_webhook(site, service, update):
    """One update of a chat at a time, again and again until it is acknowledged."""
    wait_until(lambda: site.post_update(update, service), "the webhook answers")


@pytest.mark.parametrize(
    ("channel", "mode", "entries"),
    [("whatsapp", "webhook", FEW), pytest.param("telegram", "polling", MANY, marks=pytest.mark.long)],
)
def test_with_tally_serve_alone(request, site, channel, mode, entries):
    service = request.getfixturevalue(channel)
    site.environment["TELEGRAM_MODE"] = mode
    server = site.serve()
    trial = Trial(site, entries, service, service.queue if mode == "polling" else partial(by_webhook, site, service))

    trial.run(server)
    trial.check()
    trial.deliver_everything_again()
    trial.check()
