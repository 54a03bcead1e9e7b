"""What each procedure claims and where, and the fixed rules by which a measured rate is judged."""

import math
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

from benchmarks.accuracy.levels.scenarios import ALPHAS, Case, Variant
from benchmarks.accuracy.levels.trials import Rate, Result, measure
from cvtables.procedures import QUESTIONS
from cvtables.procedures.checks.situation import TOLERATED
from cvtables.simulation import DISTRIBUTIONS

_MOST_ERRORS = 3  # a rate fails if it is more standard errors than this above its limit
_BORDERLINE = 1.5  # and is first measured again, on fresh trials, if it is more than this
_SECOND_EFFORT = 6
_NAMED_OFTEN = 0.25  # a safer procedure is judged if it is named in this share of the errors
_MOST_FALSE_ALARMS = 0.03  # on average over the ordinary data
_LEAST_FOR_LIMITS = 5
_LEAST_FOR_WELCH = 6
_LEAST_FOR_BRUNNER_MUNZEL = 20

_ADVISED = {name for question in QUESTIONS for name in question.advised}


def assumptions(variant: Variant, case: Case | None = None) -> tuple[str, bool]:
    """What the procedure assumes, in words, and whether that is true of the `case`."""
    case = case or Case((1, 1))
    procedure, options, least = variant.procedure, dict(variant.options), min(case.sizes)
    normal, alike = case.distribution == "normal", case.scales is None
    few_ties = case.distribution not in ("1-to-5", "ceiling", "clipped", "sparse")
    limit = procedure.paper_is_asymptotic or "exact" not in procedure.methods or "method" in options
    if procedure.name == "brunner-munzel":
        size = _LEAST_FOR_BRUNNER_MUNZEL
        return f"groups from {size}", least >= size
    if procedure.kind == "unequal variances":
        return f"normal; groups from {_LEAST_FOR_WELCH}", normal and least >= _LEAST_FOR_WELCH
    if procedure.name == "steel":
        return "one shape; few ties if the control is small", alike and not case.against_control
    if procedure.name in ("sign", "signed-rank"):
        return "independent blocks" if procedure.name == "sign" else "symmetric differences", True
    if procedure.scale.centre != "mean" or "transform" in options:
        if not limit:
            return "one shape", alike
        words = f"one shape; few ties; groups from {_LEAST_FOR_LIMITS}"
        is_sign_test = case.blocked and len(case.sizes) == 2  # whose limit always has a note
        return words, alike and few_ties and least >= _LEAST_FOR_LIMITS and not is_sign_test
    if procedure.needs_blocks:
        return "normal differences", normal
    if procedure.trend:
        ordered = list(case.shifts or ()) == sorted(case.shifts or ())
        return "normal; equal spreads; ordered means", normal and alike and ordered
    return "normal; equal spreads", normal and alike


def is_claimed(result: Result) -> bool:
    """Whether the scenario lies inside the procedure's assumptions."""
    return assumptions(result.variant, result.case)[1]


def has_true_interval(result: Result) -> bool:
    """An interval for a shift needs groups that differ by a shift, which coarse records undo."""
    case = result.case
    shift = result.variant.procedure.scale.difference.startswith("Hodges-Lehmann")
    steps = case.distribution == "rounded" and all(2 * x % 1 == 0 for x in case.shifts or ())
    exact = DISTRIBUTIONS[case.distribution].record is None or result.all_equal or steps
    return is_claimed(result) and (exact or not shift)


def limited_rates(result: Result) -> Iterator[tuple[str, Rate, float]]:
    """Each rate that is claimed to have a limit in this scenario, with its name and that limit."""
    alpha = result.variant.alpha
    if alpha == ALPHAS[0]:
        yield "the rate of errors without a note", result.unnoted, TOLERATED * alpha
    if not is_claimed(result):
        return
    controls = result.controls
    if controls == "per comparison":
        yield "the comparisonwise rate", result.comparisonwise, alpha
    elif controls == "false discovery":
        yield "the false discovery rate", result.false_discovery, alpha
    elif holds_familywise(result):
        yield "the familywise rate", result.familywise, alpha
    if (missed := missed_intervals(result)) and controls != "approximate familywise":
        yield "the rate of missed intervals", missed, alpha


def holds_familywise(result: Result) -> bool:
    """Whether the result claims the familywise rate, given which of its groups are equal."""
    weakly = result.controls == "weak familywise" and result.all_equal
    return weakly or result.controls in ("familywise", "joint coverage")


def missed_intervals(result: Result) -> Rate | None:
    """How often the intervals miss: together, or each by itself where they are not adjusted."""
    if not has_true_interval(result):
        return None
    adjustment = dict(result.variant.options).get("adjust", result.variant.procedure.adjustment)
    return result.each_missed if adjustment == "none" else result.any_missed


def settled(variant: Variant, case: Case) -> Result | None:
    """A result that is borderline or worse gives way to one of more trials, whatever it shows."""
    effort = math.sqrt(ALPHAS[0] / variant.alpha)  # a smaller level needs more trials
    result = measure(variant, case, effort)
    if result and (
        result.unnoted.value > TOLERATED * variant.alpha
        or any(rate.errors_above(limit) > _BORDERLINE for _, rate, limit in limited_rates(result))
    ):
        return measure(variant, case, _SECOND_EFFORT * effort)
    return result


def broken_claims(result: Result) -> list[str]:
    return [
        f"{result.variant} ({result.case}): {name} is {rate.value:.3f}, against {limit:g}"
        for name, rate, limit in limited_rates(result)
        if rate.errors_above(limit) > _MOST_ERRORS
    ]


def needs_note(result: Result) -> bool:
    """Whether the familywise rate is clearly above that which calls for a note."""
    return result.familywise.errors_above(TOLERATED * result.variant.alpha) > _MOST_ERRORS


def faults_of_notes(
    results: Sequence[Result], alarms: Mapping[Variant, Sequence[float]]
) -> list[str]:
    """Safer procedures that are not, and notes on ordinary data."""
    found = []
    unsafe = {(str(result.variant), result.case) for result in results if needs_note(result)}
    for result in filter(needs_note, results):
        found += [
            f"{result.variant} ({result.case}): the note names {name}, which is not safe there"
            for name, count in result.safer.items()
            if count >= _NAMED_OFTEN * result.safer.total()
            and all((one, result.case) in unsafe for one in name.split(" or "))
        ]
    return found + [
        f"{variant}: {fmean(shares):.1%} of ordinary data have a note"
        for variant, shares in alarms.items()
        if str(variant) in _ADVISED - {"brunner-munzel"} and fmean(shares) > _MOST_FALSE_ALARMS
    ]
