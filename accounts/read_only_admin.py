from typing import Any

from django.http import HttpRequest


class ReadOnlyMixin:
    """For the admin of rows that staff may see, and that only Tally's own functions may change."""

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
