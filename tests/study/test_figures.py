"""Figures show their tables' numbers, in the right places, with nothing cut off."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest
from commands import ROOT, mroc
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from mroc import plot_estimates, run_study
from mroc.config.study_keys import StudyKeys
from mroc.errors import InputError
from mroc.runs.outputs import figures_of
from mroc.store.run import Run
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.drawing import draw_figure
from mroc.study.plots.layout import pages, x_of
from mroc.study.plots.public import plot_power
from mroc.style import canvas
from mroc.style.sizes import PAGE_WIDTH

PAPER, EXTENDED = (Run(ROOT / "results" / "reference" / part) for part in (".", "extended"))
FIGURES = [(PAPER, name) for name in figures_of(PAPER.config)]
FIGURES += [
    (EXTENDED, f"{study}_power") for study in ("tail", "coarse_scores", "sample_size", "censoring")
]
FIGURES += [(EXTENDED, name) for name in ("where_it_loses", "intervals_estimates")]
FIGURES += [(Run(PAPER.folder / "benchmark"), "fresh_calibration")]  # with long titles


@pytest.mark.parametrize(("run", "name"), FIGURES, ids=[name for _, name in FIGURES])
@pytest.mark.slow
def test_nothing_is_clipped_or_overlaps(run, name):
    figure = draw_figure(run, figures_of(run.config)[name])
    with canvas.styled():
        FigureCanvasAgg(figure).draw()
        parts = [*figure.axes, *figure.legends, *figure.texts]
        parts += [text for body in figure.subfigs for text in body.texts]
        boxes = [part.get_tightbbox() for part in parts if part.get_visible()]
    assert figure.get_figwidth() <= PAGE_WIDTH + 1e-9
    assert all(figure.bbox.padded(1).contains(*corner) for box in boxes for corner in box.corners())
    assert not any(
        one.padded(-1).overlaps(other) for one, other in itertools.combinations(boxes, 2)
    )


def test_figure_4_has_a_by_row_and_b_by_column():
    axes = draw_figure(PAPER, figures_of(PAPER.config)["figure_4"]).axes
    assert axes[8].get_title().replace("\xa0", " ") == "a = 1/4, b = 4/3"
    rows = PAPER.power.query("study == 'nonlinear' and a == 1 / 4 and b == 4 / 3")
    bars = sorted(axes[8].patches, key=lambda bar: bar.get_x())
    assert [bar.get_height() for bar in bars] == list(rows.power)


@pytest.mark.parametrize("kind", ["calibration", "roc"])
@pytest.mark.parametrize(("study", "uses_n"), [("where_it_loses", True), ("tail", False)])
def test_a_figure_says_when_it_holds_for_one_n_only(kind, study, uses_n):
    figure = draw_figure(EXTENDED, figures_of(EXTENDED.config)[f"{study}_{kind}"])
    notes = " ".join(word for text in figure.texts for word in text.get_text().split())
    assert ("The formulas use n" in notes) == uses_n


def test_figure_3_has_the_population_maucs_within_sampling_error():
    areas = PAPER.table("nonlinear/areas").query("a == 0")
    # An mAUC has no outcomes in it, so its error is less than the AUC's.
    expected = pytest.approx(
        [0.6547, 0.6881, 0.7395, 0.7900, 0.8346], abs=2 * areas.sample_auc_se.max()
    )
    assert list(areas.sample_mauc) == expected


@pytest.mark.parametrize(
    ("sizes", "widths"),
    [
        ([], [[1]]),
        ([4], [[4]]),
        ([7], [[4, 3]]),
        ([3, 1], [[3]]),
        ([3, 5], [[5, 5, 5]]),
        ([2, 2, 2], [[4, 4]]),
        ([8], [[4, 4]]),
        ([3, 6], [[6, 6, 6]]),
        ([7, 5], [[5] * 6, [5]]),
        ([2, 4, 2], [[4] * 4]),
    ],
)
def test_layouts(sizes, widths):
    grid = {name: list(range(size)) for name, size in zip("abc", sizes, strict=False)}
    study = StudyKeys(true_logit="0", predicted_logit="0", grid=grid | {"n": 9}).space
    assert [
        [len(row) for row in page] for page in pages(study, list(grid), FigureChoices())
    ] == widths


@pytest.mark.parametrize("name", ["figure_1", "figure_3", "figure_4", "figure_5", "figure_s1"])
def test_a_narrow_grey_figure(name):
    spec = figures_of(PAPER.config, FigureChoices(width="85 mm", greyscale=True))[name]
    screen = FigureCanvasAgg(figure := draw_figure(PAPER, spec))
    with canvas.styled():
        screen.draw()
    pixels = np.asarray(screen.buffer_rgba())[..., :3].astype(int)
    assert figure.get_figwidth() * 25.4 == pytest.approx(85)
    assert np.ptp(pixels, axis=-1).max() <= 1


def test_choices_change_the_axis_the_tests_and_the_labels():
    choices = FigureChoices(x="b", tests=["unified"], labels={"unified": "$ours$", "a": "Shift"})
    figure = draw_figure(PAPER, figures_of(PAPER.config, choices)["figure_4"])
    rows = PAPER.power.query("study == 'nonlinear' and test == 'unified' and a == 0 and n == 100")
    assert figure.axes[0].get_title().replace("\xa0", " ") == "Shift = 0, n = 100"
    assert figure.axes[0].lines[0].get_xydata().tolist() == rows[["b", "power"]].to_numpy().tolist()
    assert figure.legends[0].texts[0].get_text() == "$ours$"


@pytest.mark.parametrize(
    ("keys", "x"),
    [
        ({"grid": {"a": [1, 2, 3, 4, 5, 6], "n": 9}}, "a"),
        ({"grid": {"a": [1, 2, 3], "n": [9, 99]}}, "n"),
        (
            {"scenarios": [{"case": "low", "a": 1, "n": 9}, {"case": "high", "a": 2, "n": 99}]},
            "case",
        ),
    ],
)
def test_the_default_x_axis(keys, x):
    assert x_of(StudyKeys(true_logit="0", predicted_logit="a", **keys).space, FigureChoices()) == x


def test_plot_power_says_what_else_varies():
    with pytest.raises(InputError, match="also differ in b"):
        plot_power(PAPER.power.query("study == 'nonlinear' and a == 0"))


@pytest.mark.slow
def test_a_journals_files(tmp_path):
    how = "--only=figure_4", "--width=174mm", "--height=120mm", "--dpi=600", "--no-notes"
    for name, mode in ("greyscale", "L"), ("colour", "RGB"):
        mroc("figures", PAPER.folder, *how, f"--{name}", "--formats=tiff", f"--output={tmp_path}")
        with Image.open(tmp_path / "figure_4.tiff") as image:
            assert (image.mode, image.size, image.info["dpi"]) == (mode, (4110, 2834), (600, 600))
    label = "--labels=power=Rejections", "--kind=lines", "--columns=3"
    mroc("figures", PAPER.folder, *how, *label, "--formats=eps,pdf,svg", f"--output={tmp_path}")
    assert {path.stem for path in tmp_path.iterdir()} == {"figure_4"}
    eps, pdf, svg = ((tmp_path / f"figure_4.{x}").read_bytes() for x in ("eps", "pdf", "svg"))
    assert set(re.findall(rb"/FontType (\d+)", eps)) == {b"42"}
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)
    texts = re.findall(r"<!-- (.*) -->", svg.decode())
    assert {"Rejections", "Calibrated", "250"} <= set(texts)
    assert not any("Error bars" in text for text in texts)


def test_only_the_calibrated_panel_is_marked():
    axes = draw_figure(PAPER, figures_of(PAPER.config)["figure_s4"]).axes
    marked = [ax.get_title().replace("\xa0", " ") for ax in axes if ax.texts]
    assert marked == ["a = 0, b = 1"]


def test_a_nested_loop_has_every_scenario_in_order():
    spec = figures_of(PAPER.config, FigureChoices(kind="nested_loop"))["figure_4"]
    [ax] = draw_figure(PAPER, spec).axes
    rows = PAPER.power.query("study == 'nonlinear' and test == 'unified'")
    assert list(ax.lines[2].get_ydata()[:-1]) == list(rows.power)
    assert ax.texts[0].get_text() == "a: 0, 1/4, 1/2"


def test_plot_estimates_shows_the_table_and_the_rows():
    keys = {"true_risk": 0.3, "predicted_risk": 0.3, "tests": [], "estimates": {"oe_ratio": 1}}
    run = run_study(**keys, grid={"n": [50, 100]}, iterations=200)
    coverage = list(run.estimates.query("summary == 'coverage'").value)
    for kind in "lines", "nested_loop":
        line = plot_estimates(run, summary="coverage", kind=kind).lines[0]
        assert list(line.get_ydata()[:2]) == coverage
    holding, missing = (x.get_segments() for x in plot_estimates(run, kind="zip").collections)
    assert len(holding) / 200 == coverage[0] < 1
    assert max(x[0, 1] for x in holding) < min(x[0, 1] for x in missing)
    pyplot.close("all")


def test_a_heat_map_past_a_page_is_refused_at_once():
    rows = pd.DataFrame(
        {"a": range(10_000), "n": 9, "test": "t", "alpha": 0.05, "power": 0, "mcse": 0}
    )
    with pytest.raises(InputError, match="would not fit a page"):
        plot_power(rows, kind="heatmap")


def test_a_height_that_crushes_the_panels_gets_one_warning_whose_cure_works(tmp_path):
    how = "figures", PAPER.folder, "--only=figure_s1", "--formats=svg", f"--output={tmp_path}"
    [warning] = mroc(*how, "--height=50mm").stderr.splitlines()
    suited = re.fullmatch(r"Warning: figure_s1 .* (\d+) mm would suit it.*", warning)[1]
    assert mroc(*how, f"--height={suited}mm").stderr == ""
