"""The procedures for means, against their definitions written out with scipy."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import cvtables as cv
from tests.procedures.cases import ZWICK, by_pair, column, found, normal_groups

DATA = normal_groups(11, (5, 9, 7, 12), (0, 1.1, 2.6, 1.4))
EQUAL = normal_groups(12, (6,) * 5, (0, 0.2, 1.6, 1.2, 2.5))
PAIRS = list(itertools.combinations(DATA.values(), 2))


def pooled(data):
    df = sum(len(x) - 1 for x in data.values())
    return math.sqrt(sum(x.var() * len(x) for x in data.values()) / df), df


def modulus_tail(t, count, df):
    def density(s):
        return (2 * stats.norm.cdf(abs(t) * s) - 1) ** count * stats.chi.pdf(s, df, scale=df**-0.5)

    return 1 - integrate.fixed_quad(density, 0, 5, n=200)[0]


def test_gt2_and_gabriel():
    s, df = pooled(DATA)
    gt2 = [(x.mean() - y.mean()) / s / math.sqrt(1 / len(x) + 1 / len(y)) for x, y in PAIRS]
    gabriel = [
        (x.mean() - y.mean()) / s / ((2 * len(x)) ** -0.5 + (2 * len(y)) ** -0.5) for x, y in PAIRS
    ]
    for name, ratios in ("gt2", gt2), ("gabriel", gabriel):
        expected = [modulus_tail(t, 6, df) for t in ratios]
        assert column(cv.compare(DATA, name), "pvalue") == pytest.approx(expected, abs=1e-8)


def test_welch_tamhane_and_t3():
    tests = [stats.ttest_ind(x, y, equal_var=False) for x, y in PAIRS]
    expected = {
        "welch": cv.adjust([test.pvalue for test in tests], "holm"),
        "tamhane-t2": [1 - (1 - test.pvalue) ** 6 for test in tests],
        "dunnett-t3": [modulus_tail(test.statistic, 6, test.df) for test in tests],
    }
    for name, pvalues in expected.items():
        assert column(cv.compare(DATA, name), "pvalue") == pytest.approx(pvalues, abs=1e-8)


def test_dunnett_c():
    pair, (x, y) = cv.compare(DATA, "dunnett-c").pairs[1], PAIRS[1]
    shares = np.array([stats.sem(x), stats.sem(y)]) ** 2
    levels = stats.studentized_range.sf(cv.tukey.isf(0.05, 4, [4, 6]), 4, [4, 6])
    assert levels == pytest.approx(0.05)
    for alpha, value in (0.05, pair.critical), (pair.pvalue, abs(pair.statistic)):
        assert np.average(cv.tukey.isf(alpha, 4, [4, 6]), weights=shares) == pytest.approx(value)


@pytest.mark.parametrize("name", ["regwq", "regwf", "tukey-b", "hsu", "williams", "hayter-fisher"])
def test_a_pvalue_is_the_least_alpha_that_declares_the_pair(name):
    first = cv.compare(EQUAL, name)
    for place, pair in enumerate(first.pairs):
        if first.omnibus.pvalue < pair.pvalue < 0.45:
            verdicts = [
                cv.compare(EQUAL, name, pair.pvalue * x).pairs[place] for x in (0.999, 1.001)
            ]
            assert [p.significant for p in verdicts] == [False, True]


def test_critical_ranges_of_the_step_down_tests():
    def q(alpha, k):
        return cv.tukey.isf(alpha, k, 25)

    expected = {
        "regwq": [q(1 - 0.95 ** (2 / 5), 2), q(1 - 0.95 ** (3 / 5), 3), q(0.05, 4), q(0.05, 5)],
        "tukey-b": [(q(0.05, length) + q(0.05, 5)) / 2 for length in (2, 3, 4, 5)],
        "hayter-fisher": [q(0.05, 4)],
    }
    for name, values in expected.items():
        assert sorted(set(column(cv.compare(EQUAL, name), "critical"))) == pytest.approx(values)


def test_regwf_tests_every_set():
    (s, df), names = pooled(DATA), list(DATA)

    def level(members):
        groups = [DATA[name] for name in members]
        mean = np.concatenate(groups).mean()
        f = sum(len(x) * (x.mean() - mean) ** 2 for x in groups) / (len(groups) - 1) / s**2
        return 1 - stats.f.cdf(f, len(groups) - 1, df) ** (2 if len(groups) == 2 else 1)

    sets = [set(members) for n in (2, 3, 4) for members in itertools.combinations(names, n)]
    for pair, p in by_pair(cv.compare(DATA, "regwf"), "pvalue").items():
        assert p == pytest.approx(max(level(members) for members in sets if pair <= members))


def test_hsu_in_equal_groups():
    (s, df), means = pooled(EQUAL), np.array([x.mean() for x in EQUAL.values()])
    margin = cv.dunnett.critical(0.05, k=5, df=df, sides=1).value * s * math.sqrt(2 / 6)
    for best, pick in ("largest", max), ("smallest", min):
        gaps = np.array([mean - pick(np.delete(means, g)) for g, mean in enumerate(means)])
        result = cv.compare(EQUAL, "hsu", best=best)
        assert column(result, "difference") == pytest.approx(gaps)
        assert column(result, "low") == pytest.approx(np.minimum(gaps - margin, 0))
        assert column(result, "high") == pytest.approx(np.maximum(gaps + margin, 0))


def test_williams_on_the_example_of_his_1971_paper():
    means = [10.4, 9.9, 10.0, 10.6, 11.4, 11.9, 11.7]
    result = cv.compare_means(means, math.sqrt(1.16 / 8), 42, "williams")
    assert column(result, "difference") == pytest.approx([-0.5, -0.4, 0.2, 1.0, 1.4, 1.4])
    assert result.pairs[-1].critical == pytest.approx(1.8065633125)
    assert column(result, "significant") == [False] * 3 + [True] * 3
    falling = cv.compare_means(-np.array(means), math.sqrt(1.16 / 8), 42, "williams", sides="less")
    assert column(falling, "pvalue") == pytest.approx(column(result, "pvalue"))


def test_williams_makes_the_doses_monotone_in_the_order_of_their_numbers():
    doses = dict(zip(("50", "0", "200", "5", "10"), EQUAL.values(), strict=True))
    result = cv.compare(doses, "williams")
    assert (result.control, column(result, "a")) == ("0", ["5", "10", "50", "200"])
    fitted = optimize.isotonic_regression([doses[a].mean() for a in column(result, "a")]).x
    assert column(result, "difference") == pytest.approx(fitted - doses["0"].mean())


def test_anom_is_the_largest_t_of_the_deviations():
    (s, _), total = pooled(DATA), np.concatenate(list(DATA.values()))
    t = [(x.mean() - total.mean()) / s / math.sqrt(1 / len(x) - 1 / 33) for x in DATA.values()]
    result, general = cv.compare(DATA, "anom"), cv.compare(DATA, "max-t", contrasts="grand-mean")
    assert column(result, "statistic") == pytest.approx(t)
    assert column(result, "pvalue") == pytest.approx(column(general, "pvalue"), abs=1e-4)
    assert set(column(result, "b")) == {"grand mean"}


def test_roy_bose():
    values, result = np.array(list(EQUAL.values())), cv.compare(EQUAL, "roy-bose")
    gaps = values[1:] - values[0]
    t2 = 6 * gaps.mean(axis=1) @ np.linalg.solve(np.cov(gaps), gaps.mean(axis=1))
    assert (result.omnibus.statistic, result.omnibus.df) == (pytest.approx(t2 * 2 / 20), (4, 2))
    assert result.pairs[0].statistic == pytest.approx(stats.ttest_rel(*values[:2]).statistic)
    assert result.pairs[0].critical ** 2 == pytest.approx(20 / 2 * stats.f.isf(0.05, 4, 2))
    (pair,) = cv.compare(EQUAL, "paired-t", contrast=[2, -1, -1, 0, 0]).pairs
    assert pair.pvalue == pytest.approx(stats.ttest_1samp([2, -1, -1] @ values[:3], 0).pvalue)


def test_tukey_for_a_contrast_takes_half_the_sum_of_its_weights():
    (pair,) = cv.compare(EQUAL, "tukey", contrast=[3, -1, -1, -1, 0]).pairs
    s, df = pooled(EQUAL)
    margin = cv.tukey.isf(0.05, 5, df) * s / math.sqrt(6) * 3
    assert pair.high - pair.difference == pytest.approx(margin)


def test_unequal_shares_of_alpha():
    options = {"pairs": "P-G,I-C,G-I"}
    result = cv.compare(ZWICK, "bonferroni", shares="3,1,1", **options)
    raw = np.array(column(cv.compare(ZWICK, "lsd", **options), "pvalue"))
    assert column(result, "critical") == pytest.approx(stats.t.isf([0.015, 0.005, 0.005], 36))
    assert column(result, "pvalue") == pytest.approx(np.minimum(raw / [0.6, 0.2, 0.2], 1))
    with pytest.raises(cv.InputError, match="one for each of the 3 comparisons"):
        cv.compare(ZWICK, "bonferroni", shares=[1, 1], **options)


def test_a_second_stage_at_its_own_level():
    result = cv.compare(ZWICK, "fisher-lsd", second_alpha=0.3)
    assert result.omnibus.critical == pytest.approx(stats.f.isf(0.05, 3, 36))
    assert result.pairs[0].critical == pytest.approx(stats.t.isf(0.15, 36))


def test_contrasts_of_ranks_in_the_second_stage():
    ranks = np.split(stats.rankdata(np.concatenate(list(DATA.values()))), [5, 14, 21])
    options = {"contrast": [1, 1, -2, 0]}
    (ours,) = cv.compare(DATA, "conover-iman", **options).pairs
    assert ours.pvalue == pytest.approx(cv.compare(ranks, "lsd", **options).pairs[0].pvalue)
    in_blocks = stats.rankdata(list(EQUAL.values()), axis=0).tolist()
    options = {"contrast": [1, 1, -2, 0, 0], "blocked": True}
    (ours,) = cv.compare(EQUAL, "friedman-conover", **options).pairs
    assert ours.pvalue == pytest.approx(cv.compare(in_blocks, "lsd", **options).pairs[0].pvalue)


@pytest.mark.parametrize(
    ("transform", "blocked", "scores"),
    [
        ("rank", False, lambda x: stats.rankdata(x).reshape(x.shape)),
        ("rank", True, lambda x: stats.rankdata(x).reshape(x.shape)),
        ("normal-scores", True, lambda x: stats.norm.ppf(stats.rankdata(x) / 31).reshape(x.shape)),
        ("rank-within-blocks", True, lambda x: stats.rankdata(x, axis=0)),
    ],
)
def test_a_transform_is_the_procedure_on_the_scores(transform, blocked, scores):
    values = np.array(list(EQUAL.values())).round(1)
    result = cv.compare(values.tolist(), transform=transform, blocked=blocked)
    by_hand = cv.compare(scores(values).tolist(), blocked=blocked)
    assert column(result, "pvalue") == pytest.approx(column(by_hand, "pvalue"))
    assert {*column(result, "pvalue_method"), *column(result, "low")} == {"asymptotic", None}
    assert [group.mean for group in result.groups] == pytest.approx(values.mean(axis=1))


def test_nemenyi_with_rubliks_first_stage():
    sizes = (7,) * 8
    samples = (normal_groups(seed, sizes, (0,) * 7 + (1.2,)) for seed in range(200))
    data = next(
        d for d in samples if found(r := cv.compare(d, "nemenyi")) and not r.omnibus.significant
    )
    assert not found(cv.compare(data, "nemenyi", first_stage=True))


def test_standard_errors_effect_sizes_and_degrees_of_freedom():
    (s, df), result = pooled(DATA), cv.compare(DATA)
    assert [g.standard_error for g in result.groups] == pytest.approx(s / np.sqrt([5, 9, 7, 12]))
    assert column(result, "effect_size") == pytest.approx(
        [(x.mean() - y.mean()) / s for x, y in PAIRS]
    )
    assert result.omnibus.df == (3, df)
    own = [group.standard_error for group in cv.compare(DATA, "dunn").groups]
    assert own == pytest.approx([stats.sem(x) for x in DATA.values()])


@pytest.mark.parametrize("name", [n for n, p in cv.PROCEDURES.items() if p.takes_summaries])
def test_summaries_give_what_the_observations_do(name):
    data = EQUAL if name == "williams" else DATA
    summaries = cv.compare_summaries(
        means=[x.mean() for x in data.values()],
        sds=[x.std(ddof=1) for x in data.values()],
        sizes=[len(x) for x in data.values()],
        names=list(data),
        procedure=name,
    )
    whole = cv.compare(data, name)
    for ours, theirs in zip(summaries.pairs, whole.pairs, strict=True):
        assert ours.record() == pytest.approx(theirs.record(), abs=1e-9)
    assert [(g.n, g.letters) for g in summaries.groups] == [(g.n, g.letters) for g in whole.groups]


@pytest.mark.parametrize(
    ("call", "meant"),
    [
        (lambda: cv.compare([1, 2], [3, 4], [5, 6]), "compare([a, b, c])?"),
        (lambda: cv.compare([1], [2], [3], [4], [5]), "compare([a, b, c, ...])?"),
        (lambda: cv.compare([1, 2, 3], [3, 4]), "compare([a, b])?"),
        (lambda: cv.compare([1, 2], ["x", "y"], 0.05), '{"value": values, "group": groups})?'),
        (lambda: cv.compare(np.ones(2), np.ones(2)), "for two groups, or"),
        (lambda: cv.compare(DATA, "dunn", ajust="holm"), "did you mean adjust?"),
        (lambda: cv.compare_summaries([1, 2], [1, 1], 5, procedure="dunn"), "the observations"),
    ],
)
def test_a_mistaken_call_is_explained(call, meant):
    with pytest.raises(cv.InputError) as refusal:
        call()
    assert meant in str(refusal.value)
