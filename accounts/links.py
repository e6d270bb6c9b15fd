"""Linking a person's chat to their account. A code is carried from the web to the chat, or the other way."""

import hmac
import re
import secrets
from datetime import timedelta
from enum import StrEnum
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import rate_limits
from accounts.errors import Conflict, Invalid, NotFound
from accounts.models import ChannelLink, LinkCode, User

CODE = "[0-9A-Fa-f]{8}"

_CODE_LIFETIME = timedelta(minutes=10)
_WORTH_REPEATING = timedelta(minutes=8)  # a code with less left than this might not outlast a sign-up
_NEW_CODES = rate_limits.Limit(20, seconds=600)  # of one user
_GUESSES = rate_limits.Limit(5, seconds=600)  # codes sent from one chat
_MISSES = rate_limits.Limit(10, seconds=600)  # unknown codes that one asker looks up on the web
_TRIES_AT_THE_NUMBER = 5


class CodeStatus(StrEnum):
    PENDING = "pending"
    USED = "used"
    EXPIRED = "expired"
    CONFLICT = "conflict"  # its chat is another user's
    INVALID = "invalid"


def create_code(user: User, channel: str) -> LinkCode:
    """For the user to send from a chat."""
    rate_limits.enforce(f"link-codes:{user.pk}", _NEW_CODES)
    return _new_code(user=user, channel=channel)


def code_for_chat(channel: str, external_id: str, name: str) -> LinkCode:
    """For the chat's person to open in a browser, where they must also type its number."""
    own = _usable().filter(channel=channel, external_id=external_id, user=None, tries=0).exclude(number="")
    recent = own.filter(expires_at__gt=timezone.now() + _WORTH_REPEATING).first()
    return recent or _new_code(
        channel=channel, external_id=external_id, name=name, number=f"{secrets.randbelow(10_000):04}"
    )


def count_guess(channel: str, external_id: str) -> None:
    """Call this before `take_from_chat`, outside any transaction. Eight digits are safe only while guesses are few."""
    rate_limits.enforce(f"link-guesses:{channel}:{external_id}", _GUESSES)


def take_from_chat(code: str, channel: str, external_id: str, name: str) -> LinkCode:
    """Give a code from the web the chat that has sent it."""
    usable = _usable().filter(code=code.upper(), channel=channel, number="", user__is_active=True)
    if not usable.update(external_id=external_id, name=name):
        raise _gone()
    return LinkCode.objects.select_related("user").get(code=code.upper())


def look_up(code: str, asker: str) -> LinkCode | None:
    """For the web. `asker` names who is asking, and one who has missed too often is told nothing more."""
    key = f"link-misses:{asker}"
    if not rate_limits.remaining(key, _MISSES):
        rate_limits.enforce(key, _MISSES)
    found = LinkCode.objects.filter(code=code.upper()).first() if re.fullmatch(CODE, code) else None
    if not found:
        rate_limits.enforce(key, _MISSES)
    return found


def access_code(code: str, asker: str) -> LinkCode:
    if found := look_up(code, asker):
        return found
    raise _gone()


def status(code: LinkCode | None, viewer: User | None = None) -> CodeStatus:
    if not code:
        return CodeStatus.INVALID
    if code.used_at:
        return CodeStatus.USED
    if code.expires_at <= timezone.now():
        return CodeStatus.EXPIRED
    owner = owner_of_chat(code)
    return CodeStatus.CONFLICT if owner and owner != (code.user or viewer) else CodeStatus.PENDING


def owner_of_chat(code: LinkCode) -> User | None:
    return User.objects.filter(channel_links__channel=code.channel, channel_links__external_id=code.external_id).first()


def take_from_web(code: LinkCode, user: User, *, number: str | None, force: bool) -> bool:
    """Give a code its user. True if that is proof enough to link, and False if the chat must also agree.

    Call it outside any transaction, so that a wrong number stays counted.
    """
    if not code.external_id or not _usable().filter(pk=code.pk).exists():
        raise _gone()
    if not code.number and code.user != user:
        raise _gone()
    if code.number and number is not None:
        _check_number(code, number)
    is_anothers = owner_of_chat(code) not in (None, user)
    if is_anothers and not force:
        raise Conflict(_("This chat is linked to another account."), field="force")
    code.user = user
    code.save(update_fields=["user"])
    return bool(code.number and number and not is_anothers)


def awaiting_chat(code_id: int, user_id: int, channel: str, external_id: str) -> LinkCode | None:
    """The code that this chat was asked about, if it still names the same user."""
    usable = _usable().filter(channel=channel, external_id=external_id, user__is_active=True)
    return usable.filter(pk=code_id, user=user_id).select_related("user").first()


def decline(code: LinkCode) -> None:
    LinkCode.objects.filter(pk=code.pk).update(expires_at=timezone.now())


@transaction.atomic
def link(code: LinkCode, user: User, *, may_move: bool = False) -> ChannelLink:
    """Use the code, once."""
    if not _usable().filter(pk=code.pk).update(used_at=timezone.now(), user=user):
        raise _gone()
    chat = {"channel": code.channel, "external_id": code.external_id}
    if may_move:
        ChannelLink.objects.filter(**chat).exclude(user=user).delete()
    linked, _is_new = ChannelLink.objects.get_or_create(**chat, defaults={"user": user, "name": code.name})
    if linked.user_id != user.pk:
        raise Conflict(_("This chat is linked to another account."), field="force")
    _usable().filter(**chat).update(expires_at=timezone.now())
    return linked


def rename_sender(channel: str, old_id: str, new_id: str) -> None:
    """The channel has given the same person another id."""
    if not ChannelLink.objects.filter(channel=channel, external_id=new_id).exists():
        ChannelLink.objects.filter(channel=channel, external_id=old_id).update(external_id=new_id)


def unlink(channel: str, external_id: str) -> None:
    ChannelLink.objects.filter(channel=channel, external_id=external_id).delete()


def cancel_code(code: str) -> bool:
    """It has been shown to others. Gives whether it could still have been used."""
    return bool(_usable().filter(code=code.upper()).update(expires_at=timezone.now()))


def purge_expired() -> None:
    LinkCode.objects.filter(expires_at__lte=timezone.now() - timedelta(days=1)).delete()


def _new_code(**fields: Any) -> LinkCode:
    defaults = {**fields, "expires_at": timezone.now() + _CODE_LIFETIME}
    while True:
        code, is_new = LinkCode.objects.get_or_create(code=secrets.token_hex(4).upper(), defaults=defaults)
        if is_new:
            return code


def _check_number(code: LinkCode, number: str) -> None:
    if not number:
        raise Invalid(_("Type the number that Tally sent in your chat."), field="number")
    same = LinkCode.objects.filter(pk=code.pk)
    # Counted before it is compared, so that guesses sent at once get no more tries.
    if not same.filter(tries__lt=_TRIES_AT_THE_NUMBER).update(tries=F("tries") + 1):
        raise _gone()
    if not hmac.compare_digest(number.encode(), code.number.encode()):
        same.filter(tries__gte=_TRIES_AT_THE_NUMBER).update(expires_at=timezone.now())
        raise Invalid(_("That is not the number that Tally sent in the chat."), field="number")
    same.update(tries=F("tries") - 1)


def _usable() -> QuerySet[LinkCode]:
    return LinkCode.objects.filter(used_at=None, expires_at__gt=timezone.now())


def _gone() -> NotFound:
    return NotFound(_("This link is wrong, used or expired. Write to Tally again for a new one."), field="linkCode")
