"""A note for a pair that a multiple range test withholds because of a much smaller group."""

from collections.abc import Sequence

import numpy as np

from cvtables.messages import counted, quoted
from cvtables.procedures.cautions.situation import Situation
from cvtables.procedures.outcome import Outcome

_LESS_PRECISE = 1.1  # the least ratio of the blocking pair's standard error to the blocked one's
_MOST_EXAMINED = 50  # of the withheld pairs, from the largest statistic down


def blocked_pair_notes(
    situation: Situation, outcome: Outcome, names: Sequence[str]
) -> tuple[str, ...]:
    """A pair can pass its own test, yet lie within a wider range that fails for its imprecision."""
    procedure, plan, decisions = situation.procedure, situation.plan, outcome.decisions
    if procedure.scale.symbol != "q" or procedure.two_stage:
        return ()
    evidence = np.abs(decisions.statistic[0])
    passes = evidence >= np.broadcast_to(decisions.critical, decisions.statistic.shape)[0]
    withheld = np.flatnonzero(passes & ~decisions.significant[0])
    if not len(withheld) or outcome.means is None or outcome.standard_errors is None:
        return ()
    ends, errors = np.array([plan.first, plan.second]), outcome.standard_errors[0]
    low, high = np.sort(outcome.means[0][ends], axis=0)
    of_pairs = np.hypot(*errors[ends])
    for pair in withheld[np.argsort(-evidence[withheld], kind="stable")][:_MOST_EXAMINED]:
        encloses = (low <= low[pair]) & (high >= high[pair])
        blocking = encloses & ~passes & (of_pairs > _LESS_PRECISE * of_pairs[pair])
        if blocking.any():
            group = max(np.setdiff1d(ends[:, blocking], ends[:, pair]), key=errors.__getitem__)
            sizes = situation.data.sizes
            why = "an imprecise mean" if sizes is None else f"only {counted(sizes[group], 'value')}"
            a, b = (quoted(names[end]) for end in ends[:, pair])
            return (
                f"The pair {a} and {b} passes its own test, but a wider range that encloses it "
                f"does not, and so blocks it. That range ends at {quoted(names[group])}, which has "
                f"{why}. A multiple range test loses its power beside so small a group; tukey "
                "tests each pair by itself.",
            )
    return ()
