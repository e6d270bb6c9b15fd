from subprocess import CalledProcessError
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from tally import benchmarks


class Command(BaseCommand):
    help = "Measure speed and memory beside their baselines, on throwaway data. Fails if a figure misses its target."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "names", nargs="*", metavar="NAME", help=f"By default all: {', '.join(benchmarks.names())}."
        )
        parser.add_argument(
            "--scale", type=float, default=1, help="Multiplies the sizes. Targets are judged from 1 up."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if unknown := set(options["names"]) - set(benchmarks.names()):
            raise CommandError(f"There is no benchmark {min(unknown)}. There are: {', '.join(benchmarks.names())}.")
        if not 0.001 <= options["scale"] <= 2:
            raise CommandError("--scale is from 0.001 to 2.")
        missed = []
        for name in options["names"] or benchmarks.names():
            self.stdout.write(name, self.style.MIGRATE_HEADING)
            try:
                for figure in benchmarks.run(name, options["scale"]):
                    self.stdout.write(f"  {figure}")
                    missed += [figure.name] if figure.misses and options["scale"] >= 1 else []
            except CalledProcessError as error:
                raise CommandError(f"The benchmark {name} failed.") from error
        if missed:
            raise CommandError(f"Missed its target: {'; '.join(missed)}.")
