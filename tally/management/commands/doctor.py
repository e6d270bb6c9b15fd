from typing import Any

from django.core.management import BaseCommand, CommandError

from tally import checkup


class Command(BaseCommand):
    help = "Check the database, Redis, the workers, Telegram and every ledger, and say how to mend each fault."

    def handle(self, *args: Any, **options: Any) -> None:
        count = 0
        for name, faults in checkup.run():
            self.stdout.write(self.style.ERROR(f"FAULT  {name}") if faults else self.style.SUCCESS(f"ok     {name}"))
            for fault in faults:
                self.stdout.write(f"       {fault}")
            count += len(faults)
        if count:
            raise CommandError(f"Faults found: {count}.")
