"""The one list of a study's figures, with the tables that each needs. This needs no Matplotlib."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from mroc.errors import InputError
from mroc.study.plots import captions
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.layout import check_it_fits, estimate_pages, population_pages, power_pages
from mroc.study.study import Study
from mroc.study.values import canonical

POPULATION_TABLES = "calibration", "curves", "areas"
_POPULATIONS = [f"tables/{{study}}/{table}.csv" for table in POPULATION_TABLES]
_POWER, _ESTIMATES = "tables/{study}/power.csv", "tables/{study}/estimates.csv"


class FigureSpec(NamedTuple):
    drawer: str  # module:function, which takes the results and this
    caption: str
    tables: list[str]  # from the run's folder
    choices: FigureChoices
    study: str = ""
    page: int = 0
    alpha: float = 0
    note: str | None = None

    @property
    def needs_rows(self) -> bool:
        return self.drawer.endswith(":zip_figure")

    @property
    def formats(self) -> list[str]:
        return list(self.choices.formats or ["png", "pdf"])


class FigureKind(NamedTuple):
    drawer: str
    caption: Callable[[Study, FigureChoices, float], str]
    tables: list[str]
    pages: Callable[[Study, FigureChoices], Sequence[Any]]
    is_default: Callable[[Study], Any] = lambda _: True  # or else `figure_names` must name it


def _one_page_of_differences(study: Study, _: FigureChoices) -> list[None]:
    if len(study.tests) < 2:
        raise InputError(f"studies.{study.name}.figure_names.difference needs two tests or more.")
    return [None]


def _one_page_of_zips(study: Study, _: FigureChoices) -> list[None]:
    if not study.estimates:
        raise InputError(f"studies.{study.name}.figure_names.zip needs `estimates`.")
    check_it_fits(study.scenarios, "zip_plot")
    return [None]


KINDS = {
    "calibration": FigureKind(
        "populations:calibration_figure",
        captions.calibration,
        _POPULATIONS,
        population_pages,
    ),
    "roc": FigureKind(
        "populations:roc_figure",
        captions.roc,
        _POPULATIONS,
        population_pages,
    ),
    "power": FigureKind(
        "power:power_figure",
        captions.power,
        [_POWER],
        power_pages,
    ),
    "size": FigureKind(
        "sizes:size_figure",
        captions.size,
        [_POWER],
        lambda study, _: [None] if study.tests else [],
        is_default=lambda study: study.calibrated,
    ),
    "estimates": FigureKind(
        "estimates:estimates_figure",
        captions.estimates,
        [_ESTIMATES],
        estimate_pages,
    ),
    "difference": FigureKind(
        "difference:difference_figure",
        captions.difference,
        [_POWER, "tables/{study}/paired.csv", *_POPULATIONS],
        _one_page_of_differences,
        is_default=lambda _: False,
    ),
    "zip": FigureKind(
        "zip_plot:zip_figure",
        captions.zip_plot,
        [_ESTIMATES],
        _one_page_of_zips,
        is_default=lambda _: False,
    ),
}


def study_figures(
    study: Study, choices: FigureChoices, names: Mapping[str, str | None]
) -> Iterator[tuple[str, FigureSpec]]:
    for key, kind in KINDS.items():
        if not (kind.is_default(study) or names.get(key)):
            continue
        tables = [table.format(study=study.name) for table in kind.tables]
        for alpha in study.alphas if _POWER in kind.tables else study.alphas[:1]:
            caption = kind.caption(study, choices, alpha)
            spec = FigureSpec(f"study.plots.{kind.drawer}", caption, tables, choices, study.name)
            stem = names.get(key) or f"{study.name}_{key}"
            if alpha != study.alphas[0]:
                stem += f"_alpha_{canonical(alpha).replace('/', 'over')}"
            for page in range(len(kind.pages(study, choices))):
                name = f"{stem}_page_{page + 1}" if page else stem
                yield name, spec._replace(page=page, alpha=alpha)
