"""Slow twins of the largest t, which share nothing with its lattice integration."""

import math

import numpy as np
from scipy import integrate, special

from cvtables_generators.normal.fitted_tail import fit_tail, normal_density
from cvtables_generators.normal.max_t import contrasts, correlations, effort
from cvtables_generators.normal.max_t.refinement import IntegratedTail
from cvtables_generators.normal.max_t.vectors import unit_vectors

_CHAIN_END = 13.0


def named(name, sizes):
    return contrasts.contrast_correlation(contrasts.named_contrasts(name, sizes), sizes)


def by_lattice(correlation, df, sides, tolerance=None):
    """The general integration, even of a design whose distribution is known."""
    loadings = correlations.principal_loadings(correlation)
    vectors = unit_vectors(loadings, sides, min(loadings.shape[1], effort.MOST_LEADING))
    accuracy = effort.accuracy(vectors, tolerance)
    return IntegratedTail(vectors, df, effort.rules(vectors, tolerance), accuracy)


def chain_correlation(steps):
    """Of a Markov chain whose neighbours have the positive correlations `steps`."""
    places = np.append(0.0, np.cumsum(np.log(steps)))
    return np.exp(-np.abs(places[:, None] - places))


def chain_fit(steps, sides, nodes=120):
    """The known-variance tail of a Markov chain's maximum, from where it first passes c.

    Changepoint and Williams contrasts are such chains. It is good for tails above 1e-20.
    """
    points, weights = np.polynomial.legendre.leggauss(nodes)

    def first_passage(c):
        low = -c if sides == 2 else min(c, 0.0) - 7.5
        x, w = low + (c - low) * (points + 1) / 2, weights * (c - low) / 2
        mass, total, last = w * normal_density(x), sides * special.ndtr(-c), None
        for rho in steps:
            if rho != last:
                own, last = math.sqrt(1 - rho**2), rho
                leaving = special.ndtr((rho * x - c) / own)
                leaving += special.ndtr((-rho * x - c) / own) * (sides == 2)
                staying = normal_density((x - rho * x[:, None]) / own) / own * w
            total += mass @ leaving
            mass = mass @ staying
        return total

    def tails_at(c):
        if c[0] > _CHAIN_END:
            return first_passage(_CHAIN_END) / special.ndtr(-_CHAIN_END) * special.ndtr(-c)
        return np.array([first_passage(each) for each in c])

    return fit_tail(tails_at, len(steps) + 1, sides, noise=3e-9)


def plane_tail(t, angles, df, sides):
    """The mean over directions of the chance that the point lies far enough out along them."""
    angles = np.asarray(angles, float)
    angles = np.sort((angles if sides == 1 else np.append(angles, angles + math.pi)) % math.tau)

    def given_direction(angle):
        largest = np.cos(angle - angles).max()
        if largest * t <= 0:
            return float(t < 0)
        square = (t / largest) ** 2
        beyond = math.exp(-square / 2 if df == math.inf else -df / 2 * math.log1p(square / df))
        return beyond if t > 0 else 1 - beyond

    middles = (angles + np.append(angles[1:], angles[0] + math.tau)) / 2
    kinks = np.concatenate([angles, middles, angles + math.pi / 2, angles - math.pi / 2])
    kinks = np.unique(np.round(kinks % math.tau, 12))
    found = integrate.quad(
        given_direction, 0, math.tau, points=kinks, epsabs=0, epsrel=1e-12, limit=500
    )
    return found[0] / math.tau
