"""Google's OpenID Connect: discovery, keys and the token endpoint. `approve` plays the person at the consent page."""

import base64
import hashlib
import secrets
import time
from functools import cache
from urllib.parse import parse_qsl, urlencode, urlsplit

from tests.fakes.server import LocalServer


@cache
def _key(owner):
    from joserfc.jwk import RSAKey

    return RSAKey.generate_key(2048, {"kid": "key-1"})


class FakeGoogle(LocalServer):
    def __init__(self):
        super().__init__()
        self.client_id, self.client_secret = f"{secrets.token_hex(6)}.apps.example", "google-client-secret"
        self.settings = {
            "GOOGLE_CLIENT_ID": self.client_id,
            "GOOGLE_CLIENT_SECRET": self.client_secret,
            "GOOGLE_API_BASE": self.url,
        }
        self.outage = None  # a status and a body, given to every request
        self.signer = "google"
        self._grants = {}

    def approve(self, url, **claims):
        """The address to which the browser is sent back."""
        asked = dict(parse_qsl(urlsplit(url).query))
        assert url.startswith(f"{self.url}/o/oauth2/v2/auth?")
        assert (asked["client_id"], asked["response_type"]) == (self.client_id, "code")
        assert (asked["scope"], asked["code_challenge_method"]) == ("openid email profile", "S256")
        self._grants[code := secrets.token_urlsafe()] = (asked, claims)
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def respond(self, path, payload):
        match path:
            case _ if self.outage:
                return self.outage
            case "/.well-known/openid-configuration":
                return 200, {
                    "issuer": self.url,
                    "authorization_endpoint": f"{self.url}/o/oauth2/v2/auth",
                    "token_endpoint": f"{self.url}/token",
                    "jwks_uri": f"{self.url}/certs",
                    "id_token_signing_alg_values_supported": ["RS256"],
                }
            case "/certs":
                return 200, {"keys": [_key("google").as_dict(private=False)]}
            case "/token":
                return self._token(payload)
        return 404, {"error": "not_found"}

    def _token(self, form):
        from joserfc import jwt

        if (form.get("client_id"), form.get("client_secret")) != (self.client_id, self.client_secret):
            return 401, {"error": "invalid_client", "error_description": "Unauthorized"}
        asked, claims = self._grants.pop(form.get("code"), ({}, {}))
        verifier = form.get("code_verifier", "")
        challenge = base64.urlsafe_b64encode(hashlib.sha256(verifier.encode()).digest()).rstrip(b"=").decode()
        is_right = (asked.get("code_challenge"), asked.get("redirect_uri")) == (challenge, form.get("redirect_uri"))
        if not (is_right and form.get("grant_type") == "authorization_code" and 43 <= len(verifier) <= 128):
            return 400, {"error": "invalid_grant", "error_description": "Bad Request"}
        now = int(time.time())
        claims = {
            **{"iss": self.url, "aud": self.client_id, "iat": now, "exp": now + 3600, "nonce": asked["nonce"]},
            **{"sub": "108", "email": "gabi@example.com", "email_verified": True, "name": "Gabi Prueba"},
            **claims,
        }
        id_token = jwt.encode({"alg": "RS256", "kid": "key-1"}, claims, _key(self.signer))
        return 200, {"access_token": "ya29.x", "id_token": id_token, "expires_in": 3599, "token_type": "Bearer"}
