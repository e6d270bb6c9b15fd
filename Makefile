PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile --constraint constraints.txt

# Tests start many processes, and each would compile Tally again.
unexport PYTHONDONTWRITEBYTECODE

# The tests whose SQL, locks or transactions differ most between the two databases.
ON_POSTGRESQL := $(addprefix tests/, \
	accounts/test_prepared.py bot/pipeline/test_turns.py finance/markets/test_conservation.py finance/test_ledger.py)

.PHONY: run test-collect test test-services test-postgresql test-long soak lint lock translations

run: .venv/.run
	$(BIN)/tally serve

test: .venv/.test
	$(BIN)/pytest --numprocesses auto --dist worksteal

# Compiles the tests and their imports once, where several runs at once would each do it.
test-collect: .venv/.test
	$(BIN)/pytest --collect-only --quiet --quiet >/dev/null

# Those that need real programs: PostgreSQL, Redis and Chromium.
test-services: .venv/.test
	$(BIN)/pytest -m "(services or browser or install) and not long" tests/soak tests/system

# On a PostgreSQL and a Redis of their own.
test-postgresql: .venv/.test
	$(BIN)/python -m tests.services $(BIN)/pytest $(ON_POSTGRESQL)

# What CI has no time for: the further cases, and then the other tests on PostgreSQL.
test-long: .venv/.test
	$(BIN)/pytest --numprocesses auto --dist worksteal -m long
	$(BIN)/python -m tests.services $(BIN)/pytest --numprocesses auto --ignore tests/system --ignore tests/bot/language

# SOAK_SEED is random and SOAK_MESSAGES is 10000, unless they are set. SOAK=serve_alone runs it on SQLite.
soak: .venv/.test
	$(BIN)/pytest -m soak -k $(or $(SOAK),production) tests/soak

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings

# After changing a dependency in pyproject.toml. Use the oldest Python that Tally supports, or a pin may exclude it.
lock:
	$(PYTHON) -m venv --clear .venv/lock
	.venv/lock/bin/pip install --quiet --editable ".[markets,test,lint,voice,ocr]"
	.venv/lock/bin/pip freeze --exclude-editable > constraints.txt
	rm -r .venv/lock

# After changing a page's text, and again after translating it. Needs GNU gettext.
translations: .venv/.run
	$(BIN)/python -m django makemessages --settings tests.settings --locale es --no-location --no-obsolete --ignore tests
	msgfmt --check --output-file tally/locale/es/LC_MESSAGES/django.mo tally/locale/es/LC_MESSAGES/django.po

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Tally needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable ".[markets]"
	@touch $@

.venv/.test: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable ".[markets,test]"
	@touch $@

.venv/.lint: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable ".[markets,test,lint]"
	@touch .venv/.test $@
