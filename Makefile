PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

# Tests start many processes, and each would compile Tally again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-services lint lock translations

run: .venv/.run
	$(BIN)/tally serve

test: .venv/.test
	$(BIN)/pytest --numprocesses auto

# The same tests on a PostgreSQL and a Redis of their own, then those that need real programs.
test-services: .venv/.test
	$(BIN)/python -m tests.services $(BIN)/pytest --numprocesses auto --ignore tests/system --ignore tests/bot/language --ignore tests/bot/test_rounds.py
	$(BIN)/pytest --numprocesses 2 -m "services or browser or install"

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings

# After changing a dependency in pyproject.toml.
lock:
	$(PYTHON) -m venv --clear .venv/lock
	.venv/lock/bin/pip install --quiet --editable ".[test,lint,voice,ocr]"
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
	$(PIP) --editable .
	@touch $@

.venv/.test .venv/.lint: .venv/.%: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable ".[$*]"
	@touch $@
