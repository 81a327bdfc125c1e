"""The checks that every entry point must pass. A new one gets them by a line in ENTRY_POINTS.

Each takes outcomes, one model's risks and that model's name, and gives its estimates by name.
"""

import gc
import json
import re
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest
from commands import mroc as command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from studies import run_steps

import mroc
from mroc.errors import collected_warnings

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(1)
P = RNG.uniform(0.1, 0.7, 120).round(4)
Y = 1 * (RNG.random(120) < P)
SHOWN = "oe_ratio", "slope", "auc"
NAMES = ["p", "y", "time", "by", "risk", "model", "unified", "auc", "note", "NA", "2021", "1.10"]
NAMES += ["2021-01-05", "(0, 60]", "Łódź", "İnme", "北京", "a b", "$x$", "=1+1", "<i>"]


def estimates(result):
    return [result.measures[name].estimate for name in SHOWN]


def validate(y, p, name):
    return estimates(mroc.validate(y, p, n_draws=99))


def compare(y, p, name):
    return estimates(mroc.compare(y, {name: p}, development=(y, {name: p}), n_draws=99)[name])


def in_a_subgroup(y, p, name):
    return estimates(mroc.compare(y, {"m": p}, by=[name] * len(y), n_draws=99)["m", name])


def validate_classes(y, p, name):
    classes = np.where(np.asarray(y) == 1, name, "rest")
    other = np.clip(1 - np.asarray(p, dtype=float), 0, 1)
    return estimates(
        mroc.validate_classes(classes, {"rest": other, name: p}, n_draws=99).classes[name]
    )


def update(y, p, name):
    return [None, mroc.update(y, p, kind="slope").slope, None]


def generator(y, p, name):
    def generate(rng, n, **_):
        return {"outcome": y, "risk": {name: p, "other": np.full(len(y), 0.5)}}

    run = mroc.run_study(generate, grid={"n": len(y)}, tests=[], estimates=SHOWN, iterations=1)
    row = run.simulations().query("model == @name").iloc[0]
    return [row[f"{measure}_estimate"] for measure in SHOWN]


def run_command(verb, y, p, name, *options, write=pd.DataFrame.to_csv, file="c.csv"):
    write(pd.DataFrame({"outcome": np.asarray(y), name: np.asarray(p)}), file)
    done = command(verb, file, "--outcome=outcome", f"--risk={name}", "--json", *options)
    if done.exit_code:
        raise mroc.InputError(done.stderr)
    for note in (found := json.loads(done.stdout))["warnings"]:
        mroc.errors.warn(note)
    return found


def validate_command(y, p, name, **how):
    found = run_command("validate", y, p, name, "--draws=99", **how)
    return [found["measures"][measure]["estimate"] for measure in SHOWN]


def update_command(y, p, name, **how):
    return [None, run_command("update", y, p, name, "--kind=slope", **how)["slope"], None]


IN_PYTHON = [validate, compare, in_a_subgroup, validate_classes, update]
ENTRY_POINTS = [*IN_PYTHON, generator, validate_command, update_command]
every = pytest.mark.parametrize("entry", ENTRY_POINTS)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def outcome_of(entry, y=Y, p=P, name="m", **how):
    with collected_warnings() as notes:
        return entry(y, p, name, **how), notes


def assert_as_validate(found, y=Y, p=P):
    for own, expected in zip(found, outcome_of(validate, y, p)[0], strict=True):
        assert own is None or own == pytest.approx(expected, rel=1e-9)


@every
@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pl.Series, pa.array])
def test_every_container_gives_the_same_numbers_and_no_warning(entry, kind):
    found, notes = outcome_of(entry, kind(Y.tolist()), kind(P.tolist()))
    assert_as_validate(found)
    assert [note for note in notes if "same sample in every" not in note] == []


FORMATS = {
    "c.tsv": lambda table, file: table.to_csv(file, sep="\t", encoding="utf-16"),
    "comma.csv": lambda table, file: table.to_csv(file, sep=";", decimal=","),
    "c.csv.gz": pd.DataFrame.to_csv,
    "c.xlsx": pd.DataFrame.to_excel,
    "c.parquet": pd.DataFrame.to_parquet,
    "parts": lambda table, file: table.assign(part=table.index % 3).to_parquet(
        file, partition_cols=["part"]
    ),
    "c.dta": pyreadstat.write_dta,
    "c.sav": pyreadstat.write_sav,
    "c.xpt": pyreadstat.write_xport,
}


@pytest.mark.parametrize("entry", [validate_command, update_command])
@pytest.mark.parametrize("file", FORMATS)
def test_every_file_format_gives_the_same(entry, file):
    found, notes = outcome_of(entry, write=FORMATS[file], file=file)
    assert_as_validate(found)
    assert notes == []


@every
def test_the_same_doubt_is_raised_once_by_every_route(entry):
    _, notes = outcome_of(entry, p=np.where(np.arange(120) == Y.argmin(), -1e-5, P))
    assert sum("just outside 0 to 1 in 1 row" in note for note in notes[:2]) == 1


@every
@settings(max_examples=12, suppress_health_check=list(HealthCheck))
@given(name=st.sampled_from(NAMES), order=st.permutations(range(120)))
def test_names_and_the_order_of_rows_change_no_estimate(entry, name, order):
    assert_as_validate(outcome_of(entry, Y[list(order)], P[list(order)], name)[0])


@pytest.mark.parametrize("entry", [validate, compare, update])
@pytest.mark.parametrize("name", ["m", "time", "y", "by"])
def test_labels_in_another_order_are_refused_with_a_cure_that_works(entry, name):
    y, p = pd.Series(Y), pd.Series(P).sample(frac=1, random_state=0)
    with pytest.raises(mroc.InputError, match="different orders") as refusal:
        entry(y, p, name)
    cure = re.search(r"Align them with (\S+),", str(refusal.value))[1]
    assert_as_validate(entry(y, eval(cure, {"y": y, "p": p, "risks": {name: p}}), name))


