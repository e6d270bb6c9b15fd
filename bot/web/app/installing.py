"""What lets a phone keep Tally on its home screen."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe


@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"web/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    described = {
        "name": "Tally",
        "description": _("Say what you spent. Tally keeps count."),
        "id": "/",
        "start_url": "/",
        "display": "standalone",
        "background_color": "#f5f4ef",
        "theme_color": "#f5f4ef",
        "icons": icons,
        "shortcuts": [{"name": _("Chat"), "url": "/#chat"}, {"name": _("Entries"), "url": "/entries"}],
    }
    return JsonResponse(described, content_type="application/manifest+json")


@require_safe
@cache_control(no_cache=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """It is served from the root because it governs only the addresses below its own."""
    return HttpResponse(f'importScripts("{static("web/service-worker.js")}");', content_type="text/javascript")


@require_safe
def offline(request: HttpRequest) -> HttpResponse:
    message = _("Tally cannot be reached. Check your connection and try again.")
    return render(request, "web/error.html", {"message": message})
