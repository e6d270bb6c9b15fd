from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in, user_logged_out


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from accounts import admin_sessions

        user_logged_in.connect(admin_sessions.opened)
        user_logged_out.connect(admin_sessions.closed)
