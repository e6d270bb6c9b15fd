from django.templatetags.static import static
from django.urls import include, path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularSwaggerSplitView

from bot.web import health, schema, webhooks
from bot.web.mcp.view import McpView
from bot.web.onboarding import views as onboarding

urlpatterns = [
    # Routes are tried in order, so the busiest come first.
    path("telegram/webhook", webhooks.telegram_webhook),
    path("whatsapp/webhook", webhooks.whatsapp_webhook),
    path("waha/webhook", webhooks.waha_webhook),
    path("", include("bot.web.chat.urls")),
    path("", include("bot.web.tools.urls")),
    path("", include("bot.web.money.urls")),
    path("", include("bot.web.account.urls")),
    path("", include("bot.web.app.urls")),
    path("", include("bot.web.assistant.urls")),
    path("favicon.ico", RedirectView.as_view(url=static("web/logo.svg"))),
    path("health", health.health),
    path("api/schema", schema.document, name="schema"),
    path("api/docs", SpectacularSwaggerSplitView.as_view(url_name="schema", template_name="web/api_docs.html")),
    path("mcp", McpView.as_view()),
    path("auth/onboarding", onboarding.OnboardingView.as_view()),
    path("api/users/context", onboarding.ContextView.as_view()),
]
