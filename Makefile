# Every target sets up what it needs in .venv. On Windows without make, see the README.
PYTHON ?= python3
PYTHON_3_12 ?= python3.12
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
QUICK := tests/test_pinned.py tests/test_golden.py tests/test_structure.py tests/river tests/energy \
	tests/forecasts tests/recovery tests/reports/legacy tests/stochastic/model/test_model.py \
	tests/decks/test_ordinary_decks.py tests/formats/test_round_trips.py tests/cli/test_verify.py

.PHONY: demo quick test test-windows test-cobre lint bench install-test golden starter-cache man catalogue clean

demo: $(VENV)/.runtime
	rm -rf build/demo
	$(BIN)/gevazp example build/demo
	$(BIN)/gevazp run build/demo

quick: $(VENV)/.dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 $(QUICK)

test: $(VENV)/.dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4

test-windows: $(VENV)/.dev
	$(BIN)/python -m scripts.windows

test-cobre:
	$(PYTHON_3_12) -m venv build/cobre
	build/cobre/bin/python -m pip install --quiet -e '.[test]' cobre-bridge
	build/cobre/bin/python -m pytest tests/official/cobre.py

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.dev
	$(BIN)/python -m tests.benchmarks

install-test: $(VENV)/.dev
	$(BIN)/python -m scripts.installs

golden: $(VENV)/.dev
	$(BIN)/python -m scripts.golden

starter-cache: $(VENV)/.runtime
	$(BIN)/python -m gevazp_compat.generation.starter

man: $(VENV)/.dev
	$(BIN)/python -m scripts.man_page

catalogue: $(VENV)/.dev
	$(BIN)/python -m scripts.catalogue

clean:
	rm -rf $(VENV) build dist *.egg-info

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: setup.cfg | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e .
	$(BIN)/python -m compileall -q gevazp_compat
	touch $@

$(VENV)/.dev: setup.cfg | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e '.[dev]'
	$(BIN)/python -m compileall -q gevazp_compat
	touch $@ $(VENV)/.runtime
