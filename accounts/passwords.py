"""Choosing, changing and resetting a password."""

import re

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import rate_limits, second_factor, sign_ins
from accounts.errors import Conflict, Invalid
from accounts.models import SignIn, User
from accounts.tokens import hash_token

# Django's own token, behind the user's id and a prefix by which logs and transcripts know to hide it.
_RESET_TOKEN = re.compile(r"tally_pr_([0-9]{1,18})-([0-9a-z]{1,13}-[0-9a-f]{32})")
_LINKS_FOR_ONE_EMAIL = (rate_limits.Limit(3, seconds=900), rate_limits.Limit(10, seconds=86_400))


def hashed(password: str, user: User, *, field: str = "password") -> str:
    """Slow on purpose, so call it before a transaction. A weak password is refused."""
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid(" ".join(error.messages), field=field) from error
    return make_password(password)


def change(current: SignIn, *, password: str, new_password: str) -> None:
    """Ends every sign-in but this one. Someone who came by Google has no password to give."""
    user = current.user
    if user.has_usable_password() and not password:
        raise Invalid(_("Type your password to confirm."), field="password")
    sign_ins.confirm_owner(current, password)
    new = hashed(new_password, user, field="new_password")
    with transaction.atomic():
        _replace(user, new)
        sign_ins.end_all(user, but=current)
        SignIn.objects.filter(pk=current.pk).update(password_mark=user.get_session_auth_hash())


def asking_for_reset(email: str) -> User | None:
    """Who is to be sent a link. The limits are the same whether or not there is such a user."""
    email = User.objects.normalize_email(email)
    rate_limits.enforce(f"reset-links:{hash_token(email)}", *_LINKS_FOR_ONE_EMAIL)
    return User.objects.filter(email=email, is_active=True).first()


def reset_link(user: User) -> str:
    """It is stored nowhere, and works until it expires, the password changes or the user signs in."""
    return f"{settings.SITE_URL}/reset?token=tally_pr_{user.pk}-{default_token_generator.make_token(user)}"


def user_for_reset(token: str) -> User:
    if parts := _RESET_TOKEN.fullmatch(token):
        user = User.objects.filter(pk=int(parts[1]), is_active=True).first()
        if user and default_token_generator.check_token(user, parts[2]):
            return user
    raise Invalid(_("This link has been used or has expired."), field="token")


def reset(*, token: str, password: str, code: str = "") -> User:
    user = user_for_reset(token)
    new = hashed(password, user)  # first, so that a weak password does not spend a recovery code
    second_factor.check(user, code)
    with transaction.atomic():
        _replace(user, new)
        shut_out(user)
    sign_ins.forget_attempts(user.email)
    return user


def shut_out(user: User) -> None:
    """Whoever had the old password may have left themselves an API token."""
    sign_ins.end_all(user)
    user.api_tokens.all().delete()


def without_reset_tokens(text: str) -> str:
    return _RESET_TOKEN.sub("••••••••", text)


def _replace(user: User, new: str) -> None:
    if not User.objects.filter(pk=user.pk, password=user.password).update(password=new):
        raise Conflict(_("The password has just been changed from somewhere else."))
    user.password = new
