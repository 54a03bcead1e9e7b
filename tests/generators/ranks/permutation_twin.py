"""The rank statistics straight from their definitions, for arrangements given as rows of labels."""

import itertools

import numpy as np
from scipy.stats import rankdata

from cvtables_generators.ranks.designs import Blocks
from cvtables_generators.ranks.pairwise import bws_statistic as bws
from tests.generators.ranks.pairwise_enumeration import arrangements, steel_dwass


def pooled(runs):
    return np.repeat(np.arange(len(runs)), runs)


def values_of(statistic, design, labels):
    data = pooled(design.ties or (1,) * design.observations)
    order = np.argsort(labels, axis=1, kind="stable")
    edges = np.cumsum(design.sizes)[:-1]
    if statistic in ("w", "b"):
        pairs = itertools.combinations(np.split(data[order], edges, axis=1), 2)
        return np.max([_of_pair(statistic, x, y, design.balanced) for x, y in pairs], axis=0)
    ranks = rankdata(data) - (len(data) + 1) / 2
    sums = np.array([part.sum(axis=1) for part in np.split(ranks[order], edges, axis=1)])
    sizes = np.array(design.sizes)[:, None]
    if statistic == "h":
        return (len(data) - 1) * (sums**2 / sizes).sum(axis=0) / ((ranks**2).sum() or 1)
    if statistic == "c3":
        return np.ptp(sums, axis=0)
    pairs = itertools.combinations(zip(sums / sizes, sizes, strict=True), 2)
    return np.max([abs(x - y) / np.sqrt(1 / n + 1 / m) for (x, n), (y, m) in pairs], axis=0)


def _of_pair(statistic, x, y, balanced):
    if statistic == "w":
        return steel_dwass(x, y)
    n, m = x.shape[1], y.shape[1]
    ranks = rankdata(np.hstack([x, y]), axis=1)
    b = bws.statistic(ranks[:, :n], ranks[:, n:])
    return b if balanced else bws.standardized(b, n, m)


def all_values(statistic, design):
    """The statistic of each equally likely outcome."""
    if not isinstance(design, Blocks):
        return values_of(statistic, design, arrangements(design.sizes))
    k, tied = design.k, design.ties or ()
    blocks = [*tied, *[(1,) * k] * (design.blocks - len(tied))]
    ranks = [rankdata(pooled(runs)) - (k + 1) / 2 for runs in blocks]
    sums = np.sum(list(itertools.product(*map(itertools.permutations, ranks))), axis=1)
    if statistic == "friedman-range":
        return np.ptp(sums, axis=1)
    return (k - 1) * (sums**2).sum(axis=1) / (np.square(ranks).sum() or 1)
