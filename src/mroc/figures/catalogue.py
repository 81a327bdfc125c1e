"""Draw a run's figures from its stored tables."""

from collections.abc import Callable

from matplotlib.figure import Figure

from mroc.figures import style
from mroc.figures.populations import calibration_figure, roc_figure
from mroc.figures.power import power_figure
from mroc.figures.validation import Row, validation_figure
from mroc.paper.case_study import read_case_study
from mroc.paper.figures import case_mix_figure, uniform_figure
from mroc.runs.outputs import FigureSpec, figures_of
from mroc.runs.run import Run


def case_study_figure(run: Run, _: FigureSpec) -> Figure:
    rows = [Row(name, *result) for name, result in read_case_study(run.folder / "tables").items()]
    case = run.config.case_study
    return validation_figure(rows, [case.note if case else None, run.config.note])


_KINDS: dict[str, Callable[[Run, FigureSpec], Figure]] = {
    "calibration": calibration_figure,
    "roc": roc_figure,
    "power": power_figure,
    "case_mix": case_mix_figure,
    "uniform": uniform_figure,
    "case_study": case_study_figure,
}


def draw_figure(run: Run, name: str) -> Figure:
    spec = figures_of(run.config)[name]
    with style.styled():
        return _KINDS[spec.kind](run, spec)


def write_figure(run: Run, name: str) -> None:
    figure = draw_figure(run, name)
    for kind in "png", "pdf":
        style.save(figure, run.folder / "figures" / f"{name}.{kind}")
