"""One-time links that allow a sign-up: the owner's, and those that staff hand out."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from accounts.models import Invitation, User
from accounts.tokens import hash_token, new_token

_LIFETIME = timedelta(days=7)


def issue(invitation: Invitation) -> str:
    """Save the invitation and give its link, which cannot be shown again."""
    token = new_token("iv")
    invitation.token_hash = hash_token(token)
    invitation.expires_at = timezone.now() + _LIFETIME
    invitation.save()
    return f"{settings.SITE_URL}/signup?invite={token}"


def invite_owner() -> str | None:
    """A link that creates the owner, while there is no staff. It replaces any earlier one."""
    Invitation.objects.filter(makes_owner=True).delete()
    return None if _has_staff() else issue(Invitation(makes_owner=True, note="The owner"))


def find(token: str) -> Invitation | None:
    """The invitation with this token, if it can be used now."""
    found = Invitation.objects.filter(token_hash=hash_token(token), expires_at__gt=timezone.now()).first()
    if found and found.makes_owner:
        return None if _has_staff() else found
    return None if settings.SIGNUP == "closed" else found


def purge_expired() -> None:
    Invitation.objects.filter(expires_at__lte=timezone.now()).delete()


def _has_staff() -> bool:
    return User.objects.filter(is_staff=True).exists()
