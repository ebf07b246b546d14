PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo check lint test quick bench

demo: $(VENV)/with-plot
	$(BIN)/wkserver solve examples/small.json
	$(BIN)/wkserver verify

check: lint test

lint: $(VENV)/with-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

test: $(VENV)/with-test
	$(BIN)/pytest -q -n 2 $(TESTS)

quick: $(VENV)/with-test
	$(BIN)/pytest -q -n 2 -m "not slow"

bench: $(VENV)/with-bench
	$(BIN)/python -m benchmarks $(TRACE)

# The environment, with one extra of pyproject.toml installed.
$(VENV)/with-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
