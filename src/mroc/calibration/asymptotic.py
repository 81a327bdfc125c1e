"""The mROC test against the large-sample limit of A and B, with no simulated outcomes."""

from mroc.calibration.combination import MrocResult, combine, observed_b
from mroc.calibration.result import Result
from mroc.curves import mroc_of
from mroc.errors import InputError, warn
from mroc.null.limit import rank_in_limit
from mroc.sample import Sample

RESOLUTION = 1e-4  # a smaller p_B rests on too few of the limit's points

# Where it has been compared with the exact test.
FEWEST_EVENTS = 100
FEWEST_RISKS = 200
LARGEST_TIE = 0.05


def asymptotic_tests(sample: Sample) -> dict[str, Result]:
    return {f"{name}_asymptotic": part for name, part in asymptotic(sample).parts().items()}


def asymptotic(sample: Sample) -> MrocResult:
    if sample.is_censored:
        raise InputError("The large-sample test cannot take censored data. Use the exact method.")
    groups = sample.groups
    # Outcomes whose risks are near 0 or 1 hardly vary, and so count for less.
    variance = groups.size @ (groups.risk * (1 - groups.risk))
    has_events = min(sample.events, sample.n - sample.events, 4 * variance) >= FEWEST_EVENTS
    has_risks = len(groups.size) >= FEWEST_RISKS and groups.size.max() <= LARGEST_TIE * sample.n
    if not (has_events and has_risks):
        warn(
            f"The large-sample test is known to hold only with at least {FEWEST_EVENTS} events "
            f"and non-events that are not all but certain, and {FEWEST_RISKS} distinct risks, "
            f"none shared by over {LARGEST_TIE:.0%} of the subjects. Use the exact method instead."
        )
    b = observed_b(sample, mroc_of(sample))
    return combine(sample, b, rank_in_limit(groups, sample.events, b), n_draws=0)
