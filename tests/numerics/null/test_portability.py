"""One seed, one result, whatever the CPU; and a long test can be watched and stopped."""

import sys

import numpy as np
import pytest
from commands import ON_AN_OLDER_CPU, output_of, run
from llvmlite import binding

import mroc
from mroc.data.construction import make_sample
from mroc.numerics.curves import mroc_of
from mroc.numerics.null import passes
from mroc.numerics.null.distribution import null_distribution
from mroc.numerics.null.width import BITS

pytestmark = pytest.mark.slow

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


@pytest.mark.filterwarnings("ignore::mroc.MrocWarning")
@pytest.mark.parametrize("cpu", CPUS)
def test_other_instructions_give_the_same_result(cpu, capsys):
    exec(SCRIPT)
    command = [sys.executable, "-W", "ignore", "-c", SCRIPT]
    assert output_of(["env", *CPUS[cpu], *command]) == capsys.readouterr().out


def test_each_kind_of_cpu_has_its_own_cache_files():
    name = "from mroc.numerics.null.passes import count_events as f; print(f.py_func.__qualname__)"
    generic = output_of(["env", *CPUS["generic"], sys.executable, "-c", name])
    assert generic.strip() != passes.count_events.py_func.__qualname__


def test_a_damaged_or_full_cache_only_costs_compiling(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from mroc.numerics.null.compiler import compiled\n"
        "@compiled\ndef one(): return 1\n@compiled\ndef two(): return 2\n"
    )
    call = [sys.executable, "-B", "-c", "import kernel; print(kernel.one())"]
    assert run(call, tmp_path).count("Compiling") == 1
    assert run([*call[:-1], "import kernel; print(kernel.two())"], tmp_path) == "2\n"
    indexes = list(tmp_path.glob("__pycache__/*one*.nbi"))
    assert indexes
    for index in indexes:
        index.write_bytes(b"")
    over_quota = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)); "
    assert run([*call[:-1], over_quota + call[-1]], tmp_path) == "1\n"
    assert run(call, tmp_path) == "1\n"
    assert all(index.stat().st_size for index in indexes)


LIBRARY_SCRIPT = """
import numpy as np, mroc
rng = np.random.default_rng(1)
for p in np.linspace(0.001, 0.999, 6400), rng.beta(0.2, 1, 900), rng.uniform(-1, 1, 900).clip(0):
    y = rng.random(len(p)) < p
    for method in "exact", "asymptotic":
        result = mroc.mroc_test(y, p, method=method, n_draws=3001, rng=1)
        print(result.pvalue, result.df, result.roc_equality.pvalue)
    print(mroc.likelihood_ratio_test(y, p).pvalue, mroc.hosmer_lemeshow_test(y, p).pvalue)
"""


@pytest.mark.skipif("+avx2" not in FEATURES, reason="these libraries have no older code to pick")
def test_numpy_on_an_older_cpu_changes_only_the_last_digits():
    command = [sys.executable, "-W", "ignore", "-c", LIBRARY_SCRIPT]
    here, there = (
        np.array(output_of(x).split(), dtype=float) for x in (command, [*ON_AN_OLDER_CPU, *command])
    )
    assert there == pytest.approx(here, rel=1e-8)


@pytest.mark.parametrize("workers", [1, 2])
def test_an_interrupt_abandons_the_remaining_work(workers, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    calls, count = [], passes.count_events
    monkeypatch.setattr(passes, "count_events", lambda *given: calls.append(count(*given)))
    p = np.linspace(0.1, 0.9, 500_000)
    sample = make_sample(p > 0.5, p)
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
