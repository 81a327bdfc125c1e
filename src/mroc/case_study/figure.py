"""Figure 5: the case study, from its stored numbers."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mroc.store.run import Run
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.layout import width_of
from mroc.validation.plot_data import Display
from mroc.validation.plots.one_model import validation_figure


def read_case_study(file: Path) -> dict[str, tuple[dict[str, Any], Display]]:
    def restore(values: dict[str, Any]) -> dict[str, Any]:
        return {key: np.nan if value is None else value for key, value in values.items()}

    results = json.loads(file.read_text(encoding="utf-8"), object_hook=restore)
    return {name: (x["numbers"], Display(**x["display"])) for name, x in results.items()}


def case_study_figure(run: Run, spec: FigureSpec) -> Drawn:
    case = run.config.case_study
    rows = read_case_study(run.file("tables/case_study.json"))
    for title, (numbers, display) in rows.items():
        if re.search(r"\d", title):  # "within 2 years" gives the horizon better, with its unit
            rows[title] = numbers, replace(display, horizon=None)
    return validation_figure(rows, width_of(spec.choices)), [case.note if case else None]
