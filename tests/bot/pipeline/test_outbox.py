import pytest
from hypothesis import given
from hypothesis import strategies as st

from accounts import rate_limits
from bot.channels import pushing_channels
from bot.messages import Button, Reply
from bot.models import OutboundMessage
from bot.pipeline import outbox, sending
from tests.fakes.telegram import Refusal
from tests.people import TelegramChat, work


@pytest.mark.parametrize(
    ("fault", "pause"),
    [
        (Refusal(429, "Too Many Requests: retry after 20", retry_after=20), 20),
        (Refusal(500, "Internal Server Error"), 1),
        (Refusal(401, "Unauthorized"), 1),
        ("html", 1),
        ("hang up", 1),
    ],
)
def test_a_passing_fault_is_waited_out_and_later_replies_stay_behind(ana, chat, telegram, clock, fault, pause):
    clock.move_to(1773846000, tick=False)
    telegram.fail_next("sendMessage", fault)
    chat.says("uber 4500")
    chat.says("pan 1200")
    clock.shift(pause - 0.5)
    assert chat.answer() == ""

    clock.shift(1)
    work()
    assert [reply.partition(" en ")[0] for reply in chat.replies] == ["Anoté $4.500", "Ya. Anoté $1.200"]
    assert len(ana.ledger()) == 2


def test_one_chats_trouble_delays_no_other(chat, telegram):
    telegram.fail_next("sendMessage", Refusal(429, "Too Many Requests", retry_after=60))
    chat.says("uber 4500")

    assert TelegramChat(telegram, 55).says("hola")


def test_flood_control_loses_and_reorders_nothing(chat, clock):
    chat.says("hola")
    for number in range(30):
        outbox.add(chat.conversation_id, Reply(str(number)))
    for _ in range(12):
        work()
        clock.shift(1.1)
        rate_limits.reset("sends:telegram", rate_limits.Limit(30, seconds=1))  # Redis does not follow this clock

    assert chat.replies[1:] == [str(number) for number in range(30)]


def test_a_blocked_bot_is_final_and_the_entry_stands(ana, chat, telegram):
    telegram.blocked.add(chat.id)
    chat.says("uber 4500")
    telegram.blocked.clear()

    assert "Anoté $1.200" in chat.says("pan 1200")
    assert OutboundMessage.objects.values_list("status", "attempts").first() == ("failed", 1)
    assert len(ana.ledger()) == 2


def test_pauses_grow_and_a_reply_is_given_up_after_a_day(chat, telegram, clock):
    telegram.fail_next("sendMessage", *["html"] * 3)
    chat.says("uber 4500")
    for pause in (1.1, 1.1, 86400):
        assert OutboundMessage.objects.get().status == "pending"
        clock.shift(pause)
        work()

    assert OutboundMessage.objects.values_list("status", "attempts").get() == ("failed", 3)


def test_a_reply_whose_worker_died_is_sent_by_the_next(chat, clock):
    chat.says("hola")
    outbox.add(chat.conversation_id, Reply("first"))
    outbox.add(chat.conversation_id, Reply("second"))
    sending._claim_next(chat.conversation_id)
    assert chat.answer() == ""

    clock.shift(31)
    assert chat.answer() == "first\nsecond"


def test_a_long_reply_is_cut_between_lines_with_its_buttons_last(chat, telegram):
    chat.says("hola")
    text = "\n".join(["x" * 3000] * 2 + ["y" * 5000])
    outbox.add(chat.conversation_id, Reply(text, (Button("Sí", "yes:1"),)))
    work()

    parts = telegram.sent_to(chat.id)[1:]
    assert [len(part["text"]) for part in parts] == [3000, 3000, 4096, 904]
    assert ["reply_markup" in part for part in parts] == [False, False, False, True]


@given(
    st.lists(st.tuples(st.sampled_from("x \n😀"), st.integers(1, 3000)), min_size=1, max_size=12),
    st.sampled_from(pushing_channels()),
    st.booleans(),
    st.none() | st.uuids(),
)
def test_splitting_loses_no_word_and_breaks_no_limit(runs, channel, is_a_question, attachment_id):
    text = "Start" + "".join(character * count for character, count in runs)
    parts = outbox.split(channel, Reply(text, (Button("Sí", "yes:1"),), is_a_question, attachment_id))

    assert "".join("".join(part.text for part in parts).split()) == "".join(text.split())
    assert [part.attachment_id for part in parts] == [attachment_id, *[None] * (len(parts) - 1)]
    assert [bool(part.buttons) for part in parts] == [*[False] * (len(parts) - 1), True]
    for part in parts:
        assert part.text.strip()
        assert len(part.text) <= (channel.max_caption if part.attachment_id else channel.max_length(part))
