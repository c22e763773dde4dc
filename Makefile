PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint demo benchmarks

run: .venv/has-app
	$(BIN)/itt app

# In the order of the folders, the slow browser tests come early, so both cores finish together.
test: compiled
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/has-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# Solves the plans that the demo ships with.
demo: compiled
	$(BIN)/python -m itt_core.demo

benchmarks: compiled .venv/has-benchmarks
	$(BIN)/python -m benchmarks

# Compiles ahead, so that no test or benchmark has to wait for it.
.PHONY: compiled
compiled: .venv/has-dev
	$(BIN)/python -c "import itt_core; itt_core.warm_up()"

$(BIN)/python:
	$(PYTHON) -c "import sys; sys.version_info < (3, 11) and sys.exit('This needs Python 3.11 or later. Try: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter app,$*),,[$*])"
	touch $@
