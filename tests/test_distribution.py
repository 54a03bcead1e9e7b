"""The studentized range in scipy's form, against closed forms, mpmath and scipy itself."""

import math
import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import cvtables as cv
from tests.processes import python

ours = cv.studentized_range
inf, nan = math.inf, math.nan

# The range of two means is sqrt(2) |t|: a half-normal at df = inf, and a half-Cauchy at df = 1.
CLOSED_FORMS = [(inf, stats.halfnorm), (1, stats.halfcauchy)]
CALLS = {
    **dict.fromkeys(
        ["pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"], ([-5, -1, 0.3, 9, inf, nan],)
    ),
    **dict.fromkeys(["ppf", "isf"], ([-1, 0, 0.01, 0.6, 1, 2, nan],)),
    **dict.fromkeys(["median", "support", "entropy", "mean", "var", "std"], ()),
    "interval": ([0, 0.9, 1],),
}


@pytest.mark.parametrize(("df", "peer"), CLOSED_FORMS)
@pytest.mark.parametrize("method", CALLS)
def test_two_means_with_loc_and_scale(method, df, peer):
    expected = getattr(peer(-2, 3 * math.sqrt(2)), method)(*CALLS[method])
    assert_allclose(getattr(ours, method)(*CALLS[method], 2, df, -2, 3), expected, rtol=1e-11)
    frozen = pickle.loads(pickle.dumps(ours(k=2, df=df, loc=-2, scale=3)))
    assert_allclose(getattr(frozen, method)(*CALLS[method]), expected, rtol=1e-11)


@pytest.mark.parametrize("method", [*CALLS, "moment", "stats"])
def test_shapes_and_invalid_parameters(method):
    first = {"moment": (2,), "stats": ()}.get(method, (0.5,) * len(CALLS.get(method, ())))
    call = getattr(ours, method)
    single = call(*first, 3, 9)
    assert {type(x) for x in (single if isinstance(single, tuple) else [single])} == {float}
    k, df = [3, 1, nan, 3, 3, 3, 3], [9, 9, 9, 0, 9, 9, 9]
    found = np.asarray(call(*first, k, df, [0, 0, 0, 0, nan, 0, 0], [[1, 1, 1, 1, 1, 0, -1]] * 2))
    assert found.shape == (*np.shape(single), 2, 7)
    assert_allclose(found[..., 1, 0], single)
    assert np.isnan(found[..., 1:]).all()
    assert np.shape(call(*first, [], 9)) == (*np.shape(single), 0)


def test_scipys_keywords_and_the_released_ones():
    assert ours.cdf(x=3, k=4, df=9) == ours.cdf(q=3, k=4, df=9) == ours.cdf(3, 4, 9)
    assert ours.isf(q=0.1, k=4, df=9) == ours.isf(p=0.1, k=4, df=9) == ours(4, 9).isf(q=0.1)
    for call in (lambda: ours.cdf(3, 4, 9, q=3), lambda: ours.cdf(3, 4), lambda: ours.expect()):
        with pytest.raises(TypeError):
            call()


@pytest.mark.parametrize("df", [4.5, 7, 59.9, 60, 1e4, 1e12])
def test_moments_of_two_means_at_any_df(df):
    with mpmath.workdps(50):
        v, gamma = mpmath.mpf(df), mpmath.gamma
        m = [
            (2 * v) ** (n / 2) * gamma((n + 1) / 2) * gamma((v - n) / 2) / gamma(0.5) / gamma(v / 2)
            for n in range(5)
        ]
        central = [
            sum(math.comb(n, j) * m[j] * (-m[1]) ** (n - j) for j in range(n + 1)) for n in range(5)
        ]
        shape = [central[3] / central[2] ** 1.5, central[4] / central[2] ** 2 - 3]
    assert_allclose([ours.moment(n, 2, df) for n in range(5)], np.array(m, float), rtol=1e-13)
    expected = np.array([m[1], central[2], *shape], float)
    assert_allclose(ours.stats(2, df, moments="kvsm"), expected, rtol=1e-12)


