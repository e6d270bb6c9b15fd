"""Plain Django views: they are the busiest path, and need nothing that the REST framework adds."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt

from accounts.api.envelope import error_response
from accounts.api.parsing import load_object
from accounts.errors import Forbidden, Invalid
from bot.channels import telegram
from bot.pipeline.telegram import receive_update


@csrf_exempt
def telegram_webhook(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return error_response(Invalid("Only POST is allowed.", field="request"), status=405)
    if not telegram.is_authentic(request.headers):
        return error_response(Forbidden("The webhook's secret is wrong, or TELEGRAM_SECRET is not set."))
    try:
        receive_update(load_object(request.body))
    except Invalid as error:
        return error_response(error)
    return JsonResponse({"ok": True})
