"""Linking a person's chat to their account, with a code that they carry from the web to the chat."""

import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from accounts import rate_limits
from accounts.errors import Conflict, NotFound
from accounts.models import ChannelLink, LinkCode, User

_CODE_LIFETIME = timedelta(minutes=10)
_NEW_CODES = rate_limits.Limit(20, seconds=600)
_GUESSES = rate_limits.Limit(5, seconds=600)


def create_code(user: User, channel: str) -> LinkCode:
    rate_limits.enforce(f"link-codes:{user.pk}", _NEW_CODES)
    defaults = {"user": user, "channel": channel, "expires_at": timezone.now() + _CODE_LIFETIME}
    while True:
        code, is_new = LinkCode.objects.get_or_create(code=secrets.token_hex(4).upper(), defaults=defaults)
        if is_new:
            return code


def count_guess(channel: str, external_id: str) -> None:
    """Call this before `link`, outside any transaction. Eight digits are safe only while guesses are few."""
    rate_limits.enforce(f"link-guesses:{channel}:{external_id}", _GUESSES)


@transaction.atomic
def link(code: str, channel: str, external_id: str) -> User:
    now = timezone.now()
    code = code.upper()
    usable = LinkCode.objects.filter(code=code, channel=channel, used_at=None, expires_at__gt=now, user__is_active=True)
    found = usable.select_related("user").first()
    if not found or not LinkCode.objects.filter(pk=found.pk, used_at=None).update(used_at=now):
        raise NotFound("The code is wrong, used or expired.")
    chat, _ = ChannelLink.objects.get_or_create(channel=channel, external_id=external_id, defaults={"user": found.user})
    if chat.user_id != found.user_id:
        raise Conflict("This chat belongs to another account.")
    return found.user


def unlink(channel: str, external_id: str) -> None:
    ChannelLink.objects.filter(channel=channel, external_id=external_id).delete()


def purge_expired() -> None:
    LinkCode.objects.filter(expires_at__lte=timezone.now() - timedelta(days=1)).delete()
