import runpy
import sys
from unittest import mock

import pytest

from tests.environment import clean_environment


@pytest.fixture
def load(tmp_path):
    def load(**environment):
        with mock.patch.dict("os.environ", clean_environment(tmp_path, **environment), clear=True):
            return runpy.run_path(sys.modules["tally.settings"].__file__)

    return load
