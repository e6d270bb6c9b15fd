from datetime import datetime
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils.timezone import now

from accounts import persona, regions
from accounts.plans import Plan, default_plan


class UserManager(BaseUserManager["User"]):
    @classmethod
    def normalize_email(cls, email: str | None) -> str:
        return (email or "").strip().lower()

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=self.normalize_email(username))

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email, **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, **fields, is_staff=True, is_superuser=True)


class User(AbstractBaseUser, PermissionsMixin):
    email = models.EmailField(unique=True)
    full_name = models.CharField(max_length=150, blank=True)
    nickname = models.CharField(max_length=50, blank=True)
    locale = models.CharField(max_length=10, choices=regions.locale_choices, default=regions.DEFAULT_LOCALE)
    timezone = models.CharField(
        max_length=64, blank=True, validators=[regions.validate_timezone], help_text="If empty, the locale's."
    )
    currency = models.CharField(
        max_length=3,
        blank=True,
        validators=[regions.validate_currency],
        help_text="The currency in which their book starts. If empty, the locale's.",
    )
    plan = models.CharField(max_length=10, choices=Plan, default=default_plan)
    unified_balance = models.BooleanField(default=True, help_text="Show spending as one sum, and not by account.")
    assistant_name = models.CharField(max_length=persona.LONGEST_NAME, default=persona.DEFAULT_NAME)
    tone = models.CharField(max_length=15, choices=persona.Tone, default=persona.Tone.NEUTRAL)
    intensity = models.FloatField(
        default=0.5,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text="Of the tone, from 0 to 1.",
    )
    emoji = models.CharField(max_length=10, choices=persona.Emoji, default=persona.Emoji.MIRROR)
    address = models.CharField(max_length=10, choices=persona.Address, default=persona.Address.MIRROR)
    notifications = models.CharField(max_length=10, choices=persona.Notifications, default=persona.Notifications.MEDIUM)
    allows_training = models.BooleanField(default=True, help_text="Their chats, redacted, may go in training files.")
    is_active = models.BooleanField(default=True)
    is_staff = models.BooleanField(default=False, help_text="Can sign in to this admin.")
    date_joined = models.DateTimeField(default=now)
    onboarded_at = models.DateTimeField(null=True, blank=True, help_text="When they finished or skipped onboarding.")

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        constraints = [models.UniqueConstraint(Lower("email"), name="user_email_in_any_case")]

    def save(self, *args: Any, **kwargs: Any) -> None:
        region = regions.REGIONS[self.locale]
        self.email = User.objects.normalize_email(self.email)
        self.timezone = self.timezone or region.timezone
        self.currency = self.currency or region.currency
        super().save(*args, **kwargs)

    def get_short_name(self) -> str:
        return self.nickname or self.full_name.partition(" ")[0]

    def local_time(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.timezone))


class SignIn(models.Model):
    """One signed-in browser or program. Only the tokens' hashes are stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="sign_ins")
    access_hash = models.CharField(max_length=64, unique=True)
    access_expires_at = models.DateTimeField()
    refresh_hash = models.CharField(max_length=64, unique=True)
    refresh_expires_at = models.DateTimeField(db_index=True)
    # All of a sign-in's refresh tokens start alike, which is how a spent one is known when it comes back.
    family_hash = models.CharField(max_length=64, db_index=True, default="")
    spent_hash = models.CharField(max_length=64, blank=True, help_text="Of the refresh token before this one.")
    # Changes with the password, and so ends the sign-ins that the old one opened.
    password_mark = models.CharField(max_length=64)
    is_to_admin = models.BooleanField(default=False, help_text="It stands for a session of Django's admin.")
    user_agent = models.CharField(max_length=300, blank=True)
    address = models.CharField(max_length=45, blank=True)
    created_at = models.DateTimeField(default=now)
    last_used_at = models.DateTimeField(default=now)

    def __str__(self) -> str:
        return f"Sign-in {self.pk}"


class SecondFactor(models.Model):
    """An authenticator app. It counts only once it has been confirmed with a code."""

    user = models.OneToOneField(User, models.CASCADE, related_name="second_factor")
    encrypted_secret = models.TextField()
    confirmed_at = models.DateTimeField(null=True, blank=True)
    last_step = models.BigIntegerField(default=0, help_text="Of the last code taken, so that none works twice.")
    tries = models.PositiveIntegerField(default=0, help_text="Since the last right code.")
    tried_at = models.DateTimeField(default=now)

    def __str__(self) -> str:
        return f"Second factor {self.pk}"


class RecoveryCode(models.Model):
    """Stands in for the authenticator once, and is deleted when used."""

    factor = models.ForeignKey(SecondFactor, models.CASCADE, related_name="recovery_codes")
    code_hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Recovery code {self.pk}"


class GoogleAccount(models.Model):
    user = models.OneToOneField(User, models.CASCADE, related_name="google_account")
    subject = models.CharField(max_length=255, unique=True, help_text="Google's id, which outlasts a change of email.")
    email = models.EmailField()
    created_at = models.DateTimeField(default=now)

    def __str__(self) -> str:
        return self.email


class ApiToken(models.Model):
    """Lets a program act for a user until it is revoked. Only its hash is stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100)
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    ends_with = models.CharField(max_length=4, editable=False, help_text="To tell which token a program holds.")
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=now)
    last_used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name


class Invitation(models.Model):
    """A one-time right to sign up. It is deleted when used."""

    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    note = models.CharField(max_length=100, blank=True, help_text="Who it is for.")
    makes_owner = models.BooleanField(default=False, editable=False)
    expires_at = models.DateTimeField(editable=False)

    def __str__(self) -> str:
        return self.note or f"Invitation {self.pk}"


class IdempotentRequest(models.Model):
    """A write that came with an Idempotency-Key, and the answer that its repeats get."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(null=True, blank=True)
    body = models.TextField(blank=True)
    headers = models.JSONField(default=dict, blank=True)
    created_at = models.DateTimeField(default=now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="idempotency_key_once")]

    def __str__(self) -> str:
        return self.key


class ChannelLink(models.Model):
    """Says that a person on a chat channel is this user."""

    user = models.ForeignKey(User, models.CASCADE, related_name="channel_links")
    channel = models.CharField(max_length=20)
    external_id = models.CharField(max_length=150, help_text="The person's id on that channel.")
    name = models.CharField(max_length=100, blank=True, help_text="What they called themselves there.")
    created_at = models.DateTimeField(default=now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["channel", "external_id"], name="one_user_per_sender")]

    def __str__(self) -> str:
        return f"{self.channel}:{self.external_id}"


class LinkCode(models.Model):
    """Joins a user and a chat. One from the web starts with its user, and one from a chat with that chat."""

    code = models.CharField(max_length=8, unique=True)
    user = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="link_codes")
    channel = models.CharField(max_length=20)
    external_id = models.CharField(max_length=150, blank=True, db_index=True)
    name = models.CharField(max_length=100, blank=True, help_text="What the chat's person calls themselves.")
    number = models.CharField(max_length=4, blank=True, help_text="Shown in the chat that made the code.")
    tries = models.PositiveSmallIntegerField(default=0, help_text="At the number.")
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Link code {self.pk}"
