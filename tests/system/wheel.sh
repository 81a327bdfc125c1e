#!/usr/bin/env bash
# Install the wheel beside its dependencies, outside the checkout, and use it as a new user would.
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
small=(run "my study/study.yaml" --cores 2 --config iterations=10)
expect "Figures: results/study/figures" "$project/.venv/bin/mroc" "${small[@]}"
expect "Nothing to be done" mroc "${small[@]}"
rm results/study/figures/overfitted_power.pdf
expect "Running 0 simulation jobs" mroc "${small[@]}"
test -s results/study/figures/overfitted_power.pdf
expect "Report created" mroc "${small[@]}" --report report.zip --logger-mroc-full
python -m zipfile --extract report.zip .
grep -q "probability of rejecting" report/report.html

for release in 1.0.0 1.1.0 1.2.0 1.3.0; do
    cp -R "$project/tests/released/$release" .
    (cd $release && expect "100% of the results" mroc check study.yaml)
    (cd $release && expect "Running [0-9] simulation" mroc run study.yaml results/study/power.csv)
done
expect "The power is 0.375$" python -c "
import mroc
def too_high(rng, *, n):
    risk = rng.uniform(0.2, 0.8, n)
    return {'outcome': rng.random(n) < risk - 0.2, 'risk': risk}
run = mroc.run_study(too_high, grid={'n': 20}, tests=['unified'], iterations=40, null_draws=300, workers=2)
mroc.plot_power(run).figure.savefig('power.png')
print('The power is', run.power.power[0])"
expect "^simulate +120$" mroc run paper --dry-run
expect "^simulate +45$" mroc run paper figure_4 --dry-run
expect "^simulate +120$" mroc run quick --dry-run --profile slurm
expect "Wrote" mroc example
expect "Unified mROC" mroc validate cohort.csv --outcome outcome --risk risk --report report.html
echo "The wheel works outside the checkout."
