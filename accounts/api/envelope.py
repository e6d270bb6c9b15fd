"""Every error leaves in one shape: {"ok": false, "error": {code, message, details}}."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import Any, NoReturn

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig
from django.db import DataError
from django.db import Error as DatabaseError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response

from accounts import outages
from accounts.errors import Forbidden, Invalid, NotFound, NotSignedIn, TallyError, TooLarge

_View = Callable[[HttpRequest], HttpResponse]


def error_response(error: TallyError, status: int | None = None) -> HttpResponse:
    """For a plain Django view."""
    return JsonResponse({"ok": False, "error": error.as_dict()}, status=status or error.status, headers=_headers(error))


def refusal(error: TallyError, status: int | None = None) -> Response:
    """The same, for a view of the REST framework."""
    return Response({"ok": False, "error": error.as_dict()}, status or error.status, headers=_headers(error))


def _headers(error: TallyError) -> dict[str, str]:
    if isinstance(error, NotSignedIn):
        return {"WWW-Authenticate": "Bearer"}
    return {"Retry-After": str(wait)} if (wait := error.details.get("retry_after")) else {}


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """The REST framework's handler. What it leaves goes to `server_error`."""
    match error:
        case TallyError():
            return refusal(error)
        case exceptions.ValidationError():
            return refusal(as_invalid(error.detail))
        case exceptions.NotAuthenticated():
            return refusal(NotSignedIn(_("Sign in first.")))
        case exceptions.PermissionDenied():
            return refusal(Forbidden(str(error.detail)))
        case exceptions.NotFound() | Http404():
            return refusal(NotFound(_("There is nothing at this address.")))
        case exceptions.APIException():
            return refusal(Invalid(str(error.detail), field="request"), error.status_code)
    return None


def as_invalid(faults: Any) -> Invalid:
    """The first of a serializer's errors."""
    field, message = _first_fault(faults)
    return Invalid(message, field=field or "body")


def _first_fault(detail: Any, path: tuple[str, ...] = ()) -> tuple[str, str]:
    if isinstance(detail, dict):
        key, inner = next(iter(detail.items()))
        return _first_fault(inner, path if key == "non_field_errors" else (*path, str(key)))
    if isinstance(detail, list):
        return _first_fault(next(filter(None, detail)), path)
    return ".".join(path), str(detail)


def only_get(view: _View) -> _View:
    """For a plain JSON view. Django's `require_safe` has no body, and the CSRF check would answer before it."""

    @csrf_exempt
    @wraps(view)
    def checked(request: HttpRequest) -> HttpResponse:
        return view(request) if request.method in ("GET", "HEAD") else wrong_method("GET", "HEAD")

    return checked


def wrong_method(*allowed: str) -> HttpResponse:
    response = error_response(Invalid(f"This address takes {' or '.join(allowed)}.", field="request"), status=405)
    response["Allow"] = ", ".join(allowed)
    return response


@csrf_exempt
def nothing_here(request: HttpRequest) -> NoReturn:
    """For the addresses near a JSON route that the admin would otherwise answer with its login page."""
    raise Http404


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        return answer(request, TooLarge(settings.DATA_UPLOAD_MAX_MEMORY_SIZE))
    if isinstance(exception, DisallowedHost):
        return answer(request, Invalid(_("Tally does not answer to this name. Set APP_BASE_URL."), field="Host"))
    return answer(request, Invalid(_("The request could not be read."), field="request"))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return answer(request, Forbidden(_("You are not allowed to do this.")))


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return answer(request, Forbidden(f"CSRF Failed: {reason}"))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return answer(request, NotFound(_("There is nothing at this address.")))


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), DataError):
        return answer(request, Invalid(_("The request could not be read."), field="request"))
    if isinstance(error := sys.exception(), DatabaseError):
        return answer(request, outages.refusal(error))
    return answer(request, TallyError(_("Something went wrong on our side.")))


def answer(request: HttpRequest, error: TallyError) -> HttpResponse:
    """A page for a browser, and the envelope for everyone else."""
    if request.get_preferred_type(["application/json", "text/html"]) == "text/html":
        return HttpResponse(render_to_string("web/error.html", {"message": error.message}), status=error.status)
    return error_response(error)
