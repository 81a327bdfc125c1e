"""`plot_power` and `plot_estimates`: the run's own figures, for a notebook."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import pandas as pd
from matplotlib.axes import Axes

from mroc.errors import InputError, check_known, list_values, suggestion
from mroc.methods.table import label
from mroc.study.plots.choices import FigureChoices, Kind
from mroc.study.plots.estimates import draw_summary
from mroc.study.plots.heatmap import heatmap_figure
from mroc.study.plots.layout import check_it_fits, names_beside, panel_pages, with_models, x_of
from mroc.study.plots.naming import Naming
from mroc.study.plots.power import draw_panel, draw_power, rates, y_label
from mroc.study.plots.series import x_label
from mroc.study.plots.zip_plot import draw_zips
from mroc.study.results import Results
from mroc.study.scenarios import Scenarios
from mroc.study.summaries.columns import columns_of
from mroc.study.summaries.estimates import SUMMARIES
from mroc.study.values import canonical
from mroc.style import canvas
from mroc.style.looks import looks_of
from mroc.style.sizes import PAGE_WIDTH


def plot_power(
    power: Results | pd.DataFrame,
    *,
    x: str | None = None,
    kind: str = "panels",
    adjusted: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw each test's power against one of the scenarios' values.

    Parameters
    ----------
    power : Results or DataFrame
        What `run_study` returned, which gets a panel for each setting of its other values; or
        rows of its `.power`, one for each test and value of `x`.
    x : str, optional
        The column for the x-axis. The default is n, or for a run with one n, what varies most.
    kind : {"panels", "bars", "lines", "heatmap", "nested_loop"}
        "panels" chooses between bars and lines. The last two suit many scenarios.
    adjusted : bool
        Show size-adjusted power, for a study with `calibrated`.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes
        With several panels, the first.

    Examples
    --------
    >>> import mroc
    >>> run = mroc.run_study(true_risk=0.3, predicted_risk="p", grid={"p": [0.3, 0.5], "n": 50},
    ...                      iterations=20, tests=["spiegelhalter"])
    >>> plot_power(run).get_xlabel()
    'p'
    """
    check_known([kind], get_args(Kind), "kind")
    table = power.power if isinstance(power, Results) else power
    needed = {"test", "alpha", "power", "mcse"}
    if not isinstance(table, pd.DataFrame) or not needed <= set(table) or table.empty:
        raise InputError(
            "Pass the result of run_study, or one or more rows of its .power, to plot."
        )
    is_one_study = isinstance(power, Results) and len(power.studies) == 1
    study = (
        next(iter(power.studies.values())) if isinstance(power, Results) and is_one_study else None
    )
    choices = FigureChoices.model_validate(
        {"x": x, "kind": kind, "adjusted": bool(adjusted), "notes": False}
    )
    table = rates(table, choices)
    if study and x in (None, *study.scenarios.names):
        scenarios = with_models(study.scenarios, table)
    else:
        table = table.dropna(axis="columns", how="all").fillna(
            dict.fromkeys(_values_in(table), "none")
        )
        scenarios = _scenarios_in(table)
    if table["alpha"].nunique() > 1:
        alphas = [*map(canonical, table["alpha"].unique())]
        scenarios = replace(scenarios, grid={"alpha": alphas, **scenarios.grid})
    if x and x not in scenarios.names:
        raise InputError(
            f"These rows have no {x!r} for the x-axis. {suggestion(x, scenarios.names)}"
        )
    naming, looks = Naming(scenarios, {"alpha": "α"}), looks_of(list(table["test"].unique()))

    if kind in ("heatmap", "nested_loop"):
        check_it_fits(scenarios, kind)
    if kind == "heatmap":
        with canvas.literal_text() if ax else canvas.styled():
            figure = heatmap_figure(table, naming, list(looks), choices, ax)
            (own := ax or figure.axes[0]).set_title(f"{y_label(choices)}, in percent", size=8)
        if not ax:
            canvas.shown(figure).set_figheight(figure.get_figheight() + 0.25)
        return own
    x = x or x_of(scenarios, choices) if study or "n" not in scenarios.names else x or "n"
    choices = choices if kind == "nested_loop" else choices.model_copy(update={"x": x})
    beside = [] if kind == "nested_loop" else names_beside(scenarios, x)
    varying = [name for name in beside if len(scenarios.levels(name)) > 1]
    varying += ["model"] if scenarios.models[1:] else []
    if (study and varying and not ax) or (kind == "nested_loop" and not ax):
        if kind != "nested_loop" and len(panel_pages(scenarios, choices)) > 1:
            raise InputError(
                "That would be too many panels. Use kind='heatmap', or pass fewer rows."
            )
        with canvas.styled():
            return canvas.shown(draw_power(table, naming, looks, choices, study=study)).axes[0]
    if varying and (kind == "nested_loop" or table.duplicated(["test", x]).any()):
        raise InputError(
            f"These rows also differ in {list_values(varying)}. Keep one value of each, "
            "with .query()."
        )
    ax = ax or canvas.new_axes()
    with canvas.literal_text():
        *handles, _ = draw_panel(ax, table, naming, looks, choices, 4, table)
        for handle, test in zip(handles, looks, strict=True):
            handle.set_label(label(test))
        ax.legend(handles, map(label, looks), fontsize="small")
        ax.set_xlabel(ax.get_xlabel() or x_label(x, {}), parse_math=False)
        ax.set_ylabel(y_label(choices))
    return ax


