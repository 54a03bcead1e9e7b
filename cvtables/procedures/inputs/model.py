"""Apply a procedure to a fitted model's marginal means: combinations of its coefficients."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import DataError, InputError
from cvtables.families import parameters
from cvtables.families.parameters import MOST_GROUPS
from cvtables.messages import Note, listed, option, quoted, shown, unknown_name
from cvtables.procedures.comparing import compare_groups
from cvtables.procedures.estimates import of_covariance
from cvtables.procedures.inputs.calls import (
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
from cvtables.procedures.inputs.statsmodels_fit import FittedModel
from cvtables.procedures.options import OPTIONS
from cvtables.procedures.registry import procedure_named
from cvtables.procedures.steps.adjust import AdjustmentName
from cvtables.procedures.steps.arrange import LabelledEstimates
from cvtables.reports.comparison import Comparison
from cvtables.samples.cells import as_cell, label
from cvtables_generators.arrays import Floats, Integers

_ESTIMABLE = 1e-6  # the part of a mean's weights that may lie outside the design's rows
_DEPENDENT = 1e-9  # a smaller singular value of columns of length 1 is rounding error
_NO_INFORMATION = 20  # a standard error that says nothing, on a scale that has no unit
_WITHOUT_UNIT = ("log", "logit", "probit", "cloglog", "loglog", "hazard")
_MOST_CELLS = 5 * 10**7  # in the design matrix of the cases
Settings = dict[str, list[Any]]
"""For each column of the model, the values over which predictions are averaged."""


@explaining_mistakes
def compare_model(
    fit: Any,
    factor: str | Iterable[str],
    procedure: str = "tukey",
    alpha: float | None = 0.05,
    *,
    at: Mapping[str, Any] | None = None,
    df: float | None = None,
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
        A generalized linear model is compared on the scale of its link. On a log or logit scale
        each pair also has its ratio.
    factor : str or sequence of str
        The factor's column. Several make cells.
    procedure : str, default "tukey"
        A procedure for equal variances. Where the means are correlated or of unequal precision,
        tukey is Kramer's approximation, and max-t is exact.
    alpha : float, default 0.05
        The significance level.
    at : mapping, optional
        Holds other columns at a level or a value, or averages over a list of them.
    df : float, optional
        The degrees of freedom for error. By default they are the model's own, and in a mixed model
        those of the between-within rule.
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
    chosen, model = procedure_named(procedure), FittedModel(fit)
    if at is not None and not isinstance(at, Mapping):
        raise InputError('at maps columns to their values, as in {"supp": "OJ"}', "at")
    factors = list(map(model.column_named, [factor] if isinstance(factor, str) else factor))
    held = {model.column_named(name): value for name, value in (at or {}).items()}
    means = marginal_means(model, factors, held)
    covariance = means.weights @ model.covariance @ means.weights.T
    error_df, on_df = _degrees_of_freedom(model, factors, df)
    found = of_covariance(
        means.weights @ model.coefficients, covariance, error_df, model.error_variance
    )
    names = tuple(means.names)
    texts = [*means.notes, *on_df, *_notes_on_separation(model, names, covariance)]
    reference = _text(model.reference_level(factors[0])) if len(factors) == 1 else None
    labelled = LabelledEstimates(
        names,
        found,
        means.source,
        order,
        means.counts,
        tuple(Note("model", text) for text in texts),
        levels=names,
        ordered=len(factors) == 1 and (factors[0] in held or factors[0] in model.ordered_factors),
        reference=reference if reference in names[1:] and factors[0] not in held else None,
        approximate=model.subjects is not None,
        ratio=model.ratio,
    )
    return compare_groups(chosen, labelled, options)


@dataclass(frozen=True, eq=False)
class MarginalMeans:
    """Each mean's name, its row of `weights` on the coefficients, and its count of observations."""

    names: list[str]
    weights: Floats
    counts: Floats
    source: str
    notes: list[str]


