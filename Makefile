PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-lowest lint benchmark

run: .venv/has-core
	$(BIN)/olg replicate --out results --force
	$(BIN)/olg run spain-2024 spain-2024-unchanged-policy --out results/spain-2024.h5 --force
	$(BIN)/olg report results/spain-2024.h5 --run spain-2024 spain-2024-unchanged-policy --out results/spain-2024.html --force
	$(BIN)/olg gap spain-2024

test: .venv/has-test
	$(BIN)/python -m pytest

test-lowest: .venv-lowest/has-test
	PYTHONPATH="$(CURDIR)" .venv-lowest/bin/python -m pytest -p no:cacheprovider

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/has-test
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# Each requirement at exactly the lower bound that pyproject.toml gives it.
.venv-lowest/has-test: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) -c 'import tomllib; project = tomllib.load(open("$<", "rb"))["project"]; \
		print(*project["dependencies"], *project["optional-dependencies"]["test"], sep="\n")' \
		| sed 's/>=/==/' > .venv-lowest/requirements.txt
	.venv-lowest/bin/python -m pip install --quiet --requirement .venv-lowest/requirements.txt
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
