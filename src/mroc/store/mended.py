"""Scenarios whose samples a release has mended. Their digests get a mark, so that older rows go."""

from itertools import islice
from typing import Any

from mroc.data.censored import CensoredSample
from mroc.errors import located
from mroc.study.arguments import SWITCHES, TextSwitch
from mroc.study.streams import stream
from mroc.study.study import Scenario
from mroc.study.trial import are_same
from mroc.study.user_code import silenced
from mroc.study.user_errors import UserCodeError
from mroc.study.user_generator import UserGenerator
from mroc.study.values import Value

REASONS = {  # by mark
    "the switches": "release 1.1.0 gave the generator `false` as text, which counted as true",
    "the types": "earlier releases gave the generator 1.0 as an integer, or `false` or inf as text",
    "the groups": "earlier releases gave every model the first's censoring groups and resamples",
    "the horizon": "earlier releases set a time apart from the horizon that differs by round-off",
}
_TRIALS = 3


def marks_of(scenario: Scenario) -> list[str]:
    if not isinstance(generator := scenario.generator, UserGenerator):
        return []
    now = scenario.arguments
    in_1_2 = {name: _as_in_1_2(value) for name, value in scenario.values.items()}
    off = {name: str(x) for name, x in in_1_2.items() if isinstance(x, TextSwitch) and not x}
    has_new_types = any(type(now[name]) is not type(in_1_2[name]) for name in now)
    with located(scenario.title), silenced():
        found = {
            "the switches": off and _differ(scenario, generator, in_1_2, in_1_2 | off, trials=1),
            "the types": has_new_types and _differ(scenario, generator, now, in_1_2, _TRIALS),
            "the groups": scenario.study.horizon and len(scenario.model_names) > 1,
            "the horizon": scenario.study.horizon and _has_round_off(scenario),
        }
    return [mark for mark, holds in found.items() if holds]


def _has_round_off(scenario: Scenario) -> bool:
    """A sample's column `time` is as the generator gave it."""
    samples = (
        x.sample for _, models in islice(scenario.trials(), _TRIALS) for x in models.values()
    )
    return any(
        isinstance(x, CensoredSample) and (x.time != x.columns["time"].astype(float).ravel()).any()
        for x in samples
    )


def _as_in_1_2(value: Value) -> Any:
    if isinstance(value, str):
        return TextSwitch(value) if value.lower() in SWITCHES else value
    return value if value % 1 else int(value)


def _differ(
    scenario: Scenario,
    generator: UserGenerator,
    one: dict[str, Any],
    other: dict[str, Any],
    trials: int,
) -> bool:
    """Whether two ways to give the values make other samples. 1.2.0 looked at the first model."""
    for attempt, _ in islice(scenario.trials(), trials):
        try:
            first, second = (
                [*generator.models(stream(scenario.key, "trial", attempt), **given).values()]
                for given in (one, other)
            )
        except UserCodeError:
            return True
        pairs = zip(first[:1] if trials == 1 else first, second, strict=False)
        if not all(are_same(a.sample, b.sample) for a, b in pairs):
            return True
    return False
