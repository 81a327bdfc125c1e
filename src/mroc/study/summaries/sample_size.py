"""How large must a validation study be? The n at which a test reaches a given power."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mroc.data.sample import Floats
from mroc.study.summaries.columns import SAMPLE_SIZE_COLUMNS

TARGETS = 0.8, 0.9


def sample_sizes(power: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    keys = ["study", "test", *names, "alpha"]
    records = []
    for key, curve in power.dropna(subset="power").groupby(keys, sort=False, dropna=False):
        if len(curve) > 1:
            order = curve["n"].to_numpy().argsort()
            n, rate, total, undefined = (
                curve[name].to_numpy(float)[order]
                for name in ("n", "power", "iterations", "undefined")
            )
            for target in TARGETS:
                found = required_n(n, rate, total - undefined, target)
                records.append(dict(zip(keys, key, strict=True), target_power=target, **found))
    columns = [*keys, *SAMPLE_SIZE_COLUMNS]
    return pd.DataFrame(records, columns=columns).astype({"required_n": "Int64"})


def required_n(n: Floats, power: Floats, count: Floats, target: float) -> dict[str, Any]:
    """Smooth power to rise with n. Then interpolate Φ⁻¹(power) in √n, where it is near a line."""
    from scipy.optimize import isotonic_regression  # slow to load, and few steps need it

    power = isotonic_regression(power, weights=count).x
    if power[-1] < target:
        return {"reached": f"not by n = {n[-1]:.0f}"}
    if power[0] >= target:
        return {"required_n": int(n[0]), "reached": "already at the smallest n"}
    above = int((power >= target).argmax())
    pair = slice(above - 1, above + 1)
    rate = power[pair]
    if rate[0] == 0 or rate[1] == 1:  # Φ⁻¹ is infinite, so the curve could cross anywhere
        return {"reached": f"between n = {n[above - 1]:.0f} and {n[above]:.0f}"}
    z, root = ndtri(rate), np.sqrt(n[pair])
    share = np.clip((ndtri(target) - z[0]) / (z[1] - z[0]), 0, 1)
    answer = root[0] + share * (root[1] - root[0])

    # The delta method, from the binomial error of the two powers.
    z_error = np.sqrt(rate * (1 - rate) / count[pair] * 2 * np.pi) * np.exp(z**2 / 2)
    root_error = np.hypot(*(z_error * [1 - share, share])) * (root[1] - root[0]) / (z[1] - z[0])
    return {
        "required_n": math.ceil(answer**2 - 1e-9),
        "required_n_mcse": round(2 * answer * root_error, 1),
        "reached": "by interpolation",
    }
