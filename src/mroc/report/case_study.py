"""Run a config's case study into its run's folder."""

from mroc.paper import case_study
from mroc.runs.run import Run


def write_case_study(run: Run) -> None:
    config = run.config
    if config.case_study:
        tables = run.folder / "tables"
        case_study.write_case_study(config.case_study, tables, config.null_draws, config.seed)
