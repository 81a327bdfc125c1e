"""Figure 5: the case study, from its stored numbers."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mroc.plots.catalogue import FigureSpec
from mroc.plots.layout import width_of
from mroc.plots.validation import validation_figure
from mroc.store.run import Run
from mroc.validation.display import Display


def read_case_study(file: Path) -> dict[str, tuple[dict[str, Any], Display]]:
    def restore(values: dict[str, Any]) -> dict[str, Any]:
        return {key: np.nan if value is None else value for key, value in values.items()}

    results = json.loads(file.read_text(encoding="utf-8"), object_hook=restore)
    return {name: (x["numbers"], Display(**x["display"])) for name, x in results.items()}


def case_study_figure(run: Run, spec: FigureSpec) -> Figure:
    case = run.config.case_study
    notes = [case.note if case else None, run.config.note]
    return validation_figure(
        read_case_study(run.file("tables/case_study.json")), notes, width_of(spec.choices)
    )
