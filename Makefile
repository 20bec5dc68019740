PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
# The tests start a hundred processes, and each would compile the product again.
unexport PYTHONDONTWRITEBYTECODE
# One resolution for every platform and every Python from 3.11. The header could name an index.
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-header --no-annotate
TEMPLATES = $(shell find templates -name '*.html')

.PHONY: run test coverage lint format bench bench-forecast load-test setup setup-dev lock

run: setup
	@exec $(BIN)/fueleu serve --demo

# `make test ALL=1` adds the tests that start the whole product, with servers and a browser.
test: setup-dev
	$(PYTEST) $(if $(ALL),,--ignore tests/product)

# Every test. Fails below the floor in pyproject.toml.
coverage: setup-dev
	$(PYTEST) --cov

lint: export FUELEU_DATA_DIR = .venv/lint-data
lint: setup-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/djade --check $(TEMPLATES)
	$(BIN)/djhtml --check --tabwidth 2 templates
	$(BIN)/djlint templates
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/fueleu makemigrations --check --dry-run

# djade's status is 1 when it has changed a file.
format: setup-dev
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .
	@$(BIN)/djade $(TEMPLATES) || true
	$(BIN)/djhtml --tabwidth 2 templates

bench: setup-dev
	$(BIN)/python -m benchmarks $(DATABASES)

bench-forecast: setup-dev
	$(BIN)/python -m benchmarks.forecast

load-test: setup-dev
	$(BIN)/python -m benchmarks.eu_fleet

# What running needs.
setup: .venv/installed-run

# That, and the tools for tests and checks.
setup-dev: .venv/installed-dev

# Remakes the lock files after a change to pyproject.toml, and keeps each pin that still fits.
# To raise pins: make lock UPGRADE="--upgrade-package django", or UPGRADE=--upgrade for all.
lock: | $(BIN)/pip
	$(INSTALL) "uv~=0.13"
	$(COMPILE) $(UPGRADE) --extra dev --output-file requirements/dev.txt
	$(COMPILE) --constraints requirements/dev.txt --output-file requirements/run.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name it with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed-run: pyproject.toml requirements/run.txt | $(BIN)/pip
	@echo "Installing the Python packages. The first time takes a minute or two."
	$(INSTALL) --requirement requirements/run.txt
	$(INSTALL) --no-deps --editable .
	@touch $@

.venv/installed-dev: .venv/installed-run requirements/dev.txt
	@echo "Installing the tools for tests and checks."
	$(INSTALL) --requirement requirements/dev.txt
	@touch $@
