"""Every table and figure that a config gives, by its path from the run's folder."""

from collections import Counter
from collections.abc import Iterable, Sequence

from mroc.case_study.outputs import CASE_STUDY_TABLES, case_study_spec
from mroc.config.config import Config
from mroc.errors import InputError
from mroc.paper.outputs import CLAIMS_TABLE, EXAMPLE_TABLES, example_figures
from mroc.study.plots.catalogue import POPULATION_TABLES, FigureSpec, study_figures
from mroc.study.plots.choices import FigureChoices
from mroc.study.study import Study

POWER_TABLES = ["power.csv", "power.parquet"]
POWER_TABLES += [
    f"tables/{name}.csv" for name in ("paired", "paired_models", "sample_size", "failures")
]
RANKING_TABLE = "tables/ranking.csv"
PROVENANCE = ["run.json", "tables/jobs.csv"]


def figures_of(config: Config, choices: FigureChoices | None = None) -> dict[str, FigureSpec]:
    """By name. `choices` take the place of the config's own."""
    choices = choices or FigureChoices()
    common = config.figure.overlaid(choices)
    figures = list(example_figures(common)) if config.examples else []
    if config.case_study:
        figures.append(("figure_5", case_study_spec(common, config.case_study.note)))
    for name, study in config.all_studies().items():
        own = config.figure_of(name).overlaid(choices)
        figures += study_figures(study, own, config.studies[name].figure_names)
    figures = [(name, spec._replace(note=config.note)) for name, spec in figures]
    for name, count in Counter(name.lower() for name, _ in figures).items():
        if count > 1:
            raise InputError(f"two figures would be named {name}. Change a study's `figure_names`.")
    return dict(sorted(figures, key=lambda figure: figure[0]))


def check_figures(config: Config) -> None:
    """So that no choice of figures is refused only after the work."""
    for choices in (figure.choices for figure in figures_of(config).values()):
        if choices.font or choices.math:
            from mroc.style import fonts, mathematics  # loads Matplotlib

            fonts.installed(choices.font or "DejaVu Sans")
            mathematics.formulas_in(choices.labels.values(), bool(choices.math))


def summary_files(config: Config) -> list[str]:
    """Those that come from the simulations."""
    names = {name for study in config.all_studies().values() for name in study.summaries}
    optional = {"estimates": "estimates.csv", "paired_estimates": "tables/paired_estimates.csv"}
    return [*POWER_TABLES, *(optional[x] for x in optional if x in names)] if names else []


def population_files(studies: Iterable[str]) -> list[str]:
    return [f"tables/{study}/{name}.csv" for study in studies for name in POPULATION_TABLES]


def study_files(study: Study) -> list[str]:
    """Its own summaries, which the run's tables join."""
    return [f"tables/{study.name}/{name}.csv" for name in study.summaries]


def other_tables(config: Config) -> list[str]:
    """Those that the keys `examples`, `case_study`, `claims` and `calibrated` add."""
    is_ranked = any(study.calibrated and study.tests for study in config.all_studies().values())
    return [
        *([RANKING_TABLE] if is_ranked else []),
        *(EXAMPLE_TABLES if config.examples else []),
        *(CASE_STUDY_TABLES if config.case_study else []),
        *([CLAIMS_TABLE] if config.claims and config.studies else []),
    ]


def table_files(config: Config) -> list[str]:
    return [
        *summary_files(config),
        *(name for study in config.all_studies().values() for name in study_files(study)),
        *population_files(config.studies),
        *other_tables(config),
        *PROVENANCE,
    ]


def all_files(config: Config, formats: Sequence[str] = ()) -> list[str]:
    """But for the blocks and the logs."""
    figures = figures_of(config).items()
    pictures = [f"figures/{k}.{x}" for k, figure in figures for x in formats or figure.formats]
    return ["config.yaml", "report.md", *table_files(config), *pictures]
