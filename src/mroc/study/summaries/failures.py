"""What to tell users of their functions that failed or warned."""

from collections.abc import Iterator

import pandas as pd

from mroc.errors import counted
from mroc.study.results import Results
from mroc.study.study import Study
from mroc.study.summaries.columns import YIELDING, our_name


def failure_words(results: Results) -> Iterator[tuple[str, str]]:
    """For each of the user's functions that failed or warned: what to say, and how to replay it."""
    kinds = {x: f"{study.kind(x)} " for study in results.studies.values() for x in study.custom}
    failures = pd.concat(_failures(results, study) for study in results.studies.values())
    for name, rows in failures.groupby("test", sort=False):
        who = f"The {kinds.get(str(name), '')}{name}"
        if len(failed := rows[rows["undefined"] > 0]):
            count, first = counted(failed["undefined"].sum(), "iteration"), failed.iloc[0]
            yield (
                f"{who} failed in {count}, which the tables leave out. The first error was "
                f"{first['first_error']}.",
                first["replay_command"],
            )
        if "first_warning" in rows and len(warned := rows.dropna(subset="first_warning")):
            count, message = (
                counted(int(warned["warnings"].sum()), "iteration"),
                warned["first_warning"].iloc[0],
            )
            yield (
                f"{who} warned in {count}, which the tables keep. The first warning was {message}.",
                "",
            )


def _failures(results: Results, study: Study) -> pd.DataFrame:
    """Without the scenarios' values, whose names could be taken for ours."""
    table = results.of_study(study.name, "failures")
    ours = {our_name(name, study.scenarios.names): name for name in YIELDING}
    return table.drop(columns=study.scenarios.names).rename(columns=ours)
