# Each target sets up .venv from the lock when it needs to.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.installed
DEVELOPING := .venv/.developing
# docs/clusters.md says why a long run gets this flag.
LONG_RUN := $(BIN)/snakemake --cores $(CORES) --max-jobs-per-timespan 1000/10s

.PHONY: quick paper extended benchmark audit verify figures reference docs pictures test test-fast fuzz test-wheel test-slurm test-page test-lowest lint bench golden schema lock

quick: $(READY)
	$(BIN)/snakemake --cores $(CORES) --configfile config/quick.yaml

paper: $(READY)
	$(LONG_RUN)

extended: $(READY)
	$(LONG_RUN) --configfile config/extended.yaml

benchmark: $(READY)
	$(LONG_RUN) --configfile config/benchmark.yaml

audit: $(READY)
	$(LONG_RUN) --configfile config/audit.yaml
	$(LONG_RUN) --configfile config/audit_options.yaml

# Simulate some of the paper's scenarios, and set them against the committed table.
verify: $(READY)
	$(BIN)/mroc verify results/reference

# Redraw the committed figures from the committed tables.
figures: $(READY)
	$(BIN)/mroc figures results/reference
	$(BIN)/mroc figures results/reference/extended
	$(BIN)/mroc figures results/reference/benchmark
	$(BIN)/mroc figures results/reference/audit
	$(BIN)/mroc figures results/reference/audit_options

# Replace the committed results with those of the full runs. But for the paper's, only the
# pictures that the manual shows are kept, and the curves are packed.
# A config has paths from its own folder.
JOINED := power paired paired_models failures estimates paired_estimates
KEPT := config.yaml run.json report.md power.csv tables
reference: paper extended benchmark audit
	rm -rf results/reference
	mkdir -p results/reference
	cp -R $(addprefix results/paper/,$(KEPT) figures) results/reference/
	for run in extended benchmark audit audit_options; do \
	    mkdir -p results/reference/$$run/figures; \
	    if [ -e results/$$run/estimates.csv ]; then cp results/$$run/estimates.csv results/reference/$$run/; fi; \
	    cp -R $(addprefix results/$$run/,$(KEPT)) results/reference/$$run/; \
	    gzip -9n results/reference/$$run/tables/*/c*.csv; \
	    sed 's| \.\./| ../../|g' results/$$run/config.yaml >results/reference/$$run/config.yaml; \
	    sed '/^## Figures/,/^## The run/{/^## The run/!d;}' results/$$run/report.md >results/reference/$$run/report.md; \
	    for picture in $$(grep -oh "$$run/figures/[a-z_0-9]*\.png" README.md docs/*.md); do \
	        cp results/$$picture results/reference/$$picture; \
	    done; \
	done
	find results/reference -path '*/tables/*/*' \( $(JOINED:%=-name %.csv -o) -false \) -delete

# The manual as a site, in build/site/.
docs: $(DEVELOPING)
	rm -rf build/pages
	mkdir -p build/pages
	tar -c README.md CONTRIBUTING.md CITATION.cff LICENSE docs config results/reference | tar -x -C build/pages
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

# The tutorials' outputs and pictures.
pictures: $(DEVELOPING)
	MPLBACKEND=agg $(BIN)/python tests/tutorials.py

test: $(DEVELOPING)
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile

# Each process has one core, for which the threads of OpenBLAS would only compete.
test-fast: $(DEVELOPING)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile -m "not slow"

fuzz: $(DEVELOPING)
	$(BIN)/pytest tests/test_fuzz.py tests/store/test_sequences.py --hypothesis-profile long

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
	uv pip install --quiet --python .venv-lowest grimp hypothesis playwright polars pytest pytest-xdist
	.venv-lowest/bin/pytest --numprocesses auto --maxprocesses 8 --dist loadfile -W default $(TESTS)

lint: $(DEVELOPING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# REVISION is the git revision to compare with (the last release by default). SECTIONS picks some.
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