def plot_estimates(
    run: Results,
    estimate: str | Sequence[str] | None = None,
    *,
    summary: str | None = None,
    kind: str = "lines",
    x: str | None = None,
    study: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw how one or more estimates perform across a study's scenarios.

    Parameters
    ----------
    run : Results
        From `run_study` or `read_run`.
    estimate : str or list of str, optional
        The default is all of the study's; for a zip plot, all with intervals and a true value.
    summary : str, optional
        A summary in `run.estimates`, such as "coverage". The default is "bias", or else "mean".
    kind : {"lines", "nested_loop", "zip"}
        A nested loop puts all scenarios along one axis. A zip plot shows each iteration's
        interval, in a panel for each scenario, and needs no `summary`.
    x : str, optional
        The scenario's value along the x-axis, or in the innermost loop.
    study : str, optional
        If the run has several.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes
        With several panels, the first.

    Examples
    --------
    >>> import mroc
    >>> run = mroc.run_study(true_risk=0.3, predicted_risk=0.3, grid={"n": [50, 100]}, tests=[],
    ...                      iterations=20, estimates={"oe_ratio": 1})
    >>> plot_estimates(run, "oe_ratio").get_ylabel()
    'Bias'
    """
    check_known([kind], ["lines", "nested_loop", "zip"], "kind")
    if not isinstance(run, Results):
        raise InputError("Pass the result of run_study or read_run to plot.")
    own = run.study_named(study)
    if not own.estimates:
        raise InputError("The study has no estimates to plot. Give it `estimates`.")
    names = [estimate] if isinstance(estimate, str) else list(estimate or own.estimates)
    check_known(names, list(own.estimates), "estimate")
    check_known(filter(None, [x]), own.scenarios.names, "x")
    choices = FigureChoices(x=x, notes=False, kind="nested_loop" if kind == "nested_loop" else None)
    with canvas.literal_text() if ax else canvas.styled():
        if kind == "zip":
            figure = draw_zips(run, own, names if estimate else (), choices, ax)
            return ax or canvas.shown(figure).axes[0]
        table = run.of_study(own.name, "estimates")
        table = table[table["estimate"].isin(names)]
        summary = summary or ("bias" if "bias" in set(table["summary"]) else "mean")
        check_known([summary], list(table["summary"].unique()), "summary")
        if kind == "nested_loop":
            check_it_fits(own.scenarios, kind)
        ax = (
            ax
            or canvas.shown(canvas.new_figure(4, PAGE_WIDTH if kind != "lines" else 5)).subplots()
        )
        naming = Naming(with_models(own.scenarios, table), {})
        legend = draw_summary(ax, table, summary, naming, choices, 4)
        ax.set_ylabel(SUMMARIES[summary])
        if any(legend):
            ax.legend(legend.values(), legend, fontsize="small")
    return ax


def _values_in(table: pd.DataFrame) -> list[str]:
    return [str(name) for name in table if name not in columns_of("power")]


def _scenarios_in(table: pd.DataFrame) -> Scenarios:
    """Those of some rows of a power table: as a grid if they fill one, or else one by one."""
    names = _values_in(table)
    texts = table[names].drop_duplicates().map(_as_typed)
    grid = {name: list(texts[name].unique()) for name in names}
    if len(texts) == Scenarios([], grid).size:
        return Scenarios([], grid)
    return Scenarios([dict(zip(names, row, strict=True)) for row in texts.to_numpy()], {})


def _as_typed(value: float | str) -> str:
    is_like_a_number = isinstance(value, str) and re.fullmatch(r"[-+*/^\d. ]+", value)
    return f"name({value})" if is_like_a_number else canonical(value)
