"""The paper's claims against a run's results. Only this file knows the paper's studies."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from mroc.calibration.catalogue import PAPER_TESTS, label
from mroc.paper.verdicts import (
    DIFFERS,
    INCONCLUSIVE,
    REPRODUCED,
    difference_interval,
    judge,
    judge_exact,
    power_interval,
)
from mroc.runs.plan import describe
from mroc.runs.run import Run

ALPHA = 0.05
SIZES = 100, 250, 1000
RIVALS = "hosmer_lemeshow", "likelihood_ratio"
_PRINTED_AUCS = {"A": 0.740, "B": 0.641, "C": 0.641, "D": 0.584}


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str = "not in this run"
    mcse: float = np.nan
    verdict: str = INCONCLUSIVE


class Evidence(NamedTuple):
    power: pd.DataFrame
    paired: pd.DataFrame
    figure_1: pd.DataFrame
    figure_3: pd.DataFrame


def gather(run: Run) -> Evidence:
    def of_the_paper(table: pd.DataFrame, value: str) -> pd.DataFrame:
        table = table.reindex(columns=list(dict.fromkeys([*table, "a", "b"])))
        is_paper = table["study"].isin(["nonlinear", "logit_linear"]) & (table["alpha"] == ALPHA)
        return table[is_paper].dropna(subset=[value, "a", "b"])

    return Evidence(
        of_the_paper(run.power, "power"),
        of_the_paper(run.table("paired"), "power_difference"),
        run.table("figure_1_areas") if run.config.examples else pd.DataFrame(),
        run.table("nonlinear/areas") if "nonlinear" in run.config.studies else pd.DataFrame(),
    )


def check_claims(evidence: Evidence) -> pd.DataFrame:
    nonlinear = evidence.power.query("study == 'nonlinear'")
    return pd.DataFrame(
        [
            *_figure_1(evidence.figure_1),
            _figure_3(evidence.figure_3),
            *_type_i_error(evidence.power),
            _no_power(
                "A has no power at a = 0", nonlinear.query("test == 'mean_calibration' and a == 0")
            ),
            _no_power(
                "B has no power at b = 1", nonlinear.query("test == 'roc_equality' and b == 1")
            ),
            *_s_shaped(nonlinear.query("a == 0 and abs(b - 1 / 3) < 1e-9 and n == 1000")),
            *(_at_least_as_powerful(evidence.paired, rival) for rival in RIVALS),
            _close_to_likelihood_ratio(evidence.paired),
            Claim(
                "The COPD results",
                "Figure 5, Tables 1 and 2",
                "cannot be checked without the trial data",
            ),
        ]
    )


def losses(paired: pd.DataFrame) -> pd.DataFrame:
    """The miscalibrated scenarios in which a rival beats the unified test beyond doubt."""
    contests = _contests(paired)
    lost = [
        rows[difference_interval(rows, len(rows))[1] < 0]
        for _, rows in contests.groupby(["study", "rival"])
    ]
    return pd.concat([contests[:0], *lost]).sort_values("power_difference")


def _contests(paired: pd.DataFrame) -> pd.DataFrame:
    return paired[paired["rival"].isin(RIVALS)].query("a != 0 or b != 1")


def _figure_1(areas: pd.DataFrame) -> Iterator[Claim]:
    found = {row["panel"]: row for row in areas.to_dict("records")}
    for panel, printed in _PRINTED_AUCS.items():
        claim = Claim(f"AUC in Figure 1, panel {panel}", f"{printed:.3f}")
        if row := found.get(panel):
            gap, error = printed - row["auc"], row["sample_auc_se"]
            ours = (
                f"{row['auc']:.4f} in the population; the gap is {abs(gap) / error:.1f} standard "
                "errors of a sample of 10,000"
            )
            claim = claim._replace(ours=ours, mcse=error, verdict=judge_exact(gap, error, 4))
        yield claim


def _figure_3(areas: pd.DataFrame) -> Claim:
    claim = Claim("AUC throughout Figure 3", "0.740")
    if areas.empty:
        return claim
    auc, error = areas["sample_auc"], areas["sample_auc_se"].max()
    span = " to ".join(dict.fromkeys(f"{value:.4f}" for value in (auc.min(), auc.max())))
    verdict = judge_exact((auc - 0.740).abs().max(), error, auc.round(4).nunique())
    return claim._replace(ours=f"{span} in all {len(auc)} panels", mcse=error, verdict=verdict)


def _type_i_error(power: pd.DataFrame) -> Iterator[Claim]:
    """Both designs hold the null scenario, with samples of their own, so the two are pooled."""
    null = power.query("a == 0 and b == 1")
    for test in PAPER_TESTS:
        for n in SIZES:
            claim = Claim(f"Type I error of {label(test)} at n = {n:,}", "about 0.05")
            rows = null[(null["test"] == test) & (null["n"] == n)]
            if not rows.empty:
                counts = rows["iterations"] - rows["undefined"]
                count, rate = counts.sum(), np.average(rows["power"], weights=counts)
                pooled = pd.DataFrame({"power": [rate], "iterations": count, "undefined": 0})
                interval = power_interval(pooled, len(PAPER_TESTS) * len(SIZES))
                mcse = np.sqrt(rate * (1 - rate) / count)
                claim = claim._replace(
                    ours=f"{rate:.4f}", mcse=mcse, verdict=judge(interval, 0.025, 0.075)
                )
            yield claim


def _no_power(text: str, rows: pd.DataFrame) -> Claim:
    if rows.empty:
        return Claim(text, "below 0.15")
    worst = rows.iloc[rows["power"].argmax()]
    verdict = judge(power_interval(rows, len(rows)), -np.inf, 0.15)
    return Claim(
        text,
        "below 0.15",
        f"at most {worst['power']:.3f} ({scenario(worst)})",
        worst["mcse"],
        verdict,
    )


def _s_shaped(power: pd.DataFrame) -> Iterator[Claim]:
    readings = {
        "likelihood_ratio": ("0.22", 0.17, 0.27),
        "unified": ("over 0.99", 0.99, np.inf),
        "hosmer_lemeshow": ("over 0.99", 0.99, np.inf),
    }
    for test, (paper, lowest, highest) in readings.items():
        claim = Claim(f"Power of {label(test)} at a = 0, b = 1/3, n = 1,000", paper)
        if not (rows := power[power["test"] == test]).empty:
            verdict = judge(power_interval(rows, len(readings)), lowest, highest)
            row = rows.iloc[0]
            claim = claim._replace(ours=f"{row['power']:.4f}", mcse=row["mcse"], verdict=verdict)
        yield claim


def _at_least_as_powerful(paired: pd.DataFrame, rival: str) -> Claim:
    """Read as: within 0.03 of the rival, or above it, in three quarters of the scenarios."""
    claim = Claim(
        f"Unified power is at least that of {label(rival)} (nonlinear design)", "in general"
    )
    rows = _contests(paired).query("study == 'nonlinear' and rival == @rival")
    if rows.empty:
        return claim
    low, high = difference_interval(rows, len(rows))
    holds, lost = np.mean(low >= -0.03) >= 3 / 4, np.mean(high < 0) > 1 / 4
    worst = rows.iloc[rows["power_difference"].argmin()]
    ours = (
        f"higher in {np.sum(low > 0)} and lower in {np.sum(high < 0)} of {len(rows)} scenarios; "
        f"at worst {worst['power_difference']:+.3f} ({scenario(worst)})"
    )
    verdict = DIFFERS if lost else REPRODUCED if holds else INCONCLUSIVE
    return claim._replace(ours=ours, mcse=worst["mcse"], verdict=verdict)


def _close_to_likelihood_ratio(paired: pd.DataFrame) -> Claim:
    claim = Claim(
        "Unified power is very close to Likelihood ratio (logit-linear design)", "within 0.05"
    )
    rows = paired.query("study == 'logit_linear' and rival == 'likelihood_ratio'")
    if rows.empty:
        return claim
    gaps = rows["power_difference"].abs()
    worst = rows.iloc[gaps.argmax()]
    ours = (
        f"largest gap {worst['power_difference']:+.3f} ({scenario(worst)}); "
        f"within 0.05 in {np.sum(gaps <= 0.05)} of {len(rows)} scenarios"
    )
    verdict = judge(difference_interval(rows, len(rows)), -0.05, 0.05)
    return claim._replace(ours=ours, mcse=worst["mcse"], verdict=verdict)


def scenario(row: "pd.Series[float]") -> str:
    return describe({name: float(row[name]) for name in ("a", "b", "n")})


def write_claims(run: Run) -> None:
    run.write_table("claims", check_claims(gather(run)))
