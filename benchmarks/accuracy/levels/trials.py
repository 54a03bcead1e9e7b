"""Run one procedure in one scenario, and keep what happened in each trial."""

import hashlib
import math
import os
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.accuracy.levels.scenarios import Case, Variant
from cvtables import InputError
from cvtables.procedures.batch import Batch
from cvtables.procedures.cautions import Situation, causes, safer_procedures
from cvtables.procedures.steps.plan import Plan
from cvtables.procedures.trials import is_conditional, tied_outcomes
from cvtables.simulation.rates import IntervalCheck, Truth, truth_of
from cvtables.simulation.scenario import Scenario, make_scenario
from cvtables_generators.arrays import Floats

_TRIALS = 2000
_MOST_TESTS = 20_000  # fewer trials are run of a design with many pairs
_TIED_PAIR_TRIALS = 400  # where each tied pair has a null distribution of its own
# Where each pattern of the pooled ties has one: so many patterns, and shuffles of each. If groups
# differ, the rate varies much more from one pattern to the next.
_ALL_EQUAL, _SOME_DIFFER = (8, 150), (50, 20)
_DRAWS = 100_000
_TIED_DRAWS_BEYOND = 150  # the draws beyond the critical value, for each pattern of ties
_ORDINARY_TRIALS = 400
_MOST_PATTERN_SECONDS = 0.05  # a procedure that cannot be given fewer draws is left out past this


@dataclass(frozen=True)
class Rate:
    """The mean of a number from 0 to 1, over trials that count as so many independent ones."""

    value: float
    trials: float

    def errors_above(self, limit: float) -> float:
        """By how many standard errors it exceeds the `limit`, if that were the true rate."""
        return (self.value - limit) / math.sqrt(limit * (1 - limit) / self.trials)


@dataclass(frozen=True)
class Result:
    """The rates in one scenario. `controls` is what the procedure's result says that it holds.

    `unnoted` is the rate of errors in results that have no note. `safer` counts the procedures that
    the notes name, in the trials that err. The two rates of missing are None without intervals.
    """

    variant: Variant
    case: Case
    controls: str
    all_equal: bool
    trials: int
    familywise: Rate
    comparisonwise: Rate
    false_discovery: Rate
    any_missed: Rate | None
    each_missed: Rate | None
    unnoted: Rate
    safer: Counter[str]


def measure(variant: Variant, case: Case, effort: float = 1) -> Result | None:
    """None where the procedure does not apply. Each `effort` has trials of its own."""
    if (prepared := _prepared(variant, case)) is None:
        return None
    scenario, plan = prepared
    truth, procedure = _truth(variant, scenario, plan), variant.procedure
    if not truth.can_err.any():
        return None
    batch, alike = _drawn(variant, case, scenario, plan, effort)
    if alike > 1 and not plan.draws:
        one = scenario.draw(_generator(case, 0), 1)
        if procedure.seconds(one, plan) > _MOST_PATTERN_SECONDS:
            return None
    found = _kept_or_run(variant, scenario, plan, batch, f"{case} {effort}")
    if found is None:
        return None
    controls, warning = procedure.error_control(plan, batch.k)
    erred, unnoted, safer = found[0] > 0, np.zeros(batch.trials), Counter[str]()
    if erred.any():
        situation = Situation(procedure, plan, replace(batch, values=batch.values[erred]))
        noted = np.any([situation.in_every_trial(warning), *causes(situation).values()], axis=0)
        unnoted[erred] = ~noted
        safer.update(safer_procedures(situation)[noted] if noted.any() else ())
    return Result(
        variant,
        case,
        controls,
        all_equal=len(set(scenario.populations)) == 1,
        trials=batch.trials,
        familywise=_rate(erred.astype(float), alike),
        comparisonwise=_rate(found[0], alike),
        false_discovery=_rate(found[1], alike),
        any_missed=None if np.isnan(found[2]).any() else _rate(found[2], alike),
        each_missed=None if np.isnan(found[3]).any() else _rate(found[3], alike),
        unnoted=_rate(unnoted, alike),
        safer=safer,
    )


def false_alarms(variant: Variant, cases: Sequence[Case]) -> list[float]:
    """In each case that suits the procedure, how often the data give cause for a note."""
    shares = []
    for case in cases:
        if prepared := _prepared(variant, case):
            scenario, plan = prepared
            batch = scenario.draw(_generator(case, 0), _ORDINARY_TRIALS)
            situation = Situation(variant.procedure, plan, batch)
            failed = [situation.in_every_trial(False), *causes(situation).values()]
            shares.append(float(np.any(failed, axis=0).mean()))
    return shares


def _tests_ranks(variant: Variant) -> bool:
    return variant.procedure.scale.centre != "mean" or "transform" in dict(variant.options)


