"""Codes from an authenticator app (TOTP), and the recovery codes that stand in for it.

Every way of signing in calls `check`, and turning the factor on ends the sign-ins that did not pass it.
"""

import hmac
import re
import secrets
from typing import NamedTuple

import pyotp
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import encryption
from accounts.errors import Conflict, Forbidden, Invalid, NotSignedIn, RateLimited
from accounts.models import RecoveryCode, SecondFactor, SignIn, User
from accounts.tokens import hash_token

_RECOVERY_CODES = 10
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that looks like another
_FREE_TRIES = 5
_FIRST_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 30, 3600


class Enrolment(NamedTuple):
    secret: str
    uri: str


def is_on(user: User) -> bool:
    return _confirmed(user).exists()


def is_required_of(user: User) -> bool:
    return settings.STAFF_SECOND_FACTOR and (user.is_staff or user.is_superuser or user.groups.exists())


def is_owed_by(user: User) -> bool:
    """They have no staff powers until they turn it on."""
    return is_required_of(user) and not is_on(user)


def check_staff(user: User) -> None:
    if is_owed_by(user):
        message = f"Staff need two-step verification. Turn it on at {settings.SITE_URL}/settings"
        raise Forbidden(message, reason="second_factor_required")


def check(user: User, code: str, *, refusal: type[Invalid | NotSignedIn] = Invalid) -> None:
    """Take one code, if the user has a second factor. Call it outside any transaction, so that a miss stays counted."""
    if not (factor := _confirmed(user).first()):
        return
    if not code.strip():
        raise refusal(_("Type the code from your authenticator app."), field="code", reason="code_required")
    if not _take(factor, code):
        raise refusal(_("That code is wrong, or has been used."), field="code", reason="wrong_code")


def begin(user: User) -> Enrolment:
    """A new secret, which changes nothing until `turn_on` has seen a code made from it."""
    secret = pyotp.random_base32()
    fresh = {"encrypted_secret": encryption.encrypt(secret), "tries": 0}
    factor, is_new = SecondFactor.objects.get_or_create(user=user, defaults=fresh)
    if not (is_new or SecondFactor.objects.filter(pk=factor.pk, confirmed_at=None).update(**fresh)):
        raise Conflict(_("Your second factor is already on."))
    return Enrolment(secret, pyotp.TOTP(secret).provisioning_uri(user.email, issuer_name="Tally"))


def turn_on(current: SignIn, code: str) -> list[str]:
    """Gives the recovery codes, which cannot be shown again."""
    user = current.user
    if not (factor := SecondFactor.objects.filter(user=user, confirmed_at=None).first()):
        raise Conflict(_("No second factor is being set up. Start again."))
    if not _take(factor, code):
        raise Invalid(_("That code is wrong, or has been used."), field="code", reason="wrong_code")
    with transaction.atomic():
        same = SecondFactor.objects.filter(pk=factor.pk, encrypted_secret=factor.encrypted_secret)
        if not same.update(confirmed_at=timezone.now()):
            raise Conflict(_("No second factor is being set up. Start again."))
        user.sign_ins.exclude(pk=current.pk).delete()
        return _new_recovery_codes(factor)


def turn_off(user: User, code: str) -> None:
    """Staff who must have one may do this too, to change phones. They have no powers meanwhile."""
    _access(user)
    check(user, code)
    remove(user)


def remove(user: User) -> None:
    SecondFactor.objects.filter(user=user).delete()


def renew_recovery_codes(user: User, code: str) -> list[str]:
    factor = _access(user)
    check(user, code)
    return _new_recovery_codes(factor)


def recovery_codes_left(user: User) -> int:
    return RecoveryCode.objects.filter(factor__user=user).count()


def _confirmed(user: User) -> QuerySet[SecondFactor]:
    return SecondFactor.objects.filter(user=user, confirmed_at__isnull=False)


def _access(user: User) -> SecondFactor:
    if factor := _confirmed(user).first():
        return factor
    raise Conflict(_("Your second factor is off."))


def _take(factor: SecondFactor, typed: str) -> bool:
    _count_try(factor)
    same, code = SecondFactor.objects.filter(pk=factor.pk), _plain(typed)
    if step := _step_of(factor, code):
        return bool(same.filter(last_step__lt=step).update(last_step=step, tries=0))
    return bool(factor.recovery_codes.filter(code_hash=hash_token(code)).delete()[0] and same.update(tries=0))


def _count_try(factor: SecondFactor) -> None:
    """Six digits are safe only while guesses are few, so the count is a row, which no restart clears."""
    if not settings.RATE_LIMITS:
        return
    if factor.tries >= _FREE_TRIES:
        wait = min(_FIRST_WAIT_SECONDS * 2 ** (factor.tries - _FREE_TRIES), _LONGEST_WAIT_SECONDS)
        if (left := wait - (timezone.now() - factor.tried_at).total_seconds()) > 0:
            raise RateLimited(left)
    # Counted before it is compared, so that guesses sent at once get no more tries.
    unchanged = SecondFactor.objects.filter(pk=factor.pk, tries=factor.tries)
    if not unchanged.update(tries=factor.tries + 1, tried_at=timezone.now()):
        raise RateLimited(1)


def _step_of(factor: SecondFactor, code: str) -> int | None:
    """Which half minute the code is for. A phone's clock may be one off."""
    if not (secret := encryption.decrypt(factor.encrypted_secret)):
        return None
    totp = pyotp.TOTP(secret)
    now = totp.timecode(timezone.now())
    steps = (now + 1, now, now - 1)
    return next((step for step in steps if hmac.compare_digest(totp.generate_otp(step).encode(), code.encode())), None)


@transaction.atomic
def _new_recovery_codes(factor: SecondFactor) -> list[str]:
    codes = [_new_recovery_code() for _code in range(_RECOVERY_CODES)]
    factor.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(factor=factor, code_hash=hash_token(_plain(each))) for each in codes)
    return codes


def _new_recovery_code() -> str:
    groups = ("".join(secrets.choice(_LETTERS) for _letter in range(4)) for _group in range(4))
    return "-".join(groups)


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()
