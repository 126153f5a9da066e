PYTHON ?= python3
VENV ?= .venv
CORES ?= all
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: results test test-slow data bench lint pins test-lowest

results: $(INSTALLED)
	$(BIN)/snakemake --profile profiles/workstation --cores $(CORES)

test: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

test-slow: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadfile -m slow

data: $(INSTALLED)
	$(BIN)/python -m trackswitch.pipeline.public_data

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks
	$(BIN)/snakemake --configfile config/bench.yaml --profile profiles/workstation --cores $(CORES)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# Needs uv. Its lock file records the package index's address, so only the export is kept.
pins:
	uv export --quiet --all-extras --no-emit-project --no-header --no-hashes --no-annotate \
		--output-file envs/requirements.txt
	rm uv.lock

# Needs uv. The tests, with each dependency at the lower bound that pyproject.toml gives it.
test-lowest:
	uv venv --quiet --clear --seed --python 3.11 $(VENV)-lowest
	uv pip install --quiet --python $(VENV)-lowest --resolution lowest-direct --editable ".[bench]"
	uv pip install --quiet --python $(VENV)-lowest hatchling hypothesis openpyxl playwright pytest \
		snakemake-executor-plugin-cluster-generic
	$(VENV)-lowest/bin/pytest

$(INSTALLED): envs/requirements.txt pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -q src
	touch $@
