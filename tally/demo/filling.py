"""The conversations go through the real pipeline, on the web, with no model. Nothing is sent."""

import tomllib
from collections import defaultdict
from datetime import datetime, timedelta
from importlib.resources import files
from random import Random
from typing import Any

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction
from django.db.models import F, OuterRef, Subquery
from django.test.utils import override_settings
from django.utils import timezone

from accounts.errors import Conflict
from accounts.models import User
from bot.channels import web
from bot.learning import loop
from bot.learning.cases import SAMPLE
from bot.models import EvaluationCase
from bot.pipeline.converse import converse
from bot.pipeline.upkeep.account_deletion import delete_account
from bot.replies import Voice
from inbox import feedback, review, transcripts
from inbox.models import ChatMessage, ChatSession, Feedback, ModelCall, Purpose, Rating, Reason, Role, Trace
from tally.demo import assistants, households

DOMAIN = "demo.invalid"  # reserved, so no mail can reach it and no sign-in provider can vouch for it
TAG = "demo"

_MODELS = {"demo-large": 10, "demo-small": 1}  # and how dear each is
_MONTHS_OF_COSTS = 3
_DAYS_OF_CHAT = 30
_EARLIER_MESSAGES = 5  # of each person. They are real turns, and so the slow part


def add(days: int) -> int:
    """In place of any earlier samples. Gives how many people there are. Replays are left to the server."""
    script = tomllib.loads((files("tally.demo") / "script.toml").read_text("utf-8"))
    remove()
    if User.objects.filter(email__endswith=f"@{DOMAIN}").exists():
        raise Conflict(
            f"An account at {DOMAIN} has been given a password or made staff. Delete it, or change its email."
        )
    reviewer = User.objects.create_user(f"reviewer@{DOMAIN}", full_name="Reviewer (demo)", is_active=False)
    dice = Random(0)
    users = _add_people(script["people"], days, dice)
    for place, (person, user) in enumerate(zip(script["people"], users, strict=True)):
        with override_settings(LLM_MODE="off", DISABLE_AI=False, RATE_LIMITS=False):
            if days:
                _live(user, reviewer, script, min(days, _DAYS_OF_CHAT), dice)
            started = timezone.now() - timedelta(minutes=20 + 150 * place)
            lines = [line if isinstance(line, dict) else {"say": line} for line in person["says"]]
            replies = [_say(user, line, started + timedelta(minutes=at)) for at, line in enumerate(lines)]
        for line, reply in zip(lines, replies, strict=True):
            _judge(reply, user, reviewer, line)
        _settle(user, person["channel"], place)
        _add_costs(user, dice)
        assistants.furnish(user)
    return len(script["people"])


@transaction.atomic
def remove() -> int:
    """Gives how many accounts went. A change that an admin approved stays in use."""
    users = User.objects.filter(email__endswith=f"@{DOMAIN}", password__startswith=UNUSABLE_PASSWORD_PREFIX)
    samples = list(users.filter(is_staff=False))
    ModelCall.objects.filter(model__in=_MODELS).delete()
    for user in samples:
        delete_account(user)
    return len(samples)


def _add_people(people: list[dict[str, Any]], days: int, dice: Random) -> list[User]:
    users, books = [], defaultdict(list)
    for person in people:
        name, joined = person["name"], timezone.now() - timedelta(days=days + 1)
        about = {"full_name": f"{name} (demo)", "locale": person["locale"], "date_joined": joined}
        users.append(User.objects.create_user(f"{name.lower()}@{DOMAIN}", **about))
        books[person.get("shares_with", name)].append(users[-1])
    for members in books.values():
        households.furnish(members, days, dice)
    return users


