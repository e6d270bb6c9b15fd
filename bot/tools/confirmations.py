"""Calls over REST that wait for a yes."""

from datetime import timedelta
from uuid import UUID

from django.utils import timezone

from accounts.errors import Conflict, NotFound
from accounts.models import User
from bot.models import Confirmation
from bot.results import ToolResult
from bot.tools.registry import ToolContext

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


def find(user: User, confirmation_id: UUID) -> Confirmation:
    if held := user.confirmations.filter(pk=confirmation_id, expires_at__gt=timezone.now()).first():
        return held
    raise NotFound("There is no such confirmation, or it has expired.")


def use(held: Confirmation) -> None:
    """Lets one caller through, once."""
    if not Confirmation.objects.filter(pk=held.pk, used_at=None).update(used_at=timezone.now()):
        raise Conflict("This call has already been confirmed.")


def purge_expired() -> None:
    Confirmation.objects.filter(expires_at__lte=timezone.now()).delete()