def marginal_means(
    model: FittedModel, factors: Sequence[str], at: Mapping[str, Any]
) -> MarginalMeans:
    """The means of the levels of one factor, or of the cells of several."""
    settings = _settings(model, factors, at)
    cells = list(itertools.product(*(settings[name] for name in factors)))
    if not 2 <= len(cells) <= MOST_GROUPS:
        raise DataError(f"there must be 2 to {MOST_GROUPS:,} means, not {len(cells):,}", "factor")
    names = [":".join(map(_text, cell)) for cell in cells]
    weights = _weights(model, settings, factors, len(cells))
    if absent := [names[place] for place in _not_estimable(model.design_matrix, weights)]:
        raise DataError(
            f"the marginal mean of {listed(absent)} is not estimable: some combination of levels "
            f"that it averages over has no data. Hold the other factors with {option('at')}, or "
            "fit a model without that interaction",
            "factor",
        )
    sizes = model.frame.groupby(list(factors), observed=True).size()
    counts = [sizes.get(cell if len(cell) > 1 else cell[0], 0) for cell in cells]
    source = _source(model, factors, settings, at, names)
    notes = _notes(model, factors, at)
    return MarginalMeans(names, weights, np.maximum(counts, 1.0), source, notes)


def _settings(model: FittedModel, factors: Sequence[str], at: Mapping[str, Any]) -> Settings:
    used = [name for name in model.frame if any(name in term.variables for term in model.terms)]
    for name in (*factors, *at):
        if name not in used:
            raise unknown_name("predictor", name, used, "factor" if name in factors else "at")
    if not factors or len(set(factors)) < len(factors):
        raise DataError("name each factor once", "factor")
    settings: Settings = {}
    for name in used:
        if name in at:
            several = np.iterable(at[name]) and not isinstance(at[name], str)
            settings[name] = [_value(model, name, x) for x in (at[name] if several else [at[name]])]
        elif name in model.factors:
            settings[name] = model.factors[name]
        elif name in factors:
            raise DataError(
                f"{name} is a covariate in this model, and not a factor; write C({name}) in the "
                f"formula, or give the values to compare with {option('at')}",
                "factor",
            )
        elif (values := model.frame[name]).nunique() == 2:  # a factor that was coded by hand
            settings[name] = sorted(values.unique().tolist())
        else:
            settings[name] = [values.mean()]
        if not settings[name]:
            raise DataError(f"{option('at')} gives no value for {name}", "at")
    return settings


def _value(model: FittedModel, name: str, given: Any) -> Any:
    if name in model.factors:
        levels = {_text(level): level for level in model.factors[name]}
        if _text(given) not in levels:
            raise unknown_name(f"level of {name}", given, levels, "at")
        return levels[_text(given)]
    if not isinstance(given, int | float | np.number) or not math.isfinite(given):
        raise DataError(f"{name} is a covariate, and takes a number; got {shown(given)}", "at")
    return given


