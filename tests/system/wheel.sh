#!/usr/bin/env bash
# Install the built wheel into a clean environment outside the checkout, and use it as a new user would.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$project/.venv/bin/python" -m venv env
env/bin/pip wheel --quiet --no-deps --wheel-dir dist "$project"
env/bin/pip install --quiet --constraint "$project/requirements.lock" dist/mroc-*.whl
export PATH="$scratch/env/bin:$PATH"

expect() { # TEXT COMMAND...: the command succeeds, and prints the text
    "${@:2}" >output 2>&1 && grep -qE "$1" output || { cat output; echo "FAILED: ${*:2}"; exit 1; }
}
expect "Wrote" mroc init "my study"
expect "Figures: results/study/figures" mroc run "my study/study.yaml" --cores 2 --config iterations=10
test -s results/study/figures/overfitted_power.pdf
expect "Nothing to be done" mroc run "my study/study.yaml" --cores 2 --config iterations=10
expect "^simulate +120$" mroc run paper --dry-run
expect "^simulate +120$" mroc run quick --dry-run --profile slurm
expect "Wrote" mroc example
expect "Unified mROC" mroc validate cohort.csv --outcome outcome --risk risk --report report.html
echo "The wheel works outside the checkout."
