"""Rank statistics, set against the discrete null distribution of their family.

A p-value here is the least alpha at which its statistic is significant.
"""

import functools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.families.discrete.family import RankFamily
from cvtables.families.discrete.null_distribution import NullDistribution
from cvtables.procedures.batch import Bools
from cvtables.procedures.decisions import Decisions, PValues, evidence_of
from cvtables.procedures.plan import Plan
from cvtables.results import CriticalValue, for_either_sign
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import TAIL_ROUNDING

APPROXIMATE = ("auto", "asymptotic")
COUNTED = ("auto", "exact", "asymptotic")
ANY_METHOD = ("auto", "exact", "permutation", "asymptotic")

_JUST_ABOVE = 1e-8  # relatively; this is more than any allowance for rounding


class DiscreteTest:
    """The test at the plan's alpha against a rank family, for one design.

    `drawn_together` names the statistics of a result that can come from one set of permutations.
    """

    def __init__(
        self, plan: Plan, family: str, drawn_together: tuple[str, ...] = (), **design: Any
    ) -> None:
        chosen = FAMILIES[family]
        assert isinstance(chosen, RankFamily)
        cell = chosen.check(design | plan.engine, chosen.pvalue_parameters)
        found = chosen.null_distribution(cell)
        found = replace(found, problem=replace(found.problem, drawn_together=drawn_together))
        self._plan, self._distribution = plan, found.reaching(plan.alpha)
        self._either_sign = chosen.ignores_sign(cell)
        self.lookup = self._critical()

    def decide(self, evidence: Floats) -> Decisions:
        """Test statistics whose large values speak against the null hypothesis.

        One for each trial is an overall statistic. Those by [trial, comparison] may fall between
        the attainable values.
        """
        lookup, alpha = self.lookup, self._plan.alpha
        # An overall statistic is attainable, although a simulated table may lack its value.
        least_alpha = evidence.ndim > 1 or self._distribution.stored is not None
        pvalues = functools.cache(lambda: _pvalues(self._distribution, evidence, least_alpha))
        significant = lookup.rejects(evidence)
        if self._plan.rule == "nearest" or lookup.source == "table" or lookup.method == "exact":
            critical = np.array(lookup.value)
            return Decisions(evidence, critical, significant, lookup.method, pvalues, lookup)
        # A p-value near alpha may rest on more work than the critical value, and so it decides.
        by_pvalue = at_most(pvalues().value, alpha)
        if lookup.draws and (disputed := by_pvalue != significant).any():
            draws = np.broadcast_to(pvalues().draws, evidence.shape)[disputed]
            lookup = self._critical(draws.max() if draws.all() else math.inf)
        critical = agreeing(np.array(lookup.value), evidence, by_pvalue)
        return Decisions(evidence, critical, by_pvalue, lookup.method, pvalues, lookup)

    def _critical(self, draws: float = 0) -> CriticalValue:
        found = self._distribution.critical(self._plan.alpha, self._plan.rule, draws)
        return for_either_sign(found, self._either_sign)


def decide_discrete(plan: Plan, family: str, statistic: Floats, **design: Any) -> Decisions:
    """Test against a rank family, by the plan's method. `design` is as `DiscreteTest` takes it."""
    evidence = evidence_of(plan, family, statistic, design)
    return replace(DiscreteTest(plan, family, **design).decide(evidence), statistic=statistic)


def at_most(pvalues: Floats, level: Floats | float) -> Bools:
    """Whether each p-value is significant. One that equals the level is, however it was rounded."""
    return np.asarray(pvalues <= level * (1 + TAIL_ROUNDING))


def agreeing(critical: Floats, evidence: Floats, significant: Bools) -> Floats:
    """The critical values, each moved as little as it takes to agree with its verdict.

    The two can part only within the numerical error of the critical value.
    """
    slack = _JUST_ABOVE * np.clip(np.abs(evidence), 1.0, np.finfo(float).max)
    too_high = significant & (critical > evidence + slack)
    too_low = ~significant & (critical < evidence + slack / 2)
    if not (too_high | too_low).any():
        return critical
    return np.asarray(np.select([too_high, too_low], [evidence, evidence + slack], critical))


def family_seconds(name: str, plan: Plan, design: dict[str, Any]) -> float:
    """The longest that it can take to find a rank family's null distribution."""
    if plan.method == "range":
        return 0.0
    family = FAMILIES[name]
    return family.seconds(family.check(design | plan.engine, family.pvalue_parameters))


def _pvalues(distribution: NullDistribution, evidence: Floats, least_alpha: bool) -> PValues:
    """In the shape of `evidence`, and NaN where that is."""
    known = ~np.isnan(evidence)
    distinct, places = np.unique(evidence[known], return_inverse=True)
    found = distribution.pvalues(distinct, least_alpha)
    value, error = np.full(evidence.shape, np.nan), np.zeros(evidence.shape)
    method, draws = np.full(evidence.shape, None, object), np.zeros(evidence.shape, np.int64)
    value[known] = np.array([pvalue.value for pvalue in found])[places]
    error[known] = np.array([pvalue.error for pvalue in found])[places]
    method[known] = np.array([pvalue.method for pvalue in found], object)[places]
    draws[known] = np.array([pvalue.draws or 0 for pvalue in found], np.int64)[places]
    return PValues(value, method, error, draws)
