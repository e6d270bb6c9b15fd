"""Who may review chats, what each of them is shown, and the log of what they read."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, cast

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db.models import Q
from django.http import HttpRequest
from django.utils.functional import cached_property
from rest_framework.request import Request

from accounts.errors import NotFound
from accounts.models import User
from accounts.text import is_storable
from inbox.masking import MAY_HOLD_A_PHONE, mask, pieces_of_phones, unmask
from inbox.models import ChatMessage, ChatReading, ChatSession, Role

ADMIN = "admin"
COLABORADOR = "colaborador"
# On any other channel, a chat's id is taken for a phone number.
CHANNELS_WITHOUT_PHONES = ("web", "telegram", "terminal")

_ALIAS_MARK = ":~"


@dataclass(frozen=True)
class Viewer:
    user: User
    _pieces: dict[str, set[str]] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def is_admin(self) -> bool:
        return self.user.is_active and (self.user.is_superuser or ADMIN in self._groups)

    @property
    def may_review(self) -> bool:
        return self.is_admin or (self.user.is_active and COLABORADOR in self._groups)

    def sees(self, value: Any) -> Any:
        return value if self.is_admin else mask(value)

    def sees_in(self, session_id: str, value: Any) -> Any:
        """Of a transcript, in which Tally may have repeated part of a phone number as an amount."""
        if self.is_admin:
            return value
        if session_id not in self._pieces:
            said = ChatMessage.objects.filter(session=session_id, role=Role.USER, content__regex=MAY_HOLD_A_PHONE)
            self._pieces[session_id] = set().union(*map(pieces_of_phones, said.values_list("content", flat=True)))
        return mask(value, self._pieces[session_id])

    def means(self, edited: str, original: str) -> str:
        return edited if self.is_admin else unmask(edited, original)

    def id_of(self, session: ChatSession) -> str:
        is_shown = self.is_admin or session.channel in CHANNELS_WITHOUT_PHONES
        return session.pk if is_shown else f"{session.channel}{_ALIAS_MARK}{session.alias}"

    def identifier_of(self, session: ChatSession) -> str:
        identifier = session.user_identifier
        if self.is_admin or (session.channel in CHANNELS_WITHOUT_PHONES and identifier.isdecimal()):
            return identifier
        return str(mask(identifier)) if mask(identifier) != identifier else f"•••••{identifier[-2:]}"

    def name_of(self, user: User | None) -> str:
        return str(self.sees(user.full_name or user.email)) if user else ""

    def log_reading(self, sessions: Iterable[ChatSession], way: str) -> None:
        reader = {"reader": self.user, "reader_email": self.user.email, "way": way}
        ChatReading.objects.bulk_create(
            ChatReading(session_id=session.pk, user_id=session.user_id, **reader) for session in dict.fromkeys(sessions)
        )

    @cached_property
    def _groups(self) -> set[str]:
        return set(self.user.groups.values_list("name", flat=True))


def viewer_of(request: HttpRequest | Request) -> Viewer:
    """One for each request, so that its user's groups are read once."""
    return cast(Viewer, vars(request).setdefault("_viewer", Viewer(cast(User, request.user))))


def access_session(shown_id: str) -> ChatSession:
    """The session that `Viewer.id_of` named."""
    _channel, is_alias, alias = shown_id.partition(_ALIAS_MARK)
    sessions = ChatSession.objects.select_related("user", "claimed_by")
    named = Q(alias=alias) if is_alias else Q(pk=shown_id)
    if is_storable(shown_id) and (session := sessions.filter(named).first()):
        return session
    raise NotFound("No chat session has this id.")


def real_ids(shown_ids: Iterable[str]) -> list[str]:
    parts = [shown_id.partition(_ALIAS_MARK) for shown_id in shown_ids if is_storable(shown_id)]
    aliased = ChatSession.objects.filter(alias__in=[alias for _, is_alias, alias in parts if is_alias])
    return [*(shown_id for shown_id, is_alias, _ in parts if not is_alias), *aliased.values_list("pk", flat=True)]


def create_groups(**_: Any) -> None:
    """After each migration, so that `admin` also gets the permissions of new models."""
    for config in apps.get_app_configs():
        create_permissions(config, verbosity=0)
    Group.objects.get_or_create(name=ADMIN)[0].permissions.add(*Permission.objects.values_list("pk", flat=True))
    reviewing = Permission.objects.filter(codename__in=["view_chatsession", "change_chatsession"])
    Group.objects.get_or_create(name=COLABORADOR)[0].permissions.add(*reviewing)
