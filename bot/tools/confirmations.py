"""Calls over REST that wait for a yes."""

from datetime import timedelta
from uuid import UUID

from django.utils import timezone

from accounts.errors import Conflict, NotFound
from accounts.models import User
from bot.models import Confirmation
from bot.results import ToolResult
from bot.tools.context import ToolContext

_LIFETIME = timedelta(minutes=10)


def hold(context: ToolContext, call: ToolResult) -> Confirmation:
    return Confirmation.objects.create(
        user=context.user,
        tool=call.name,
        arguments=call.arguments,
        thread=context.actor.thread,
        now=context.now,
        expires_at=timezone.now() + _LIFETIME,
    )


def claim(user: User, confirmation_id: UUID) -> Confirmation:
    """Gives each confirmation to one caller only."""
    now = timezone.now()
    live = user.confirmations.filter(pk=confirmation_id, expires_at__gt=now)
    if not (confirmation := live.first()):
        raise NotFound("There is no such confirmation, or it has expired.")
    if not live.filter(used_at=None).update(used_at=now):
        raise Conflict("This call has already been confirmed.")
    return confirmation


def purge_expired() -> None:
    Confirmation.objects.filter(expires_at__lte=timezone.now()).delete()
