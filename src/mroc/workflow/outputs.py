"""Every table and figure that a config gives, by its path from the run's folder."""

from collections import Counter

from mroc.config.config import Config
from mroc.errors import InputError
from mroc.paper.outputs import paper_figures, paper_tables
from mroc.plots.choices import FigureChoices
from mroc.plots.specs import POPULATION_TABLES, FigureSpec, study_figures

POWER_TABLES = ["power.csv", "power.parquet"]
POWER_TABLES += [f"tables/{name}.csv" for name in ("paired", "sample_size", "failures")]
PROVENANCE = ["run.json", "tables/jobs.csv"]


def figures_of(config: Config, choices: FigureChoices | None = None) -> dict[str, FigureSpec]:
    """By name. `choices` take the place of the config's own."""
    choices = choices or FigureChoices()
    figures = list(paper_figures(config, config.figure_of(None).overlaid(choices)))
    for study in config.studies:
        figures += study_figures(config, study, config.figure_of(study).overlaid(choices))
    for name, count in Counter(name.lower() for name, _ in figures).items():
        if count > 1:
            raise InputError(f"two figures would be named {name}. Change a study's `figure_names`.")
    return dict(sorted(figures, key=lambda figure: figure[0]))


def summary_tables(config: Config) -> list[str]:
    """Those that come from the simulations."""
    if any(map(config.estimates_of, config.studies)):
        return [*POWER_TABLES, "estimates.csv"]
    return POWER_TABLES if config.studies else []


def tables_and_figures(config: Config) -> list[str]:
    return [
        *summary_tables(config),
        *(f"tables/{study}/{name}.csv" for study in config.studies for name in POPULATION_TABLES),
        *paper_tables(config),
        *PROVENANCE,
        *(f"figures/{k}.{x}" for k, figure in figures_of(config).items() for x in figure.formats),
    ]
