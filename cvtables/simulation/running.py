"""Run a procedure on many random trials."""

from typing import Any

import numpy as np

from cvtables.errors import TooCostlyError
from cvtables.families import parameters
from cvtables.families.discrete.methods import DEFAULT_SEED
from cvtables.procedures import Procedure, procedure_named
from cvtables.procedures.plan import Plan
from cvtables.progress import watching
from cvtables.simulation.rates import RATES, Mean, count_outcome
from cvtables.simulation.result import Simulation
from cvtables.simulation.scenario import Scenario, make_scenario

DEFAULT_TRIALS = 10_000
MOST_SECONDS = 3600.0

TRIALS = parameters.integer("trials", "number of trials", 1, 10**9, "10000")
SEED = parameters.seed("seed of the trials")

_NUMBERS_AT_ONCE = 2**19  # this bounds the memory, however many trials there are

_VALUE_SECONDS = 6e-8
_PAIR_VALUE_SECONDS = 2e-8
_PAIR_SECONDS = 6e-8
_QUANTILE_SECONDS = 1.5e-5  # for a critical value on a trial's own degrees of freedom


def simulate(
    procedure: str | Procedure = "tukey",
    sizes: Any = None,
    shifts: Any = None,
    *,
    scales: Any = None,
    distribution: str = "normal",
    df: Any = None,
    blocks: Any = None,
    block_size: Any = None,
    trials: Any = DEFAULT_TRIALS,
    seed: Any = DEFAULT_SEED,
    **options: Any,
) -> Simulation:
    """Estimate a procedure's error rates and powers, for groups of `shift + scale * X`.

    X follows one of `DISTRIBUTIONS`; `df` is for the chi-square (2). A procedure for blocks gets
    complete ones with one value a cell, or as many as `blocks` names, or with `block_size` every
    subset of that many groups. `options` are the procedure's, as for `compare`; the groups are
    named 1, 2, .... One `seed` gives every procedure the same data.
    """
    chosen = procedure if isinstance(procedure, Procedure) else procedure_named(procedure)
    scenario = make_scenario(chosen, sizes, shifts, scales, distribution, df, blocks, block_size)
    plan = chosen.plan(scenario.names, options, scenario.sizes)
    trials, seed = TRIALS.read(trials), SEED.read(seed)
    means, method = _run(chosen, plan, scenario, trials, seed)
    rates: dict[str, Any] = {name: mean.value for name, mean in means.items()}
    return Simulation(
        procedure=chosen.name,
        alpha=plan.alpha,
        method=method,
        sizes=tuple(scenario.sizes.tolist()),
        shifts=tuple(scenario.shifts.tolist()),
        scales=tuple(scenario.scales.tolist()),
        distribution=scenario.distribution,
        df=scenario.df,
        blocks=scenario.block_count,
        trials=trials,
        seed=seed,
        standard_errors={name: mean.standard_error for name, mean in means.items()},
        **rates,
    )


def _run(
    procedure: Procedure, plan: Plan, scenario: Scenario, trials: int, seed: int
) -> tuple[dict[str, Mean], str]:
    """The rates, and the method that gave the critical values."""
    k, observations = len(scenario.sizes), int(scenario.sizes.sum())
    each = _seconds(procedure, plan, k, observations)
    if trials * each > MOST_SECONDS:
        raise TooCostlyError(
            f"{trials:,} trials of this design would take about {trials * each / 3600:.3g} hours; "
            f"the limit is one hour, or {int(MOST_SECONDS / each):,} trials",
            "trials",
        )
    rng, nulls = np.random.default_rng(seed), scenario.true_nulls(plan)
    step = max(1, _NUMBERS_AT_ONCE // max(observations, k * k, plan.comparisons))
    means = {name: Mean() for name in RATES}
    with watching(f"Simulating {procedure.name}", trials * each) as progress:
        for start in range(0, trials, step):
            outcome = procedure.run(scenario.draw(rng, min(step, trials - start)), plan)
            count_outcome(means, outcome, nulls)
            progress(min(start + step, trials) / trials)
    return means, outcome.decisions.method


def _seconds(procedure: Procedure, plan: Plan, k: int, observations: int) -> float:
    """Of one trial."""
    seconds = _VALUE_SECONDS * observations + _PAIR_SECONDS * plan.comparisons
    if procedure.kind == "unequal variances":
        return seconds + _QUANTILE_SECONDS * (plan.comparisons + 1)
    if procedure.kind in ("pairwise ranks", "blocks"):
        return seconds + _PAIR_VALUE_SECONDS * observations * (k - 1)
    return seconds + _QUANTILE_SECONDS * plan.comparisons * ("ratio" in procedure.options)
