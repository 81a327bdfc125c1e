# Each target sets up .venv from the lock when it needs to.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.installed
DEVELOPING := .venv/.developing

.PHONY: quick paper extended benchmark figures reference test fuzz test-wheel test-slurm test-page test-lowest lint bench golden schema lock

quick: $(READY)
	$(BIN)/snakemake --cores $(CORES) --configfile config/quick.yaml

paper: $(READY)
	$(BIN)/snakemake --cores $(CORES)

extended: $(READY)
	$(BIN)/snakemake --cores $(CORES) --configfile config/extended.yaml

benchmark: $(READY)
	$(BIN)/snakemake --cores $(CORES) --configfile config/benchmark.yaml

# Redraw the committed figures from the committed tables.
figures: $(READY)
	$(BIN)/mroc figures results/reference
	$(BIN)/mroc figures results/reference/extended

# Replace the committed results with those of the two full runs. A run's config has paths from its
# own folder, and the extended run's copy lies one level deeper.
KEPT := config.yaml run.json report.md power.csv tables figures
reference: paper extended
	rm -rf results/reference
	mkdir -p results/reference/extended
	cp -R $(addprefix results/paper/,$(KEPT)) results/reference/
	cp -R $(addprefix results/extended/,$(KEPT) estimates.csv) results/reference/extended/
	sed 's| \.\./| ../../|' results/extended/config.yaml >results/reference/extended/config.yaml

test: $(DEVELOPING)
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile

fuzz: $(DEVELOPING)
	$(BIN)/pytest tests/test_fuzz.py --hypothesis-profile long

test-wheel: $(READY)
	bash tests/system/wheel.sh

test-slurm: $(READY)
	bash tests/system/slurm.sh

test-page: $(DEVELOPING)
	$(BIN)/python tests/system/page.py $(KEEP)

# The tests, with the oldest versions that pyproject.toml allows. Needs uv.
test-lowest:
	uv venv --quiet --clear --python $(PYTHON) .venv-lowest
	uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable .
	uv pip install --quiet --python .venv-lowest hypothesis playwright polars pytest pytest-xdist
	.venv-lowest/bin/pytest --numprocesses auto --maxprocesses 8 --dist loadfile -W default $(TESTS)

lint: $(DEVELOPING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# REVISION is the git revision to compare with (release 1.0.0 by default). SECTIONS picks some.
bench: $(DEVELOPING)
	REVISION=$(REVISION) $(BIN)/python benchmarks/run.py $(SECTIONS)

# After adding a method, or raising the revision of one.
golden: $(DEVELOPING)
	cd tests && ../$(BIN)/python -m released.golden

schema: $(READY)
	$(BIN)/python -m mroc.config.schema >workflow/schemas/config.schema.json

# After a change to the dependencies in pyproject.toml. Needs uv.
COMPILE := uv pip compile pyproject.toml --universal --python-version 3.11 --no-annotate --no-header --quiet
lock:
	$(COMPILE) --extra dev --output-file requirements-dev.lock
	$(COMPILE) --constraint requirements-dev.lock --output-file requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mroc needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

$(DEVELOPING): $(READY) requirements-dev.lock
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements-dev.lock
	touch $@
