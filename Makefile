PYTHON ?= python3
BIN = .venv/bin
PARALLEL = --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: demo install test test-postgresql lint fuzz pins

demo: .venv/.run
	$(BIN)/python manage.py demo

# Installs the `gaitweb` command as .venv/bin/gaitweb.
install: .venv/.run
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .

test: .venv/.dev
	$(BIN)/python -m pytest $(PARALLEL) $(ARGS)

# The web tests again on PostgreSQL, and the main path through a real Celery worker.
test-postgresql: .venv/.dev
	$(BIN)/python -m tests.on_postgresql $(PARALLEL) --ignore tests/analysis --ignore tests/benchmarks \
		--ignore tests/operations/processes $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run

# Mutated files against the readers, for FUZZ_S seconds. A finding is saved in build/fuzz.
FUZZ_S ?= 300
fuzz: .venv/.fuzz
	$(BIN)/python -m tests.fuzz_readers build/fuzz -max_total_time=$(FUZZ_S) $(ARGS)

# Pins what pyproject.toml asks for. It needs uv; ARGS=--upgrade moves to newer versions.
pins:
	uv pip compile pyproject.toml $(PIN) --output-file requirements.txt
	uv pip compile pyproject.toml --group test --group lint --constraint requirements.txt $(PIN) \
		--output-file requirements-dev.txt
PIN = --quiet --universal --python-version 3.11 --no-header --no-annotate $(ARGS)

.venv/.run: requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Gaitweb needs Python 3.11 or later. Name one with PYTHON=.")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --disable-pip-version-check --quiet --requirement requirements.txt
	@touch $@

.venv/.dev: .venv/.run requirements-dev.txt
	$(BIN)/pip install --disable-pip-version-check --quiet --requirement requirements-dev.txt
	@touch $@

.venv/.fuzz: .venv/.dev
	$(BIN)/pip install --disable-pip-version-check --quiet 'atheris>=3,<4'
	@touch $@
