"""What ties do to B, which unlike W has no correction for them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.errors import TooCostlyError
from cvtables.families.discrete.methods import AUTO_LIMIT, FEWER_DRAWS, Problem, seed_or_default
from cvtables.families.discrete.readings import permutation_pvalues
from cvtables.procedures.decisions import Decisions
from cvtables.procedures.outcome import note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranking import runs
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.pair_rankings import pair_rankings
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks import all_pairs
from cvtables_generators.ranks.designs import Groups

_SLIGHT_INFLATION = 0.02  # a shift of B by this moves a p-value by about 2% of itself
_HEAVY_INFLATION = 0.5
_FEWEST_DRAWS = FEWER_DRAWS[-1]
_LONGEST_UNASKED = 60.0  # seconds


def bws_design(design: dict[str, Any], plan: Plan) -> dict[str, Any]:
    """B has no limit law with ties. Where one is needed, slight ties are left out of it."""
    if design["ties"] is None or plan.draws or plan.method not in ("auto", "asymptotic"):
        return design
    seconds = math.inf
    if plan.method == "auto":
        groups = Groups(tuple(sorted(design["sizes"])), design["ties"])
        seconds = Problem(all_pairs.B, groups).cost("permutation", _FEWEST_DRAWS).seconds
    if seconds > AUTO_LIMIT.seconds and tie_inflation(design) < _SLIGHT_INFLATION:
        return design | {"ties": None}
    if plan.method == "auto" and seconds > _LONGEST_UNASKED:
        raise TooCostlyError(
            "with so many ties B has no limit law, and permutations of these data would take "
            "minutes or more; use steel-dwass, or ask for method 'permutation' and its draws",
            "method",
        )
    return design


def tie_inflation(design: dict[str, Any]) -> float:
    """About how much ties add to the null mean of a pair's B, which is 1 without them.

    Within a run of L values of the pair, midranks stray by a variance of (L^2 - 1) / 12.
    """
    if design["ties"] is None:
        return 0.0
    lengths, sizes = np.array(design["ties"], dtype=float), sorted(design["sizes"])
    total, pair = sum(sizes), sizes[-1] + sizes[-2]
    middles = (np.cumsum(lengths) - lengths / 2) / total
    strays = (lengths**2 - 1) / 12 * (pair / total) ** 2
    imbalance = (sizes[-1] / sizes[0] + sizes[0] / sizes[-1]) / 2
    return float(imbalance * (lengths / total * strays / (pair * middles * (1 - middles))).sum())


def checked_against_own_ties(
    joint: JointRanks, plan: Plan, raw: Floats, decisions: Decisions
) -> tuple[Decisions, tuple[str, ...]]:
    """Withdraw the rejections that a pair's own ties explain, and say what remains in doubt.

    The law of the largest B spreads the pooled ties over all the groups. A pair that holds more
    than its share of them has a large B even if its two samples are the same.
    """
    if joint.design["ties"] is None:
        return decisions, ()
    own, heaviest = np.zeros(raw.shape), tie_inflation(joint.design)
    # A closed test has already set each pair against its own law.
    for ranking in () if plan.closure else pair_rankings(joint, plan):
        sizes = tuple(sorted((ranking.n, ranking.m)))
        for trial, place in np.argwhere(decisions.significant[:, ranking.pairs]):
            ties, pair = runs(ranking.rises[trial, place]), ranking.pairs[place]
            inflation = tie_inflation({"sizes": sizes, "ties": ties})
            heaviest = max(heaviest, inflation)
            if inflation > _SLIGHT_INFLATION:
                own[trial, pair] = _own_pvalue(Groups(sizes, ties), raw[trial, pair], plan)
    withdrawn = own > plan.alpha
    notes = note_if(
        heaviest > _HEAVY_INFLATION,
        "Ties alone raise B, and these data have many. The familywise rate may then not be held, "
        "and with unequal groups differences may be missed; use steel-dwass.",
    ) + note_if(
        withdrawn[0].any(),
        "A pair whose B passes the critical value through its own ties is not declared different, "
        "and has the p-value of its two-sample permutation test.",
    )
    pvalues = decisions.pvalues
    assert pvalues is not None
    return replace(
        decisions,
        significant=decisions.significant & ~withdrawn,
        pvalues=lambda: replace(pvalues(), value=np.where(withdrawn, own, pvalues().value)),
    ), notes


def _own_pvalue(pair: Groups, raw: float, plan: Plan) -> float:
    """0 for a B that no draw reaches, so that only evidence can withdraw a rejection."""
    from cvtables_generators.ranks import permutation
    from cvtables_generators.ranks.pairwise.bws import standardized

    b = np.array([raw]) if pair.balanced else standardized(np.array([raw]), *pair.sizes)
    seed = seed_or_default(plan.seed)
    tally = permutation.draw(("b",), pair, seed, 0, _FEWEST_DRAWS)["b"]
    found = permutation_pvalues(tally, b, seed)[0].value
    return found if found > 1 / _FEWEST_DRAWS else 0.0
