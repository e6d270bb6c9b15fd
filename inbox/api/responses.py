"""What the staff's routes answer. They build plain dictionaries, which these only describe for the schema."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import Field

from inbox.shapes import SessionShape, Shape


class StaffCheck(Shape):
    isAdmin: Literal[True]


class Ratings(Shape):
    good: int
    bad: int


class Quality(Shape):
    score: int | None = Field(description="Of 100 turns, how many showed no trouble.")
    turns: int
    troubled_turns: int
    sessions_by_tag: dict[str, int]
    staff_ratings: Ratings
    user_ratings: Ratings


class Stats(Shape):
    sessions: int
    by_status: dict[str, int]
    messages: int
    quality: Quality


class _Counts(Shape):
    messages: int
    received: int
    turns: int
    errors: int
    without_model: int
    with_model: int


class HourOfActivity(_Counts):
    hour: datetime
    active_chats: int
    mean_latency_ms: float | None


class Latency(Shape):
    mean_ms: int | None
    p50_ms: int | None
    p95_ms: int | None
    p99_ms: int | None


class DayOfRatings(Ratings):
    day: date


class ReviewQueue(Shape):
    waiting: int
    troubled: int
    oldest_waiting_seconds: int


class MessageQueue(Shape):
    waiting: int
    oldest_waiting_seconds: float
    parked: int
    unsent: int


class Dashboard(_Counts):
    hours: int
    active_users: int
    channels: dict[str, int] = Field(description="Messages received on each.")
    latency: Latency
    share_without_model: float | None
    by_hour: list[HourOfActivity]
    ratings_by_day: list[DayOfRatings]
    review: ReviewQueue
    queue: MessageQueue


class _Cost(Shape):
    calls: int
    input_tokens: int
    output_tokens: int
    cost_usd: str = Field(description="A decimal.")


class CostOfModel(_Cost):
    model: str


class CostOfUser(_Cost):
    user_id: int | None
    email: str | None


class CostOfDay(_Cost):
    day: date


class Usage(_Cost):
    month: str
    by_model: list[CostOfModel]
    by_user: list[CostOfUser]
    by_day: list[CostOfDay]


class _User(Shape):
    id: int
    email: str
    full_name: str
    nickname: str
    locale: str
    timezone: str
    currency: str
    plan: str


class ActiveUser(_User):
    sessions: int
    turns: int
    last_message_at: datetime


class UserChannel(Shape):
    channel: str
    external_id: str
    created_at: datetime


class UserProfile(_User):
    unified_balance: bool
    is_active: bool
    date_joined: datetime
    last_login: datetime | None
    channels: list[UserChannel]
    sessions: list[SessionShape]


class TrialAnswer(Shape):
    reply: str
    buttons: list[dict[str, str]]
    awaiting_input: bool
    tools: list[str]
    llm_calls: int
    session_id: str
    trace: dict[str, Any] | None = Field(None, description="Only with `verbose`.")
