"""Signing in and out, with a short-lived access token and a refresh token that is replaced at each use."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.contrib.auth import authenticate
from django.contrib.sessions.models import Session
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import devices, outages, rate_limits, second_factor
from accounts.devices import Device
from accounts.errors import Forbidden, Invalid, NotFound, NotSignedIn
from accounts.models import SignIn, User
from accounts.prepared import prepared
from accounts.tokens import hash_token, new_token

logger = logging.getLogger(__name__)

ACCESS_LIFETIME = timedelta(hours=1)
REFRESH_LIFETIME = timedelta(days=7)
_ATTEMPTS = rate_limits.Limit(10, seconds=300)
# Each attempt costs a password hash. One address may be a whole household.
_FROM_ONE_ADDRESS = rate_limits.Limit(60, seconds=60)
_FAMILY_LENGTH = 31  # a refresh token's prefix, and 132 random bits
_TWO_TABS = timedelta(seconds=30)  # a token that comes back this soon was sent twice, and not stolen
_LAST_USE_PRECISION = timedelta(minutes=5)  # so that reading seldom writes
_RECENT = timedelta(hours=1)  # for this long, a sign-in stands in for the password


@dataclass(frozen=True)
class Tokens:
    user: User
    access: str
    refresh: str
    issued_at: datetime


def sign_in(email: str, password: str, code: str = "", device: Device = devices.UNKNOWN) -> Tokens:
    with counting_attempt(email):
        user = authenticate(email=email, password=password)
        if not isinstance(user, User):
            raise NotSignedIn(_("The email or the password is wrong."))
    second_factor.check(user, code, refusal=NotSignedIn)
    return open_sign_in(user, device)


def limit_address(device: Device) -> None:
    rate_limits.enforce(f"passwords:{device.network}", _FROM_ONE_ADDRESS)


@contextmanager
def counting_attempt(email: str) -> Iterator[None]:
    """Around any check of a password. Leaving it without an error clears the count."""
    rate_limits.enforce(_attempts_key(email), _ATTEMPTS)
    yield
    forget_attempts(email)


def forget_attempts(email: str) -> None:
    rate_limits.reset(_attempts_key(email), _ATTEMPTS)


def open_sign_in(user: User, device: Device = devices.UNKNOWN) -> Tokens:
    """The caller has checked who they are, their second factor included."""
    tokens = _new_tokens(user)
    _create(tokens, device)
    user.last_login = tokens.issued_at
    User.objects.filter(pk=user.pk).update(last_login=user.last_login)
    return tokens


def open_for_admin(user: User, device: Device) -> SignIn:
    """Nobody is given its tokens: the admin's session carries its id."""
    return _create(_new_tokens(user), device, is_to_admin=True)


def refresh(refresh_token: str, device: Device = devices.UNKNOWN) -> Tokens:
    digest, family = hash_token(refresh_token), refresh_token[:_FAMILY_LENGTH]
    if user := user_for_refresh_token(refresh_token):
        tokens = _new_tokens(user, family)
        columns = _columns(tokens) | {"spent_hash": digest, "address": device.address}
        if SignIn.objects.filter(refresh_hash=digest).update(**columns):
            return tokens
    # Two parties hold this sign-in, and there is no telling which is its owner.
    just_replaced = Q(spent_hash=digest, refresh_expires_at__gt=timezone.now() + REFRESH_LIFETIME - _TWO_TABS)
    reused = SignIn.objects.filter(family_hash=hash_token(family)).exclude(Q(refresh_hash=digest) | just_replaced)
    if reused.exists() and reused.delete()[0]:
        logger.warning("A spent refresh token was used again, so its sign-in has been ended")
    raise ended()


def ended() -> NotSignedIn:
    return NotSignedIn(_("This sign-in has ended. Sign in again."))


def confirm_owner(current: SignIn, password: str) -> None:
    """Before a change that a borrowed browser must not make: take the password, or a sign-in that is recent."""
    if password:
        with counting_attempt(current.user.email):
            if not current.user.check_password(password):
                raise Invalid(_("That is not your password."), field="password")
    elif timezone.now() - current.created_at > _RECENT:
        if current.user.has_usable_password():
            raise Invalid(_("Type your password to confirm."), field="password")
        raise Forbidden(_("To confirm that it is you, sign out and sign in again."), reason="sign_in_again")


