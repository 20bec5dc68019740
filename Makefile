PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench load-test setup

run: setup
	@exec $(BIN)/fueleu serve --demo

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: export FUELEU_DATA_DIR = .venv/lint-data
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/fueleu makemigrations --check --dry-run

bench: setup
	$(BIN)/python -m benchmarks $(DATABASES)

load-test: setup
	$(BIN)/python -m benchmarks.eu_fleet

setup: .venv/installed

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name it with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing the Python packages. The first time takes a minute or two."
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@
