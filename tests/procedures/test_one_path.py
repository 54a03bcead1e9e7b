"""The same data give the same result, however they come. All the data are synthetic."""

import io
import itertools
import json
import pickle
from typing import get_args

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import cvtables as cv
from cvtables.cli import run
from cvtables.messages import NoteKind
from cvtables.procedures import PROCEDURES
from tests.procedures.cases import by_pair, column, found, quick

DOSES = ["20", "0", "5", "100"]  # in neither the order of their sizes nor that of their texts
SIZE = 6


def where(holds):
    return pytest.mark.parametrize("name", [name for name, p in PROCEDURES.items() if holds(p)])


every_procedure = where(lambda procedure: True)
tied_or_not = pytest.mark.parametrize("decimals", [0, 6])


def doses(name, decimals, seed=0):
    """Skewed groups, so that their ties are lopsided; unequal ones where the procedure allows."""
    rng = np.random.default_rng(seed)
    equal = PROCEDURES[name].needs_blocks or name == "williams"
    sizes = [SIZE] * 4 if equal else [SIZE, SIZE - 1, SIZE + 1, SIZE]
    return {
        dose: (shift + rng.exponential(size=n)).round(decimals)
        for dose, shift, n in zip(DOSES, (1.0, 0.0, 0.4, 2.0), sizes, strict=True)
    }


def long_table(groups):
    rows = [(g, f"b{b}", x) for g, values in groups.items() for b, x in enumerate(values)]
    return pd.DataFrame(rows, columns=["dose", "plot", "y"])


def columns_for(name):
    blocks = {"block": "plot"} if PROCEDURES[name].needs_blocks else {}
    return {"value": "y", "group": "dose"} | blocks


def numbers(result):
    """The numbers of a result, by the names of their comparisons."""
    fields = "difference", "statistic", "critical", "pvalue", "low", "high", "significant"
    pairs = result["pairs"] if isinstance(result, dict) else result.to_dict()["pairs"]
    return {(pair["a"], pair["b"], field): pair[field] for pair in pairs for field in fields}


def close_to(expected, rel=1e-7):
    """As `approx`, for a list or a mapping in which None stands for no number."""
    if isinstance(expected, dict):
        return dict(zip(expected, close_to(expected.values(), rel), strict=True))
    return [pytest.approx(x, rel, 1e-12) if type(x) is float else x for x in expected]


def assert_same(result, other):
    """A covariance matrix sends anom by the lattice rule, whose stated error is then allowed."""
    stated = sum(each.lookup.error for each in (result, other) if each.lookup)
    assert numbers(result) == close_to(numbers(other), 1e-7 + stated * (result.procedure == "anom"))
    assert result.control == other.control
    if result.omnibus and other.omnibus:
        assert result.omnibus.pvalue == pytest.approx(other.omnibus.pvalue, rel=1e-7)


def pooled(groups):
    """The means, their standard errors from the pooled variance, and its degrees of freedom."""
    df = sum(len(x) - 1 for x in groups.values())
    variance = sum(len(x) * x.var() for x in groups.values()) / df
    means = {name: x.mean() for name, x in groups.items()}
    return means, {name: np.sqrt(variance / len(x)) for name, x in groups.items()}, df


def backwards(mapping):
    return dict(reversed(mapping.items()))


@every_procedure
@tied_or_not
def test_a_mapping_a_frame_a_file_and_the_command_agree(name, decimals, tmp_path, capsys):
    groups, path = doses(name, decimals), tmp_path / "doses.csv"
    long_table(groups).to_csv(path, index=False)
    options = columns_for(name) | quick(name)
    expected = cv.compare(groups, name, **quick(name))
    for data in (long_table(groups), path, pd.read_csv(path)):
        assert_same(cv.compare(data, name, **options), expected)
    flags = [f"--{option}={value}" for option, value in options.items()]
    assert run(["compare", str(path), "-p", name, "--json", *flags]) == 0
    assert numbers(json.loads(capsys.readouterr().out)) == close_to(numbers(expected))


