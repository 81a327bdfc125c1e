"""Which figures a study gives, and from which tables. This needs no Matplotlib."""

from collections.abc import Iterator
from typing import NamedTuple

from mroc.config.config import Config
from mroc.errors import InputError
from mroc.plots.choices import FigureChoices
from mroc.plots.layout import estimate_pages, population_pages, power_pages
from mroc.study.values import canonical

POPULATION_TABLES = "calibration", "curves", "areas"


class FigureSpec(NamedTuple):
    kind: str
    caption: str
    tables: list[str]  # from the run's folder
    choices: FigureChoices
    study: str = ""
    page: int = 0
    alpha: float = 0

    @property
    def formats(self) -> list[str]:
        return list(self.choices.formats or ["png", "pdf"])


def study_figures(
    config: Config, name: str, choices: FigureChoices
) -> Iterator[tuple[str, FigureSpec]]:
    study, tests, alphas = config.studies[name], config.tests_of(name), config.alphas_of(name)
    populations = [f"tables/{name}/{table}.csv" for table in POPULATION_TABLES]
    panels = len(population_pages(study, choices))
    kinds = {  # each with its caption, its tables and its number of pages
        "calibration": ("True against predicted risk", populations, panels),
        "roc": ("ROC (solid) and mROC (dashed) curves", populations, panels),
        "power": (
            "Each test's probability of rejecting calibration",
            ["power.csv"],
            len(power_pages(study, choices)) if tests else 0,
        ),
        "estimates": (
            "How an estimate and its interval perform",
            ["estimates.csv"],
            len(estimate_pages(study, choices, config.estimates_of(name))),
        ),
        "difference": (
            "The unified test's power less each rival's, and every test's size",
            ["power.csv", "tables/paired.csv", *populations],
            1 if study.figure_names.difference else 0,
        ),
    }
    if study.figure_names.difference and not ("unified" in tests and len(tests) > 1):
        raise InputError(
            f"studies.{name}.figure_names.difference needs `unified` and another test."
        )
    for kind, given in study.figure_names:
        caption, tables, count = kinds[kind]
        for alpha in alphas if "power.csv" in tables else alphas[:1]:
            stem = given or f"{name}_{kind}"
            if alpha != alphas[0]:
                stem += f"_alpha_{canonical(alpha).replace('/', 'over')}"
            for page in range(count):
                spec = FigureSpec(
                    kind, f"{caption}, in the study `{name}`.", tables, choices, name, page, alpha
                )
                yield f"{stem}_page_{page + 1}" if page else stem, spec
