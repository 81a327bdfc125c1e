"""Figures and tables as the author of a methods paper needs them."""

import re

import numpy as np
import pytest
from commands import ROOT
from commands import mroc as command
from matplotlib.text import Text
from scipy.special import expit

import mroc
from mroc.runs.outputs import figures_of
from mroc.settings import check
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.drawing import draw_figure
from mroc.study.summaries.estimates import Estimates, performance

DESIGN = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "b * x"}
DESIGN |= {"grid": {"b": [1, 2], "n": [40, 80, 160]}, "iterations": 50, "tests": ["kuiper"]}


@pytest.fixture(scope="module")
def run():
    return mroc.run_study(**DESIGN, calibrated={"b": 1}, estimates={"brier": 0.2, "slope": "1 / b"})


def drawn(run, name, **choices):
    figure = draw_figure(run, figures_of(run.config, check(FigureChoices, choices))[name])
    figure.draw_without_rendering()
    return figure


def test_the_sizes_have_a_close_figure_with_the_band_of_chance(run):
    [ax] = drawn(run, "study_size").axes
    sizes = run.power.query("b == 1").power
    assert list(ax.lines[0].get_ydata()) == list(sizes)
    assert ax.get_ylim()[1] < 0.2
    band = ax.patches[0].get_data()
    assert list(band.values) == pytest.approx([0.05 + 1.96 * np.sqrt(0.05 * 0.95 / 50)] * 3, 1e-4)


def test_without_calibrated_the_formulas_tell_which_scenarios_are():
    assert "study_size" not in figures_of(mroc.run_study(**DESIGN).config)
    run = mroc.run_study(**DESIGN, figure_names={"size": "sizes"})
    assert list(drawn(run, "sizes").axes[0].lines[0].get_ydata()) == list(
        run.power.query("b == 1").power
    )


def is_mathematics(text):
    return text.get_parse_math() and "$" in text.get_text()


def test_only_labels_are_mathematics_and_only_when_asked():
    keys = DESIGN | {
        "predicted_logit": "x",
        "grid": {"n": 40},
        "scenarios": [{"cost": "$5_$"}, {"cost": "low"}],
    }
    run, labels = mroc.run_study(**keys), {"kuiper": r"Kuiper's $V_n + \alpha$ for $1"}
    texts = drawn(run, "study_power", labels=labels, math=True).findobj(Text)
    assert {x.get_text() for x in texts if is_mathematics(x)} == {
        r"Kuiper's $V_n + \alpha$ for \$1"
    }
    with pytest.warns(mroc.MrocWarning, match="math"):
        assert not any(
            is_mathematics(x) for x in drawn(run, "study_power", labels=labels).findobj(Text)
        )
    drawn(run, "study_power", labels={"kuiper": "from $5 to $10"})  # which warns of nothing
    with pytest.raises(mroc.InputError, match=r"\$\\nosuch\$ is not"):
        drawn(run, "study_power", labels={"kuiper": r"$\nosuch$"}, math=True)


@pytest.mark.slow
def test_a_font_is_used_throughout_or_refused_with_some_that_exist(run, tmp_path):
    folder = run.save(tmp_path / "run").folder
    options = "--only=study_power", "--formats=pdf", "--math", "--labels=n=$n_1$"
    assert command("figures", folder, *options, "--font=stixgeneral").exit_code == 0
    fonts = re.findall(
        rb"/BaseFont /(?:\w+\+)?([\w-]+)", (folder / "figures/study_power.pdf").read_bytes()
    )
    assert {name.partition(b"-")[0] for name in fonts} == {b"STIXGeneral"}
    with pytest.raises(mroc.InputError, match=r"no font 'Nosuch'.*DejaVu Sans"):
        mroc.run_study(**DESIGN, figure={"font": "Nosuch"})