@where(lambda procedure: procedure.takes_summaries)
@pytest.mark.parametrize("labelled", [dict, pd.Series])
def test_summaries_in_any_order_agree_with_their_observations(name, labelled):
    groups = doses(name, 6)
    means = {dose: x.mean() for dose, x in groups.items()}
    sds = {dose: groups[dose].std(ddof=1) for dose in sorted(groups)}
    sizes = backwards({dose: len(x) for dose, x in groups.items()})
    result = cv.compare_summaries(*map(labelled, (means, sds, sizes)), procedure=name)
    assert_same(result, cv.compare(groups, name))


@where(lambda procedure: procedure.from_means)
@pytest.mark.parametrize("labelled", [dict, pd.Series])
def test_means_and_estimates_in_any_order_agree_with_their_observations(name, labelled):
    groups = doses(name, 6)
    means, errors, df = pooled(groups)
    expected = cv.compare(groups, name)
    assert_same(cv.compare_means(labelled(means), labelled(backwards(errors)), df, name), expected)
    variances = pd.Series(backwards(errors)) ** 2
    covariance = pd.DataFrame(np.diag(variances), variances.index, variances.index)
    assert_same(cv.compare_estimates(labelled(means), covariance, df, procedure=name), expected)


@where(lambda procedure: procedure.from_means)
def test_a_model_agrees_with_its_observations(name):
    groups = doses(name, 6)
    fit = smf.ols("y ~ dose", long_table(groups)).fit()
    order = None if PROCEDURES[name].trend else DOSES
    assert_same(cv.compare_model(fit, "dose", name, order=order), cv.compare(groups, name))


@every_procedure
@tied_or_not
def test_the_order_of_the_rows_changes_nothing(name, decimals):
    table, options = long_table(doses(name, decimals)), columns_for(name) | quick(name)
    if PROCEDURES[name].target == "control":
        options["control"] = "0"
    result = cv.compare(table, name, **options)
    other = cv.compare(table.sample(frac=1, random_state=1), name, **options)
    assert by_pair(other, "pvalue") == close_to(by_pair(result, "pvalue"))
    assert found(other) == found(result)
    if result.omnibus:
        assert other.omnibus.pvalue == pytest.approx(result.omnibus.pvalue, rel=1e-7)


def opposites(procedure):
    """Pairs of options that mirror one another."""
    if procedure.name == "hsu":
        return [({"best": "largest"}, {"best": "smallest"})]
    if "sides" not in procedure.options:
        return [({}, {})]
    pairs = {"pairs": [("5", "0"), ("100", "5")]} if "pairs" in procedure.options else {}
    rise, fall = pairs | {"sides": "greater"}, pairs | {"sides": "less"}
    either = [] if procedure.name == "williams" else [({"sides": 2}, {"sides": 2})]
    return [(rise, fall), (fall, rise), *either]


@where(lambda procedure: procedure.name != "bws")
@pytest.mark.parametrize(("decimals", "seed"), [(0, 0), (0, 1), (6, 0)])
def test_negated_data_give_the_mirror_image(name, decimals, seed):
    groups = doses(name, decimals, seed)
    if "method" in PROCEDURES[name].options:  # small enough to count
        groups = {dose: groups[dose][:5] for dose in DOSES[1:]}
    negated = {dose: -x for dose, x in groups.items()}
    for options, opposite in opposites(PROCEDURES[name]):
        result, mirror = cv.compare(groups, name, **options), cv.compare(negated, name, **opposite)
        assert column(mirror, "pvalue") == close_to(column(result, "pvalue"))
        assert column(mirror, "significant") == column(result, "significant")
        for one, other in (("low", "high"), ("high", "low"), ("difference", "difference")):
            expected = [x if x is None else -x for x in column(result, one)]
            assert column(mirror, other) == close_to(expected)
        if result.omnibus:
            assert mirror.omnibus.pvalue == pytest.approx(result.omnibus.pvalue, rel=1e-7)


@pytest.mark.parametrize("name", ["jonckheere", "page"])
def test_a_trend_in_either_direction_is_significant_just_below_its_pvalue(name):
    groups = doses(name, 0)
    pvalue = cv.compare(groups, name, sides=2).omnibus.pvalue
    verdicts = [
        cv.compare(groups, name, pvalue * x, sides=2).omnibus.significant for x in (0.9, 1.1)
    ]
    assert verdicts == [False, True]


