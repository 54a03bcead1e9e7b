"""Which checks each procedure has, and which procedure is safer where one of them fails."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.cautions import shapes, small_samples, spreads
from cvtables.procedures.cautions.situation import Situation
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.registry import PROCEDURES


@dataclass(frozen=True)
class Check:
    """`fails` tells for each trial whether the data give `cause` for a note."""

    fails: Callable[[Situation], Bools]
    cause: str


_UNEQUAL = "the groups' spreads differ"
_TOO_SMALL = "the groups are too small for this test's approximate distribution"

_TINY_GROUP = Check(
    spreads.tiny_beside_large,
    "a very small group stands beside much larger ones, and may have a wider spread than it shows",
)
_TINY_UNTIED_GROUP = Check(
    lambda situation: spreads.tiny_beside_large(situation) & ~shapes.heavy_ties(situation),
    _TINY_GROUP.cause,
)
_PILED = Check(spreads.piled_at_an_end, "a group is piled up at an end of the scale")
_POOLED_SPREADS = Check(spreads.pooled_variance_misleads, _UNEQUAL)
_SPHERICITY = Check(
    spreads.pooled_variance_misleads, "some pairs' differences vary much more than others'"
)
_RANK_SPREADS = Check(
    spreads.pooled_variance_misleads,
    "all the groups are ranked together, and some have far more widely spread ranks than others",
)
_SET_APART = Check(
    spreads.ranks_set_apart, "a group that stands apart makes the others' joint ranks seem precise"
)
_SKEWED_APART = Check(
    lambda situation: (
        spreads.ranks_differ(situation)
        & shapes.is_skewed(replace(_as_seen_by("tukey", situation), wary=False))
    ),
    "skewed groups that differ leave the joint ranks unevenly spread",
)
_PAIR_SPREADS = Check(spreads.rank_sums_mislead, _UNEQUAL)
_LONG_TAILS = Check(
    shapes.long_tails_with_a_pooled_variance,
    "the data are so skewed, long-tailed or tied that a few values can decide a comparison",
)
_SKEW = Check(shapes.skew_with_separate_variances, "the data are skewed")
_SKEWED_DIFFERENCES = Check(shapes.skewed_differences, "some pairs' differences are skewed")
_SKEW_AND_SPREADS = Check(shapes.skew_hides_spreads, "the data are skewed and unevenly spread")
_TIES = Check(shapes.heavy_ties_in_unequal_groups, "the data are heavily tied")
_FEW_RANKS = Check(small_samples.ranks_too_few, _TOO_SMALL)

_SMALL_FOR_WELCH = "Welch's degrees of freedom are unreliable for groups this small"
_WELCH_CHECKS = {
    "games-howell": small_samples.games_howell_liberal,
    "dunnett-c": small_samples.single_df_beside_many,
}

_OWN_CHECKS: dict[str, tuple[Check, ...]] = {
    "brunner-munzel": (Check(small_samples.placements_too_few, _TOO_SMALL), _TIES),
    "bws": (
        Check(spreads.spreads_differ, f"{_UNEQUAL}, and B responds to that too"),
        _TINY_UNTIED_GROUP,
    ),
    "median": (
        Check(small_samples.median_counts_too_coarse, _TOO_SMALL),
        Check(spreads.medians_mislead, _UNEQUAL),
        Check(shapes.heavy_ties, _TIES.cause),
    ),
}
_FURTHER_CHECKS = {
    "williams": (Check(shapes.means_out_of_order, "the doses' means do not follow their order"),),
    "gabriel": (Check(spreads.sizes_too_unequal_for_gabriel, "the sizes are very unequal"),),
}

_FOR_MEANS = ("tukey", "dunnett-t3", "dunnett-c", "steel-dwass", "brunner-munzel")
_FOR_RANKS = ("steel-dwass", "brunner-munzel", "dunnett-t3", "dunnett-c")
EITHER = "steel-dwass or dunnett-c"
"""The advice where no procedure is safe unless the groups are either alike in spread or normal."""

_FOR_CONTRASTS = {"tukey": "max-t"}
_AGAINST_A_CONTROL = {"tukey": "dunnett", "steel-dwass": "steel"}


def checks_of(situation: Situation) -> tuple[Check, ...]:
    """The checks follow from the kind of procedure, so that a new one has them at once."""
    procedure = situation.procedure
    if isinstance(situation.data, Estimates):
        return ()
    if procedure.kind == "unequal variances":
        small = _WELCH_CHECKS.get(procedure.name, small_samples.welch_df_unreliable)
        return Check(small, _SMALL_FOR_WELCH), _SKEW, _TIES, _SKEW_AND_SPREADS
    if procedure.name in _OWN_CHECKS:
        return _OWN_CHECKS[procedure.name]
    approximate = (_FEW_RANKS, _LONG_TAILS) if situation.is_approximate else ()
    if procedure.kind == "pairwise ranks":
        return _PAIR_SPREADS, _TINY_UNTIED_GROUP, *approximate
    if procedure.kind == "blocks" and not situation.uses_ranks:
        return (_SKEWED_DIFFERENCES,)
    if procedure.kind == "blocks":
        pools = procedure.shares_ranks or procedure.trend
        return (*[_RANK_SPREADS] * pools, *[_SET_APART] * procedure.shares_ranks, *approximate)
    in_blocks = situation.blocks is not None
    spread = _SPHERICITY if in_blocks else _POOLED_SPREADS
    own = [_PILED, *[_TINY_GROUP] * (not in_blocks), *_FURTHER_CHECKS.get(procedure.name, ())]
    if situation.uses_ranks:
        joint = _RANK_SPREADS, _SET_APART, _SKEWED_APART
        return *approximate, *joint, *[_PAIR_SPREADS] * (not in_blocks), *own
    return _LONG_TAILS, spread, _SKEW_AND_SPREADS, *own


def causes(situation: Situation) -> dict[str, Bools]:
    """Each cause for a note that the procedure could have, and the trials in which it has."""
    return {check.cause: check.fails(situation) for check in checks_of(situation)}


def _passes(situation: Situation, checks: Iterable[Check]) -> Bools:
    failures = [check.fails(situation) for check in checks]
    return np.asarray(~np.any([situation.in_every_trial(False), *failures], axis=0))


def _as_seen_by(name: str, situation: Situation) -> Situation:
    plan = replace(situation.compared, transform=None, method="auto")
    return Situation(PROCEDURES[name], plan, situation.data, wary=True)


def safer_procedures(situation: Situation) -> NDArray[Any]:
    """For each trial, the first of the safer procedures that would itself need no note."""
    procedure, plan = situation.procedure, situation.compared
    if situation.blocks is not None:
        symmetric = _passes(_as_seen_by("paired-t", situation), [_SKEWED_DIFFERENCES])
        return np.where(symmetric, "signed-rank" if situation.uses_ranks else "paired-t", "sign")
    names: tuple[str, ...] = _FOR_RANKS if situation.uses_ranks else _FOR_MEANS
    if procedure.kind == "unequal variances":
        names = _FOR_MEANS[1:]
    if plan.labels or plan.control is not None:
        instead = _FOR_CONTRASTS if plan.labels else _AGAINST_A_CONTROL
        names = tuple(instead.get(name, name) for name in names)
    if not isinstance(situation.data, Batch):
        names = tuple(name for name in names if PROCEDURES[name].takes_summaries)
    undecided = situation.in_every_trial(True)
    safer = np.full(len(undecided), "steel-dwass", object)
    for name in names:
        if undecided.any() and name != procedure.name:
            other = _as_seen_by(name, situation)
            shared = set(checks_of(other)) & set(checks_of(situation))
            fit = undecided & _passes(other, checks_of(other)) & _passes(situation, shared)
            safer[fit], undecided = name, undecided & ~fit
    # Where each has its doubts, a permutation test is at least exact for groups that are alike.
    if undecided.any():
        normal = _passes(_as_seen_by("dunnett-c", situation), (_SKEW, _TIES, _SKEW_AND_SPREADS))
        safer[undecided & normal] = EITHER
    return safer
