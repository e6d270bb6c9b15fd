import subprocess
import sys

from tests.environment import clean_environment

HEAVY = {
    *("PIL", "authlib", "cryptography", "icalendar", "mcp", "numpy", "openai", "pandas", "prometheus_client"),
    *("psycopg", "pypdfium2", "python_calamine", "redis", "segno", "sklearn", "talib", "xlsxwriter", "yfinance"),
}
START = """
import sys, tally.asgi, tally.urls, tally.management.commands.serve
from bot.pipeline.warm_up import warm_up
warm_up()
print(*sys.modules)
"""


def test_a_server_on_sqlite_starts_with_no_heavy_library(tmp_path):
    environment = clean_environment(tmp_path)

    loaded = subprocess.run([sys.executable, "-c", START], env=environment, capture_output=True, text=True, check=True)

    assert "bot.pipeline.turns" in loaded.stdout
    assert not HEAVY & set(loaded.stdout.split())
