from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api.authentication import caller
from accounts.api.paging import Paging
from finance.api.shapes import entry_data
from finance.models import Entry


class UserTransactionsView(APIView):
    def get(self, request: Request) -> Response:
        # Through the membership, and not book_of: reading must not create the book.
        entries = Entry.objects.live().with_names().filter(book__memberships__user=caller(request))
        paging = Paging()
        page = paging.paginate_queryset(entries.order_by("-date", "-pk"), request)
        return paging.get_paginated_response([entry_data(entry) for entry in page])
