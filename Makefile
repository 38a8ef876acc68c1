PYTHON ?= python3
BIN := .venv/bin
# Arguments for the command behind a target, as in: make run ARGS="--port 8001"
ARGS ?=
# Tests spend a third of their time waiting, so three processes fill two cores.
WORKERS ?= 3

.PHONY: run demo test test-full lint bench

run: .venv/installed
	@exec $(BIN)/vatswim serve $(ARGS)

demo: .venv/installed
	@exec $(BIN)/vatswim serve --demo $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest -n $(WORKERS) -m "not cluster and not packaging and not toolchain" $(ARGS)

# What `test` leaves out. It needs PostgreSQL, Redis, nginx, Node, Java and Mono installed.
test-full: .venv/installed-dev
	$(BIN)/pytest -n $(WORKERS) -m "cluster or packaging or toolchain" $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	SWIM_DATA_DIR=.venv/lint $(BIN)/mypy
	$(BIN)/lint-imports
	SWIM_DATA_DIR=.venv/lint $(BIN)/vatswim makemigrations --check --dry-run

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("VATSWIM needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	@touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@
