from django.apps import AppConfig
from django.db.models.signals import post_migrate


class InboxConfig(AppConfig):
    name = "inbox"

    def ready(self) -> None:
        from inbox import search, staff

        post_migrate.connect(search.install, sender=self)
        post_migrate.connect(staff.create_groups, sender=self)
