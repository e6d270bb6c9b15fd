"""What must be true of each person afterwards. A check gives its complaints."""

from collections import Counter

from tests.soak import phrases


def of_the_ledger(person, entries):
    expected = person.ledger.entries
    for entry, times in (Counter(entries) - Counter(expected)).items():
        yield f"{'doubled' if entry in expected or times > 1 else 'unexpected'}: {entry}"
    for entry in Counter(expected) - Counter(entries):
        yield f"lost: {entry}"
    if entries != expected and Counter(entries) == Counter(expected):
        yield "the entries were recorded out of order"


def of_the_replies(person, replies):
    """Each message has its reply, in order. Any other reply is the repeat of an earlier one."""
    messages = awaiting_a_reply(person)
    # A reply may be both a repeat and the next answer, so every count of answered messages that fits is followed.
    counts, seen = {0}, set()
    for reply in replies:
        answered = {count + 1 for count in counts if count < len(messages) and _fits(person, messages[count], reply)}
        if not (answered or reply in seen):
            due = messages[max(counts)] if max(counts) < len(messages) else "none"
            yield f"got {reply!r} when the reply that was due was to {due}"
            return
        counts = answered | (counts if reply in seen else set())
        seen.add(reply)
    if max(counts) < len(messages):
        yield f"unanswered: {len(messages) - max(counts)}, from {messages[max(counts)]}"


def awaiting_a_reply(person):
    return [message for message in person.messages if message.kind != "redelivery"]


def _fits(person, message, reply):
    return bool(reply) and message.shows <= phrases.amounts_in(reply, person.locale) and message.mark in reply
