"""Slow versions of the limiting distributions of Steel-Dwass and of B for one pair."""

import itertools
import math

import mpmath as mp
import numpy as np
from scipy import integrate, special


def correlations(sizes):
    """Of the pairs' rank sums, from their variances and covariances in Neuhäuser and Bretz."""
    n = np.array(sizes, float)
    i, j = np.triu_indices(len(n), 1)
    signs = np.eye(len(n))[i] - np.eye(len(n))[j]
    products = n[i] * n[j]
    covariances = np.outer(products, products) * ((signs / n) @ signs.T) / 12
    np.fill_diagonal(covariances, products * (n[i] + n[j] + 1) / 12)
    deviations = np.sqrt(np.diag(covariances))
    return covariances / np.outer(deviations, deviations)


def three_group_tail(sizes, w):
    """P(max abs(W) >= w): the first pair passes, or else the second, or else the third."""
    x, r = w / math.sqrt(2), correlations(sizes)
    factor = np.linalg.cholesky(r)
    nodes, weights = np.polynomial.legendre.leggauss(400)

    def beyond(mean, deviation):
        return special.ndtr((mean - x) / deviation) + special.ndtr((-mean - x) / deviation)

    def given_first(a):
        low, high = np.clip((np.array([-x, x]) - factor[1, 0] * a) / factor[1, 1], -x - 9, x + 9)
        # The third pair passes within a narrow stretch about these two places.
        steps = (np.array([-x, x]) - factor[2, 0] * a) / factor[2, 1]
        edges = np.clip(np.sort([low, high, *steps]), low, high)
        total = beyond(factor[1, 0] * a, factor[1, 1])
        for start, stop in itertools.pairwise(edges):
            b = start + (stop - start) * (nodes + 1) / 2
            third = beyond(factor[2, 0] * a + factor[2, 1] * b, factor[2, 2])
            total += (stop - start) / 2 * np.sum(weights * _density(b) * third)
        return _density(a) * total

    breaks = x * (1 - np.logspace(-4, -0.3, 8))
    rest = integrate.quad(given_first, 0, x, points=breaks, epsabs=0, epsrel=1e-8, limit=200)[0]
    return beyond(0, 1) + 2 * rest


def _density(z):
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def anderson_darling_tail(x):
    """By numerical inversion of the Laplace transform, whose product has a closed form."""

    def transform(s):
        # Taking the root of each side apart keeps it on one branch, off the negative axis.
        root = mp.sqrt(2 * s - mp.mpf(1) / 4)
        cosh = mp.exp(mp.pi * root / 2) * mp.sqrt((1 + mp.exp(-2 * mp.pi * root)) / 2)
        return (1 - mp.sqrt(2 * mp.pi * s) / cosh) / s

    with mp.workdps(30 + int(x)):
        return float(mp.invertlaplace(transform, x, method="talbot"))
