from django.core.management import CommandError

from accounts.models import User


def user_with_email(email: str) -> User:
    """The one that a command's argument names."""
    if user := User.objects.filter(email=User.objects.normalize_email(email)).first():
        return user
    raise CommandError(f"No user has the email {email}.")
