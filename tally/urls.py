from django.contrib import admin
from django.urls import include, path, re_path

from accounts.api.envelope import nothing_here
from tally.metrics import metrics

admin.autodiscover()
admin.site.site_header = admin.site.site_title = "Tally"

urlpatterns = [
    # Routes are tried in order, so the busiest come first.
    path("", include("finance.urls")),
    path("", include("bot.web.urls")),
    path("", include("accounts.urls")),
    # Before the admin's own routes, the last of which takes any address.
    path("", include("bot.admin.staff_routes")),
    path("", include("inbox.urls")),
    re_path(r"^admin/(?:chats|check|dashboard|errors|messages|usage|users)(?:/|$)", nothing_here),
    path("admin/", admin.site.urls),
    path("metrics", metrics),
]

handler400 = "accounts.api.envelope.bad_request"
handler403 = "accounts.api.envelope.forbidden"
handler404 = "accounts.api.envelope.not_found"
handler500 = "accounts.api.envelope.server_error"
