"""Django's admin has sessions of its own. Each is tied to a sign-in, so that it is listed and ended with the rest."""

from typing import Any

from django.contrib import auth
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest
from django.utils import timezone

from accounts import second_factor, sign_ins
from accounts.devices import device_of
from accounts.models import SignIn, User

_KEY = "sign_in"


def opened(request: HttpRequest, user: User, **_: Any) -> None:
    closed(request)
    request.session[_KEY] = sign_ins.open_for_admin(user, device_of(request)).pk


def closed(request: HttpRequest, **_: Any) -> None:
    if sign_in_id := request.session.pop(_KEY, None):
        SignIn.objects.filter(pk=sign_in_id).delete()


def user_of(request: HttpRequest) -> User | AnonymousUser:
    user = auth.get_user(request)
    if not isinstance(user, User):
        return AnonymousUser()
    own = user.sign_ins.filter(pk=request.session.get(_KEY, 0), refresh_expires_at__gt=timezone.now())
    if not (current := own.first()) or second_factor.is_owed_by(user):
        return AnonymousUser()
    if current.password_mark != user.get_session_auth_hash():  # they changed it in this session, which Django keeps
        own.update(password_mark=user.get_session_auth_hash())
    sign_ins.note_use(current)
    return user
