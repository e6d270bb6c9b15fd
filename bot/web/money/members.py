from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.errors import NotFound
from bot.pipeline import members
from finance.api.base import ID_PARAMETER, MoneyView


class MemberView(MoneyView):
    @extend_schema(
        parameters=[ID_PARAMETER, OpenApiParameter("member_id", int, OpenApiParameter.PATH)], responses={204: None}
    )
    def delete(self, request: Request, id: int, member_id: int) -> Response:
        """Remove a member, who takes their own entries along. Only the book's owner can, and it cannot be undone."""
        if id != self.access.book.pk:
            raise NotFound(_("Your book has nothing with this id."), field="id")
        return self.write(lambda: members.remove(self.access, member_id), status=204)
