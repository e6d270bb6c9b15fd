from django.templatetags.static import static
from django.urls import path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerView

from bot.web import chat, connect, exports, files, health, imports, links, pages, signed_out, stream, tools, webhooks
from bot.web.mcp.view import McpView
from bot.web.onboarding import views as onboarding

urlpatterns = [
    path("", pages.chat, name="chat"),
    path("signin", signed_out.sign_in, name="sign-in"),
    path("signup", signed_out.sign_up, name="sign-up"),
    path("favicon.ico", RedirectView.as_view(url=static("web/logo.svg"))),
    path("health", health.health),
    path("chat", chat.ChatView.as_view()),
    path("chat/stream", stream.StreamView.as_view()),
    path("chat/upload", files.UploadView.as_view()),
    path("chat/files/<uuid:id>", files.AttachmentView.as_view()),
    path("api/transactions/<int:id>/receipt", files.ReceiptView.as_view()),
    path("chat/history", chat.HistoryView.as_view()),
    path("api/schema", SpectacularJSONAPIView.as_view(), name="schema"),
    path("api/docs", SpectacularSwaggerView.as_view(url_name="schema")),
    path("api/exports/<str:kind>", exports.ExportView.as_view()),
    path("mcp", McpView.as_view()),
    path("api/tools", tools.ToolListView.as_view()),
    path("api/tools/<str:name>", tools.ToolCallView.as_view()),
    path("api/confirmations/<uuid:confirmation_id>", tools.ConfirmationView.as_view()),
    path("imports", imports.page, name="imports"),
    path("api/imports", imports.ImportsView.as_view()),
    path("api/imports/<int:id>", imports.ImportView.as_view()),
    path("api/imports/<int:id>/confirm", imports.ConfirmImportView.as_view()),
    path("api/imports/<int:id>/subscriptions/<int:position>", imports.SubscribeView.as_view()),
    path("auth/onboarding", onboarding.OnboardingView.as_view()),
    path("api/users/context", onboarding.ContextView.as_view()),
    path("auth/create-link-token", links.CreateLinkTokenView.as_view()),
    path("auth/link-status", links.LinkStatusView.as_view()),
    path("auth/link-channel", links.LinkChannelView.as_view()),
    path("auth/unlink-channel", links.UnlinkChannelView.as_view()),
    path("auth/link-code-status/<str:code>", links.LinkCodeStatusView.as_view()),
    path("connect", connect.chats, name="chats"),
    path("connect/<str:code>", connect.connect),
    path("connect/<str:code>/api", links.LinkCodeStatusView.as_view()),
    path("telegram/webhook", webhooks.telegram_webhook),
    path("whatsapp/webhook", webhooks.whatsapp_webhook),
]
