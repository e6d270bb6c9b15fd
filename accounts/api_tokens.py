"""Tokens that let a program act for a user until they are revoked."""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import outages
from accounts.errors import Conflict, NotFound
from accounts.models import ApiToken, User
from accounts.prepared import prepared
from accounts.tokens import hash_token, new_token

MOST = 50
_USE_PRECISION = timedelta(minutes=1)  # or each read would be a write


def is_api_token(token: str) -> bool:
    return token.startswith("tally_pt_")


@transaction.atomic
def create(user: User, name: str, *, read_only: bool = False) -> tuple[ApiToken, str]:
    """The row, and the token itself, which nothing can show again."""
    if user.api_tokens.count() >= MOST:
        raise Conflict(_("You already have %(most)d API tokens. Revoke one first.") % {"most": MOST}, limit=MOST)
    token = new_token("pt")
    row = user.api_tokens.create(name=name, read_only=read_only, token_hash=hash_token(token), ends_with=token[-4:])
    return row, token


def access(user: User, token_id: int) -> ApiToken:
    if row := user.api_tokens.filter(pk=token_id).first():
        return row
    raise NotFound(_("You have no such API token."), field="id")


def revoke(user: User, token_id: int) -> None:
    access(user, token_id).delete()


def use(token: str) -> ApiToken | None:
    """The token's row with its user, if both are still in force."""
    row = _with_hash(hash_token(token)).first()
    now = timezone.now()
    if row and (not row.last_used_at or now - row.last_used_at >= _USE_PRECISION):
        with outages.skipped_if_full():
            ApiToken.objects.filter(pk=row.pk).update(last_used_at=now)
    return row


@prepared
def _with_hash(token_hash: str) -> QuerySet[ApiToken]:
    return ApiToken.objects.select_related("user").filter(token_hash=token_hash, user__is_active=True)