def test_bws_is_not_symmetric():
    x, y = np.array([1, 2, 3, 7]), np.array([4, 5, 6, 8, 9, 10])
    statistic = cv.compare([x, y], "bws").pairs[0].statistic
    assert cv.compare([-x, -y], "bws").pairs[0].statistic != pytest.approx(statistic, rel=0.01)


@where(lambda procedure: "contrast" in procedure.options)
def test_a_contrast_is_matched_by_its_labels(name):
    groups, weights = doses(name, 6), {"100": 1, "5": -1, "0": 0, "20": 0}
    expected = cv.compare(groups, name, contrast=[0, 0, -1, 1], **quick(name))
    for contrast in (weights, pd.Series(weights), pd.Series(weights).rename(int)):
        result = cv.compare(groups, name, contrast=contrast, **quick(name))
        assert column(result, "statistic") == column(expected, "statistic")
        assert column(result, "pvalue") == column(expected, "pvalue")


@every_procedure
def test_a_procedure_declares_its_checks_and_its_notes_have_kinds(name):
    assert PROCEDURES[name].cautions.checks
    groups = doses(name, 0) | {"100": [0, 0, 0, 1, 90, 300]}
    result = cv.compare(groups, name, **quick(name))
    assert {note.kind for note in result.notes} <= set(get_args(NoteKind))


@pytest.mark.parametrize("name", ["wilcoxon", "steel-dwass", "dunn", "paired-t"])
def test_a_declaration_can_be_sent_to_another_process(name):
    assert pickle.loads(pickle.dumps(PROCEDURES[name])).options == PROCEDURES[name].options


def test_numbers_that_label_standard_errors_are_not_taken_for_them():
    result = cv.compare_means({10: 5, 20: 7, 40: 9}, se={10: 0.3, 20: 0.3, 40: 0.3}, df=20)
    assert result.pairs[0].pvalue == pytest.approx(stats.studentized_range.sf(2 / 0.3, 3, 20))


def test_labels_that_do_not_match_are_refused():
    with pytest.raises(cv.InputError, match="'d'"):
        cv.compare_means({"a": 5, "b": 7, "c": 9}, se={"a": 0.3, "b": 0.3, "d": 0.3}, df=20)


@pytest.mark.parametrize(
    "margin", ["Total,10,14,21.5", "All,10,14,21.5", "Group mean,3.33,4.67,7.17"]
)
def test_a_frame_loses_the_margin_that_its_file_loses(margin):
    text = f"Subject,oak,ash,elm\n1,2,4,6\n2,3,4,7\n3,5,6,8.5\n{margin}\n"
    from_file, from_frame = cv.compare(text.encode()), cv.compare(pd.read_csv(io.StringIO(text)))
    assert [group.n for group in from_frame.groups] == [3, 3, 3]
    assert_same(from_frame, from_file)
    assert any(margin.split(",")[0] in note for note in from_frame.notes)


def test_a_given_layout_keeps_a_group_that_is_named_like_a_margin():
    result = cv.compare(b"g,r1,r2,r3\nLow,1,2,3\nHigh,7,8,9\nAverage,20,30,25\n", layout="rows")
    assert [group.name for group in result.groups] == ["Low", "High", "Average"]


def test_the_control_of_williams_test_on_means_is_the_lowest_dose():
    result = cv.compare_means({"20": 9, "0": 5, "10": 7}, se=0.5, df=9, procedure="williams")
    assert result.control == "0"
    assert column(result, "pvalue") == pytest.approx([0.0099, 0.00017], rel=0.03)


@where(lambda procedure: procedure.from_means)
def test_the_lookup_rejects_what_the_result_declares(name):
    means = {"0": 0, "5": 4, "100": -4.5}
    for options in itertools.chain(*opposites(PROCEDURES[name])):
        result = cv.compare_means(means, 0.5, 12, name, **options)
        for pair in result.pairs if result.lookup and name != "hsu" else ():
            assert result.lookup.rejects(pair.statistic) == pair.significant


def test_the_size_of_the_lookup_follows_the_second_alpha():
    assert cv.compare_means([0, 4, 9], 1, 12, "fisher-lsd", second_alpha=0.1).lookup.size == 0.1


