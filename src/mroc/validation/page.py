"""The self-contained HTML page of `mroc validate`."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from jinja2 import Environment, PackageLoader, StrictUndefined

from mroc import __version__
from mroc.style import canvas, saving
from mroc.validation import overviews, wording
from mroc.validation.analysis import Validation
from mroc.validation.comparison import Comparison, Untested
from mroc.validation.number_text import Numbers
from mroc.validation.plots.comparison import draw_together, forest_panels
from mroc.validation.plots.decisions import plot_decision_curve
from mroc.validation.plots.one_model import plot_calibration, plot_roc
from mroc.validation.verdict import verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from mroc.validation.class_results import ClassValidation

_PANEL = 3.4  # inches: about a phone's width, so that no label shrinks there
_POOLING = (
    "We pooled the logit of the AUC, the log of O/E and the slope over centres by random effects "
    "(REML, with Knapp and Hartung's error), and give 95% prediction intervals for a new centre."
)
_CLASSES = (
    "We did so for each class against the rest, and joined the classes' tests by Holm's method. "
    "That checks each class's own risk, which is weaker than calibration of all the risks together."
)


def validation_page(result: Validation) -> str:
    return _page({"The model": result}, result.facts, methods_paragraph(result.to_dict()))


def comparison_page(found: Comparison, warnings: Sequence[str] = ()) -> str:
    has_subgroups, models = any(part.subgroup for part in found.tested), found.whole
    first = next(iter(models.values())).to_dict()
    more = ["Differences between models have paired intervals."] if len(models) > 1 else []
    more += ["Across subgroups, p-values were adjusted by Holm's method."] if has_subgroups else []
    more += [_POOLING] if found.shows_pooled else []
    opening: dict[str, Any] = {}
    if len(models) > 1:
        with canvas.styled():
            draw_together(axes := _three_axes(), models)
        numbers = {name: x.to_dict() for name, x in models.items()}
        opening = {"side_by_side": overviews.side_by_side(numbers), "together": _all_embedded(axes)}
    if len(found.parts) > len(models):
        opening |= {"whole": models, "tables": found.tables()}
        opening["forest"] = [*map(_embedded, forest_panels(found, _PANEL))] if has_subgroups else []
    parts = {part.title: result for part, result in found.parts.items()}
    return _page(parts, found.facts, methods_paragraph(first, more), warnings, opening)


def classes_page(found: "ClassValidation", warnings: Sequence[str] = ()) -> str:
    parts = {f"Class {name}": result for name, result in found.classes.items()}
    methods = methods_paragraph(next(iter(parts.values())).to_dict(), [_CLASSES])
    opening = {"sentences": found.verdict(), "tables": found.tables()}
    return _page(parts, found.facts, methods, [*warnings, *found.warnings], opening)


def _page(
    parts: Mapping[str, Validation | Untested],
    facts: Mapping[str, str],
    methods: str,
    warnings: Sequence[str] = (),
    opening: Mapping[str, Any] | None = None,
) -> str:
    templates = Environment(
        loader=PackageLoader("mroc.validation"), undefined=StrictUndefined, autoescape=True
    )
    return templates.get_template("validation.html.jinja").render(
        source=facts.get("File", "predicted risks").partition(". ")[0],
        parts=parts,
        facts=facts,
        warnings=warnings,
        opening=defaultdict(dict, opening or {}),
        methods=methods,
        version=__version__,
        wording=wording,
        verdict=verdict,
        pictures=_pictures,
    )


def methods_paragraph(numbers: Numbers, more: Sequence[str] = ()) -> str:
    is_censored = numbers.get("follow_up", {}).get("censored")
    null = (
        f"{numbers['n_draws']:,} sets of outcomes simulated from the predicted risks"
        if numbers["n_draws"]
        else "its large-sample distribution"
    )
    text = [
        "We assessed calibration by the ratio of observed to expected events, the calibration "
        "intercept and slope, and a smooth curve (logistic regression on a natural cubic spline "
        "of the logit of risk, with up to four knots).",
        f"We tested it by the unified model-based ROC (mROC) test, against {null}.",
        "We assessed discrimination by the area under the ROC curve (AUC), overall accuracy by "
        "the Brier score, and clinical usefulness by net benefit.",
    ]
    if is_censored:
        groups = numbers["follow_up"]["censoring_groups"]
        within = f", estimated within {groups} groups of predicted risk" if groups > 1 else ""
        text.append(
            f"Subjects whose outcome at time {numbers['follow_up']['horizon']:g} was known were "
            "weighted by the inverse of the Kaplan-Meier probability of remaining "
            f"uncensored{within}; competing events counted as non-events. The test for censored "
            "outcomes is the software's extension of the published one. The 95% intervals come "
            f"from {numbers['follow_up']['resamples']:,} bootstrap samples. The AUC is "
            "time-dependent: it sets events by that time against all other subjects."
        )
    else:
        text.append(
            "The 95% intervals are Wilson's for the observed risk, DeLong's for the AUC, Wald's "
            "for the intercept and slope, and by the delta method otherwise."
        )
    return " ".join([*text, *more, f"We used the Python package mroc, version {__version__}."])


def _pictures(result: Validation) -> list[str]:
    """The calibration plot, the ROC curves and the decision curve."""
    with canvas.styled():
        axes = _three_axes()
        plot_calibration(result, ax=axes[0])
        plot_roc(result, ax=axes[1])
        plot_decision_curve(result, ax=axes[2])
    return _all_embedded(axes)


def _three_axes() -> list["Axes"]:
    return [canvas.new_figure(_PANEL + 0.1, _PANEL).subplots() for _ in range(3)]


def _all_embedded(axes: Sequence["Axes"]) -> list[str]:
    return [_embedded(cast("Figure", ax.figure)) for ax in axes]


def _embedded(figure: "Figure") -> str:
    return f"data:image/svg+xml;base64,{b64encode(saving.render(figure, 'svg')).decode()}"
