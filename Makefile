PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo check lint test quick bench docs index claims vectors mutants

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
	$(BIN)/pytest -q -n 2 --dist worksteal

quick: $(VENV)/with-test
	$(BIN)/pytest -q -n 2 -m "not slow"

bench: $(VENV)/with-bench
	$(BIN)/python -m benchmarks $(TRACE) $(if $(TRACES),--traces "$(TRACES)")

docs: $(VENV)/with-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "The site is in build/site/index.html."

index: $(VENV)/with-test
	$(BIN)/python -m manual.paper_index > docs/paper-index.new
	mv docs/paper-index.new docs/paper-index.md

claims: index
	$(BIN)/python -m wkserver_proofs.catalogue > docs/claims.new
	mv docs/claims.new docs/claims.md

vectors: $(VENV)/with-test
	$(BIN)/python -m wkserver_authoring

mutants: $(VENV)/with-mutants
	PYTHONHASHSEED=0 PYTHONWARNINGS=ignore $(BIN)/python -m mutation $(ONLY)

# The environment, with one extra of pyproject.toml installed.
$(VENV)/with-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
