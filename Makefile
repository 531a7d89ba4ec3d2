PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test quick lint docs install

demo: .venv/.installed
	$(BIN)/offing demo -w demo

# Many tests start the CLI, which would compile all its modules each time if bytecode were turned off.
test: install
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

# The tests that start no study, no other program and no TensorFlow. tests/quick.py finds them.
quick: install
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -p tests.quick -m "not slow" -q -rfE --numprocesses 2 --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, in site/. A broken link fails it.
docs: install
	$(BIN)/python docs/make_keys.py
	$(BIN)/python docs/make_reference.py
	$(BIN)/mkdocs build --strict

install: .venv/.installed-dev

# Offing alone, which is all that the demo needs.
.venv/.installed: pyproject.toml constraints.txt
	$(PYTHON) -c "import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 14) else 'Offing needs Python 3.11, 3.12 or 3.13: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

# With every extra, and the tools of the tests and the linters.
.venv/.installed-dev: .venv/.installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	# The oldest DuckDB that must read a warehouse. It has no build for Python 3.13, where that test skips.
	-$(BIN)/pip install --quiet --no-deps --only-binary :all: --upgrade --target .venv/duckdb-1.0 duckdb==1.0.0
	touch $@
