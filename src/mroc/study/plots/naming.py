"""How figures write the names and values of scenarios."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from mroc.study.plots.layout import telling_names
from mroc.study.scenarios import Scenarios
from mroc.study.values import Value, Values, canonical
from mroc.style.sizes import wrap


class Naming(NamedTuple):
    scenarios: Scenarios
    labels: Mapping[str, str]

    def name(self, name: str) -> str:
        return self.labels.get(name, name)

    def value(self, name: str, value: Value) -> str:
        """As the user typed it, so that 1/3 stays a fraction."""
        typed = self.scenarios.levels(name)[value]
        return self.labels.get(typed, typed if isinstance(value, str) else typed.replace("-", "−"))

    def title(self, values: Values, letters: int = 1000) -> str:
        """What tells this scenario from the others, in lines of about so many letters."""
        parts = []
        for name in telling_names(self.scenarios, list(values)):
            text = self.value(name, values[name])
            if name not in [*self.scenarios.row_names, "estimate"] or not isinstance(
                values[name], str
            ):
                text = f"{self.name(name)} = {text}"
            parts.append(text.replace(" ", "\xa0") if len(text) < letters else text)
        if any(len(part) >= letters for part in parts):  # so that no line mixes two values
            return ",\n".join(wrap(part, letters) for part in parts)
        return wrap(", ".join(parts), letters)

    def constants(self, names: Iterable[str]) -> str | None:
        levels = {name: list(self.scenarios.levels(name)) for name in names}
        parts = [
            f"{self.name(k)} = {self.value(k, x[0])}" for k, x in levels.items() if len(x) == 1
        ]
        return f"Throughout, {', '.join(parts)}." if parts else None


def rows_for(table: pd.DataFrame, values: Values) -> pd.DataFrame:
    for name, value in values.items():
        is_number = pd.api.types.is_numeric_dtype(table[name])
        table = table[table[name] == (value if is_number else canonical(value))]
    return table
