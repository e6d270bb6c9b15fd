from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from rest_framework import serializers

from finance.periods import YEARS, YEARS_RULE


class MomentField(serializers.DateTimeField):
    """An ISO 8601 time. One with no offset is in the caller's zone."""

    def enforce_timezone(self, value: datetime) -> Any:
        if value.year not in YEARS:
            raise serializers.ValidationError(f"{YEARS_RULE}.")
        caller = self.context.get("user") or self.context["request"].user  # a socket's frame has no request
        zone = value.tzinfo or ZoneInfo(caller.timezone)
        return value.replace(tzinfo=zone).astimezone(UTC)
