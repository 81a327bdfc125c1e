"""The tables behind a study's calibration and ROC figures."""

from collections import defaultdict

import pandas as pd

from mroc.errors import located
from mroc.progress import with_progress
from mroc.study.study import Scenario, Study
from mroc.study.summaries.populations import describe_populations
from mroc.study.summaries.tables import with_text
from mroc.study.values import describe


def population_tables(study: Study, progress: bool = False) -> dict[str, pd.DataFrame]:
    names, parts = study.scenarios.names_but_n, defaultdict(list)
    largest: dict[str, Scenario] = {}  # each panel's scenario with the largest n
    for scenario in sorted(study, key=lambda scenario: scenario.n):
        largest[describe({name: scenario.values[name] for name in names})] = scenario
    for values in with_progress(study.scenarios.points(names), "Curves", progress):
        scenario = largest[describe(values)]
        generator = scenario.generator
        with located(scenario.title):
            by_model = describe_populations(generator, scenario.n, study.seed)
        for model, found in by_model.items():
            panel = values | ({"model": model} if model else {})
            for kind, columns in found.items():
                parts[kind].append(
                    pd.DataFrame(panel | columns | panel)
                )  # the user's names prevail
    return {
        f"{study.name}/{kind}": with_text(pd.concat(tables), study.scenarios.text_names)
        for kind, tables in parts.items()
    }
