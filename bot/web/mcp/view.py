from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts import rate_limits
from accounts.api.authentication import bearer_token, caller, is_read_only
from accounts.errors import NotSignedIn
from bot.web.negotiation import AnyAccept
from finance import books
from finance.access import Access, Actor

_REQUESTS = rate_limits.Limit(600, seconds=60)  # each tool has its own limits too


@extend_schema(exclude=True)  # JSON-RPC describes itself
class McpView(APIView):
    """A view like any other, so that hosts, CORS, tokens and the body's limit are checked as everywhere."""

    content_negotiation_class = AnyAccept  # the SDK judges Accept

    def perform_authentication(self, request: Request) -> None:
        # With no cookies, a page on another origin has nothing to ride on.
        if not bearer_token(request):
            raise NotSignedIn("Send an API token as `Authorization: Bearer`. Make one in Settings.")
        super().perform_authentication(request)

    def post(self, request: Request) -> HttpResponse:
        from bot.web.mcp import server

        user = caller(request)
        rate_limits.enforce(f"mcp:{user.pk}", _REQUESTS)
        # Tally cannot see what the client's model has read, so whatever that saves may hold someone else's words.
        actor = Actor(user, source="mcp", read_only=is_read_only(request), after_outside=True)
        return server.respond(request, Access(actor, books.book_of(user), timezone.now()))