def of_user(user: User) -> QuerySet[SignIn]:
    """Those that still work, the last used first."""
    live = user.sign_ins.filter(refresh_expires_at__gt=timezone.now(), password_mark=user.get_session_auth_hash())
    return live.order_by("-last_used_at", "-pk")


def sign_out(token: str) -> None:
    """End the sign-in to which either kind of token belongs."""
    digest, family = hash_token(token), hash_token(token[:_FAMILY_LENGTH])
    SignIn.objects.filter(Q(access_hash=digest) | Q(refresh_hash=digest) | Q(family_hash=family)).delete()


def end(user: User, sign_in_id: int) -> None:
    if not user.sign_ins.filter(pk=sign_in_id).delete()[0]:
        raise NotFound(_("You have no such sign-in."), field="id")


def end_all(user: User, *, but: SignIn | None = None) -> int:
    return (user.sign_ins.exclude(pk=but.pk) if but else user.sign_ins.all()).delete()[0]


def for_access_token(token: str) -> SignIn | None:
    found = _in_force(_with_access(hash_token(token), timezone.now()).first())
    if found:
        note_use(found)
    return found


def user_for_access_token(token: str) -> User | None:
    return found.user if (found := for_access_token(token)) else None


def user_for_refresh_token(token: str) -> User | None:
    found = _find(refresh_hash=hash_token(token), refresh_expires_at__gt=timezone.now())
    return found.user if found else None


def user_of_open(sign_in_id: int) -> User | None:
    """For a socket, which must outlast the refresh that replaces the token that opened it."""
    found = _find(pk=sign_in_id, access_expires_at__gt=timezone.now())
    return found.user if found else None


def note_use(used: SignIn) -> None:
    if timezone.now() - used.last_used_at > _LAST_USE_PRECISION:
        used.last_used_at = timezone.now()
        with outages.skipped_if_full():
            SignIn.objects.filter(pk=used.pk).update(last_used_at=used.last_used_at)


def purge_expired() -> None:
    SignIn.objects.filter(refresh_expires_at__lte=timezone.now()).delete()
    Session.objects.filter(expire_date__lte=timezone.now()).delete()


def _attempts_key(email: str) -> str:
    return f"sign-in:{hash_token(User.objects.normalize_email(email))}"


def _find(**lookup: Any) -> SignIn | None:
    return _in_force(_of_active_users().filter(**lookup).first())


@prepared
def _with_access(token_hash: str, now: datetime) -> QuerySet[SignIn]:
    return _of_active_users().filter(access_hash=token_hash, access_expires_at__gt=now)


def _of_active_users() -> QuerySet[SignIn]:
    return SignIn.objects.select_related("user").filter(user__is_active=True)


def _in_force(found: SignIn | None) -> SignIn | None:
    return found if found and found.password_mark == found.user.get_session_auth_hash() else None


def _new_tokens(user: User, family: str = "") -> Tokens:
    family = family or new_token("rt")[:_FAMILY_LENGTH]
    refresh = family + new_token("rt").removeprefix("tally_rt_")
    return Tokens(user, access=new_token("at"), refresh=refresh, issued_at=timezone.now())


def _create(tokens: Tokens, device: Device, *, is_to_admin: bool = False) -> SignIn:
    return SignIn.objects.create(
        user=tokens.user,
        password_mark=tokens.user.get_session_auth_hash(),
        family_hash=hash_token(tokens.refresh[:_FAMILY_LENGTH]),
        is_to_admin=is_to_admin,
        **device._asdict(),
        **_columns(tokens),
    )


def _columns(tokens: Tokens) -> dict[str, Any]:
    return {
        "access_hash": hash_token(tokens.access),
        "access_expires_at": tokens.issued_at + ACCESS_LIFETIME,
        "refresh_hash": hash_token(tokens.refresh),
        "refresh_expires_at": tokens.issued_at + REFRESH_LIFETIME,
        "last_used_at": tokens.issued_at,
    }