def _weights(model: FittedModel, settings: Settings, factors: Sequence[str], means: int) -> Floats:
    """Each term's columns of the design, averaged over the settings of its own variables."""
    import pandas

    cases = []
    for term in model.terms:
        averaged = [name for name in settings if name in term.variables and name not in factors]
        cases.append(_cases(model, settings, [*factors, *averaged]))
    rows = model.design_rows(pandas.concat(cases, ignore_index=True))
    weights = np.zeros((means, len(model.coefficients)))
    parts = np.split(rows, np.cumsum([len(own) for own in cases])[:-1])
    for term, own in zip(model.terms, parts, strict=True):
        weights[:, term.span] = own[:, term.span].reshape(means, len(own) // means, -1).mean(axis=1)
    return weights


def _cases(model: FittedModel, settings: Settings, varied: Sequence[str]) -> Any:
    """A frame of every combination of the `varied` columns; the last varies fastest."""
    import pandas

    count = math.prod(len(settings[name]) for name in varied)
    if count * len(model.coefficients) > _MOST_CELLS:
        raise DataError(f"the levels of {listed(varied)} have too many combinations", "factor")
    cases = pandas.DataFrame(itertools.product(*(settings[n] for n in varied)), columns=varied)
    for name, values in settings.items():
        if name not in varied:
            cases[name] = values[0]
        if name in model.factors:
            cases[name] = cases[name].astype(model.frame[name].dtype)
    return cases


def _not_estimable(design: Floats, weights: Floats) -> list[int]:
    """The means whose weights are no combination of the rows of the design."""
    lengths = np.linalg.norm(design, axis=0)
    scales = np.where(lengths > 0, lengths, 1.0)
    _, singular, directions = np.linalg.svd(design / scales, full_matrices=False)
    spanned = directions[singular > singular[0] * max(design.shape) * np.finfo(float).eps]
    scaled = weights / scales
    outside = np.linalg.norm(scaled - scaled @ spanned.T @ spanned, axis=1)
    return np.flatnonzero(outside > _ESTIMABLE * np.linalg.norm(scaled, axis=1)).tolist()


def _source(
    model: FittedModel,
    factors: Sequence[str],
    settings: Settings,
    at: Mapping[str, Any],
    names: Sequence[str],
) -> str:
    parts = [
        f"Read the marginal means of {':'.join(factors)} ({listed(names)}) from the model "
        f"{model.formula}, fitted to {len(model.frame):,} values"
    ]
    for name, values in settings.items():
        if name in factors:
            continue
        if len(values) > 1 and name in at:
            parts.append(f"averaged over {name} = {listed([_text(value) for value in values])}")
        elif len(values) > 1:
            parts.append(f"averaged over {name}")
        elif name in at or name in model.factors:
            parts.append(f"at {name} = {_text(values[0])}")
        else:
            parts.append(f"at {name} = {values[0]:.6g} (its mean)")
    if model.has_exposure:
        parts.append("at an exposure of 1")
    if model.has_offset:
        parts.append("at an offset of 0")
    return "; ".join(parts) + "."


def _notes(model: FittedModel, factors: Sequence[str], at: Mapping[str, Any]) -> list[str]:
    notes = []
    partners = {n for term in model.terms if term.variables & {*factors} for n in term.variables}
    if others := sorted(partners - {*factors, *at}):
        notes.append(
            f"{quoted(':'.join(factors))} interacts with {listed(others)} in this model, so its "
            f"differences change with that, and their average may mislead. {option('at')} gives "
            "the simple effects."
        )
    if model.link != "identity":
        notes.append("The means and their differences are on the scale of the model's link.")
    elif model.response not in model.frame.columns:
        notes.append(f"The means and their differences are those of {model.response}.")
    if model.has_exposure or model.has_offset:
        notes.append("The means are rates: those of an exposure of 1, which is an offset of 0.")
    return notes


def _notes_on_separation(model: FittedModel, names: Sequence[str], covariance: Floats) -> list[str]:
    is_lost = np.diag(covariance) > _NO_INFORMATION**2
    if model.link not in _WITHOUT_UNIT or not is_lost.any():
        return []
    return [
        f"The standard error of {listed(list(itertools.compress(names, is_lost)))} is huge. That "
        "is a sign of separation, as where all of a group's outcomes are alike. Its tests and "
        "intervals, and the overall test, then mean nothing, even where the difference is plain."
    ]


def _degrees_of_freedom(
    model: FittedModel, factors: Sequence[str], given: Any
) -> tuple[float, list[str]]:
    """Those that the tests take, and notes that say where they came from."""
    if given is not None:
        df = parameters.DF.read(given)
        return df, [f"The degrees of freedom, {df:g}, were given, and are not the model's own."]
    if model.subjects is None:
        note = "The model gives large-sample tests, so the degrees of freedom are infinite."
        return model.df, [note] if math.isinf(model.df) else []
    df, rule = _between_within(model, model.subjects, factors)
    if df < 1:
        return math.inf, [
            "The between-within rule leaves this mixed model no degrees of freedom, so the tests "
            f"are large-sample ones, which reject too often. Give {option('df')} from the design."
        ]
    notes = [f"By the between-within rule there are {df} degrees of freedom, {rule}."]
    if not model.is_by_reml:
        notes.append("Maximum likelihood understates the standard errors; fit the model by REML.")
    return df, notes


def _between_within(
    model: FittedModel, subjects: Integers, factors: Sequence[str]
) -> tuple[int, str]:
    """The subjects less the rank of what is constant within them; or else what is left within."""
    design, counts = model.design_matrix, np.bincount(subjects)
    design = design / np.maximum(np.linalg.norm(design, axis=0), np.finfo(float).tiny)
    means = np.column_stack([np.bincount(subjects, column) / counts for column in design.T])
    rank, rank_within = (
        int(np.linalg.matrix_rank(x, tol=_DEPENDENT)) for x in (design, design - means[subjects])
    )
    between = len(counts) - (rank - rank_within)
    within = len(subjects) - len(counts) - rank_within
    levels_met = model.frame[list(factors)].groupby(subjects).nunique()[counts > 1]
    if not len(levels_met) or not ((levels_met > 1).mean() > 0.5).all():
        return between, f"those between the {len(counts)} subjects"
    if model.has_intercepts_only:
        return within, "those within subjects"
    return between, (
        "those between subjects, since there are more random effects than an intercept. That may "
        f"be too few; {option('df')} gives others"
    )


def _text(level: Any) -> str:
    return label(as_cell(level))
