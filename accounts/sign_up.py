from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from accounts import invitations, passwords
from accounts.errors import Conflict, Forbidden
from accounts.models import Invitation, User


def check_allowed(invite: str = "") -> Invitation | None:
    """Refuse a sign-up that this site does not allow. Gives the invitation that allows it, if one does."""
    if invite:
        if invitation := invitations.find(invite):
            return invitation
        raise _invitation_gone()
    if settings.SIGNUP == "invite":
        raise Forbidden(_("Signing up needs an invitation. Ask whoever runs this site for one."))
    if settings.SIGNUP == "closed":
        raise Forbidden(_("This site is not taking new accounts."))
    return None


def sign_up(*, email: str, password: str | None, invite: str = "", **profile: str) -> User:
    """With no password, for someone who comes by Google."""
    invitation = check_allowed(invite)
    is_owner = bool(invitation and invitation.makes_owner)
    user = User(email=email, is_staff=is_owner, is_superuser=is_owner, **profile)
    if password is None:
        user.set_unusable_password()
    else:
        user.password = passwords.hashed(password, user)
    try:
        with transaction.atomic():
            if invitation and not invitation.delete()[0]:
                raise _invitation_gone()
            user.save()
    except IntegrityError as error:
        raise Conflict(_("An account with this email already exists."), field="email") from error
    return user


def _invitation_gone() -> Forbidden:
    return Forbidden(_("This invitation has been used or has expired."))
