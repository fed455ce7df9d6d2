PYTHON ?= python3
BIN := .venv/bin
INSTALLED := build/installed

.PHONY: run test lint benchmark

run: .venv/app.stamp
	$(BIN)/tighten $(ARGS)

test: .venv/dev.stamp
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(INSTALLED) && mkdir -p $(INSTALLED)
	cp -Rp core $(INSTALLED)/tighten && cp -Rp datasets pages $(INSTALLED)/tighten
	PYTHONPATH=$(INSTALLED) $(BIN)/lint-imports --no-cache
	$(BIN)/mypy

benchmark: .venv/benchmarks.stamp
	$(BIN)/python benchmarks/run.py $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/app.stamp: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e .
	touch $@

.venv/%.stamp: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e ".[$*]"
	touch $@
