"""Which user a Google account is. Only Google's id says so, and never an email."""

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from accounts.errors import Conflict, Forbidden
from accounts.google import Identity
from accounts.models import GoogleAccount, User
from accounts.sign_up import sign_up


def find_or_sign_up(identity: Identity, *, invite: str = "", **profile: str) -> User:
    if known := GoogleAccount.objects.select_related("user").filter(subject=identity.subject).first():
        if not known.user.is_active:
            raise Forbidden(_("This account has been deactivated."))
        GoogleAccount.objects.filter(pk=known.pk).update(email=identity.email)
        return known.user
    # An address can change hands, and Tally has not verified the one that the account was made with.
    if User.objects.filter(email=identity.email).exists():
        raise Conflict(
            _("An account with this email already exists. Sign in with its password, then connect Google in Settings."),
            field="email",
        )
    with transaction.atomic():
        user = sign_up(email=identity.email, password=None, full_name=identity.name, invite=invite, **profile)
        connect(user, identity)
    return user


def connect(user: User, identity: Identity) -> None:
    try:
        GoogleAccount.objects.update_or_create(
            user=user, defaults={"subject": identity.subject, "email": identity.email}
        )
    except IntegrityError as error:
        raise Conflict(_("This Google account is connected to another account here.")) from error


def disconnect(user: User) -> None:
    if not user.has_usable_password():
        raise Conflict(_("Set a password first, or you would have no way to sign in."), field="password")
    GoogleAccount.objects.filter(user=user).delete()


def email_of(user: User) -> str | None:
    return GoogleAccount.objects.filter(user=user).values_list("email", flat=True).first()
