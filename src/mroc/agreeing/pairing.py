"""Two runs with one seed have the same samples, and so are compared iteration by iteration."""

from contextlib import suppress

import numpy as np
import pandas as pd

from mroc.agreeing.matching import as_number
from mroc.agreeing.sides import Cell
from mroc.data.sample import Floats
from mroc.errors import InputError, collected_warnings
from mroc.study.results import Results
from mroc.study.study import Scenario
from mroc.study.summaries.estimates import terms
from mroc.study.summaries.tables import estimates_in


class Rows:
    """A run's, found by the cells of its tables."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._found: dict[tuple[str, ...], tuple[Scenario, pd.DataFrame]] = {}

    def of(self, cell: Cell) -> tuple[str, Floats] | None:
        """The key of the cell's samples, and the terms whose mean it is, if they can be had."""
        study = self._results.studies[cell.keys["study"]]
        texts = {name: cell.keys[name] for name in study.scenarios.names}
        with suppress(InputError, KeyError), collected_warnings():
            if (place := (study.name, *texts.values())) not in self._found:
                scenario = study.scenario_at(texts)
                self._found[place] = scenario, self._results.rows(study.name, scenario.values)
            scenario, rows = self._found[place]
            if cell.keys.get("model") and "model" not in texts:
                rows = rows[rows["model"] == cell.keys["model"]]
            if cell.summary:
                return scenario.key, terms(estimates_in(rows, cell.method, scenario))[cell.summary]
            pvalues = rows[f"{cell.method}_pvalue"].to_numpy()
            rejected = pvalues < as_number(cell.keys["alpha"])
            return scenario.key, np.where(np.isnan(pvalues), np.nan, rejected)
        return None


def paired_differences(ours: Rows, our_cell: Cell, theirs: Rows, their_cell: Cell) -> Floats | None:
    if not ((one := ours.of(our_cell)) and (other := theirs.of(their_cell))) or one[0] != other[0]:
        return None
    count = min(len(one[1]), len(other[1]))
    with np.errstate(invalid="ignore"):
        differences = one[1][:count] - other[1][:count]
    defined = differences[np.isfinite(differences)]
    return defined if len(defined) > 1 else None
