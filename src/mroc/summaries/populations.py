"""What each panel of a study looks like in large samples: calibration, ROC and mROC."""

import numpy as np
import pandas as pd

from mroc.config.numbers import number
from mroc.curves import Curve, area_between, mroc_of, roc_of, weighted_curve
from mroc.errors import located
from mroc.measures.auc import delong_standard_error
from mroc.runs.plan import describe, grid_points, scenario_of
from mroc.runs.run import Run
from mroc.sample import Floats, Sample
from mroc.simulation.scenario import stream

SAMPLE_SIZE = 10_000  # as in the paper's Figure 3
POPULATION_SIZE = 200_000
_BATCHES = 10
_BINS = 100
_MOST_NOISE = 0.01  # the standard error of a bin's mean true risk

FPR = np.linspace(0, 1, 101) ** 2  # denser where a ROC curve is steep


def write_populations(run: Run, name: str) -> None:
    study, seed = run.config.studies[name], str(run.config.seed)
    parts: dict[str, list[pd.DataFrame]] = {"calibration": [], "curves": [], "areas": []}
    for panel in grid_points(study, study.panel_names):
        # All panels draw the same random numbers, so that they differ only by their grid values.
        with located(f"study {name}, scenario {describe(panel)}"):
            scenario = scenario_of(study, panel | {"n": max(map(number, study.grid["n"]))})
            _, sample = scenario.population(SAMPLE_SIZE, stream(seed, "figure"))
            true_risk, population = scenario.population(POPULATION_SIZE, stream(seed, "population"))
        roc, mroc = roc_of(sample), mroc_of(sample)
        batches = [
            population_b(true_risk[start::_BATCHES], population.risk[start::_BATCHES])
            for start in range(_BATCHES)
        ]
        areas = {
            "sample_auc": [roc.auc],
            "sample_auc_se": delong_standard_error(roc, sample.events, sample.n - sample.events),
            "sample_mauc": mroc.auc,
            "sample_b": area_between(roc, mroc),
            "population_b": population_b(true_risk, population.risk),
            "population_b_mcse": np.std(batches, ddof=1) / np.sqrt(_BATCHES),
        }
        parts["areas"].append(pd.DataFrame(panel | areas))
        parts["curves"].append(pd.DataFrame(panel | heights(roc, mroc)))
        parts["calibration"].append(pd.DataFrame(panel | calibration(true_risk, population)))
    for kind, tables in parts.items():
        run.write_table(f"{name}/{kind}", pd.concat(tables))


def heights(roc: Curve, mroc: Curve) -> dict[str, Floats]:
    is_coarse = len(roc.fpr) <= 21  # then its corners show, and must be kept
    fpr = np.unique(np.nan_to_num(np.r_[roc.fpr, mroc.fpr])) if is_coarse else FPR
    roc_tpr, mroc_tpr = (np.interp(fpr, curve.fpr, curve.tpr) for curve in (roc, mroc))
    return {"fpr": fpr, "roc_tpr": roc_tpr, "mroc_tpr": mroc_tpr}


def expected_curves(true_risk: Floats, risk: Floats, weight: Floats) -> tuple[Curve, Curve]:
    """The ROC curve without the noise of outcomes, and the mROC."""
    levels, group = np.unique(-risk, return_inverse=True)
    roc, mroc = (
        weighted_curve(
            -levels, np.bincount(group, weight * p), np.bincount(group, weight * (1 - p))
        )
        for p in (true_risk, risk)
    )
    return roc, mroc


def population_b(true_risk: Floats, risk: Floats) -> float:
    return area_between(*expected_curves(true_risk, risk, np.ones(len(risk))))


def calibration(true_risk: Floats, population: Sample) -> dict[str, Floats]:
    """Mean true risk in narrow bins of predicted risk. A noisy bin is merged with the next."""
    risk, shares = population.risk, np.linspace(0, 1, _BINS + 1)
    edges = np.unique(np.r_[np.quantile(risk, shares), risk.min() + shares * np.ptp(risk)])
    place = edges.searchsorted(risk)
    narrow = [np.bincount(place, x) for x in (np.ones(len(risk)), risk, true_risk, true_risk**2)]
    merged, pending = [], np.zeros(4)
    for sums in np.transpose(narrow):
        pending = pending + sums
        count, _, total, squares = pending
        if count > 1 and (squares - total**2 / count) / (count - 1) / count < _MOST_NOISE**2:
            merged.append(pending)
            pending = np.zeros(4)
    if merged:
        merged[-1] = merged[-1] + pending
    count, predicted, true, _ = np.transpose(merged or [pending])
    return {"predicted_risk": predicted / count, "true_risk": true / count}
