"""The paper's claims against a run's results. Only this file knows the paper's studies."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from mroc.config.config import Config
from mroc.config.loading import load_config
from mroc.config.study_keys import StudyKeys
from mroc.methods.table import DEFAULT_TESTS, label
from mroc.paper.verdicts import (
    DIFFERS,
    INCONCLUSIVE,
    MOST_EXPLAINED,
    REPRODUCED,
    critical_value,
    difference_interval,
    judge,
    judge_printed,
    power_interval,
)
from mroc.store.run import Run
from mroc.study.distributions import Distribution
from mroc.study.formula import Formula
from mroc.study.values import describe

ALPHA = 0.05
SIZES = 100, 250, 1000
RIVALS = "hosmer_lemeshow", "likelihood_ratio"
_PRINTED_AUCS = {"A": 0.740, "B": 0.641, "C": 0.641, "D": 0.584}
_SAMPLING = f"within the sampling error of 10,000 subjects, if that is under {MOST_EXPLAINED}"

Finding = tuple[str, float, str]  # our result, its standard error, and the verdict
_MISSING: Finding = "not all of its scenarios are in this run", np.nan, INCONCLUSIVE


class Evidence(NamedTuple):
    power: pd.DataFrame
    paired: pd.DataFrame
    figure_1: pd.DataFrame
    figure_3: pd.DataFrame
    lacks_alpha: bool = False


def gather(run: Run) -> Evidence:
    """The run's results for the paper's own scenarios. A study with other formulas has none."""
    studies = [
        name
        for name, design in _paper().studies.items()
        if name in run.config.studies and _model(run.config.studies[name]) == _model(design)
    ]

    def of_the_paper(table: pd.DataFrame, value: str) -> pd.DataFrame:
        if not studies:
            return table.assign(a=np.nan, b=np.nan, n=np.nan)[:0]
        table = table[table["study"].isin(studies) & (table["alpha"] == ALPHA)]
        return table.astype({"a": float, "b": float}).merge(_scenarios()).dropna(subset=value)

    figure_3 = pd.DataFrame()
    if "nonlinear" in studies:
        panels = _scenarios("study == 'nonlinear'")[["a", "b"]].drop_duplicates()
        figure_3 = run.table("nonlinear/areas").astype({"a": float, "b": float}).merge(panels)
    paired = run.table("paired")
    against_unified = [x.name for x in run.studies.values() if x.compare_with == "unified"]
    return Evidence(
        of_the_paper(run.power, "power"),
        of_the_paper(paired[paired["study"].isin(against_unified)], "power_difference"),
        run.table("figure_1_areas") if run.config.examples else pd.DataFrame(),
        figure_3,
        any(ALPHA not in run.studies[name].alphas for name in studies),
    )


def check_claims(evidence: Evidence) -> pd.DataFrame:
    """A row a claim: what the paper says, how we read that as a range, and what we found."""
    power, paired = evidence.power, evidence.paired
    s_shaped = "Power of {} at a = 0, b = 1/3, n = 1,000"
    areas = [
        *(
            (f"AUC in Figure 1, panel {panel}", f"{auc:.3f}", _SAMPLING, _figure_1(evidence, panel))
            for panel, auc in _PRINTED_AUCS.items()
        ),
        ("AUC throughout Figure 3", "0.740", _SAMPLING, _figure_3(evidence.figure_3)),
    ]
    claims = [
        (
            "Type I error of the five tests",
            "around the nominal 0.05",
            "0.025 to 0.075 (Bradley's liberal range), for each test and n",
            _type_i_error(power),
        ),
        *(
            (f"{name} has no power at {case}", "it fails", "below 0.15", _no_power(power, *rows))
            for name, case, *rows in [
                ("A", "a = 0", "mean_calibration", "a == 0"),
                ("B", "b = 1", "roc_equality", "b == 1"),
            ]
        ),
        *(
            (s_shaped.format(label(test)), paper, reading, _s_shaped(power, test, *limits))
            for test, paper, reading, *limits in [
                ("likelihood_ratio", "22%", "0.17 to 0.27", 0.17, 0.27),
                ("unified", "over 99%", "over 0.99", 0.99, np.inf),
                ("hosmer_lemeshow", "over 99%", "over 0.99", 0.99, np.inf),
            ]
        ),
        *(
            (
                f"Unified power is at least that of {label(rival)} (nonlinear design)",
                "equal or higher, in general",
                "at most 0.03 lower in three quarters of the miscalibrated scenarios",
                _at_least_as_powerful(paired, rival),
            )
            for rival in RIVALS
        ),
        (
            "Unified power is very close to Likelihood ratio (logit-linear design)",
            "very close, in all scenarios",
            "within 0.05 in every scenario",
            _close_to_likelihood_ratio(paired),
        ),
        (
            "The COPD results",
            "Figure 5, Tables 1 and 2",
            "as printed",
            ("cannot be checked without the trial data", np.nan, INCONCLUSIVE),
        ),
    ]
    if evidence.lacks_alpha:
        lacking = f"this run has no results at alpha {ALPHA}", np.nan, INCONCLUSIVE
        claims = [(a, b, c, lacking if found is _MISSING else found) for a, b, c, found in claims]
    rows = [(*claim, *finding) for *claim, finding in [*areas, *claims]]
    return pd.DataFrame(rows, columns=["claim", "paper", "reading", "ours", "mcse", "verdict"])


def losses(paired: pd.DataFrame) -> pd.DataFrame:
    """The miscalibrated scenarios in which a rival beats the unified test beyond doubt."""
    contests = paired[paired["rival"].isin(RIVALS)].query("a != 0 or b != 1")
    lost = [
        rows[difference_interval(rows, len(rows))[1] < 0]
        for _, rows in contests.groupby(["study", "rival"])
    ]
    return pd.concat([contests[:0], *lost]).sort_values("power_difference", kind="stable")


@cache
def _paper() -> Config:
    return load_config([])


def _model(study: StudyKeys) -> tuple[object, ...]:
    predictors = {
        name: str(Distribution(source)) if isinstance(source, str) else source
        for name, source in study.predictors.items()
    }
    formulas = {key: str(Formula(text)) for key, text in study.formulas.risks.items()}
    return predictors, formulas, study.columns, set(study.space.names)


def _scenarios(where: str = "n > 0") -> pd.DataFrame:
    rows = [
        {"study": name, **values}
        for name, study in _paper().studies.items()
        for values in study.space.points()
    ]
    return pd.DataFrame(rows).astype({"n": int}).query(where)


def _all_or_none(table: pd.DataFrame, where: str) -> pd.DataFrame:
    """The rows of these scenarios, or none unless each of them is there."""
    rows = table.query(where)
    return rows if len(rows) == len(_scenarios(where)) else rows[:0]


def _figure_1(evidence: Evidence, panel: str) -> Finding:
    if evidence.figure_1.empty:
        return _MISSING
    row = evidence.figure_1[evidence.figure_1["panel"] == panel].iloc[0]
    gap, error, count = _PRINTED_AUCS[panel] - row["auc"], row["sample_auc_se"], len(_PRINTED_AUCS)
    ours = (
        f"{row['auc']:.4f} in the population; the gap is {abs(gap) / error:.2f} standard errors, "
        f"and would differ beyond {critical_value(count) + 0.0005 / error:.2f}"
    )
    return ours, error, judge_printed(gap, error, count)


def _figure_3(areas: pd.DataFrame) -> Finding:
    if len(areas) < len(_scenarios("study == 'nonlinear' and n == 100")):
        return _MISSING
    auc, error = areas["sample_auc"], areas["sample_auc_se"].max()
    span = " to ".join(dict.fromkeys(f"{value:.4f}" for value in (auc.min(), auc.max())))
    verdict = judge_printed((auc - 0.740).abs().max(), error, auc.round(4).nunique())
    return f"{span} in all {len(auc)} panels", error, verdict


def _type_i_error(power: pd.DataFrame) -> Finding:
    """Both designs hold the null scenario, with samples of their own, so the two are pooled."""
    null = power[power["test"].isin(DEFAULT_TESTS)].query("a == 0 and b == 1")
    count = null["iterations"] - null["undefined"]
    sums = null.assign(iterations=count, rejections=null["power"] * count)
    pooled = sums.groupby(["test", "n"])[["iterations", "rejections"]].sum()
    if len(pooled) < len(DEFAULT_TESTS) * len(SIZES):
        return _MISSING
    rate = pooled["rejections"] / pooled["iterations"]
    interval = power_interval(pooled.assign(power=rate, undefined=0), len(pooled))
    mcse = np.sqrt(rate * (1 - rate) / pooled["iterations"]).max()
    ours = f"{rate.min():.4f} to {rate.max():.4f} over {len(rate)} rates"
    return ours, mcse, judge(interval, 0.025, 0.075)


def _no_power(power: pd.DataFrame, test: str, where: str) -> Finding:
    rows = _all_or_none(power[power["test"] == test], f"study == 'nonlinear' and {where}")
    if rows.empty:
        return _MISSING
    worst = rows.iloc[rows["power"].argmax()]
    verdict = judge(power_interval(rows, len(rows)), -np.inf, 0.15)
    return f"at most {worst['power']:.3f} ({place(worst)})", worst["mcse"], verdict


def _s_shaped(power: pd.DataFrame, test: str, lowest: float, highest: float) -> Finding:
    where = "study == 'nonlinear' and a == 0 and b == 1 / 3 and n == 1000"
    rows = _all_or_none(power[power["test"] == test], where)
    if rows.empty:
        return _MISSING
    verdict = judge(power_interval(rows, comparisons=3), lowest, highest)
    return f"{rows['power'].iloc[0]:.4f}", rows["mcse"].iloc[0], verdict


def _at_least_as_powerful(paired: pd.DataFrame, rival: str) -> Finding:
    where = "study == 'nonlinear' and (a != 0 or b != 1)"
    rows = _all_or_none(paired[paired["rival"] == rival], where)
    if rows.empty:
        return _MISSING
    low, high = difference_interval(rows, len(rows))
    holds, fails = np.mean(low >= -0.03) >= 3 / 4, np.mean(high < -0.03) > 1 / 4
    worst = rows.iloc[rows["power_difference"].argmin()]
    ours = (
        f"higher in {np.sum(low > 0)} and lower in {np.sum(high < 0)} of {len(rows)} scenarios; "
        f"at worst {worst['power_difference']:+.3f} ({place(worst)})"
    )
    return ours, worst["mcse"], DIFFERS if fails else REPRODUCED if holds else INCONCLUSIVE


def _close_to_likelihood_ratio(paired: pd.DataFrame) -> Finding:
    rows = _all_or_none(paired[paired["rival"] == "likelihood_ratio"], "study == 'logit_linear'")
    if rows.empty:
        return _MISSING
    gaps = rows["power_difference"].abs()
    worst = rows.iloc[gaps.argmax()]
    ours = (
        f"largest gap {worst['power_difference']:+.3f} ({place(worst)}); "
        f"within 0.05 in {np.sum(gaps <= 0.05)} of {len(rows)} scenarios"
    )
    return ours, worst["mcse"], judge(difference_interval(rows, len(rows)), -0.05, 0.05)


def place(row: "pd.Series[float]") -> str:
    return describe({name: float(row[name]) for name in ("a", "b", "n")})
