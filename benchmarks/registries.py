"""The long waits of a large registry, beside another revision and at two sizes.

Each case runs in a process of its own, and uses only public names. Its set-up is not timed.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner
from measure import peak_mb, row
from revision import checked_out
from scipy.special import expit

import mroc
from mroc.cli import main


def censored(n, mean_logit=-1):
    rng = np.random.default_rng(1)
    risk = expit(mean_logit + rng.normal(size=n))
    event, leaving = rng.exponential(-5 / np.log1p(-risk)), rng.uniform(0, 15, n)
    return 1 * (event < leaving), risk, {"time": np.minimum(event, leaving), "horizon": 5}


def measures(n, mean_logit=-1):
    status, risk, how = censored(n, mean_logit)
    return lambda: mroc.validate(status, risk, n_draws=200, **how)


def thresholds(n):
    status, risk, how = censored(n)
    risks, at = {"a": risk, "b": risk**1.1}, np.linspace(0.01, 0.99, 99)
    return lambda: mroc.compare(status, risks, thresholds=at, n_draws=200, **how)


def large_sample(n):
    """A revision that refuses the large-sample test runs the exact one."""
    status, risk, how = censored(n)

    def run():
        try:
            mroc.validate(status, risk, method="asymptotic", **how)
        except mroc.InputError:
            mroc.validate(status, risk, **how)

    return run


def page(subgroups):
    status, risk, _ = censored(n := 200 * subgroups)
    by = np.arange(n) % subgroups
    return lambda: mroc.compare(status, {"a": risk}, by=by, n_draws=1000).to_html("page.html")


def command(*words):
    found = CliRunner().invoke(main, [*words, "c.csv", "--outcome=y", "--risk=p"])
    assert found.exit_code == 0, found.output


def wide(columns):
    status, risk, _ = censored(300)
    genes = pd.DataFrame(np.full((300, columns), 0.123)).add_prefix("gene")
    genes.assign(y=status, p=risk).to_csv("c.csv", index=False)
    Path("out.csv").unlink(missing_ok=True)
    return partial(command, "update", "--output=out.csv")


def decimal_commas(n):
    status, risk, _ = censored(n)
    pd.DataFrame({"y": status, "p": risk.round(6)}).to_csv("c.csv", sep=";", decimal=",")
    return partial(command, "validate", "--method=asymptotic")


CASES = {  # the work, the size at which the two revisions meet, and a size ten times apart
    "censored measures": (measures, 10_000, 100_000),
    "the same, rare events": (partial(measures, mean_logit=-7), 200_000, 20_000),
    "two models, 99 thresholds": (thresholds, 20_000, 2_000),
    "censored, large-sample": (large_sample, 100_000, 1_000_000),
    "page of subgroups": (page, 100, 10),
    "update, wide file": (wide, 2_000, 20_000),
    "decimal commas": (decimal_commas, 1_000_000, 100_000),
}


def timed(name, size, environment):
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, __file__, name, str(size)]
        printed = subprocess.check_output(words, cwd=folder, env=environment)
    return [float(x) for x in printed.split()]


def registries():
    """seconds and peak MB: another revision, this one, and this one at a size ten times apart"""
    with checked_out() as (revision, environment):
        row("", "size", revision, "here", "× as fast", "other size", "here")
        for name, (_, size, other) in CASES.items():
            runs = (size, environment), (size, os.environ), (other, os.environ)
            theirs, ours, far = (timed(name, *run) for run in runs)
            cells = [f"{seconds:.2f} s {mb:.0f} MB" for seconds, mb, _ in (theirs, ours, far)]
            ratio = f"{theirs[0] / ours[0]:.1f}"
            row(name, f"{size:,}", *cells[:2], ratio, f"{other:,}", cells[2])
            if ours[2]:
                row("  its file, MB", "", f"{theirs[2]:.2f}", f"{ours[2]:.2f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    work, *sizes = CASES[sys.argv[1]]
    work(min(sizes) // 5)()  # which imports and compiles
    run, start = work(int(sys.argv[2])), time.perf_counter()
    run()
    written = sum(file.stat().st_size for file in Path().glob("*.html")) / 1e6
    print(time.perf_counter() - start, peak_mb(), written)