def test_a_fall_from_the_control_in_tied_blocks_is_counted_on_its_own_side():
    groups = {"A": [1] * 6, "B": [0, 0, 0, 0, 1, 1], "C": [1, 1, 1, 1, 0, 1], "D": [1] * 5 + [0]}
    # Each block has one 0, which may fall to any group. B has four more of them than A has.
    zeros = np.eye(4)[list(itertools.product(range(4), repeat=6))].sum(axis=1)
    expected = np.mean((zeros[:, 1:] - zeros[:, :1]).max(axis=1) >= 4)
    result = cv.compare(groups, "friedman-control", sides="less")
    assert result.pairs[0].pvalue == pytest.approx(expected) == pytest.approx(0.057861, abs=1e-6)


def test_hsu_treats_tied_groups_alike():
    groups = {"A": [-1, 0, -1], "B": [0] * 3, "C": [0] * 6, "D": [0] * 3}
    for order in itertools.permutations(groups):
        pvalues = {pair.a: pair.pvalue for pair in cv.compare(groups, "hsu", order=order).pairs}
        assert pvalues["B"] == pytest.approx(pvalues["D"])


def test_a_large_tied_pair_agrees_with_the_family_within_its_stated_error():
    rng = np.random.default_rng(4)
    x, y = rng.normal(size=400).round(1), rng.normal(0.1, size=400).round(1)
    ties = np.unique(np.r_[x, y], return_counts=True)[1].tolist()
    u = stats.mannwhitneyu(x, y).statistic
    simulated = cv.mann_whitney.pvalue(u, sizes=(400, 400), ties=ties)
    (pair,) = cv.compare([x, y], "wilcoxon").pairs
    assert pair.pvalue == pytest.approx(simulated.value, abs=simulated.error)


@pytest.mark.parametrize("names", [(10, 20, 30), (0, 1, 2), (1, 2, 3), ("a", "b", "c")], ids=str)
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))), ids=str)
def test_labels_win_in_every_container(names, order):
    """pandas keeps evenly spaced labels as a range, as it does the numbers of unlabelled rows."""
    own = [names[2], names[0], names[1]]
    means, errors = dict(zip(own, (9, 5, 7), strict=True)), [0.9, 0.1, 0.5]
    expected = cv.compare_means(means, errors, 9, "lsd")
    labelled = {own[place]: errors[place] for place in order}
    series = pd.Series(labelled)
    for se in (labelled, series, series.to_frame(), series.to_frame().T):
        assert_same(cv.compare_means(means, se, 9, "lsd"), expected)
    matrix, labels = np.diag(series**2), series.index
    for covariance in (
        pd.DataFrame(matrix, labels, labels),
        pd.DataFrame(matrix, index=labels),
        pd.DataFrame(matrix, columns=labels),
        pl.DataFrame(matrix, schema=list(map(str, labels))),
    ):
        assert_same(cv.compare_estimates(means, covariance, 9, procedure="lsd"), expected)
    weights = pd.Series({own[place]: (1, -1, 0)[place] for place in order})
    assert cv.compare_means(means, 1, 9, "scheffe", contrast=weights).pairs[0].difference == 4


def test_evenly_spaced_doses_name_the_summaries():
    means = pd.Series({20: 9, 10: 7, 0: 5})
    assert cv.compare_summaries(means, [1, 1, 1], 4, procedure="williams").control == "0"


@pytest.mark.parametrize("names", [["a", "b", "c"], [1, 2, 0], [3, 1, 2]], ids=str)
def test_the_row_numbers_of_a_sorted_frame_are_no_labels(names):
    table = pd.DataFrame({"g": names, "mean": [7, 9, 5], "se": [0.5, 0.9, 0.1]}).sort_values("mean")
    result = cv.compare_means(table, table["se"], 9, value="mean", group="g")
    expected = cv.compare_means([5, 7, 9], [0.1, 0.5, 0.9], 9)
    assert column(result, "pvalue") == close_to(column(expected, "pvalue"))
    unnamed = cv.compare_means([5, 7, 9], table["se"], 9)
    assert column(unnamed, "pvalue") == close_to(column(expected, "pvalue"))


