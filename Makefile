PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)
# For the reference. One thread for each timed job keeps every core busy, if the memory holds a job for each.
THREADS ?= 1
CHOSEN := threads=$(THREADS) $(if $(PIECE),piece=$(PIECE)) $(ONLY)
INSTALL := $(BIN)/pip install --quiet
LOCKED := --no-deps -r requirements.lock
TORCH := torch==2.13.0

.PHONY: run test quick demo lint site setup benchmark report reference reference-paper reference-large reference-beyond reference-unseen compare lock

run: setup  # offline, on small data, without the packages that compile for minutes
	$(SNAKEMAKE) --config study=demo experiment=demo

test: run lint site
	$(BIN)/pytest -n 2 --dist worksteal

quick: setup  # the core of the library
	$(BIN)/pytest -q -n 2 tests/io tests/prepare tests/propagation tests/cli tests/test_graph.py tests/test_project.py \
	  $(addprefix tests/estimator/test_,contract.py edits.py model_files.py pickles.py plain_groups.py second_opinion.py)

demo: setup  # `run`, and the packages that compile for minutes
	$(SNAKEMAKE) --config study=demo

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint --config study=demo

site: setup  # the manual, in site/index.html
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . site

setup: .venv/installed

# uv installs five times as fast as pip, which steps in where only it can reach an index.
# On Linux, PyPI's torch brings gigabytes of CUDA, so the lock leaves it out and the CPU build is tried.
.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: set PYTHON')"
	@$(PYTHON) -c "import sys; sys.exit(sys.platform == 'win32' and 'On Windows the pipeline needs WSL')"
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv, which takes a few minutes; the output is in .venv/install.log"
	@{ $(INSTALL) -c requirements.lock uv && $(BIN)/uv pip install --quiet --no-cache --python .venv $(LOCKED) \
	  || $(INSTALL) $(LOCKED); } >.venv/install.log 2>&1 || { tail .venv/install.log; false; }
	@$(INSTALL) --no-deps --no-build-isolation -e .
	@{ $(BIN)/python -c "import torch" || $(INSTALL) -c requirements.lock $(TORCH)+cpu \
	  || $(INSTALL) -c requirements.lock --index-url https://download.pytorch.org/whl/cpu $(TORCH); } >>.venv/install.log 2>&1 \
	  || echo "No CPU build of torch could be installed. All will run but DCN and the embedding of text."
	@[ -z "$$PYTHONDONTWRITEBYTECODE" ] || $(BIN)/python -m compileall -qq -j0 .venv/lib >/dev/null 2>&1 || true  # or no import would cache
	@touch $@

benchmark: setup  # make benchmark ONLY="leiden startup"
	$(INSTALL) --no-deps -r benchmarks/requirements.lock
	$(BIN)/python -m benchmarks $(ONLY)

report: setup  # redraws results/reference from its rows, offline
	$(BIN)/python -m experiments.report redraw

reference:  # hours; resumes where it stopped
	$(MAKE) reference-paper
	$(MAKE) reference-large ONLY=skip=deformed-digits-8m
	$(MAKE) reference-large ONLY=dataset=deformed-digits-8m THREADS=32
	$(MAKE) reference-beyond
	$(MAKE) reference-unseen

# Five seeds of DCN would take over three hours.
reference-paper: setup  # make reference-paper PIECE=smalldata,theorem
	$(SNAKEMAKE) --config study=paper skip=pamap2,mnist8m $(CHOSEN) overrides="+experiment.mnist.runs.dcn.seeds=1"
	$(BIN)/python -m experiments.report publish results/paper
	$(BIN)/python -m experiments.report redraw paper

reference-large reference-beyond reference-unseen: reference-%: setup
	$(SNAKEMAKE) --config study=$* $(CHOSEN)
	$(BIN)/python -m experiments.report publish results/$*
	$(BIN)/python -m experiments.report redraw $*

compare: setup
	$(BIN)/python -m experiments.report compare

LOCK := echo torch | $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --excludes - \
  --no-annotate --custom-compile-command "make lock"

lock: setup  # after a change to pyproject.toml
	$(LOCK) --extra dev -o requirements.lock
	$(LOCK) --extra dev --extra benchmark -c requirements.lock | grep -vxFf requirements.lock >benchmarks/requirements.lock