def _live(user: User, reviewer: User, script: dict[str, Any], days: int, dice: Random) -> None:
    """The weeks before today, which a reviewer has been through. The bot did better as they went by."""
    for ago in sorted(dice.sample(range(1, days + 1), min(days, _EARLIER_MESSAGES)), reverse=True):
        wording, least, most = dice.choice(script["habits"][user.locale])
        amount = round(dice.randint(least, most), -1 if least > 1000 else 0)
        sent_at = timezone.now() - timedelta(days=ago, hours=dice.uniform(0, 12))
        reply = _say(user, {"say": wording.format(amount)}, sent_at)
        is_bad = dice.random() < 0.4 * ago / days + 0.05
        said = {"rating": Rating.BAD, "reason": Reason.WORDING} if is_bad else {"rating": Rating.GOOD}
        feedback.give(reply, reviewer, **said)
    review.mark_reviewed(reply.session, reply.pk)


def _say(user: User, line: dict[str, Any], sent_at: datetime) -> ChatMessage:
    message = web.read_request(user, line["say"], sent_at=sent_at)
    if line.get("fails"):
        notice = Voice(user.locale).say("notice.parked", text=line["say"])
        said = [ChatMessage(role=Role.USER, content=line["say"]), ChatMessage(role=Role.ASSISTANT, content=notice)]
        for each in said:
            each.sent_at = sent_at
        trace = Trace(correlation_id=message.ref, reading={"rule": "parked"}, error="A sample error, from tally demo.")
        transcripts.append(message.conversation_id, said, user=user, identifier=user.email, trace=trace)
    else:
        converse(message, limited=False)
    return ChatMessage.objects.filter(session=message.conversation_id, role=Role.ASSISTANT).latest("pk")


def _judge(reply: ChatMessage, user: User, reviewer: User, line: dict[str, Any]) -> None:
    if "thumb" in line:
        feedback.thumb(reply, user, line["thumb"])
    if "right" not in line and "better" not in line:
        return
    right_calls = None
    if "right" in line:
        read = next(iter(feedback.calls_of(reply)), {}).get("arguments", {})
        arguments = {name: read[name] for name in ("amount", "category") if name in read}
        right_calls = [{"name": "register_transaction", "arguments": arguments | line["right"]}]
    with transaction.atomic():
        given = feedback.give(
            reply, reviewer, rating=Rating.BAD, right_calls=right_calls, better_reply=line.get("better", "")
        )
        loop.learn_from(given)
        for case in EvaluationCase.objects.filter(reply=reply):
            case.conversation["kind"] = SAMPLE
            case.save()


@transaction.atomic
def _settle(user: User, channel: str, place: int) -> None:
    """Date everything as it was said, and show the chat on its channel, under an id that no real chat has."""
    session = ChatSession.objects.get(user=user)
    session.messages.update(created_at=F("sent_at"))
    session.traces.update(created_at=Subquery(ChatMessage.objects.filter(trace=OuterRef("pk")).values("sent_at")[:1]))
    sent_at = ChatMessage.objects.filter(pk=OuterRef("message")).values("sent_at")
    Feedback.objects.filter(message__session=session).update(created_at=Subquery(sent_at))
    session.tags, session.created_at = [TAG], session.messages.earliest("sent_at").sent_at
    on_the_web = session.pk
    if channel != web.NAME:
        session.channel, session.user_identifier = channel, f"demo-{place + 1}"
        session.session_id = f"{channel}:{session.user_identifier}"
    session.save()
    for model in (ChatMessage, Trace):
        model.objects.filter(session=on_the_web).update(session=session)
    ChatSession.objects.filter(user=user).exclude(pk=session.pk).delete()


def _add_costs(user: User, dice: Random) -> None:
    """A few cents in all, since they count towards the site's monthly cap."""
    calls = []
    for day in range(dice.randrange(3), 30 * _MONTHS_OF_COSTS, 3):
        model, price = dice.choice(list(_MODELS.items()))
        tokens = {"input_tokens": dice.randint(900, 2400), "output_tokens": dice.randint(30, 160)}
        calls.append(
            ModelCall(
                user=user,
                model=model,
                purpose=Purpose.DECIDING,
                cost_micros=sum(tokens.values()) * price // 8,
                duration_ms=dice.randint(600, 2600),
                created_at=timezone.now() - timedelta(days=day, minutes=dice.randint(1, 60)),
                **tokens,
            )
        )
    ModelCall.objects.bulk_create(calls)
