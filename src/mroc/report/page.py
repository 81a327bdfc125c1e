"""The self-contained HTML page of `mroc validate`."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, cast

from jinja2 import Environment, PackageLoader, StrictUndefined

from mroc import __version__
from mroc.plots import style
from mroc.plots.comparison import forest_panels
from mroc.plots.decisions import plot_decision_curve
from mroc.plots.validation import plot_calibration, plot_roc
from mroc.validation import wording
from mroc.validation.analysis import Validation
from mroc.validation.comparison import Comparison
from mroc.validation.formatting import Numbers
from mroc.validation.verdict import verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANEL = 3.4  # inches: about a phone's width, so that no label shrinks there


def validation_page(
    source: str, found: Comparison, facts: Mapping[str, str], warnings: Sequence[str]
) -> str:
    templates = Environment(
        loader=PackageLoader("mroc.report"), undefined=StrictUndefined, autoescape=True
    )
    has_subgroups = any(part.subgroup for part in found.tested)
    has_rivals = len({part.model for part in found.parts}) > 1
    return templates.get_template("validation.html.jinja").render(
        source=source,
        found=found,
        facts=facts,
        warnings=warnings,
        forest=[*map(_embedded, forest_panels(found, _PANEL))] if has_subgroups else [],
        methods=methods_paragraph(
            next(iter(found.tested.values())).to_dict(), has_subgroups, has_rivals
        ),
        version=__version__,
        wording=wording,
        verdict=verdict,
        pictures=_pictures,
    )


def methods_paragraph(numbers: Numbers, has_subgroups: bool, has_rivals: bool) -> str:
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
    if has_rivals:
        text.append("Differences in AUC have paired intervals.")
    if has_subgroups:
        text.append("Across subgroups, p-values were adjusted by Holm's method.")
    return " ".join([*text, f"We used the Python package mroc, version {__version__}."])


def _pictures(result: Validation) -> list[str]:
    """The calibration plot, the ROC curves and the decision curve."""
    with style.styled():
        axes = [style.new_figure(_PANEL + 0.1, _PANEL).subplots() for _ in range(3)]
        plot_calibration(result, ax=axes[0])
        plot_roc(result, ax=axes[1])
        plot_decision_curve(result, ax=axes[2])
    return [_embedded(cast("Figure", ax.figure)) for ax in axes]


def _embedded(figure: "Figure") -> str:
    return f"data:image/svg+xml;base64,{b64encode(style.render(figure, 'svg')).decode()}"
