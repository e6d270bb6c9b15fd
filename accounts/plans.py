from django.conf import settings
from django.db import models


class Plan(models.TextChoices):
    """In rising order: each plan includes the ones before it."""

    FREE = "free"
    PRO = "pro"
    PREMIUM = "premium"

    def includes(self, other: "Plan") -> bool:
        return Plan.values.index(self) >= Plan.values.index(other)


def default_plan() -> str:
    return settings.DEFAULT_PLAN
