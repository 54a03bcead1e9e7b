"""Marginal means and the largest t, against R's multcomp and emmeans."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import cvtables as cv
from tests.procedures.cases import column
from tests.reference import dataset, rows

TEETH, CARS, AIR = (pd.read_csv(dataset(name)) for name in ("ToothGrowth", "mtcars", "airquality"))


def teeth(frame=TEETH, formula="len ~ supp * C(dose)"):
    return smf.ols(formula, frame).fit()


CASES = {
    "airquality max-t": lambda within: cv.compare(AIR, "max-t"),
    "airquality max-t successive": lambda within: cv.compare(AIR, "max-t", contrasts="successive"),
    "airquality dunnett step-down": lambda within: cv.compare(AIR, "dunnett", step_down=True),
    "ToothGrowth len~supp*dose tukey dose": lambda within: cv.compare_model(teeth(), "dose"),
    "ToothGrowth len~supp*dose tukey dose by supp": lambda within: cv.compare_model(
        teeth(), "dose", at={"supp": within}
    ),
    "mtcars mpg~cyl+wt max-t cyl": lambda within: cv.compare_model(
        smf.ols("mpg ~ C(cyl) + wt", CARS).fit(), "cyl", "max-t"
    ),
}


@pytest.mark.parametrize(
    ("case", "within"), sorted({(row["case"], row["within"]) for row in rows("model_pvalues")})
)
def test_against_r(case, within):
    pairs = {frozenset((pair.a, pair.b)): pair for pair in CASES[case](within).pairs}
    theirs = [
        row for row in rows("model_pvalues") if (row["case"], row["within"]) == (case, within)
    ]
    assert len(pairs) == len(theirs)
    for row in theirs:
        pair = pairs[frozenset((row["a"], row["b"]))]
        sign = 1 if pair.a == row["a"] else -1
        assert sign * pair.difference == pytest.approx(float(row["difference"]))
        assert pair.pvalue == pytest.approx(float(row["pvalue"]), abs=1e-4)


def test_means_are_averaged_predictions_with_equal_weights():
    frame = TEETH.iloc[7:].assign(age=lambda f: 1 + f.index % 7, dose=lambda f: f.dose.map(str))
    frame.loc[[20, 41], "len"] = np.nan
    frame.index = [0] * len(frame)
    fit = teeth(frame, "len ~ supp * C(dose, Sum) + np.log(age) + Q('age'):supp")
    cases = pd.merge(
        frame[["dose"]].drop_duplicates(), pd.DataFrame({"supp": ["OJ", "VC"]}), "cross"
    )
    predictions = (
        fit.predict(cases.assign(age=frame.dropna().age.mean())).groupby(cases.dose).mean()
    )
    result = cv.compare_model(fit, "dose")
    assert [group.mean for group in result.groups] == pytest.approx(predictions.tolist())
    assert any("interacts with 'supp'" in note for note in result.notes)
    assert "averaged over supp; at age = " in result.source


def test_a_model_of_blocks_is_the_analysis_in_blocks():
    frame = pd.read_csv(dataset("RoundingTimes")).drop([0, 4, 5, 30])
    fit = smf.ols("value ~ C(group) + C(block)", frame).fit()
    for name in ("tukey", "dunnett", "max-t"):
        model = cv.compare_model(fit, "group", name)
        direct = cv.compare(frame, name, block="block", order=[g.name for g in model.groups])
        for ours, theirs in zip(model.pairs, direct.pairs, strict=True):
            assert ours.record() == pytest.approx(theirs.record(), abs=1e-8)
        assert model.omnibus.statistic == pytest.approx(direct.omnibus.statistic)
        errors = [[g.standard_error for g in result.groups] for result in (model, direct)]
        assert errors[0] == pytest.approx(errors[1])


def test_cells_and_other_kinds_of_model():
    cells = cv.compare_model(teeth(), ["supp", "dose"])
    assert [g.name for g in cells.groups][:4] == ["OJ:0.5", "OJ:1", "OJ:2", "VC:0.5"]
    counts = pd.read_csv(dataset("InsectSprays"))
    fit = smf.glm("value ~ group", counts, family=sm.families.Poisson()).fit()
    result = cv.compare_model(fit, "group", "lsd", control="A")
    assert column(result, "pvalue") == pytest.approx(fit.pvalues.iloc[1:].tolist())
    assert any("link" in note for note in result.notes)
    robust = smf.ols("value ~ group", counts).fit(cov_type="HC3", use_t=True)
    result = cv.compare_model(robust, "group", "lsd", control="A")
    assert column(result, "pvalue") == pytest.approx(robust.pvalues.iloc[1:].tolist())


@pytest.mark.filterwarnings("ignore:.*(rank|singular)")
def test_an_empty_cell_is_refused_unless_it_is_avoided():
    fit = teeth(TEETH.query("not (supp == 'VC' and dose == 2)"))
    with pytest.raises(cv.DataError, match="mean of '2' is not estimable"):
        cv.compare_model(fit, "dose")
    assert cv.compare_model(fit, "dose", at={"supp": "OJ"}).pairs[0].difference == pytest.approx(
        -9.47
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cv.compare_model(teeth(), "does"), "did you mean dose"),
        (lambda: cv.compare_model(teeth(formula="len ~ dose"), "dose"), r"write C\(dose\)"),
        (lambda: cv.compare_model(teeth(formula="len ~ C(dose > 1)"), "dose"), "fewer levels"),
        (lambda: cv.compare_model(teeth(), "dose", at={"supp": "X"}), "no level of supp 'X'"),
        (lambda: cv.compare_model(teeth(), "dose", "dunn"), "needs the observations"),
        (lambda: cv.compare_model(sm.OLS([1, 2, 4], [1, 1, 1]).fit(), "x"), "from a formula"),
        (lambda: cv.compare_estimates([1, 2], [1, 1], 5), "2 by 2 matrix"),
        (lambda: cv.compare_estimates([1, 2], [[1, 0], [0.5, 1]], 5), "not symmetric"),
        (lambda: cv.compare_estimates([1, 2], [[1, 2], [2, 1]], 5), "negative variance"),
        (lambda: cv.compare_estimates([1, 2], [[1, 1], [1, 1]], 5), "have no variance"),
        (lambda: cv.compare_estimates([1, 2], np.eye(2), 5, ["a", "a"]), "different names"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(cv.InputError, match=cause):
        call()


def test_estimates_may_hold_a_reference_level_with_no_variance():
    fit = smf.ols("mpg ~ C(cyl) + wt", CARS).fit()
    covariance = np.pad(fit.cov_params().to_numpy()[1:3, 1:3], (1, 0))
    result = cv.compare_estimates([0, *fit.params.iloc[1:3]], covariance, fit.df_resid, [4, 6, 8])
    model = cv.compare_model(fit, "cyl", "max-t")
    assert column(result, "pvalue") == pytest.approx(column(model, "pvalue"))
    assert result.omnibus.statistic == pytest.approx(sm.stats.anova_lm(fit, typ=2).F.iloc[0])


def test_a_covariance_frame_is_matched_by_its_labels():
    estimates = pd.Series({"a": 0.0, "b": 1.0, "c": 5.0})
    covariance = pd.DataFrame(np.diag([9.0, 4.0, 1.0]), [*"cba"], [*"cba"])
    result = cv.compare_estimates(estimates, covariance, 10)
    assert [group.standard_error for group in result.groups] == pytest.approx([1, 2, 3])


@pytest.mark.parametrize("name", ["dunnett", "max-t"])
def test_stepping_down_finds_no_less_and_has_no_intervals(name):
    single, stepwise = (cv.compare(AIR, name, 0.06, step_down=x) for x in (False, True))
    assert column(stepwise, "significant") == [p <= 0.06 for p in column(stepwise, "pvalue")]
    assert np.all(np.array(column(stepwise, "pvalue")) <= np.array(column(single, "pvalue")) + 1e-4)
    assert set(column(stepwise, "low")) == {None}


def test_a_factor_may_be_named_as_the_formula_writes_it():
    fit = teeth(formula="np.log(len) ~ C(supp) * C(dose)")
    result = cv.compare_model(fit, "C(dose)", at={"C(supp)": "OJ"})
    assert result == cv.compare_model(fit, "dose", at={"supp": "OJ"})
    assert result.notes == ("The means and their differences are those of np.log(len).",)
