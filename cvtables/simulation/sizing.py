"""Finds the least size of the groups at which a procedure has a given power.

The size is doubled until the power is reached, and then bisected. At each size the trials are
doubled until the power is clearly on one side of the target, so most are spent near the answer.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from cvtables.errors import InputError, TooCostlyError
from cvtables.families import parameters
from cvtables.families.discrete.policy import DEFAULT_SEED
from cvtables.messages import option
from cvtables.procedures import OPTIONS, Procedure, procedure_named
from cvtables.procedures.inputs.calls import (
    Best,
    Contrast,
    ContrastSet,
    Name,
    Pairs,
    Sides,
    explaining_mistakes,
    options_among,
)
from cvtables.procedures.steps.adjust import AdjustmentName
from cvtables.procedures.trials import trials_at_once
from cvtables.progress import watching
from cvtables.simulation.distributions import DistributionName
from cvtables.simulation.power import KINDS, Power, SampleSize
from cvtables.simulation.rates import RateCounter, truth_of
from cvtables.simulation.running import SEED, affordable_seconds, count_trials
from cvtables.simulation.scenario import MOST_OBSERVATIONS, Scenario, make_scenario, size_step
from cvtables_generators.work import unobserved

_POWER = parameters.number("power", "", "above 0 and below 1", lambda x: 0 < x < 1, "0.8")
_TRIALS = parameters.integer("trials", "", 100, 10**9, "10000")
_KIND = parameters.choice("kind", "", *KINDS)

_FIRST_TRIALS, _REPORTED_TRIALS = 250, 8000
_CLEAR = 3.5  # standard errors between a power and the target
_SECONDS_A_SIZE = 2.0  # by the forecast, which sets the most trials at one size
_LEAST_CAP = 2000
_LONGEST_START = 30.0  # a size whose first trials would take so many seconds is out of reach
_MOMENT_SECONDS = 2.5e-7  # for each group, where only means and sums of squares are drawn
_DIPS = 3  # the power of a rank test can dip, so this many sizes below the answer must fall short


@explaining_mistakes
def sample_size(
    procedure: str | Procedure = "tukey",
    shifts: str | Iterable[float] | None = None,
    *,
    power: float = 0.8,
    kind: Literal["per-pair", "any-pair", "all-pairs", "overall"] | None = None,
    scales: str | Iterable[float] | None = None,
    distribution: DistributionName | str = "normal",
    df: float | None = None,
    blocks: int | None = None,
    block_size: int | None = None,
    trials: int | None = None,
    seed: int = DEFAULT_SEED,
    alpha: float | None = 0.05,
    control: Name | None = None,
    pairs: Pairs | None = None,
    contrast: Contrast | None = None,
    contrasts: ContrastSet | None = None,
    sides: Sides | None = None,
    best: Best | None = None,
    adjust: AdjustmentName | None = None,
    shares: str | Iterable[float] | None = None,
    step_down: bool | None = None,
    second_alpha: float | None = None,
    ratio: float | None = None,
    tolerance: float | None = None,
    first_stage: bool | None = None,
    closure: bool | None = None,
    transform: Literal["rank", "normal-scores", "rank-within-blocks"] | None = None,
    method: Literal["auto", "exact", "permutation", "asymptotic", "range"] | None = None,
    rule: Literal["conservative", "nearest"] | None = None,
    draws: int | None = None,
) -> SampleSize:
    """Find the least n a group at which a procedure reaches a power.

    The groups are as in `simulate`, and all have the size n. The same call gives the same result.

    Parameters
    ----------
    procedure : str or Procedure, default "tukey"
        A key of `PROCEDURES`.
    shifts : sequence of float
        One number for each group, in units of the standard deviation unless `scales` are given.
    power : float, default 0.8
        The power to reach.
    kind : {"per-pair", "any-pair", "all-pairs", "overall"}, optional
        The share of the unequal pairs that are found, which is the default; the chance that any is;
        that all are; or that the overall test rejects, which is all that a test for a trend has.
    scales, distribution, df, blocks, block_size : optional
        As in `simulate`. With `blocks` or `block_size`, n is a multiple that fills them evenly.
    trials : int, optional
        The most trials at one size, from 100. By default, as many as take about two seconds.
    seed : int, default 0
        The seed of the trials.
    alpha, control, pairs, contrast, contrasts, sides, best, adjust, shares, step_down : optional
        The procedure's own options, as in `compare`.
    second_alpha, ratio, tolerance, first_stage, closure, transform, method, rule, draws : optional
        Likewise.

    Returns
    -------
    SampleSize
        n, with the power there and one size below, and their standard errors.

    Raises
    ------
    InputError
        If the power cannot be reached.

    References
    ----------
    Hochberg, Y. and Tamhane, A. C. (1987). Multiple Comparison Procedures. Wiley.

    Examples
    --------
    >>> import cvtables as cv
    >>> found = cv.sample_size("tukey", shifts=(0, 0, 2), power=0.9)
    >>> found.n, round(found.power, 2), round(found.power_below, 2)
    (8, 0.92, 0.87)
    """
    options = options_among(dict(locals()), OPTIONS)
    options.pop("seed", None)
    chosen = procedure if isinstance(procedure, Procedure) else procedure_named(procedure)
    target, seed = _POWER.read(power), SEED.read(seed)
    most = None if trials is None else _TRIALS.read(trials)
    shifts, scales = (_listed(given) for given in (shifts, scales))
    if shifts is None or not 2 <= len(shifts) <= parameters.MOST_GROUPS:
        raise InputError(
            "shifts needs a number for each of 2 or more groups, such as 0,0,1", "shifts"
        )
    k, step = len(shifts), size_step(len(shifts), blocks, block_size)

    def scenario_at(n: int) -> Scenario:
        return make_scenario(chosen, (n,) * k, shifts, scales, distribution, df, blocks, block_size)

    sizes = range(step * math.ceil(2 / step), MOST_OBSERVATIONS // k + 1, step)
    first = scenario_at(sizes[0])
    plan = chosen.plan(first.names, options, first.sizes)
    usual = "per-pair" if plan.comparisons else "overall"
    named = _KIND.read(usual if kind is None else kind)
    differ_overall = named == "overall" and plan.comparisons and np.ptp(first.shifts) > 0
    if not (differ_overall or truth_of(first, plan).to_find.any()):
        raise InputError("no n has any power, since these shifts give nothing to find", "shifts")

    with watching(
        f"Sizing {chosen.name}", 10 * _SECONDS_A_SIZE if chosen.methods else 0.0
    ) as progress:
        tried: dict[int, _Trials] = {}

        def trials_at(n: int) -> _Trials:
            if n not in tried:
                progress(len(tried) / (len(tried) + 3))
                tried[n] = _Trials(chosen, scenario_at(n), options, named, seed, most)
            return tried[n]

        sizes = _from_the_least_possible(sizes, lambda n: trials_at(n).reaches(target), k)
        n = _search(sizes, trials_at, target, _DIPS if "exact" in chosen.methods else 1)
    curve = tuple(tried[size].power() for size in sorted(tried) if size in sizes)
    at, below = tried[n].power(), tried[n - step].power() if n - step in sizes else None
    return SampleSize(
        n=n,
        power=at.power,
        standard_error=at.standard_error,
        n_below=below and below.n,
        power_below=below and below.power,
        standard_error_below=below and below.standard_error,
        procedure=chosen.name,
        title=chosen.heading(plan),
        alpha=plan.alpha,
        kind=named,
        target=target,
        shifts=tuple(first.shifts.tolist()),
        scales=tuple(first.scales.tolist()),
        distribution=first.distribution,
        df=first.df,
        blocks=scenario_at(n).block_count,
        seed=seed,
        curve=curve,
    )


def _listed(given: Any) -> Any:
    """Numbers that can be read more than once."""
    if isinstance(given, str):
        return given.split(",")
    is_kept = given is None or hasattr(given, "keys")
    return given if is_kept else list(given) if np.iterable(given) else [given]


class _Trials:
    """The trials so far at one size."""

    def __init__(
        self,
        procedure: Procedure,
        scenario: Scenario,
        options: Mapping[str, Any],
        kind: str,
        seed: int,
        most: int | None,
    ) -> None:
        self._procedure, self._scenario, self._kind = procedure, scenario, kind
        self._plan = plan = procedure.plan(scenario.names, options, scenario.sizes)
        self._counter = RateCounter(scenario, procedure, plan, coverage=False)
        self._rng = np.random.default_rng([seed, int(scenario.sizes[0])])
        self._by_moments = (
            procedure.takes_summaries
            and scenario.distribution == "normal"
            and scenario.blocks is None
            and not plan.transform
        )
        if self._by_moments and procedure.kind == "equal variances":
            each = _MOMENT_SECONDS * max(len(scenario.sizes), plan.comparisons / 2)
        else:
            forecast = (
                replace(scenario, sizes=np.full(len(scenario.sizes), 2))
                if self._by_moments
                else scenario
            )
            each = (
                affordable_seconds(procedure, plan, forecast, _FIRST_TRIALS, False) / _FIRST_TRIALS
            )
        self.is_affordable = each * _FIRST_TRIALS <= _LONGEST_START
        self._most = most or max(_LEAST_CAP, round(_SECONDS_A_SIZE / each))
        self._done = 0

    def reaches(self, target: float, least: int = _FIRST_TRIALS) -> bool:
        """Whether the power does, after at least so many trials, and as many as make it clear."""
        while self._done < self._most:
            if self._done >= least:
                # The error is that of a share at the target, which a run of luck cannot shrink.
                found = self.power()
                error = max(found.standard_error, math.sqrt(target * (1 - target) / self._done) / 2)
                if abs(found.power - target) > _CLEAR * error:
                    break
            self._add(min(max(self._done, _FIRST_TRIALS), self._most - self._done))
        return self.power().power >= target

    def power(self) -> Power:
        mean = self._counter.means[KINDS[self._kind]]
        if mean.value is None or mean.standard_error is None:
            lacks = "overall test" if self._kind == "overall" else "pairs"
            raise InputError(
                f"{self._procedure.name} has no {lacks}, and so no {self._kind} power", "kind"
            )
        return Power(int(self._scenario.sizes[0]), mean.value, mean.standard_error, mean.count)

    def _add(self, count: int) -> None:
        procedure, plan, scenario = self._procedure, self._plan, self._scenario
        self._done += count
        if not self._by_moments:
            count_trials(procedure, plan, scenario, self._counter, self._rng, count, unobserved)
            return
        step = trials_at_once(0, len(scenario.sizes), plan)
        for start in range(0, count, step):
            moments = scenario.draw_moments(self._rng, min(step, count - start))
            self._counter.count(procedure.run(moments, plan))


def _from_the_least_possible(sizes: range, attempt: Callable[[int], object], k: int) -> range:
    """The `sizes` without those that are refused. A procedure may need as many blocks as groups."""
    while True:
        try:
            attempt(sizes[0])
        except InputError:
            if sizes[0] >= k:
                raise
            sizes = sizes[1:]
        else:
            return sizes


def _search(sizes: range, trials_at: Callable[[int], _Trials], target: float, dips: int) -> int:
    """The least of the `sizes` that reaches the `target`. So many `dips` below it do not."""
    low, high = -1, 0  # places among the sizes: one that falls short, and one that may not
    while not trials_at(sizes[high]).reaches(target):
        low, high = high, min(2 * high + 2, len(sizes) - 1)
        if high == low or not trials_at(sizes[high]).is_affordable:
            last = trials_at(sizes[low]).power()
            raise TooCostlyError(
                f"a power of {target:g} is out of reach: with {last.n:,} a group it is "
                f"{last.power:.2f}, and larger groups cannot be simulated. Ask for less power, or "
                f"for larger {option('shifts')}",
                "power",
            )
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if trials_at(sizes[middle]).reaches(target) else (middle, high)

    # The two powers that are reported get more trials, which may move the answer.
    while not trials_at(sizes[high]).reaches(target, _REPORTED_TRIALS) and high < len(sizes) - 1:
        high += 1
    place = high - 1
    while place >= max(high - dips, 0):
        if trials_at(sizes[place]).reaches(target, _REPORTED_TRIALS):
            high = place
        place -= 1
    return sizes[high]
