"""The order of doses, the choice of a control, and Williams' test on unequal doses."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import cvtables as cv

CASES = Path(__file__).parent / "verdicts"
UNEQUAL, WORDED = CASES / "unequal_doses.csv", CASES / "worded_control.csv"


def groups_named(*names):
    rng = np.random.default_rng(3)
    return {name: rng.normal(size=4) for name in names}


def notes_on_order(result):
    return [note for note in result.notes if note.kind == "order"]


@pytest.mark.parametrize(
    ("sizes", "df", "value"),
    [  # from the trivariate t of R's mvtnorm, by TVPACK
        ((6, 4, 3, 4), 13, 1.889960506),
        ((6, 4, 4, 3), 13, 1.862909281),
        ((6, 5, 4, 3), 14, 1.8510521),
        ((6, 4, 3), 13, 1.842744049),
    ],
)
def test_williams_family_takes_unequal_doses(sizes, df, value):
    assert cv.williams.critical(0.05, sizes=sizes, df=df).value == pytest.approx(value, abs=2e-9)
    assert cv.williams.pvalue(value, sizes=sizes, df=df).value == pytest.approx(0.05, abs=1e-9)


def test_williams_test_takes_the_sizes_in_the_order_of_the_doses():
    result = cv.compare(UNEQUAL, "williams", sides="less")
    assert [group.n for group in result.groups] == [6, 4, 3, 4]
    assert [p.critical for p in result.pairs[1:]] == pytest.approx([1.842744049, 1.889960506])


def test_unequal_doses_are_pooled_by_their_sizes():
    summaries = {"sds": [1] * 4, "sizes": [6, 2, 8, 4], "names": [0, 1, 2, 3]}
    result = cv.compare_summaries([0, 3, 1, 5], procedure="williams", **summaries)
    assert [pair.difference for pair in result.pairs] == pytest.approx([1.4, 1.4, 5])
    errors = 1 / np.sqrt(summaries["sizes"])
    same = cv.compare_means({0: 0, 1: 3, 2: 1, 3: 5}, errors, 16, "williams")
    assert [p.pvalue for p in same.pairs] == pytest.approx([p.pvalue for p in result.pairs])


def test_williams_test_has_its_level_on_unequal_doses():
    found = cv.simulate("williams", sizes=(3, 20, 2, 9), trials=100_000, seed=1)
    assert found.familywise_error == pytest.approx(
        0.05, abs=3 * found.standard_errors["familywise_error"]
    )


@pytest.mark.parametrize("contrasts", ["williams", "successive", "changepoint"])
def test_sets_of_contrasts_take_the_doses_in_order(contrasts):
    options = {"procedure": "max-t", "contrasts": contrasts, "sides": "less"}
    result = cv.compare(UNEQUAL, **options)
    assert result.pairs == cv.compare(UNEQUAL, order=[0, 5, 15, 50], **options).pairs
    assert "'5', '15', '50'." in result.source
    if contrasts == "williams":
        assert "The control is '0'" in result.source
        wanted = [5.458e-05, 1.226e-04, 9.379e-04]
        assert [pair.pvalue for pair in result.pairs] == pytest.approx(wanted, rel=5e-4)


@pytest.mark.parametrize("control", ["Control", None])
def test_a_worded_control_comes_before_the_doses(control):
    fit = smf.ols("length ~ dose", pd.read_csv(WORDED)).fit()
    for result in (
        cv.compare_model(fit, "dose", "williams", control=control, sides="less"),
        cv.compare(WORDED, "williams", control=control, sides="less"),
    ):
        assert [pair.a for pair in result.pairs] == ["2", "5", "10", "20"]
        assert [p.pvalue for p in result.pairs[:2]] == pytest.approx([0.1872, 0.0967], abs=5e-5)
        assert not notes_on_order(result)


@pytest.mark.parametrize(
    ("names", "control", "wanted"),
    [
        (("10 mg", "Vehicle", "2.5 mg"), None, ("Vehicle", "2.5 mg", "10 mg")),
        (("10%", "5%", "0"), None, ("0", "5%", "10%")),
        (("dose-10", "dose-2", "dose-1"), None, ("dose-1", "dose-2", "dose-10")),
        (("-5 °C", "4 °C", "-20 °C"), None, ("-20 °C", "-5 °C", "4 °C")),
        (("10", "water", "0,5"), "water", ("water", "0,5", "10")),
        (("10", "20", "5"), "20", ("20", "5", "10")),
    ],
)
@pytest.mark.parametrize("options", [{"procedure": "williams"}, {"contrasts": "successive"}])
def test_one_rule_orders_the_doses(names, control, wanted, options):
    result = cv.compare(groups_named(*names), **{"procedure": "max-t"} | options, control=control)
    assert tuple(group.name for group in result.groups) == wanted
    assert not notes_on_order(result)


@pytest.mark.parametrize("names", [("1 g", "5 mg", "2 mg"), ("10", "high", "2"), ("b", "c", "a")])
def test_names_that_are_not_doses_keep_their_order_with_a_note(names):
    result = cv.compare(groups_named(*names), "jonckheere")
    assert tuple(group.name for group in result.groups) == names
    assert "order of the data" in notes_on_order(result)[0]


@pytest.mark.parametrize(
    ("names", "plain"),
    [
        (("Drug", "Control", "High"), "Control"),
        (("50", "0", "5"), "0"),
        (("A", "Placebo"), "Placebo"),
    ],
)
@pytest.mark.parametrize("name", ["dunnett", "steel"])
def test_a_group_that_is_plainly_the_control_is_pointed_out(name, names, plain):
    result = cv.compare(groups_named(*names), name)
    assert result.control == names[0]
    assert f'control="{plain}"' in notes_on_order(result)[0]
    assert not notes_on_order(cv.compare(groups_named(*names), name, control=names[0]))
    assert not notes_on_order(cv.compare(groups_named(plain, "other"), name))


def test_a_models_reference_level_is_its_control():
    fit = smf.ols("length ~ C(dose, Treatment('5'))", pd.read_csv(WORDED)).fit()
    result = cv.compare_model(fit, "dose", "dunnett")
    assert result.control == "5"
    assert "the model's reference level" in result.source
    assert cv.compare_model(fit, "dose", "dunnett", control="2").control == "2"
    assert cv.compare_model(fit, "dose").groups[0].name == "10"
