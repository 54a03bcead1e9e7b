import pytest

import cvtables as cv
from cvtables.samples import read_samples
from tests.procedures.cases import ZWICK, column, normal_groups


@pytest.mark.parametrize(
    ("procedure", "options", "cause"),
    [
        ("tuky", {}, "no procedure 'tuky'"),
        ("tukey", {"alpha": 5}, "alpha must be"),
        ("tukey", {"control": "P"}, "tukey takes no option 'control'"),
        ("tukey", {"method": "exact"}, "takes no option 'method'"),
        ("tukey", {"colour": None}, "takes no option 'colour'"),
        ("dunn", {"method": "exact"}, "one of auto, asymptotic"),
        ("dunn", {"block": "P"}, "independent groups"),
        ("bws", {"method": "range"}, "method must be"),
        ("bws", {"closure": True}, "three groups, not 4"),
        ("bws", {"closure": "yes"}, "true or false"),
        ("steel-dwass", {"method": "range", "seed": 1}, "seed is for permutations"),
        ("steel-dwass", {"method": "asymptotic", "rule": "nearest"}, "discrete distributions"),
        ("conover-iman", {"draws": 1000}, "with method 'permutation'"),
        ("dunnett", {"control": "X"}, "no group 'X'"),
        ("dunnett", {"sides": 3}, "sides must be"),
        ("bonferroni", {"sides": 1}, "needs pairs or a contrast"),
        ("bonferroni", {"pairs": "P-X"}, "not a pair"),
        ("bonferroni", {"pairs": "P-P"}, "with itself"),
        ("bonferroni", {"pairs": "P-G,G-P"}, "twice"),
        ("bonferroni", {"pairs": []}, "text or a list"),
        ("bonferroni", {"pairs": [("P",)]}, "two names"),
        ("scheffe", {"contrast": [1, -1]}, "needs 4 weights"),
        ("scheffe", {"contrast": "P=1,G=-0.9"}, "add up to 0"),
        ("scheffe", {"contrast": "P=1/0,G=-1"}, "a weight is a number"),
    ],
)
def test_options(procedure, options, cause):
    with pytest.raises(cv.InputError, match=cause):
        cv.compare(ZWICK, procedure, **options)


def long(groups, blocks):
    return {"value": [x**2 % 7 for x in range(len(groups))], "group": [*groups], "block": [*blocks]}


@pytest.mark.parametrize(
    ("procedure", "data", "cause"),
    [
        ("tukey", long("ababcdcd", "11223344"), "no chain of shared blocks links 'a' with 'c'"),
        ("tukey", long("aba", "112"), "no degrees of freedom"),
        ("paired-t", long("aabab", "11122"), "block '1' has 2 values of 'a'"),
        ("sign", long("abbcac", "112233"), "nothing to pair"),
        ("friedman-conover", long("abcab", "11122"), "block '2' has 0 values of 'c'"),
        ("friedman-nemenyi", long("abc", "111"), "only one block"),
        ("durbin", long("abcab", "11122"), "block '2' has 2 values, but block '1' has 3"),
        ("durbin", long("abbcab", "112233"), "'a' and 'c' share 0 blocks"),
    ],
)
def test_blocks_that_do_not_fit(procedure, data, cause):
    with pytest.raises(cv.DataError, match=cause):
        cv.compare(data, procedure, block="block")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cv.compare({"a": [1], "b": [2]}), "no degrees of freedom"),
        (lambda: cv.compare({"a": [1, 2], "b": [2]}, "games-howell"), "no degrees of freedom"),
        (lambda: cv.compare({"a": [1, 2], "b": [2, 1e308]}), "at most"),
        (lambda: cv.compare(read_samples(ZWICK), "sign"), "needs blocks"),
        (lambda: cv.compare(read_samples(ZWICK), value="P"), "already read"),
        (lambda: cv.compare_means([1, 2], 1), "df is missing"),
        (lambda: cv.compare_means([1, 2], 0, 5), "se must be"),
        (lambda: cv.compare_means([1, 2], [1, 1, 1], 5), "one for each"),
        (lambda: cv.compare_means([1, 2], 1, 5, "dunn"), "needs the observations"),
        (
            lambda: cv.compare(
                normal_groups(0, (2000, 2000)), "wilcoxon-bonferroni", method="exact"
            ),
            "use method 'auto'",
        ),
    ],
)
def test_data(call, cause):
    with pytest.raises(cv.InputError, match=cause):
        call()


@pytest.mark.parametrize("pairs", ["a-1-b, c", ["a-1 vs b, c"], [("a-1", "b, c")], ("a-1", "b, c")])
def test_pairs_of_awkward_names(pairs):
    result = cv.compare_means({"a-1": 1, "b, c": 2, "d": 3}, 1, 9, "sidak", pairs=pairs)
    assert (column(result, "a"), column(result, "b")) == (["a-1"], ["b, c"])


@pytest.mark.parametrize("contrast", ["2,-1,-1", [2, -1, -1], [[2, -1, -1]], {1: 2, 2: -1, 3: -1}])
def test_forms_of_a_contrast(contrast):
    result = cv.compare_means([1, 2, 4], 1, 9, "bonferroni", contrast=contrast)
    assert column(result, "statistic") == pytest.approx([-4 / 6**0.5])
