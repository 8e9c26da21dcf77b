PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: demo test quick lint lowest docs validation

demo: $(VENV)/ready
	$(BIN)/aircap demo --home demo

# The tests start many processes, and each would otherwise compile what it imports. A third worker uses
# the time in which others wait for a server.
test: $(VENV)/ready
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 3 --dist loadgroup $(TESTS)

# The tests that need no home, with fewer random examples of most properties.
quick: $(VENV)/ready
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist worksteal -m "not home" --hypothesis-profile few $(TESTS)

# mypy and import-linter cannot follow the package mapping from a checkout, so they read an installed copy.
lint: $(VENV)/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --reinstall --target build/site .
	cd build/site && $(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p aircap
	cd build/site && $(BIN)/lint-imports --no-cache ../../pyproject.toml

# The demo, on the lowest versions that pyproject.toml allows. It must print no warning of Python's or a library's.
lowest: $(VENV)/ready
	rm -rf build
	$(BIN)/uv venv --quiet --python $(BIN)/python build/lowest
	$(BIN)/uv pip install --quiet --python build/lowest/bin/python --resolution lowest-direct -r pyproject.toml .
	build/lowest/bin/aircap demo --home build/demo > build/demo.txt 2>&1 || { cat build/demo.txt; false; }
	! grep -E 'Warning|Traceback|nanobind' build/demo.txt

docs: $(VENV)/ready
	$(BIN)/python -m aircap.dictionary > docs/tables.md

# Needs AIRCAP_REFERENCE_DIR.
validation: $(VENV)/ready
	$(BIN)/python benchmarks/validation.py docs/validation.md

# uv is several times quicker than pip, which takes over where only it is set up to reach a package index.
$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -e '.[dev]' \
		|| $(BIN)/pip install --quiet -e '.[dev]'
	touch $@
