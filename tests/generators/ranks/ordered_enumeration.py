"""The ordered rank statistics by brute force: every arrangement of the data, and the definition."""

import itertools
from fractions import Fraction

import numpy as np
from scipy import stats

from cvtables_generators.ranks.law import Law


def data(runs, observations):
    return np.repeat(np.arange(len(runs)), runs) if runs else np.arange(observations)


def group_samples(design):
    """For each group, its values by [arrangement, observation]."""
    everyone = range(design.observations)
    dealt = [()]
    for size in design.sizes:
        dealt = [
            taken + group
            for taken in dealt
            for group in itertools.combinations([i for i in everyone if i not in taken], size)
        ]
    values = data(design.ties, design.observations)[np.array(dealt)]
    return np.split(values, np.cumsum(design.sizes)[:-1], axis=1)


def rank_sums(design):
    """The treatments' rank sums by [arrangement, treatment]."""
    tied = design.ties or ()
    sums = np.zeros((1, design.k))
    for runs in (*tied, *[None] * (design.blocks - len(tied))):
        orders = np.array(list(itertools.permutations(stats.rankdata(data(runs, design.k)))))
        sums = (sums[:, None] + orders).reshape(-1, design.k)
    return sums


def wins(first, second):
    return (np.sign(first[:, :, None] - second[:, None, :]) + 1).sum(axis=(1, 2)) / 2


def mann_whitney(design, sides):
    first, second = group_samples(design)
    u = wins(first, second)
    return u if sides == 1 else np.maximum(u, wins(second, first))


def signed_rank(design, sides):
    ranks = stats.rankdata(data(design.ties, design.observations))
    positive = np.array(list(itertools.product((0, 1), repeat=len(ranks)))) @ ranks
    return positive if sides == 1 else np.maximum(positive, ranks.sum() - positive)


def jonckheere(design):
    return sum(wins(b, a) for a, b in itertools.combinations(group_samples(design), 2))


def page(design):
    return rank_sums(design) @ np.arange(1, design.k + 1)


def steel(design, sides):
    control, *treatments = group_samples(design)
    z = []
    for treatment in treatments:
        ranks = stats.rankdata(np.hstack([treatment, control]), axis=1)
        n, total = treatment.shape[1], ranks.shape[1]
        variance = n * (total - n) / total * ranks.var(axis=1, ddof=1)
        excess = ranks[:, :n].sum(axis=1) - n * (total + 1) / 2
        z.append(excess / np.sqrt(np.where(variance > 0, variance, 1)))
    return np.max(z if sides == 1 else np.abs(z), axis=0)


def friedman_control(design, sides):
    sums = rank_sums(design)
    differences = sums[:, 1:] - sums[:, :1]
    return np.max(differences if sides == 1 else np.abs(differences), axis=1)


def law_of(outcomes):
    """The distribution of equally likely outcomes. Those within 1e-9 are one value."""
    outcomes = np.sort(outcomes)
    firsts = np.flatnonzero(np.diff(outcomes, prepend=-np.inf) > 1e-9)
    return Law(outcomes[firsts], (len(outcomes) - firsts) / len(outcomes))


def whole_number_tails(counts):
    above = list(itertools.accumulate(counts[::-1]))[::-1]
    return np.array([float(Fraction(count, above[0])) for count in above])


def q_multinomial(sizes):
    """The frequencies of J without ties, in Python's own integers."""
    length = sum(n * m for n, m in itertools.combinations(sizes, 2)) + 1
    counts, before = np.zeros(length, object), sizes[0]
    counts[0] = 1
    for size in sizes[1:]:
        for i in range(1, size + 1):
            counts[before + i :] -= counts[: max(length - before - i, 0)].copy()
            padded = np.append(counts, np.zeros(-length % i, object))
            counts = padded.reshape(-1, i).cumsum(axis=0).ravel()[:length]
        before += size
    return counts.tolist()
