"""Apply a procedure to the marginal means of a fitted model."""

from collections.abc import Iterable, Mapping
from typing import Any

from cvtables.errors import InputError
from cvtables.procedures import estimates
from cvtables.procedures.adjustments import AdjustmentName
from cvtables.procedures.build_result import Origin
from cvtables.procedures.calls import (
    Best,
    Contrast,
    ContrastSet,
    Name,
    Names,
    Pairs,
    Sides,
    explaining_mistakes,
    options_among,
)
from cvtables.procedures.from_estimates import compare_found, procedure_for_estimates
from cvtables.procedures.group_order import places_in_order
from cvtables.procedures.marginal_means import marginal_means
from cvtables.procedures.options import OPTIONS
from cvtables.procedures.statsmodels_fit import FittedModel
from cvtables.reports.comparison import Comparison


@explaining_mistakes
def compare_model(
    fit: Any,
    factor: str | Iterable[str],
    procedure: str = "tukey",
    alpha: float | None = 0.05,
    *,
    at: Mapping[str, Any] | None = None,
    order: Names | None = None,
    control: Name | None = None,
    pairs: Pairs | None = None,
    contrast: Contrast | None = None,
    contrasts: ContrastSet | None = None,
    sides: Sides | None = None,
    best: Best | None = None,
    adjust: AdjustmentName | None = None,
    shares: str | Iterable[float] | None = None,
    step_down: bool | None = None,
    second_alpha: float | None = None,
    ratio: float | None = None,
    tolerance: float | None = None,
) -> Comparison:
    """Find which levels of a factor differ, in a fitted model.

    The marginal means are compared. Each is the model's prediction for one level, averaged with
    equal weights over the levels of the other factors, with the covariates at their means. A note
    says where the factor interacts with something that was averaged over or held at its mean. A
    mean that the data cannot estimate, as with an empty cell, is refused.

    Parameters
    ----------
    fit : statsmodels result
        A model that was fitted from a formula, as by `smf.ols("y ~ a * b", frame).fit()`.
        A generalized linear model is compared on the scale of its link.
    factor : str or sequence of str
        The factor's column. Several make cells.
    procedure : str, default "tukey"
        A procedure for equal variances. Where the means are correlated or of unequal precision,
        tukey is Kramer's approximation, and max-t is exact.
    alpha : float, default 0.05
        The significance level.
    at : mapping, optional
        Holds other columns at a level or a value, or averages over a list of them.
    order : sequence of str, optional
        All the levels, in the order wanted. By default they are in the model's order.
    control, pairs, contrast, contrasts, sides, best, adjust, shares, step_down : optional
        As in `compare`.
    second_alpha, ratio, tolerance : float, optional
        As in `compare`.

    Returns
    -------
    Comparison
        The overall test, the groups with their letters, each comparison, and notes.

    References
    ----------
    Searle, S. R., Speed, F. M. and Milliken, G. A. (1980). Population marginal means in the linear
    model: an alternative to least squares means. The American Statistician 34, 216-221.

    Examples
    --------
    >>> import pandas as pd
    >>> import statsmodels.formula.api as smf
    >>> import cvtables as cv
    >>> frame = pd.DataFrame({"diet": [*"aaabbbccc"], "age": [1, 2, 3, 2, 3, 4, 1, 3, 5]})
    >>> frame["gain"] = [3.1, 4.2, 4.9, 4.4, 5.1, 6.3, 6.0, 8.2, 9.9]
    >>> result = cv.compare_model(smf.ols("gain ~ diet + age", frame).fit(), "diet")
    >>> [(pair.a, pair.b) for pair in result.pairs if pair.significant]
    [('a', 'c'), ('b', 'c')]
    """
    options = options_among(locals(), OPTIONS)
    chosen, model = procedure_for_estimates(procedure), FittedModel(fit)
    if at is not None and not isinstance(at, Mapping):
        raise InputError('at maps columns to their values, as in {"supp": "OJ"}', "at")
    factors = map(model.column_named, [factor] if isinstance(factor, str) else factor)
    held = {model.column_named(name): value for name, value in (at or {}).items()}
    means = marginal_means(model, list(factors), held)
    places = places_in_order(means.names, order)
    weights = means.weights[places]
    found = estimates.of_covariance(
        weights @ model.coefficients,
        weights @ model.covariance @ weights.T,
        model.df,
        model.error_variance,
    )
    origin = Origin([means.names[place] for place in places], means.source, means.notes)
    return compare_found(chosen, found, origin, options, order is not None, means.counts[places])
