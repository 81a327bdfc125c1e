"""Whether stored rows are what today's config and code would give, and if not, why not."""

import re
from collections.abc import Collection
from dataclasses import replace

from mroc.errors import list_values
from mroc.methods.table import BY_RESULT
from mroc.store import digests, earlier_code, mended
from mroc.store.parquet import About
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.rows import FIELDS
from mroc.study.streams import digest
from mroc.study.study import GENERATOR, Scenario

_CENSORING = "the horizon or the censoring groups changed"
_INSTALLED_BY_PIP = (
    "they come from an edited mroc, or from 1.1.0 as installed by pip, which did not record which "
    "revision of each method made them"
)


def why_other_samples(scenario: Scenario, marks: Collection[str], about: About) -> str | None:
    """None if the scenario, with its `marks` of mended.py, gives the samples behind the file."""
    study, code = scenario.study, about.get("user_code", {})
    if about["seed"] != study.seed:
        return "the seed changed"
    if about["key"] != scenario.key:
        generator, resampled = scenario.generator, about["scenario"].get("resampled")
        if digest(about["scenario"]) == digest(generator.definition):
            return "same_seed_across changed"
        files = generator.files if isinstance(generator, FormulaGenerator) else {}
        if new := [file.name for file, x in files.items() if resampled and x not in resampled]:
            return f"the data from {list_values(new)} changed"
        return "a predictor, a formula or the generator's name changed"
    if code.get(digests.USES) != digests.of_uses(study).get(digests.USES):
        now = zip(study.uses, digests.each_used(study), strict=True)
        new = [path.name for path, x in now if x not in about.get("uses", [])]
        return f"a file under `uses` changed: {list_values(new)}" if new else "`uses` changed"
    if odd := mended.REASONS.keys() & (code.keys() ^ set(marks)):
        return mended.REASONS[min(odd)]
    return _why_other_code(scenario, GENERATOR, about) if GENERATOR in study.functions else None


def why_other_result(scenario: Scenario, result: str, about: About) -> str | None:
    """None if one of the file's results is what those samples would give today."""
    study, kind = scenario.study, scenario.study.kind(result)
    if f"{result}_{FIELDS[kind][-1]}" not in about["columns"]:
        return f"it has become {'a test' if kind == 'test' else 'an estimate'}"
    if result in study.custom and (why := _why_other_code(scenario, result, about)):
        return why
    code = about.get("user_code", {result: about["tests"][result]})  # 1.0.0 kept it only there
    if about["tests"][result] == digests.of_result(study, result, code):
        return None
    if result in study.custom:
        return _CENSORING
    if result in code and "user_code" in about:
        return "a function of yours had this name"
    then = replace(study, null_draws=about["null_draws"])
    method = BY_RESULT[result]
    revisions = [digests.of_result(then, result, code, x + 1) for x in range(method.revision)]
    if about["tests"][result] not in revisions:
        return f"{f'{_CENSORING}, or ' if study.horizon else ''}{_INSTALLED_BY_PIP}"
    return "null_draws changed" if about["tests"][result] == revisions[-1] else method.change


def _why_other_code(scenario: Scenario, name: str, about: About) -> str | None:
    function = scenario.study.functions[name]
    stored = about["user_code" if "user_code" in about else "tests"].get(name)
    if function.file is None:
        return (
            None if stored == digests.of_function(function) else "its function or options changed"
        )
    if record := about.get("records", {}).get(name):
        if record["function"] != function.name:
            return f"{function.name} has taken the place of {record['function']}"
        words = set(re.findall(r"\w+", " ".join(map(str, scenario.values.values()))))
        return function.file.change_since(record, words)
    path = function.file.path
    if "records" not in about and path.suffix == ".py":
        known = earlier_code.digests_of(path, function.name)
        if "user_code" not in about:
            known = {earlier_code.own_digest(path, function.name)}
        if known & {stored, about.get("reached_code", {}).get(name)}:
            return None
    return f"{path.name}, or a file that it imports, changed"
