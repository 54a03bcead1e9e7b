"""Fits that could mislead: their designs, their degrees of freedom and their scales."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from statsmodels import formula

import cvtables as cv
from tests.samples.inspecting import EXAMPLES

pytestmark = pytest.mark.filterwarnings("ignore:::statsmodels", "ignore:.*(boundary|converge)")


def case(name):
    return pd.read_csv(Path(__file__).parent / "verdicts" / f"{name}.csv")


def pair(result, a, b):
    return next(pair for pair in result.pairs if (pair.a, pair.b) == (a, b))


@pytest.fixture(params=["patsy", "formulaic"], autouse=True)
def engine(request, monkeypatch):
    if hasattr(formula, "options"):
        monkeypatch.setattr(formula.options, "formula_engine", request.param)
    elif request.param != "patsy":
        pytest.skip("statsmodels has only patsy before 0.15")


@pytest.mark.parametrize(
    "term", ["age", "I(age - age.min())", "I(age - age.mean())", "center(age)"]
)
def test_a_shifted_covariate_is_held_at_its_mean(term):
    fit = smf.ols(f"gain ~ feed * {term}", case("formula_term")).fit()
    found = pair(cv.compare_model(fit, "feed"), "barley", "soy")
    assert (found.difference, found.pvalue) == pytest.approx((2.21843, 0.051791), abs=5e-6)


def test_a_setting_is_used_or_refused():
    def at_55(term):
        fit = smf.ols(f"gain ~ feed * {term}", case("formula_term")).fit()
        return pair(cv.compare_model(fit, "feed", at={"age": 55}), "barley", "soy").difference

    for term in ("center(age)", "I(age - age.min())"):
        assert at_55(term) == pytest.approx(-7.7787, abs=5e-5)
    for term in ("I(age - age.mean())", "I(age / age.std())", "I(age.rank())", "I(age.cumsum())"):
        with pytest.raises(cv.DataError, match="depends on the other rows"):
            at_55(term)


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.__setitem__("age", frame.age / 10),
        lambda frame: frame.__setitem__("feed", frame.feed.str.upper()),
        lambda frame: frame.drop(index=[0, 1], inplace=True),
        lambda frame: frame.pop("age"),
    ],
)
def test_data_that_changed_after_the_fit_are_refused(change):
    frame = case("formula_term")
    fit = smf.ols("gain ~ feed * age", frame).fit()
    frame.sort_values("gain", inplace=True)
    found = pair(cv.compare_model(fit, "feed"), "barley", "soy")
    assert found.difference == pytest.approx(2.21843, abs=5e-6)
    change(frame)
    with pytest.raises(cv.DataError, match="fit the model again"):
        cv.compare_model(fit, "feed")


def test_fits_without_errors_or_data_are_refused():
    frame = case("formula_term").assign(big=lambda x: 1 * (x.gain > 28))
    model = smf.ols("gain ~ feed", frame)
    for fit in (
        model.fit_regularized(),
        model.fit_regularized(alpha=0.1, refit=True),
        smf.logit("big ~ feed", frame).fit_regularized(alpha=0.1, disp=False),
    ):
        with pytest.raises(cv.DataError, match="regularized"):
            cv.compare_model(fit, "feed")
    fit = smf.ols("gain ~ feed", frame).fit()
    fit.remove_data()
    with pytest.raises(cv.DataError, match="remove_data"):
        cv.compare_model(fit, "feed")


def test_fits_whose_coefficients_have_no_labels_work():
    frame = case("formula_term")
    robust = smf.ols("gain ~ feed + age", frame).fit().get_robustcov_results()
    found = pair(cv.compare_model(robust, "feed", "lsd"), "barley", "soy")
    assert found.pvalue == pytest.approx(robust.pvalues[2])
    hazards = smf.phreg("gain ~ feed + age", frame).fit()
    result = cv.compare_model(hazards, "feed", "lsd", control="barley")
    assert [p.pvalue for p in result.pairs] == pytest.approx(hazards.pvalues[:2])
    assert [p.ratio for p in result.pairs] == pytest.approx(np.exp(hazards.params[:2]))
    assert result.scale.ratio == "hazard ratio"


def test_a_covariate_with_two_values_is_averaged_over_both():
    frame = case("formula_term").assign(sex=lambda x: 1 + (x.age > 50))
    results = [
        cv.compare_model(smf.ols(f"gain ~ feed * {term}", frame).fit(), "feed")
        for term in ("sex", "C(sex)")
    ]
    assert results[0].to_pandas().difference.tolist() == pytest.approx(
        results[1].to_pandas().difference
    )


def test_separation_has_a_note_and_spoils_no_other_pair():
    fit = smf.glm("alive + dead ~ bed", case("separation"), family=sm.families.Binomial()).fit()
    result = cv.compare_model(fit, "bed")
    assert pair(result, "clay", "loam").ratio == pytest.approx(0.31373, abs=5e-6)
    assert result.scale.ratio == "odds ratio"
    assert " -1.159 " in str(result)
    assert any("'peat' is huge" in note and "separation" in note for note in result.notes)


@pytest.mark.parametrize("logarithm", ["np.log", "np.log2", "np.log10"])
def test_a_logged_response_has_ratios(logarithm):
    result = cv.compare_model(
        smf.ols(f"{logarithm}(mass) ~ line", pd.read_csv(EXAMPLES / "two_sites.csv")).fit(), "line"
    )
    found = pair(result, "K1", "K2")
    ratios = found.ratio, found.ratio_low, found.ratio_high
    assert ratios == pytest.approx((0.730, 0.617, 0.864), abs=5e-4)
    assert "0.7300  0.6171  0.8637" in str(result)
    assert result.render("csv").partition("\n")[0].endswith(",ratio,ratio_low,ratio_high")
    assert result.to_pandas().ratio[0] == found.ratio


def test_other_scales_have_no_ratios():
    frame = pd.read_csv(EXAMPLES / "two_sites.csv").assign(big=lambda x: 1 * (x.height > 65))
    fits = [
        smf.ols(f"{y} ~ line", frame).fit()
        for y in ("mass", "np.sqrt(mass)", "I(np.log(mass) / 2)")
    ]
    for fit in (*fits, smf.probit("big ~ site", frame).fit(disp=False)):
        result = cv.compare_model(fit, fit.model.formula.split()[-1])
        assert result.pairs[0].ratio is None
        assert "ratio" not in result.to_pandas()


def test_rates_say_that_they_are_for_an_exposure_of_one():
    frame = case("formula_term").assign(count=lambda x: x.gain.round())
    totals = frame.groupby("feed")[["count", "age"]].sum()
    for fit in (
        smf.poisson("count ~ feed", frame, exposure=frame.age).fit(disp=False),
        smf.glm(
            "count ~ feed", frame, family=sm.families.Poisson(), offset=np.log(frame.age)
        ).fit(),
    ):
        result = cv.compare_model(fit, "feed")
        assert np.exp([g.mean for g in result.groups]) == pytest.approx(
            totals["count"] / totals.age
        )
        assert any("exposure of 1" in note for note in result.notes)
        assert result.scale.ratio == "ratio of means"


@pytest.mark.parametrize("terms", ["group * C(week)", "0 + group:C(week)"])
def test_a_mixed_model_has_between_and_within_degrees_of_freedom(terms):
    fit = smf.mixedlm(
        f"value ~ {terms}", pd.read_csv(EXAMPLES / "mixed_design.csv"), groups="subject"
    )
    fit = fit.fit()
    between = cv.compare_model(fit, "group")
    assert pair(between, "drugA", "drugB").pvalue == pytest.approx(0.0615, abs=1e-4)
    assert (between.omnibus.df, between.controls) == ((2, 9), "approximate familywise")
    assert cv.compare_model(fit, "week").omnibus.df == (2, 18)
    assert cv.compare_model(fit, "group", at={"week": 1}).omnibus.df == (2, 9)
    assert cv.compare_model(fit, ["group", "week"]).omnibus.df == (8, 9)
    assert cv.compare_model(fit, "group", df=4.5).omnibus.df == (2, 4.5)


def test_random_slopes_leave_only_the_degrees_of_freedom_between_subjects():
    frame = pd.read_csv(EXAMPLES / "mixed_design.csv")
    fit = smf.mixedlm("value ~ group + C(week)", frame, groups="subject", re_formula="~week").fit()
    assert cv.compare_model(fit, "week").omnibus.df == (2, 9)


def test_degrees_of_freedom_can_be_given_for_any_model():
    fit = smf.ols("gain ~ feed", case("formula_term")).fit()
    result = cv.compare_model(fit, "feed", df=5)
    assert result.lookup.value == cv.tukey.critical(0.05, k=3, df=5).value
    with pytest.raises(cv.InputError, match="df must be"):
        cv.compare_model(fit, "feed", df=0)
