"""Mixed messages through real processes, while all that they stand on fails in turn. docs/figures.md has the method."""

import os
import random

import pytest

from tests.soak.rig import Rig
from tests.soak.soak import Soak


@pytest.fixture
def soak(tmp_path, capsys):
    def run(seed, messages, *, is_production=True):
        repeat = f"To repeat its script and faults: make soak SOAK_SEED={seed} SOAK_MESSAGES={messages}"
        try:
            with Rig(tmp_path, is_production=is_production) as rig:
                rig.start()
                trial = Soak(rig, seed, messages)
                trial.run()
                complaints = list(trial.complaints())
                with capsys.disabled():
                    print(f"\n{trial.summary()}")
            assert not complaints, "\n".join(complaints[:40])
        except Exception as error:
            error.add_note(f"{repeat}{'' if is_production else ' SOAK=serve_alone'}\nThe logs are in {tmp_path}")
            raise

    return run


def chosen():
    return int(os.environ.get("SOAK_SEED") or random.randrange(10**6)), int(os.environ.get("SOAK_MESSAGES") or 10_000)


@pytest.mark.services
def test_a_few_hundred_messages(soak):
    soak(seed=1, messages=300)


@pytest.mark.soak
def test_in_production(soak):
    soak(*chosen())


@pytest.mark.soak
def test_with_serve_alone(soak):
    soak(*chosen(), is_production=False)
