from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from accounts import passwords, second_factor
from tally.management.users import user_with_email


class Command(BaseCommand):
    help = "Print a one-time link that sets a user's password, and end their sign-ins and API tokens."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument(
            "--remove-second-factor", action="store_true", help="for someone who has lost their recovery codes too"
        )

    def handle(self, *args: Any, email: str, remove_second_factor: bool, **options: Any) -> None:
        user = user_with_email(email)
        if not user.is_active:
            raise CommandError(f"{user.email} is deactivated. Make them active in the admin first.")
        passwords.shut_out(user)
        if remove_second_factor:
            second_factor.remove(user)
        self.stdout.write(f"{user.email} is signed out everywhere. This link works once, for an hour:")
        self.stdout.write(f"  {passwords.reset_link(user)}")
        if second_factor.is_on(user):
            self.stdout.write("It asks for their second factor. If they have lost that, add --remove-second-factor.")