def _prepared(variant: Variant, case: Case) -> tuple[Scenario, Plan] | None:
    procedure, options = variant.procedure, dict(variant.options, alpha=variant.alpha)
    if case.blocked != procedure.needs_blocks and not (case.blocked and procedure.takes_blocks):
        return None
    only_means_equal = case.scales and case.distribution == "exponential"
    if only_means_equal and (_tests_ranks(variant) or procedure.trend or "sides" in options):
        return None
    if case.against_control and not procedure.has_control(options):
        return None
    if options.get("closure") and len(case.sizes) != 3:
        return None
    blocks = case.sizes[0] if case.blocked and not case.block_size else None
    populations = case.sizes, case.shifts, case.scales, case.distribution, None
    scenario = make_scenario(procedure, *populations, blocks, case.block_size)
    if "draws" in procedure.options and not (procedure.paper_is_asymptotic or "method" in options):
        tied = scenario.shape.record and procedure.given_ties
        tied_draws = round(_TIED_DRAWS_BEYOND / variant.alpha)
        options |= {"method": "permutation", "draws": tied_draws} if tied else {"draws": _DRAWS}
    if procedure.name == "max-t":
        options.setdefault("tolerance", 2e-3)
    return scenario, procedure.plan(scenario.names, options, scenario.sizes)


def _truth(variant: Variant, scenario: Scenario, plan: Plan) -> Truth:
    """A test of means errs in parting equal means, however else the populations differ."""
    truth = truth_of(scenario, plan)
    if _tests_ranks(variant):
        return truth
    return replace(truth, nulls=truth.nulls | (truth.differences == 0))


def _generator(case: Case, effort: float) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(f"{case} {effort:g}".encode()))


def _drawn(
    variant: Variant, case: Case, scenario: Scenario, plan: Plan, effort: float
) -> tuple[Batch, int]:
    """The trials, and how many in a row are shuffles of the same values."""
    procedure, rng, tied = variant.procedure, _generator(case, effort), scenario.shape.record
    if tied and is_conditional(procedure, plan):
        patterns, shuffles = _ALL_EQUAL if len(set(scenario.populations)) == 1 else _SOME_DIFFER
        drawn = scenario.draw(rng, math.ceil(patterns * effort))
        return _shuffled(scenario, drawn, shuffles, rng), shuffles
    counts_pairs = "exact" in procedure.methods and not procedure.shares_ranks
    trials = min(_TRIALS, _MOST_TESTS // max(plan.comparisons, 1) * 2)
    if tied and counts_pairs and plan.method == "auto":
        trials = _TIED_PAIR_TRIALS
    return scenario.draw(rng, math.ceil(trials * effort)), 1


def _shuffled(scenario: Scenario, batch: Batch, shuffles: int, rng: np.random.Generator) -> Batch:
    """Deal each trial's values anew among the groups of one population, within any blocks.

    Each deal is itself a trial of the scenario, and has the same ties.
    """
    populations = scenario.populations
    kinds = np.array([populations.index(population) for population in populations])[batch.groups]
    sets = kinds if batch.blocks is None else kinds + batch.k * batch.blocks
    values = np.repeat(batch.values, shuffles, axis=0)
    for columns in (np.flatnonzero(sets == one) for one in np.unique(sets)):
        values[:, columns] = rng.permuted(values[:, columns], axis=-1)
    return replace(batch, values=values)


def _rate(values: Floats, alike: int) -> Rate:
    """Shuffles of the same values count for less, as far as their rates differ from set to set."""
    trials = float(len(values))
    if alike > 1 and len(values) > alike and values.var() > 0:
        trials /= max(alike * values.reshape(-1, alike).mean(axis=-1).var(ddof=1) / values.var(), 1)
    return Rate(float(values.mean()), trials)


def _kept_or_run(
    variant: Variant, scenario: Scenario, plan: Plan, batch: Batch, key: str
) -> Floats | None:
    folder = os.environ.get("CVTABLES_LEVELS")
    digest = hashlib.sha256(f"{variant} {variant.alpha} {key} {batch.trials}".encode()).hexdigest()[
        :16
    ]
    path = Path(folder, f"{variant.name}.{digest}.npz") if folder else None
    if path and path.exists():
        with np.load(path) as kept:
            return np.asarray(kept["found"])
    try:
        found = _run(variant, scenario, plan, batch)
    except InputError:
        if scenario.shape.record is None or _refuses_design(variant, scenario, plan):
            return None
        raise
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez_compressed(path, found=found)
    return found


def _refuses_design(variant: Variant, scenario: Scenario, plan: Plan) -> bool:
    """As Friedman's tests refuse incomplete blocks. The refusal of a tied trial must show."""
    try:
        untied = replace(scenario, distribution="normal").draw(np.random.default_rng(0), 1)
        variant.procedure.run(untied, plan)
    except InputError:
        return True
    return False


def _run(variant: Variant, scenario: Scenario, plan: Plan, batch: Batch) -> Floats:
    """Four numbers for each trial.

    They are the share of true nulls rejected, the share of rejections that are false, whether any
    interval misses, and the share that do.
    """
    procedure, truth = variant.procedure, _truth(variant, scenario, plan)
    intervals, found = IntervalCheck(scenario, procedure, plan), np.zeros((4, batch.trials))
    outcomes = (
        tied_outcomes(procedure, plan, batch)
        if scenario.shape.record
        else [(np.arange(batch.trials), procedure.run(batch, plan))]
    )
    for rows, outcome in outcomes:
        declared, wrong = truth.verdicts(outcome)
        found[0, rows] = wrong[:, truth.can_err].mean(axis=-1)
        found[1, rows] = wrong.sum(axis=-1) / declared.sum(axis=-1).clip(1)
        if plan.comparisons and (missed := intervals.misses(outcome)) is not None:
            found[2:, rows] = missed.any(axis=-1), missed.mean(axis=-1)
    if not intervals.any_given:
        found[2:] = np.nan
    return found