def test_figure_5_leaves_its_horizon_to_the_title_and_the_diagonal_clear():
    reference = mroc.read_run(ROOT / "results/reference")
    figure = drawn(reference, "figure_5", width="174 mm", notes=False)
    texts = {text.get_text() for text in figure.findobj(Text)}
    assert {"(a)", "(d)", "Predicted risk"} <= texts
    assert "Stand-in data" in figures_of(reference.config)["figure_5"].caption
    for ax in figure.axes[0:4:2]:
        box = ax.get_legend().get_window_extent().transformed(ax.transData.inverted())
        assert box.x0 > box.y1


def test_too_few_draws_for_the_level_are_named():
    keys = DESIGN | {"tests": ["unified"], "iterations": 1, "null_draws": 1000}
    mroc.run_study(**keys, alpha=0.01)
    with pytest.warns(mroc.MrocWarning, match="1,000 null draws are too few for the level 0.001"):
        mroc.run_study(**keys, alpha=[0.05, 0.001])
    rng = np.random.default_rng(1)
    y, risks = rng.random(400) < 0.4, {"p": rng.uniform(0.3, 0.5, 400)}
    assert not mroc.compare(y, risks, n_draws=100).warnings
    with pytest.warns(mroc.MrocWarning, match="100 null draws are too few for the level 0.0125"):
        mroc.compare(y, risks, by=np.arange(400) % 4, n_draws=100)


def test_a_sparse_bin_of_like_outcomes_makes_no_spike():
    def generate(rng, n):
        risk = expit(rng.normal(-0.5, 0.4, n))
        return {"outcome": rng.random(n) < risk, "risk": risk}

    for seed in range(1, 5):
        run = mroc.run_study(generate, grid={"n": 300}, iterations=1, tests="kuiper", seed=seed)
        curve = run.table("study/calibration")
        assert (curve.true_risk - curve.predicted_risk).abs().max() < 0.05  # five errors of a bin


def test_the_error_of_sd_gets_a_note_if_the_tails_are_heavy():
    def sd(values):
        return performance(Estimates(values, *np.full((4, len(values)), np.nan)))["sd"]

    rng = np.random.default_rng(1)
    assert sd(rng.normal(size=5000)).note == ""
    found = sd(rng.exponential(size=5000))  # whose kurtosis of 9 doubles the error
    assert found.mcse == found.value / np.sqrt(2 * 4999)
    assert float(re.search(r"about ([\d.]+)", found.note)[1]) == pytest.approx(2 * found.mcse, 0.25)


def test_each_estimate_has_its_own_scale_in_a_zip_plot(run):
    axes = [ax for ax in mroc.plot_estimates(run, kind="zip").figure.axes if ax.get_visible()]
    assert len({ax.get_xlim() for ax in axes}) == 2


@pytest.mark.parametrize(("x", "order"), [("n", ["b", "n"]), ("b", ["n", "b"])])
def test_x_is_the_innermost_of_nested_loops(run, x, order):
    shown = mroc.plot_power(run, kind="nested_loop", x=x).lines[0].get_ydata()[:-1]
    assert list(shown) == list(run.power.sort_values(order).power)


def test_a_printed_table_can_be_cut_down(run):
    assert len(run.to_markdown(where="n == 80").splitlines()) == 2 + 2
    assert "160" not in run.to_latex("estimates", ["bias"], where="n < 100 and estimate == 'slope'")
    for where, words in ("n == 81", "No row has"), ("size > 1", "its columns"):
        with pytest.raises(mroc.InputError, match=words):
            run.to_markdown(where=where)


def test_a_file_is_the_same_whichever_formats_were_saved_before_it(tmp_path):
    reference = ROOT / "results" / "reference"
    for folder, formats in ("alone", "pdf"), ("after", "png,svg,pdf"):
        options = "--only=figure_s1", f"--formats={formats}", f"--output={tmp_path / folder}"
        command("figures", reference, *options)
    alone, after = (tmp_path / folder / "figure_s1.pdf" for folder in ("alone", "after"))
    assert alone.read_bytes() == after.read_bytes()
