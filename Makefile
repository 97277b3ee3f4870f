PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)
PIECE := $(if $(MEASURE),measure=$(MEASURE))

.PHONY: run test lint setup benchmark reference reference-paper reference-beyond compare lock

run: setup  # every rule and method, offline, on small data
	$(SNAKEMAKE) --config study=demo

test: lint run  # the demo comes first, since tests read its results
	$(BIN)/pytest -n 2 --dist loadfile

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint --config study=demo

setup: .venv/installed

.venv/installed: requirements.lock pyproject.toml
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: set PYTHON')"
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.lock
	$(BIN)/pip install --quiet --no-deps --no-build-isolation -e .
	touch $@

benchmark: setup  # make benchmark ONLY="leiden startup"
	$(BIN)/pip install --quiet -r requirements.lock -r benchmarks/requirements.lock
	$(BIN)/python -m benchmarks $(ONLY)

reference:  # hours; resumes where it stopped
	$(MAKE) reference-paper
	$(MAKE) reference-beyond

# One thread for each timed job keeps every core busy. Five seeds of DCN would take over three hours.
reference-paper: setup  # make reference-paper MEASURE=smalldata,theorem
	$(SNAKEMAKE) --config study=paper skip=pamap2,mnist8m $(PIECE) overrides="threads=1 +experiment.mnist.runs.dcn.seeds=1"
	$(BIN)/python -m experiments.report publish results/paper

reference-beyond: setup
	$(SNAKEMAKE) --config study=beyond $(PIECE) overrides="threads=1"
	$(BIN)/python -m experiments.report publish results/beyond

compare: setup
	$(BIN)/python -m experiments.report compare

lock: setup  # after a change to pyproject.toml
	$(BIN)/pip install --quiet -e ".[dev,benchmark]"
	$(BIN)/python scripts/lock.py
