"""The null distributions of max W and max B, by listing every arrangement."""

import functools
import itertools

import numpy as np
from scipy.stats import rankdata


def arrangements(sizes):
    """Every sequence of group labels, one a row."""
    labels = np.zeros((1, 0), int)
    for group, size in enumerate(sizes):
        length = labels.shape[1] + size
        blocks = []
        for places in itertools.combinations(range(length), size):
            block = np.full((len(labels), length), group)
            block[:, np.setdiff1d(np.arange(length), places)] = labels
            blocks.append(block)
        labels = np.concatenate(blocks)
    return labels


def samples(sizes, ties=None):
    labels = arrangements(sizes)
    pooled = np.repeat(np.arange(len(ties)), ties) if ties else np.arange(sum(sizes))
    pooled = np.broadcast_to(pooled, labels.shape)
    return [pooled[labels == group].reshape(-1, size) for group, size in enumerate(sizes)]


def steel_dwass(x, y):
    n, m = x.shape[-1], y.shape[-1]
    centred = rankdata(np.concatenate([x, y], axis=-1), axis=-1) - (n + m + 1) / 2
    variance = n * m / ((n + m) * (n + m - 1)) * (centred**2).sum(axis=-1)
    return np.abs(centred[..., :n].sum(axis=-1)) / np.sqrt(np.where(variance, variance, 1) / 2)


def bws(x, y):
    ranks = rankdata(np.concatenate([x, y], axis=-1), axis=-1)
    total, shares = ranks.shape[-1], []
    for own in np.split(ranks, [x.shape[-1]], axis=-1):
        n = own.shape[-1]
        r = np.arange(1, n + 1)
        variance = r / (n + 1) * (1 - r / (n + 1)) * (total - n) * total / n
        shares.append(((np.sort(own) - total / n * r) ** 2 / variance).mean(axis=-1))
    return sum(shares) / 2


@functools.cache
def bws_moments(n, m):
    values = bws(*samples((n, m)))
    return values.mean(), values.std()


def standardized_bws(x, y):
    mean, deviation = bws_moments(x.shape[-1], y.shape[-1])
    return (bws(x, y) - mean) / deviation if deviation > 1e-12 else np.zeros(len(x))


def enumerated_law(statistic, sizes, ties=None):
    """The attainable values and their tails."""
    of_pair = steel_dwass if statistic == "w" else bws if len(set(sizes)) == 1 else standardized_bws
    pairs = itertools.combinations(samples(sizes, ties), 2)
    largest = np.sort(np.max([of_pair(x, y) for x, y in pairs], axis=0))
    starts = np.flatnonzero(np.diff(largest, prepend=-np.inf) > 1e-11)
    return largest[starts], (largest.size - starts) / largest.size