def test_a_series_may_hold_several_contrasts():
    contrasts = pd.Series([[1, -1, 0], [0, 1, -1]], index=["first", "second"])
    result = cv.compare_means([5, 7, 10], 1, 9, "scheffe", contrast=contrasts)
    assert column(result, "difference") == pytest.approx([-2, -3])


def test_ordered_columns_of_means_declare_the_control():
    columns = pd.CategoricalIndex([20, 10, 0], [20, 10, 0], ordered=True)
    means = pd.DataFrame([[9, 7, 5]], columns=columns)
    assert cv.compare_means(means, 0.5, 9, "williams", sides="less").control == "20"


ROWS, SUMMARY = {"layout": "rows"}, {"layout": "summary"}


@pytest.mark.parametrize(
    ("table", "options", "groups"),
    [
        ("g,r1,r2,r3,Mean|A,1,2,3,2|B,7,8,9,8|C,2,3,4,3|Total,10,13,16,4.33", ROWS, "A B C"),
        ("g,r1,r2,r3|A,1.1,2.2,3.3|B,7.1,8.2,9.3|C,2,3.1,4.4|Total,10.3,13.6,17", ROWS, "A B C"),
        ("g,r1,r2,r3|A,1,2,3|B,7,8,9|Average,20,30,25|Total,28,40,37", ROWS, "A B Average"),
        ("g,r1,r2,r3|A,1,2,3|B,7,8,9|Average,20,30,", ROWS, "A B Average"),
        ("g,r1,r2,r3|A,1,2,3|B,7,8,9|Average,5,6,6", ROWS, "A B Average"),
        ("g,r1,r2,r3|A,1,2,3|B,7,8,9|Average,4,5,6", ROWS, "A B"),
        ("g,r1,r2,r3|A,1,2,3|B,7,8,9|Grand mean,5,6,6", ROWS, "A B"),
        ("g,mean,sd,n|A,5,1,10|B,7,2,10|Average,26,3,10", SUMMARY, "A B Average"),
        ("g,mean,sd,n|A,5,1,10|B,8,2,20|Total,7,2.2,30", SUMMARY, "A B"),
        ("g,mean,sd,n|A,5,1,10|B,8,2,20|Total,7,2.2,30", {"group": "g"}, "A B"),
        ("s,a,b,All|x,1,7,8|y,2,9,3|All,3,5,1", {"columns": ["a", "b", "All"]}, "a b All"),
    ],
)
def test_a_margin_of_the_given_groups_must_be_borne_out(table, options, groups):
    text = table.replace("|", "\n")
    for data in (text.encode(), pd.read_csv(io.StringIO(text))):
        result = cv.compare(data, **options)
        assert [group.name for group in result.groups] == groups.split()
        assert not any("Took 'Total'" in note for note in result.notes)


def test_a_mapping_of_named_columns_loses_its_margin():
    table = {"Subject": [1, 2, 3, "Total"], "oak": [2, 3, 5, 10], "ash": [4, 4, 7, 15]}
    assert [group.n for group in cv.compare(table, block="Subject").groups] == [3, 3]


def test_rows_that_are_all_labelled_like_footnotes_are_data():
    labels = [f"# {number}" for number in range(40)]
    table = pd.DataFrame({"id": labels, "g": ["a", "b"] * 20, "y": np.arange(40.0) % 7})
    assert [group.n for group in cv.compare(table, value="y", group="g").groups] == [20, 20]


@pytest.mark.parametrize("name", [{"a": [[1]], "b": [2]}, ["a long name", "another"], object()])
def test_what_is_no_name_of_a_group_is_refused(name):
    data = {"a": [1, 2, 4], "b": [3, 5, 6], "c": [4, 7, 9]}
    for options in {"control": name}, {"pairs": [("a", name)]}, {"pairs": [name, "a"]}:
        with pytest.raises(cv.InputError):
            cv.compare(data, "dunn", **options)


def test_a_cell_may_be_named_by_its_tuple():
    data = {("plain", 1): [1, 2, 4], ("plain", 2): [3, 5, 6], ("rich", 1): [4, 7, 9]}
    assert cv.compare(data, "dunnett", control=("plain", 2)).control == "plain:2"
