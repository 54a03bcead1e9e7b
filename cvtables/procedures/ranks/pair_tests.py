"""The test of each pair by itself, conditional on its own ties."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from cvtables.families.discrete.pairs import PairDesign, Ties, pair_distribution
from cvtables.families.discrete.policy import AUTO_LIMIT, PairBudget
from cvtables.families.discrete.tails import PairDistribution
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.outcome import Decisions, PValues
from cvtables.procedures.steps.decide import adjusted, agreeing, asymptotic, at_most, t_tests
from cvtables.procedures.steps.plan import Plan
from cvtables_generators.arrays import Floats, Integers


class PairDesigns:
    """The distinct designs of a batch's pairs, and the `places` among them by [trial, pair].

    A place of -1 is a pair that has none.
    """

    def __init__(self, trials: int, pairs: int) -> None:
        self._known: dict[PairDesign, int] = {}
        self.places: Integers = np.full((trials, pairs), -1)

    def __len__(self) -> int:
        return len(self._known)

    def __iter__(self) -> Iterator[tuple[PairDesign, Integers]]:
        """Each design that some pairs have, with their flat indices."""
        order = np.argsort(self.places, axis=None, kind="stable")
        edges = self.places.flat[order].searchsorted(np.arange(len(self) + 1)).tolist()
        for design, start, stop in zip(self._known, edges, edges[1:], strict=False):
            if stop > start:
                yield design, order[start:stop]

    @property
    def known(self) -> list[PairDesign]:
        """The designs, in the order of their places."""
        return list(self._known)

    @property
    def tied(self) -> Bools:
        """Which pairs have ties, by [trial, pair]."""
        tied = [*(design.ties is not None for design in self._known), False]
        return np.asarray(np.array(tied)[self.places])

    def place(self, design: PairDesign) -> int:
        return self._known.setdefault(design, len(self._known))

    def places_of(self, rises: Bools, design: Callable[[Ties | None], PairDesign]) -> Integers:
        """The place of the `design` with the ties of each row of `rises`."""
        tied, places = ~rises.all(axis=-1), np.empty(rises.shape[:-1], np.int64)
        if not tied.all():
            places[...] = self.place(design(None))
        patterns = [row.tobytes() for row in np.packbits(rises[tied], axis=-1)]
        values = rises.shape[-1] + 1
        known = {bits: self.place(design(Ties(values, bits))) for bits in dict.fromkeys(patterns)}
        places[tied] = [known[bits] for bits in patterns]
        return places


@dataclass(frozen=True, eq=False)
class OwnTests:
    """Each pair's unadjusted p-value and critical value, by [trial, pair], where it is `tested`."""

    tested: Bools
    pvalues: PValues
    critical: Floats
    critical_error: Floats


@dataclass(frozen=True)
class PairBudgets:
    """What the distribution of a `tied` pair may cost, and that of an `untied` one."""

    tied: PairBudget
    untied: PairBudget

    def distribution(self, design: PairDesign) -> PairDistribution:
        return pair_distribution(design, self.tied if design.ties else self.untied)


def pair_budgets(
    plan: Plan, designs: PairDesigns, seconds: float, pairs: int, shapes: int
) -> PairBudgets:
    """Share the `seconds` among the `pairs`. Method "exact" is refused here if it must be.

    Untied pairs of the same sizes have one distribution, so they share the seconds among the
    `shapes`: the distinct pairs of sizes.
    """
    tied = PairBudget(seconds, pairs, **plan.engine, alone=pairs == 1)
    untied = replace(tied, pairs=min(shapes, pairs))
    if plan.method == "exact":
        for design, _ in designs:
            (tied if design.ties else untied).require_countable(design.counting_seconds())
    return PairBudgets(tied, untied)


def own_tests(
    designs: PairDesigns,
    evidence: Floats,
    levels: Floats | float,
    distribution_of: Callable[[PairDesign], PairDistribution | None],
    rule: str = "conservative",
) -> OwnTests:
    """Test each pair whose design has a distribution. Pairs of one design have one level."""
    shape, level = evidence.shape, np.broadcast_to(levels, evidence.shape)
    tested, draws = np.zeros(shape, np.bool_), np.zeros(shape, np.int64)
    value, critical = np.full((2, *shape), np.nan)
    error, critical_error = np.zeros((2, *shape))
    method = np.full(shape, "exact", object)
    for design, members in designs:
        if (found := distribution_of(design)) is not None:
            cells = np.unravel_index(members, shape)
            value[cells], error[cells] = found.tail(evidence[cells])
            critical[cells], critical_error[cells] = found.critical(level.flat[members[0]], rule)
            method[cells], draws[cells] = found.provenance(value[cells])
            tested[cells] = True
    pvalues = PValues(value, method, error, draws)
    return OwnTests(tested & ~np.isnan(evidence), pvalues, critical, critical_error)


def shape_count(batch: Batch) -> int:
    """The number of distinct pairs of sizes among all pairs of groups."""
    _, repeats = np.unique(batch.sizes, return_counts=True)
    return len(repeats) * (len(repeats) - 1) // 2 + int(np.count_nonzero(repeats > 1))


def separate_tests(plan: Plan, z: Floats, designs: PairDesigns, shapes: int = 1) -> Decisions:
    """Test each pair's standardized statistic, with the plan's adjustment.

    A pair without a design is referred to the normal distribution.
    """
    budgets = pair_budgets(plan, designs, AUTO_LIMIT.seconds, plan.comparisons, shapes)
    evidence = plan.evidence(z)

    def tests_at(level: float) -> Decisions:
        own = own_tests(designs, evidence, level, budgets.distribution)
        normal = asymptotic(t_tests(plan, z, np.inf, level))
        significant = np.where(own.tested, at_most(own.pvalues.value, level), normal.significant)
        critical = agreeing(own.critical, own.critical_error, evidence, significant)
        critical = np.where(np.isnan(critical), normal.critical, critical)
        methods = np.where(own.tested, own.pvalues.method, "asymptotic")[~np.isnan(z)]
        method = " and ".join(sorted(set(methods.tolist()), reverse=True))
        if not method:  # no pair could be tested
            method = "asymptotic" if plan.method == "asymptotic" else "exact"

        def pvalues() -> PValues:
            return own.pvalues.where(own.tested, normal.found_pvalues())

        return Decisions(z, critical, significant, method, pvalues)

    return adjusted(plan, tests_at)
