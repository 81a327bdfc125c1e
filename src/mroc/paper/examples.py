"""The paper's two stylised examples, as population curves by the midpoint rule."""

import numpy as np
import pandas as pd
from scipy.special import expit

from mroc.methods.discrimination import delong_standard_error
from mroc.study.summaries.populations import FPR, SAMPLE_SIZE, expected_curves, heights

PANELS = {"A": (1.0, 1.0), "B": (0.5, 1.0), "C": (1.0, 0.5), "D": (0.5, 0.5)}  # sd, true slope
EXPONENTS = 1, 0.5, 2  # the predicted risk is the true one to this power

_NODES = (np.arange(100_000) + 0.5) / 100_000


def case_mix_example() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Figure 1: x ~ N(0, sd²), the true risk is expit(slope · x), and the model expit(x)."""
    z = 18 * _NODES - 9
    curves, areas = [], []
    for panel, (sd, slope) in PANELS.items():
        roc, mroc = expected_curves(expit(slope * sd * z), expit(sd * z), np.exp(-(z**2) / 2))
        sampling_error = delong_standard_error(roc, SAMPLE_SIZE / 2, SAMPLE_SIZE / 2)
        curves.append(pd.DataFrame({"panel": panel, **heights(roc, mroc)}))
        areas.append((panel, sd, slope, roc.auc, mroc.auc, sampling_error))
    columns = ["panel", "sd", "slope", "auc", "mauc", "sample_auc_se"]
    return pd.concat(curves), pd.DataFrame(areas, columns=columns)


def uniform_example() -> pd.DataFrame:
    """Figure S1: the true risk is uniform."""
    tables = []
    for exponent in EXPONENTS:
        roc, mroc = expected_curves(_NODES, _NODES**exponent, np.ones_like(_NODES))
        risks = {"true_risk": FPR, "predicted_risk": FPR**exponent}
        tables.append(pd.DataFrame({"exponent": exponent, **heights(roc, mroc), **risks}))
    return pd.concat(tables)


def example_tables() -> dict[str, pd.DataFrame]:
    curves, areas = case_mix_example()
    return {
        "figure_1_curves": curves,
        "figure_1_areas": areas,
        "figure_s1_curves": uniform_example(),
    }
