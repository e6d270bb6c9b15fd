import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from accounts.errors import Invalid, TallyError
from bot.channels import terminal
from bot.learning import cases, evaluation
from bot.learning.judging import Verdict
from bot.messages import Reply
from tally import startup


class Command(BaseCommand):
    help = "Score the bot on the evaluation set, or on JSONL files of conversations. It plays them on scratch data."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="in place of the evaluation set")
        parser.add_argument("--kinds", help="only these kinds of case, with commas between them")
        parser.add_argument("--no-model", action="store_true", help="use the parser alone, even if a model is set up")
        parser.add_argument("--min-right", type=float, default=0, metavar="PERCENT", help="fail below this score")
        parser.add_argument("--json", action="store_true", help="print each case's verdict as a line of JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        chosen = [case for path in options["files"] for case in _read(path)]
        startup.migrate()
        chosen = chosen if options["files"] else evaluation.evaluation_set(with_model=not options["no_model"])
        if options["kinds"]:
            chosen = [case for case in chosen if case.kind in options["kinds"].replace(",", " ").split()]
        if not chosen:
            raise CommandError("There is no conversation to play.")
        try:
            verdicts = evaluation.evaluate(chosen, with_model=not options["no_model"])
        except TallyError as error:
            raise CommandError(error.message) from error
        if options["json"]:
            for verdict in verdicts:
                self.stdout.write(json.dumps({"right": verdict.is_right, **asdict(verdict)}, ensure_ascii=False))
        else:
            self._report(chosen, verdicts, with_failures=options["verbosity"] > 0)
        if 100 * sum(verdict.is_right for verdict in verdicts) < options["min_right"] * len(verdicts):
            raise CommandError(f"Fewer than {options['min_right']:g}% are right.")

    def _report(self, played: Sequence[cases.Case], verdicts: Sequence[Verdict], *, with_failures: bool) -> None:
        for verdict in verdicts:
            if with_failures and not verdict.is_right:
                lines = [f"> {said}\n  < {reply}" for said, reply in verdict.transcript]
                story = "\n  ".join([verdict.case_id, *lines, *(f"! {fault}" for fault in verdict.faults)])
                self.stdout.write(terminal.render(Reply(story)))
        for group in ("kind", "locale"):
            totals = Counter(getattr(case, group) for case in played)
            right = Counter(getattr(case, group) for case, each in zip(played, verdicts, strict=True) if each.is_right)
            self.stdout.write(", ".join(f"{name} {right[name]}/{total}" for name, total in sorted(totals.items())))
        if faults := [verdict.model_fault for verdict in verdicts if verdict.model_fault]:
            self.stdout.write(f"The model gave no answer in {len(faults)}: {faults[0]}")
        count, wrong = len(verdicts), sum(verdict.wrote_wrongly for verdict in verdicts)
        self.stdout.write(
            f"{right.total()}/{count} right ({right.total() / count:.1%}), {wrong} with a wrong entry "
            f"({wrong / count:.1%}), {sum(verdict.llm_calls for verdict in verdicts)} model calls"
        )


def _read(path: Path) -> list[cases.Case]:
    try:
        with path.open("rb") as file:
            return cases.read_lines(file)
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
    except Invalid as error:
        raise CommandError(f"{path}: {error.message}") from error