def test_moments_of_the_normal_range():
    assert_allclose(ours.mean(3, inf), 3 / math.sqrt(math.pi), rtol=1e-13)
    assert_allclose(ours.moment(2, 3, inf), 2 + 3 * math.sqrt(3) / math.pi, rtol=1e-13)
    assert_allclose(ours.moment(250, 2, inf), 2.0**250 * math.gamma(125.5) / math.sqrt(math.pi))
    x = np.linspace(-10, 10, 2001)
    for k in (20, 10_000):  # Tippett's formula
        outside = np.exp(k * stats.norm.logcdf(x)) + np.exp(k * stats.norm.logsf(x))
        assert_allclose(ours.mean(k, inf), np.trapezoid(1 - outside, x), rtol=1e-11)
    assert_allclose(ours(2, inf, -2, 3).moment(3), stats.halfnorm(-2, 3 * 2**0.5).moment(3))


def test_moments_that_do_not_exist():
    found = np.array(ours.stats(3, [1, 2, 3, 4, 4.01], moments="mvsk"))
    assert np.where(np.isfinite(found), 0, found) == pytest.approx(
        np.array(
            [[inf, 0, 0, 0, 0], [inf, inf, 0, 0, 0], [nan, nan, inf, 0, 0], [nan, nan, inf, inf, 0]]
        ),
        nan_ok=True,
    )
    assert ours.moment(3, 3, 2, loc=[-1, 0, 1]).tolist() == [inf] * 3
    assert ours.moment(1000, 3, inf) == ours.expect(args=(3, 1)) == inf


@pytest.mark.parametrize(("k", "df"), [(3, 5), (1000, 4.5), (10_000, inf)])
def test_integrals_of_the_density_agree_with_the_moments_and_the_entropy(k, df):
    q = ours(k, df, loc=1, scale=2)
    assert_allclose([q.expect(), q.expect(lambda x: x**3)], [q.mean(), q.moment(3)], rtol=1e-9)
    assert_allclose(q.expect(lambda x: -q.logpdf(x)), q.entropy(), rtol=1e-9)


def test_expectations_between_bounds():
    cauchy = ours(2, 1, scale=1 / math.sqrt(2))
    assert_allclose(cauchy.expect(lb=-4, ub=1e9), math.log1p(1e18) / math.pi, rtol=1e-9)
    assert_allclose(cauchy.expect(lb=3, ub=0), -math.log(10) / math.pi, rtol=1e-9)
    assert_allclose(cauchy.expect(lambda x: x > 1.7, points=[1.7]), cauchy.sf(1.7), rtol=1e-9)
    beyond = ours(2, inf, scale=1 / math.sqrt(2)).expect(lb=20, conditional=True)
    assert_allclose(beyond, stats.norm.pdf(20) / stats.norm.sf(20), rtol=1e-9)
    assert cauchy.expect(ub=-1) == 0
    assert math.isnan(ours.expect(args=(1, 5)))


def test_random_values():
    theirs = stats.studentized_range.rvs(3, 12, 1, 2, size=2, random_state=5)
    assert_allclose(ours.rvs(3, 12, 1, 2, size=2, random_state=5), theirs, rtol=1e-8)
    generator = np.random.default_rng(1)
    ranges = np.ptp(generator.normal(size=(5000, 4)), axis=1)
    direct = ranges / np.sqrt(generator.chisquare(6, 5000) / 6)
    assert stats.ks_2samp(ours(4, 6).rvs(5000, generator), direct).pvalue > 0.01
    assert ours.rvs([3, 4], 9, size=(5, 2)).shape == (5, 2)
    assert len(set(ours.rvs(3, 9, loc=[0, 0]))) == 2
    assert ours.rvs(3, 9, loc=4, scale=0) == 4.0
    frozen = ours(3, 12, 1, 2)
    frozen.random_state = 5
    assert_allclose([frozen.rvs(), frozen.rvs()], theirs, rtol=1e-8)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ours.rvs(1, 9),
        lambda: ours.rvs(3, 9, scale=-1),
        lambda: ours.rvs([3, 4], 9, size=3),
        lambda: ours.rvs(3, 9, random_state="x"),
        lambda: ours.interval(1.5, 3, 9),
        lambda: ours.moment(-1, 3, 9),
        lambda: ours.moment(1.5, 3, 9),
        lambda: ours.stats(3, 9, moments="x"),
        lambda: ours.pdf([1, 2], [3, 4, 5], 9),
        lambda: ours.expect(args=([3, 4], 9)),
    ],
)
def test_refusals(call):
    with pytest.raises(cv.InputError):
        call()


def test_freezing_imports_nothing_heavy():
    program = """
import sys
import cvtables as cv
cv.studentized_range(3, 12)
cv.studentized_range.critical(0.05, k=3, df=12)
print({"scipy", "numba", "mpmath"} & set(sys.modules))
"""
    assert python(program).strip() == "set()"
