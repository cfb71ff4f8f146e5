PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
LOWEST ?= $(VENV)/lowest

.PHONY: demo test test-quick test-lowest lint reference figures benchmarks

demo: $(VENV)/installed
	$(BIN)/gridsim run scenarios/germany.yaml

test: $(VENV)/installed-dev
	$(BIN)/pytest -n auto

# All but the slow tests, which tests/conftest.py lists.
test-quick: $(VENV)/installed-dev
	$(BIN)/pytest -n auto -m "not slow"

# The tests again, with each `name>=version` of pyproject.toml held at that version.
# The generated pages are left out: each pydantic writes them a little differently.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '[A-Za-z0-9_.-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/' > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/pip install --quiet --editable ".[dev]" --constraint $(LOWEST)/lowest.txt
	$(LOWEST)/bin/pytest -n auto --deselect tests/test_docs.py::test_the_reference_is_current

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: $(VENV)/installed
	$(BIN)/python scripts/write_reference.py

figures: $(VENV)/installed-dev
	$(BIN)/python scripts/paper_figures.py
	$(BIN)/python scripts/draw_curve.py

benchmarks: $(VENV)/installed-dev
	for script in benchmarks/[a-z]*.py; do $(BIN)/python $$script || exit; done

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[dev]" --constraint constraints.txt
	touch $@ $(VENV)/installed
