"""Signing in and out, with a short-lived access token and a refresh token that is replaced at each use."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.contrib.auth import authenticate
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import rate_limits
from accounts.errors import NotSignedIn
from accounts.models import SignIn, User
from accounts.tokens import hash_token, new_token

ACCESS_LIFETIME = timedelta(hours=1)
REFRESH_LIFETIME = timedelta(days=7)
_ATTEMPTS = rate_limits.Limit(10, seconds=300)


@dataclass(frozen=True)
class Tokens:
    user: User
    access: str
    refresh: str
    issued_at: datetime


def sign_in(email: str, password: str) -> Tokens:
    with counting_attempt(email):
        user = authenticate(email=email, password=password)
        if not isinstance(user, User):
            raise NotSignedIn(_("The email or the password is wrong."))
    return open_sign_in(user)


@contextmanager
def counting_attempt(email: str) -> Iterator[None]:
    """Around any check of a password. Leaving it without an error clears the count."""
    attempts = f"sign-in:{hash_token(User.objects.normalize_email(email))}"
    rate_limits.enforce(attempts, _ATTEMPTS)
    yield
    rate_limits.reset(attempts, _ATTEMPTS)


def open_sign_in(user: User) -> Tokens:
    tokens = _new_tokens(user)
    SignIn.objects.create(user=user, password_mark=user.get_session_auth_hash(), **_columns(tokens))
    return tokens


def refresh(refresh_token: str) -> Tokens:
    if user := user_for_refresh_token(refresh_token):
        tokens = _new_tokens(user)
        if SignIn.objects.filter(refresh_hash=hash_token(refresh_token)).update(**_columns(tokens)):
            return tokens
    raise NotSignedIn(_("This sign-in has ended. Sign in again."))


def sign_out(token: str) -> None:
    """End the sign-in to which either kind of token belongs."""
    digest = hash_token(token)
    SignIn.objects.filter(Q(access_hash=digest) | Q(refresh_hash=digest)).delete()


def user_for_access_token(token: str) -> User | None:
    return _user_of(access_hash=hash_token(token), access_expires_at__gt=timezone.now())


def user_for_refresh_token(token: str) -> User | None:
    return _user_of(refresh_hash=hash_token(token), refresh_expires_at__gt=timezone.now())


def purge_expired() -> None:
    SignIn.objects.filter(refresh_expires_at__lte=timezone.now()).delete()


def _user_of(**lookup: Any) -> User | None:
    found = SignIn.objects.select_related("user").filter(user__is_active=True, **lookup).first()
    return found.user if found and found.password_mark == found.user.get_session_auth_hash() else None


def _new_tokens(user: User) -> Tokens:
    return Tokens(user, access=new_token("at"), refresh=new_token("rt"), issued_at=timezone.now())


def _columns(tokens: Tokens) -> dict[str, Any]:
    return {
        "access_hash": hash_token(tokens.access),
        "access_expires_at": tokens.issued_at + ACCESS_LIFETIME,
        "refresh_hash": hash_token(tokens.refresh),
        "refresh_expires_at": tokens.issued_at + REFRESH_LIFETIME,
    }
