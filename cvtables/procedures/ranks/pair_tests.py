"""The test of each pair by itself, conditional on its own ties."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import TooCostlyError
from cvtables.families.discrete.methods import AUTO_LIMIT, NAMED_LIMIT, seed_or_default
from cvtables.procedures.adjusting import adjusted
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.decisions import Decisions, PValues, t_tests
from cvtables.procedures.discrete_decisions import agreeing, at_most
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranks.pair_designs import Effort, PairDesign, PairDesigns
from cvtables.procedures.ranks.pair_distributions import PairDistribution
from cvtables_generators.arrays import Floats, Integers

_BULK_DESIGNS = 40

DESIGN_SECONDS = 2e-4
"""What the smallest design takes."""


@dataclass(frozen=True, eq=False)
class OwnTests:
    """Each pair's unadjusted p-value and critical value, by [trial, pair], where it is `tested`."""

    tested: Bools
    pvalue: Floats
    error: Floats
    method: NDArray[Any]
    draws: Integers
    critical: Floats


def own_tests(
    designs: PairDesigns,
    evidence: Floats,
    levels: Floats | float,
    distribution_of: Callable[[PairDesign], PairDistribution | None],
    rule: str = "conservative",
) -> OwnTests:
    """Test each pair whose design has a distribution. Pairs of one design have one level."""
    x, level = evidence.ravel(), np.broadcast_to(levels, evidence.shape).ravel()
    tested, draws = np.zeros(x.size, np.bool_), np.zeros(x.size, np.int64)
    pvalue, critical = np.full((2, x.size), np.nan)
    error, method = np.zeros(x.size), np.full(x.size, "exact", object)
    for design, members in designs:
        if (found := distribution_of(design)) is not None:
            pvalue[members] = tails = found.tail(x[members])
            error[members] = found.error(x[members], tails)
            critical[members] = found.critical(level[members[0]], rule)
            tested[members], method[members], draws[members] = True, found.method, found.draws
    columns: Any = (tested & ~np.isnan(x), pvalue, error, method, draws, critical)
    return OwnTests(*(column.reshape(evidence.shape) for column in columns))


def distributions(
    plan: Plan, designs: PairDesigns, pairs: int, shapes: int, seconds: float
) -> Callable[[PairDesign], PairDistribution | None]:
    """How each design is to get its distribution. Method "exact" is refused here if it must be.

    The `seconds` are shared equally among the `pairs`, or for a design without ties among the
    `shapes`: the distinct pairs of sizes.
    """
    exact = plan.method == "exact"
    whole, seed = NAMED_LIMIT.seconds if exact else seconds, seed_or_default(plan.seed)
    tied, untied = (
        Effort(whole / count, count, exact or pairs == 1, bulk, plan.draws, seed)
        for count, bulk in ((pairs, len(designs) > _BULK_DESIGNS), (shapes, False))
    )
    if exact and any(
        design.seconds() > (tied if design.ties else untied).seconds for design, _ in designs
    ):
        raise TooCostlyError(
            "the exact null distributions of these pairs would take more than "
            f"{whole / 60:.0f} minutes; use method 'auto'",
            "method",
        )
    return lambda design: (
        design.distribution(tied) if design.ties else untied_distribution(design, untied)
    )


def shape_count(batch: Batch) -> int:
    """The number of distinct pairs of sizes among all pairs of groups."""
    _, repeats = np.unique(batch.sizes, return_counts=True)
    return len(repeats) * (len(repeats) - 1) // 2 + int(np.count_nonzero(repeats > 1))


def separate_tests(plan: Plan, z: Floats, designs: PairDesigns, shapes: int = 1) -> Decisions:
    """Test each pair's standardized statistic, with the plan's adjustment.

    A pair without a design, or without a distribution, is referred to the normal distribution.
    """
    shapes = min(shapes, plan.comparisons)
    distribution_of = distributions(plan, designs, plan.comparisons, shapes, AUTO_LIMIT.seconds)
    evidence = plan.direction * z if plan.direction else np.abs(z)

    def tests_at(level: float) -> Decisions:
        own = own_tests(designs, evidence, level, distribution_of)
        normal = t_tests(plan, z, np.inf, level)
        significant = np.where(own.tested, at_most(own.pvalue, level), normal.significant)
        critical = np.where(np.isnan(own.critical), normal.critical, own.critical)
        method = np.where(own.tested, own.method, "asymptotic")

        def pvalues() -> PValues:
            assert normal.pvalues is not None
            limit = normal.pvalues()
            value = np.where(own.tested, own.pvalue, limit.value)
            return PValues(value, method, np.where(own.tested, own.error, limit.error))

        used = sorted(set(method[~np.isnan(z)].tolist()), reverse=True)
        unused = "asymptotic" if plan.method == "asymptotic" else "exact"
        critical = np.where(own.tested, agreeing(critical, evidence, significant), critical)
        return Decisions(z, critical, significant, " and ".join(used) or unused, pvalues)

    return adjusted(plan, tests_at)


def separate_tests_seconds(plan: Plan, designs: int, dearest: float) -> float:
    """The time to find so many distributions, of which none takes longer than the `dearest`."""
    if plan.method == "asymptotic":
        return 0.0
    limit = NAMED_LIMIT.seconds if plan.method == "exact" else AUTO_LIMIT.seconds
    return designs * DESIGN_SECONDS + min(designs * dearest, limit)


@functools.lru_cache(maxsize=32)
def untied_distribution(design: PairDesign, effort: Effort) -> PairDistribution | None:
    """That of a design without ties, which many pairs and many calls share."""
    return design.distribution(effort)
