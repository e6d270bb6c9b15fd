from typing import Any

from rest_framework import serializers

from accounts import regions
from accounts.models import User


def password_field(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=1024, trim_whitespace=False, write_only=True, **options)


def code_field() -> serializers.CharField:
    hint = "For a user with a second factor: the authenticator's code, or a recovery code."
    return serializers.CharField(max_length=40, default="", allow_blank=True, write_only=True, help_text=hint)


class OkSerializer(serializers.Serializer[Any]):
    ok = serializers.BooleanField()


class OwnerSerializer(serializers.Serializer[Any]):
    password = password_field(default="", allow_blank=True, help_text="Needed once the sign-in is an hour old.")


class CredentialsSerializer(serializers.Serializer[Any]):
    email = serializers.EmailField(max_length=254)
    password = password_field()

    def validate_email(self, email: str) -> str:
        if len(email.lower()) > 254:  # some capitals become two characters
            raise serializers.ValidationError("Ensure this field has no more than 254 characters.")
        return email


class SignInSerializer(CredentialsSerializer):
    code = code_field()


class SignUpSerializer(CredentialsSerializer):
    fullName = serializers.CharField(source="full_name", max_length=150)
    nickname = serializers.CharField(max_length=50, required=False, allow_blank=True)
    locale = serializers.ChoiceField(list(regions.REGIONS), required=False)
    timezone = serializers.CharField(required=False, allow_blank=True, validators=[regions.validate_timezone])
    currency = serializers.CharField(required=False, allow_blank=True, validators=[regions.validate_currency])
    invite = serializers.CharField(max_length=100, required=False, allow_blank=True, write_only=True)


class RefreshSerializer(serializers.Serializer[Any]):
    refresh_token = serializers.CharField(max_length=100, default="", help_text="If absent, the cookie's.")


class UserSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    email = serializers.EmailField()
    fullName = serializers.CharField(source="full_name")
    nickname = serializers.CharField()
    locale = serializers.CharField()
    timezone = serializers.CharField()
    currency = serializers.CharField()
    plan = serializers.CharField()
    onboarded = serializers.SerializerMethodField()
    onboarded_at = serializers.DateTimeField(allow_null=True)

    def get_onboarded(self, user: User) -> bool:
        return user.onboarded_at is not None


class MeSerializer(serializers.Serializer[Any]):
    user = UserSerializer()


class SessionSerializer(serializers.Serializer[Any]):
    access_token = serializers.CharField()
    refresh_token = serializers.CharField()
    token_type = serializers.CharField()
    expires_at = serializers.DateTimeField()


class SignedInSerializer(MeSerializer):
    session = SessionSerializer()
    access_token = serializers.CharField()
