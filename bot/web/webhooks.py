"""Plain Django views: they are the busiest path, and need nothing that the REST framework adds."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt

from accounts.api.envelope import error_response, wrong_method
from accounts.api.parsing import load_object
from accounts.errors import Forbidden, Invalid, TooLarge
from bot.channels import telegram, whatsapp
from bot.pipeline.own_whatsapp import events
from bot.pipeline.receive import receive
from bot.pipeline.telegram import receive_update


@csrf_exempt
def telegram_webhook(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return wrong_method("POST")
    if not telegram.is_authentic(request.headers):
        return error_response(Forbidden("The webhook's secret is wrong, or TELEGRAM_SECRET is not set."))
    try:
        receive_update(load_object(request.body))
    except Invalid as error:
        return error_response(error)
    return JsonResponse({"ok": True})


@csrf_exempt
def whatsapp_webhook(request: HttpRequest) -> HttpResponse:
    if request.method == "GET":
        if (challenge := whatsapp.answer_challenge(request.GET)) is None:
            return error_response(Forbidden("The verify token is wrong, or WHATSAPP_VERIFY_TOKEN is not set."))
        return HttpResponse(challenge, content_type="text/plain; charset=utf-8")
    if request.method != "POST":
        return wrong_method("GET", "POST")
    limit = settings.BODY_LIMITS["/whatsapp/webhook"]
    if len(body := request.read(limit + 1)) > limit:  # request.body would stop at the limit of other routes
        return error_response(TooLarge(limit))
    if not whatsapp.is_authentic(request.headers, body):
        return error_response(Forbidden("The signature is wrong, or WHATSAPP_APP_SECRET is not set."))
    try:
        payload = load_object(body)
    except Invalid as error:
        return error_response(error)
    for event in whatsapp.read_webhook(payload):
        receive(event)
    return JsonResponse({"ok": True})


@csrf_exempt
def waha_webhook(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return wrong_method("POST")
    limit = settings.BODY_LIMITS["/waha/webhook"]
    if len(body := request.read(limit + 1)) > limit:
        return error_response(TooLarge(limit))
    try:
        event = load_object(body)  # first, since each session has a secret of its own
    except Invalid as error:
        return error_response(error)
    if not (paired := events.signer(event, body, request.headers.get("X-Webhook-Hmac", ""))):
        return error_response(Forbidden("The signature is wrong, or the session is not known."))
    events.receive(paired, event)
    return JsonResponse({"ok": True})


# Most requests are these, so the server takes a shorter way to them. Neither may stream, or wait on a turn.
BUSIEST: dict[str, Callable[[HttpRequest], HttpResponse]] = {
    "/telegram/webhook": telegram_webhook,
    "/whatsapp/webhook": whatsapp_webhook,
}
