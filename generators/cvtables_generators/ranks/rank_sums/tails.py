"""From the number of arrangements that have each key to a null distribution."""

from collections.abc import Iterable

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.rank_sums.forms import Form

KeyCounts = tuple[Integers, Floats]
"""Keys, and the count of each, up to a common factor."""

BATCH = 1 << 20
"""At least this many entries are collected before equal keys are merged."""

BYTES_PER_KEY = 130
"""The peak memory for each distinct key: two entries, and the copies that sorting them needs."""


def merged(tallies: Iterable[KeyCounts]) -> KeyCounts:
    """Add up the counts of equal keys, and sort them. Memory grows with the distinct keys alone."""
    held: list[KeyCounts] = []
    distinct = waiting = 0
    for tally in tallies:
        held.append(tally)
        waiting += len(tally[0])
        if waiting > max(BATCH, distinct):
            held = [_sorted_totals(held)]
            distinct, waiting = len(held[0][0]), 0
    return _sorted_totals(held)


def _sorted_totals(tallies: list[KeyCounts]) -> KeyCounts:
    keys = np.concatenate([keys for keys, _ in tallies])
    order = np.argsort(keys)
    keys, counts = keys[order], np.concatenate([counts for _, counts in tallies])[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    return keys[starts], np.add.reduceat(counts, starts)


def upper_tails(counts: Floats) -> Floats:
    """The share of the total that lies at or after each count."""
    terms = counts[::-1]
    totals = terms.cumsum()
    # Knuth's two-sum recovers what each addition lost, so millions of terms cost no accuracy.
    added = totals[1:] - totals[:-1]
    lost = (totals[:-1] - (totals[1:] - added)) + (terms[1:] - added)
    totals[1:] += lost.cumsum()
    return np.asarray(totals[::-1] / totals[-1])


def tallied_law(form: Form, tallies: Iterable[KeyCounts]) -> Law:
    """The null distribution of the statistic `form`, from batches of its keys and their counts."""
    keys, counts = merged(tallies)
    values = form.values(keys)
    # Neighbouring keys above 2^50 can round to one float, which then stands for the least of them.
    distinct = np.diff(values, prepend=-1.0) > 0
    return Law(values[distinct], upper_tails(counts)[distinct])
