"""OpenID Connect with Google: the code flow with PKCE, as Authlib does it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple, TypedDict

from django.conf import settings
from django.utils.translation import gettext as _

from accounts.connections import release_connection
from accounts.errors import Forbidden, Invalid, Unavailable
from accounts.text import make_storable

logger = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 10


class Attempt(TypedDict):
    """What is kept for the browser that has left for Google."""

    url: str
    state: str
    nonce: str
    code_verifier: str


class Identity(NamedTuple):
    subject: str
    email: str
    name: str


def is_set_up() -> bool:
    return bool(settings.GOOGLE_CLIENT_ID and settings.GOOGLE_CLIENT_SECRET and settings.GOOGLE_API_BASE)


def redirect_uri() -> str:
    return f"{settings.SITE_URL}/auth/callback"


def begin() -> Attempt:
    with _calling() as client:
        attempt: Attempt = client.create_authorization_url(redirect_uri(), prompt="select_account")
    return attempt


def finish(attempt: Attempt, code: str) -> Identity:
    """Who Google says came back. The token's signature, issuer, audience, expiry and nonce are all checked."""
    with _calling() as client:
        token = client.fetch_access_token(redirect_uri(), code=code, code_verifier=attempt["code_verifier"])
        issuer = client.load_server_metadata()["issuer"]
        expected = {
            "iss": {"essential": True, "values": [issuer, issuer.partition("://")[2]]},  # Google writes it both ways
            "aud": {"essential": True, "value": settings.GOOGLE_CLIENT_ID},
        }
        claims = client.parse_id_token(token, attempt["nonce"], expected) or {}
    subject, email, name = (make_storable(str(claims.get(key) or "")) for key in ("sub", "email", "name"))
    if not (0 < len(subject) <= 255 and 0 < len(email.lower()) <= 254):
        raise _not_confirmed()
    if str(claims.get("email_verified")).lower() != "true":
        raise Forbidden(_("Google has not verified this account's email."), reason="unverified_email")
    return Identity(subject, email.lower(), name[:150])


@contextmanager
def _calling() -> Iterator[Any]:
    if not is_set_up():
        raise Invalid(_("Signing in with Google is not set up on this site."), field="provider")
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError
    from requests import RequestException

    release_connection()
    try:
        yield _client(settings.GOOGLE_API_BASE, settings.GOOGLE_CLIENT_ID, settings.GOOGLE_CLIENT_SECRET)
    except RequestException as error:
        logger.warning("Google did not answer a sign-in: %s", error)
        raise Unavailable(_("Google cannot be reached. Try again shortly.")) from error
    except (AuthlibBaseError, JoseError, ValueError) as error:
        logger.warning("A sign-in with Google was refused: %s", error)
        raise _not_confirmed() from error


@lru_cache(maxsize=1)  # it keeps Google's endpoints and keys
def _client(base: str, client_id: str, client_secret: str) -> Any:
    from authlib.integrations.django_client import OAuth

    return OAuth().register(
        "google",
        client_id=client_id,
        client_secret=client_secret,
        server_metadata_url=f"{base}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "token_endpoint_auth_method": "client_secret_post",
            "default_timeout": _TIMEOUT_SECONDS,
        },
    )


def _not_confirmed() -> Forbidden:
    return Forbidden(_("Google did not confirm who you are. Try again."), reason="not_confirmed")
