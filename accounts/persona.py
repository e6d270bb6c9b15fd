"""How a user wants their assistant to talk."""

from django.db import models

DEFAULT_NAME = "Gus"
LONGEST_NAME = 30


class Tone(models.TextChoices):
    NEUTRAL = "neutral"
    FRIENDLY = "friendly"
    SERIOUS = "serious"
    MOTIVATIONAL = "motivational"
    STRICT = "strict"


class Notifications(models.TextChoices):
    NONE = "none"
    LIGHT = "light"
    MEDIUM = "medium"
    INTENSE = "intense"


class Emoji(models.TextChoices):
    MIRROR = "mirror", "As they write"
    NONE = "none"
    LIGHT = "light"
    MODERATE = "moderate"


class Address(models.TextChoices):
    MIRROR = "mirror", "As they write"
    TU = "tu", "Tú"
    USTED = "usted"