@pytest.mark.parametrize("entry", [validate, compare, update, validate_command, update_command])
def test_yes_and_no_are_read_everywhere_and_three_classes_get_their_cure(entry):
    assert_as_validate(entry(np.where(Y, "Yes", "No"), P, "m"))
    cure = "--class NAME" if "command" in entry.__name__ else "mroc.validate_classes"
    with pytest.raises(mroc.InputError, match=cure):
        entry(np.arange(120) % 3, P, "m")


@every
@pytest.mark.parametrize(
    ("y", "p"),
    [
        (Y, 100 * P),
        (Y, np.where(Y, np.nan, P)),
        (Y, np.where(Y, np.inf, P)),
        (Y, np.where(Y, "high", "low")),
        (Y[:0], P[:0]),
        (Y, pd.date_range("2020", periods=120)),
    ],
)
def test_bad_input_is_refused_without_a_traceback(entry, y, p):
    if entry is validate_classes:
        entry = lambda y, p, name: mroc.validate_classes(y, {"0": 1 - P[: len(y)], "1": p})  # noqa: E731
    with pytest.raises(mroc.InputError):
        entry(y, p, "m")


@pytest.mark.parametrize("entry", IN_PYTHON)
def test_each_thread_has_its_own_warnings(entry):
    refuted = np.where(np.arange(120) == Y.argmax(), 0, P)
    alone = [outcome_of(entry, p=p)[1] for p in (P, refuted)]
    assert not alone[0] and alone[1]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda p: outcome_of(entry, p=p)[1], [P, refuted] * 8)) == alone * 8


def test_nothing_outlives_a_result():
    with warnings.catch_warnings(action="ignore"):
        found = mroc.validate(Y, P, time=np.arange(120) % 9, horizon=5, resamples=20, n_draws=99)
    sample = weakref.ref(found.sample)
    del found
    gc.collect()
    assert sample() is None


@pytest.mark.parametrize("name", ["a", "model", "note", "warnings", "scenario", "größe"])
def test_a_config_and_python_give_the_same_tables_under_any_name(name):
    keys = {"true_risk": 0.3, "predicted_risk": name, "grid": {name: [0.3, 0.4], "n": 50}}
    Path("my.yaml").write_text(
        json.dumps(
            {
                "iterations": 9,
                "studies": {"study": keys | {"tests": ["kuiper"], "estimates": {"oe_ratio": 0}}},
            }
        )
    )
    stored = run_steps("my.yaml")
    memory = mroc.run_study(**keys, iterations=9, tests=["kuiper"], estimates={"oe_ratio": 0})
    for table in "power", "estimates":
        pd.testing.assert_frame_equal(stored.table(table), memory.table(table))
        assert set(memory.table(table)[name]) == {0.3, 0.4}


HALVES = np.arange(120) % 2


@pytest.mark.parametrize(
    ("by", "labels"),
    [
        (pd.cut(pd.Series(50 + 60 * HALVES), [5, 100, 120]), ["(5, 100]", "(100, 120]"]),
        (pd.Series(pd.PeriodIndex((2021 + HALVES).astype(str), freq="Y")), ["2021", "2022"]),
        (
            pd.Series(pd.to_datetime(["2021-01-05", "2022-03-01"] * 60)),
            ["2021-01-05", "2022-03-01"],
        ),
        ([10**17 + 1, 10**17 + 2, None] * 40, [str(10**17 + 1), str(10**17 + 2), "(missing)"]),
        (
            pl.Series([10**17 + 1, 10**17 + 2, None] * 40),
            [str(10**17 + 1), str(10**17 + 2), "(missing)"],
        ),
        (pd.Categorical([2.0, 1.0] * 60), ["1", "2"]),
        ([True, False] * 60, ["false", "true"]),
    ],
)
def test_subgroups_are_called_what_pandas_prints(by, labels):
    found = mroc.compare(Y, {"m": P}, by=by, n_draws=99)
    assert [part.subgroup for part in found.parts][1:] == labels
    assert ("m" in found, ("m", labels[0]) in found, "x" in found) == (True, True, False)
    if isinstance(by, pd.Series) and by.dtype != "category":
        pd.DataFrame({"y": Y, "p": P, "by": by}).to_parquet("c.parquet")
        printed = command(
            "validate", "c.parquet", "--outcome=y", "--risk=p", "--by=by", "--json", "--draws=99"
        )
        assert [part["subgroup"] for part in json.loads(printed.stdout)] == labels


CELLS = st.sampled_from(
    [*NAMES[:-2], "+", "-ve", "-1.5", "007", "12345678901234567890", 'a "b", c', "x\ny", ""]
)


@settings(max_examples=15, suppress_health_check=list(HealthCheck))
@given(st.lists(CELLS, min_size=6, max_size=6), st.sampled_from(["c.csv", "c.parquet", "c.xlsx"]))
def test_output_gives_back_every_cell(cells, file):
    table = pd.DataFrame({"": cells * 20, "y": Y, "p": P, "note": cells[::-1] * 20}).astype(str)
    getattr(table, {"csv": "to_csv", "parquet": "to_parquet", "xlsx": "to_excel"}[file[2:]])(
        file, index=False
    )
    done = command("update", file, "--outcome=y", "--risk=p", "--output=out.csv")
    assert done.stderr == "Wrote out.csv\n"
    copy = pd.read_csv("out.csv", header=None, dtype=str, keep_default_na=False)
    assert copy.to_numpy()[:, :-1].tolist() == [list(table), *table.to_numpy().tolist()]
