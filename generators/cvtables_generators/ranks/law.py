"""A discrete null distribution, and the critical values that it gives at a significance level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats

TAIL_ROUNDING = 1e-13
"""The relative error of an exact tail, whose counts are rounded once they pass 2^53.

A tail this close to alpha counts as equal to it.
"""

VALUE_ROUNDING = 8e-15
"""Values this close, relative to the larger of 1 and themselves, are treated as one value.

Equal keys always give equal floats. This tolerance is for the cases that keys cannot cover:
standardized B from pairs of different sizes, and B whose common denominator does not fit 64 bits.
"""


BRACKET_DEPTH = 3
"""The attainable values kept for each level: the conservative critical value and two below it.

The nearest rule may choose the first of those two, and a result also reports the next one down.
"""


@dataclass(frozen=True, eq=False)
class Law:
    """A discrete null distribution: the attainable values of a statistic T, and their upper tails.

    `values` is strictly ascending, and `tails` holds P(T >= value) for each. The exact engines tell
    values apart by whole-number keys, and only then convert each to a float, so rounding never
    splits one value in two.
    """

    values: Floats
    tails: Floats

    def brackets(self, alphas: Sequence[float]) -> Floats:
        """The attainable values around each significance level, each with its tail probability.

        The result has the shape (alphas, BRACKET_DEPTH, 2), and its last axis is (value, tail).
        `[a, 0]` is the conservative critical value: the smallest whose tail is at most `alphas[a]`.
        It is (inf, 0) if no value is that rare. `[a, 1]` and `[a, 2]` are the next smaller
        attainable values, or NaN where there are none.
        """
        absent = np.full(BRACKET_DEPTH - 1, np.nan)
        values = np.concatenate([absent, self.values, [np.inf]])
        tails = np.concatenate([absent, self.tails, [0.0]])
        first = np.searchsorted(-self.tails, -np.asarray(alphas) * (1 + TAIL_ROUNDING))
        places = first[:, None] + np.arange(BRACKET_DEPTH)[::-1]
        return np.stack([values[places], tails[places]], axis=-1)


Tail = Callable[[Floats], tuple[Floats, Floats]]
"""A formula for P(statistic >= value), and for its error."""


def one_by_one(tail: Callable[[float], float], relative_error: float) -> Tail:
    """The formula of a `tail` that takes one value at a time."""

    def tails(values: Floats) -> tuple[Floats, Floats]:
        found = np.minimum([tail(value) for value in values.tolist()], 1.0)
        return found, relative_error * found

    return tails


def nearest_depth(bracket: Floats, alpha: float) -> int:
    """The row of one level's bracket that Rublík's nearest rule chooses.

    That is 1 if the size of the next smaller value is closer to alpha than that of the conservative
    value, and otherwise 0.
    """
    under, over = alpha - bracket[0, 1], bracket[1, 1] - alpha
    return int(over < under - alpha * TAIL_ROUNDING)


def law_from_counts(values: Floats, counts: Floats) -> Law:
    """The distribution in which `values` have probabilities proportional to `counts`.

    The values may be in any order, and may repeat. Those with a count of 0 are left out.
    """
    values, counts = merge_equal_values(values, counts)
    return Law(values, upper_tails(counts))


def upper_tails(counts: Floats) -> Floats:
    """The share of the total that lies at or after each count."""
    terms = counts[::-1]
    totals = terms.cumsum()
    # Knuth's two-sum recovers what each addition lost, so millions of terms cost no accuracy.
    added = totals[1:] - totals[:-1]
    lost = (totals[:-1] - (totals[1:] - added)) + (terms[1:] - added)
    totals[1:] += lost.cumsum()
    return np.asarray(totals[::-1] / totals[-1])


def merge_equal_values(
    values: Floats, counts: Floats, *, rounding: float = VALUE_ROUNDING
) -> tuple[Floats, Floats]:
    """The distinct `values` in ascending order, and their total counts. Counts of 0 are dropped."""
    attained = counts > 0
    values, counts = values[attained], counts[attained]
    if (values[1:] < values[:-1]).any():
        order = np.argsort(values)
        values, counts = values[order], counts[order]
    apart = np.ones(len(values), np.bool_)
    apart[1:] = values[1:] - values[:-1] > rounding * np.maximum(1, np.abs(values[1:]))
    starts = np.flatnonzero(apart)
    return values[starts], np.add.reduceat(counts, starts)
