from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tally import benchmarks


@pytest.mark.long  # it starts a whole Tally of its own, and so is slow
def test_every_benchmark_runs_on_data_of_its_own():
    call_command("benchmark", "--scale", "0.002", stdout=(out := StringIO()))

    assert "Import 200 rows" in out.getvalue()


def test_a_missed_target_fails_the_command(monkeypatch):
    monkeypatch.setattr(benchmarks, "run", lambda name, scale: [benchmarks.Figure("Growth", 13, "times", at_most=12)])

    with pytest.raises(CommandError, match="Missed its target: Growth"):
        call_command("benchmark", "statements", stdout=StringIO())
