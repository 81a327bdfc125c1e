"""One seed, one result, whatever the CPU; and a long test can be watched and stopped."""

import os
import sys

import numpy as np
import pytest
from commands import run
from llvmlite import binding

import mroc
from mroc.checks import check_sample
from mroc.curves import mroc_of
from mroc.null import passes
from mroc.null.distribution import null_distribution
from mroc.null.width import BITS

SCRIPT = """
import dataclasses, numpy as np, mroc
for n, decimals in (100, 9), (1000, 2), (300, 2), (5000, 9), (6000, 3), (1000, 1):
    rng = np.random.default_rng(n)
    p = rng.random(n).round(decimals)
    print(dataclasses.astuple(mroc.mroc_test(rng.random(n) < p, p, n_draws=3001, rng=rng)))
p, time, status = rng.random(300), rng.integers(1, 20, 300), rng.integers(0, 3, 300)
print(dataclasses.astuple(mroc.mroc_test(status, p, time=time, horizon=9, n_draws=501, rng=1)))
"""

FEATURES = binding.get_host_cpu_features().flatten()
CPUS = {"generic": ["NUMBA_CPU_NAME=generic", "NUMBA_CPU_FEATURES="]}
CPUS |= {f"{bits} bits": [f"MROC_VECTOR_BITS={bits}"] for bits in (256, 512, 1024) if bits != BITS}
if "+avx512f" in FEATURES:
    CPUS["no AVX-512"] = ["NUMBA_CPU_FEATURES=" + FEATURES.replace("+avx512", "-avx512")]


@pytest.mark.parametrize("cpu", CPUS)
def test_other_instructions_give_the_same_result(cpu):
    command = [sys.executable, "-W", "ignore", "-c", SCRIPT]
    assert run(["env", *CPUS[cpu], *command], os.curdir) == run(command, os.curdir)


@pytest.mark.parametrize("workers", [1, 2])
def test_an_interrupt_abandons_the_remaining_work(workers, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    calls, count = [], passes.count_events
    monkeypatch.setattr(passes, "count_events", lambda *given: calls.append(count(*given)))
    p = np.linspace(0.1, 0.9, 500_000)
    sample = check_sample(p > 0.5, p)
    with pytest.raises(KeyboardInterrupt):
        null_distribution(
            sample.groups,
            mroc_of(sample),
            0.1,
            100_000,
            np.random.default_rng(1),
            workers,
            interrupt,
        )
    assert len(calls) < 100  # of about 750


def test_a_progress_bar_goes_to_standard_error_and_changes_nothing(capsys):
    y, p = [0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7]
    assert mroc.mroc_test(y, p, rng=1, progress=True) == mroc.mroc_test(y, p, rng=1)
    printed = capsys.readouterr()
    assert (printed.out, "Null draws" in printed.err) == ("", True)
