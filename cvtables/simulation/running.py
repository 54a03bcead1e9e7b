"""Run a procedure on many random trials."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from cvtables.errors import TooCostlyError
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
from cvtables.procedures.options import flag
from cvtables.procedures.steps.adjust import AdjustmentName
from cvtables.procedures.steps.plan import Plan
from cvtables.procedures.trials import tied_outcomes, tied_seconds, trials_at_once
from cvtables.progress import watching
from cvtables.simulation.distributions import DistributionName
from cvtables.simulation.rates import RateCounter
from cvtables.simulation.result import Simulation
from cvtables.simulation.scenario import Scenario, make_scenario
from cvtables_generators.work import Progress

DEFAULT_TRIALS = 10_000
MOST_SECONDS = 3600.0

TRIALS = parameters.integer("trials", "number of trials", 1, 10**9, "10000")
SEED = parameters.seed("seed of the trials")

_PILOT_TRIALS = 1000

_VALUE_SECONDS = 6e-8
_PAIR_VALUE_SECONDS = 2e-8
_PAIR_SECONDS = 6e-8
_SHIFT_SECONDS = 1e-8  # for each difference of two values, in a Hodges-Lehmann interval
_QUANTILE_SECONDS = 1.5e-5  # for a critical value on a trial's own degrees of freedom


@explaining_mistakes
def simulate(
    procedure: str | Procedure = "tukey",
    sizes: str | Iterable[int] | None = None,
    shifts: str | Iterable[float] | None = None,
    *,
    scales: str | Iterable[float] | None = None,
    distribution: DistributionName | str = "normal",
    df: float | None = None,
    blocks: int | None = None,
    block_size: int | None = None,
    trials: int = DEFAULT_TRIALS,
    seed: int = DEFAULT_SEED,
    coverage: bool = True,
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
) -> Simulation:
    """Estimate a procedure's error rates, the coverage of its intervals, and its power.

    Group i is drawn as `shifts[i] + scales[i] * X`, and the groups are named 1, 2, and so on. Each
    trial is analysed by the code of `compare`.

    Parameters
    ----------
    procedure : str or Procedure, default "tukey"
        A key of `PROCEDURES`.
    sizes : sequence of int
        The size of each group.
    shifts, scales : sequence of float, optional
        One number for each group; 0 and 1 by default.
    distribution : str, default "normal"
        That of X: "normal", "uniform", "exponential", "mirrored-exponential", "lognormal",
        "chi-square" or "cauchy". Five more give ties, by recording a shifted and scaled normal
        value coarsely: "rounded" to the nearest half; as a "1-to-5" answer, which is 3 at 0; cut
        off at a "ceiling" of 0; "clipped" at -0.385 and 0.385; or "sparse", as 1 above 1.88 and
        otherwise 0.
    df : float, optional
        The degrees of freedom of the chi-square; 2 by default.
    blocks : int, optional
        Spread each group evenly over so many complete blocks. A procedure for blocks has one value
        a cell by default.
    block_size : int, optional
        Use incomplete blocks: every subset of so many groups, equally often.
    trials : int, default 10000
        The number of trials.
    seed : int, default 0
        The seed of the trials. One seed gives every procedure the same data.
    coverage : bool, default True
        Whether to check the intervals. Those of rank tests take time in large groups.
    alpha, control, pairs, contrast, contrasts, sides, best, adjust, shares, step_down : optional
        The procedure's own options, as in `compare`.
    second_alpha, ratio, tolerance, first_stage, closure, transform, method, rule, draws : optional
        Likewise.

    Returns
    -------
    Simulation
        The rates, with their standard errors.

    References
    ----------
    Rublík, F. (2001). On performance of multiple comparison methods used in conjunction with the
    Kruskal-Wallis test. Measurement Science Review 1(1).

    Examples
    --------
    Fisher's protected t tests stop protecting once one group differs:

    >>> import cvtables as cv
    >>> result = cv.simulate("fisher-lsd", sizes=[10] * 5, shifts=[0, 0, 0, 0, 2])
    >>> round(result.familywise_error, 2), round(result.any_pair_power, 2)
    (0.19, 0.99)
    """
    options = options_among(dict(locals()), OPTIONS)
    options.pop("seed", None)
    chosen = procedure if isinstance(procedure, Procedure) else procedure_named(procedure)
    scenario = make_scenario(chosen, sizes, shifts, scales, distribution, df, blocks, block_size)
    plan = chosen.plan(scenario.names, options, scenario.sizes)
    trials, seed = TRIALS.read(trials), SEED.read(seed)
    coverage = flag({"coverage": coverage}, "coverage")
    counter = RateCounter(scenario, chosen, plan, coverage)
    seconds = affordable_seconds(chosen, plan, scenario, trials, coverage)
    with watching(f"Simulating {chosen.name}", seconds) as progress:
        rng = np.random.default_rng(seed)
        methods = count_trials(chosen, plan, scenario, counter, rng, trials, progress)
    rates: dict[str, Any] = {name: mean.value for name, mean in counter.means.items()}
    return Simulation(
        procedure=chosen.name,
        alpha=plan.alpha,
        method=" and ".join(sorted(methods, key=lambda name: (name == "asymptotic", name))),
        sizes=tuple(scenario.sizes.tolist()),
        shifts=tuple(scenario.shifts.tolist()),
        scales=tuple(scenario.scales.tolist()),
        distribution=scenario.distribution,
        df=scenario.df,
        blocks=scenario.block_count,
        trials=trials,
        seed=seed,
        standard_errors={name: mean.standard_error for name, mean in counter.means.items()},
        **rates,
    )


def count_trials(
    procedure: Procedure,
    plan: Plan,
    scenario: Scenario,
    counter: RateCounter,
    rng: np.random.Generator,
    trials: int,
    progress: Progress,
) -> set[str]:
    """Add so many trials to the `counter`. Returns the methods by which they were decided."""
    methods, done = set[str](), 0
    step = trials_at_once(int(scenario.sizes.sum()), len(scenario.sizes), plan)
    while done < trials:
        batch = scenario.draw(rng, min(step, trials - done))
        outcomes = (
            (outcome for _, outcome in tied_outcomes(procedure, plan, batch))
            if scenario.shape.record
            else [procedure.run(batch, plan)]
        )
        for outcome in outcomes:
            counter.count(outcome)
            methods.update(outcome.decisions.method.split(" and "))
            done += len(outcome.decisions.significant)
            progress(done / trials)
    return methods


def affordable_seconds(
    procedure: Procedure, plan: Plan, scenario: Scenario, trials: int, coverage: bool
) -> float:
    """The time of the whole run, which is refused if that is over an hour."""
    seconds, advice = trials * _trial_seconds(procedure, plan, scenario, coverage), ""
    if scenario.shape.record:
        count = min(
            trials,
            _PILOT_TRIALS,
            trials_at_once(int(scenario.sizes.sum()), len(scenario.sizes), plan),
        )
        pilot = scenario.draw(np.random.default_rng(DEFAULT_SEED), count)
        tied = tied_seconds(procedure, plan, pilot, trials)
        if tied > seconds and plan.method != "asymptotic":
            advice = (
                ". Each pattern of ties has its own null distribution, which "
                f"{option('method', 'asymptotic')} finds far sooner"
            )
        seconds += tied
    if seconds > MOST_SECONDS:
        raise TooCostlyError(
            f"{trials:,} trials of this design would take about {seconds / 3600:.3g} hours; "
            f"the limit is one hour, or {int(trials * MOST_SECONDS / seconds):,} trials{advice}",
            "trials",
        )
    return seconds


def _trial_seconds(procedure: Procedure, plan: Plan, scenario: Scenario, coverage: bool) -> float:
    sizes = scenario.sizes
    observations = int(sizes.sum())
    seconds = _VALUE_SECONDS * observations + _PAIR_SECONDS * plan.comparisons
    if coverage and procedure.estimand in ("shift", "pseudomedian"):
        products = np.minimum(sizes[plan.first] * sizes[plan.second], 30 * observations)
        seconds += _SHIFT_SECONDS * float(products.sum())
    if procedure.kind == "unequal variances":
        return seconds + _QUANTILE_SECONDS * (plan.comparisons + 1)
    if procedure.kind in ("pairwise ranks", "blocks"):
        return seconds + _PAIR_VALUE_SECONDS * observations * (len(sizes) - 1)
    if "ratio" in procedure.options:  # a Bayes t depends on each trial's F
        return seconds + _QUANTILE_SECONDS * plan.comparisons
    return seconds
