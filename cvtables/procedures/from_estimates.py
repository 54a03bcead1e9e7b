"""Apply a procedure to means whose standard errors, or whose covariance, the user knows."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cvtables.errors import DataError, InputError
from cvtables.families import parameters
from cvtables.messages import counted, listed, shown
from cvtables.procedures import estimates as estimating
from cvtables.procedures.adjustments import AdjustmentName
from cvtables.procedures.build_result import Origin, build_result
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
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.group_order import origin_of, places_in_order
from cvtables.procedures.moments import require_moderate
from cvtables.procedures.options import OPTIONS, given_options
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.registry import PROCEDURES, procedure_named
from cvtables.reports.comparison import Comparison
from cvtables.samples import read_means
from cvtables.samples.cells import as_cell, label
from cvtables_generators.arrays import Floats

MEANS_READER_OPTIONS = ("value", "group", "sheet", "encoding", "decimal", "header")

_SE = parameters.number(
    "se", "standard error of one mean", "above 0 and finite", lambda se: 0 < se < math.inf, "1"
)
_WIDEST_SPREAD = 1e100  # in standard errors; the F ratio holds its square
_ASYMMETRY = 1e-6  # of a covariance matrix, relative to its variances: it may have been printed


@explaining_mistakes
def compare_means(
    means: Any,
    se: Any = None,
    df: float | str | None = None,
    procedure: str = "tukey",
    alpha: float | None = 0.05,
    *,
    value: str | None = None,
    group: Names | None = None,
    order: Names | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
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
    """Find which of some independent means differ, given their standard error.

    Parameters
    ----------
    means : sequence, mapping, frame, path or file
        The means. A mapping or a table also names them.
    se : float or sequence of float
        The standard error of one mean, or one for each. All must come from one pooled estimate of
        variance. For each group's own spread, use `compare_summaries`.
    df : float
        The degrees of freedom of that estimate.
    procedure : str, default "tukey"
        A procedure for equal variances.
    alpha : float, default 0.05
        The significance level.
    value, group, order, header, sheet, decimal, encoding : optional
        As in `compare`.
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
    Hochberg, Y. and Tamhane, A. C. (1987). Multiple Comparison Procedures. Wiley.

    Examples
    --------
    >>> import cvtables as cv
    >>> result = cv.compare_means([8.29, 8.96, 12.57], se=1.0, df=30, procedure="welsch")
    >>> [pair.significant for pair in result.pairs]
    [False, True, True]
    """
    arguments = dict(locals())
    chosen = procedure_for_estimates(procedure)
    for name in ("se", "df"):
        if arguments[name] is None:
            raise InputError(
                f"means need se, their standard error, and its df; {name} is missing", name
            )
    options = given_options(chosen.name, chosen.options, options_among(arguments, OPTIONS))
    names, values = read_means(means, **{name: arguments[name] for name in MEANS_READER_OPTIONS})
    places = places_in_order(names, order)
    centres, errors = np.array(values)[places], _standard_errors(se, len(names))[places]
    require_moderate(centres)
    if max(np.abs(centres).max(), errors.max()) / _WIDEST_SPREAD > errors.min():
        raise InputError(f"se must be at least {1 / _WIDEST_SPREAD:g} times the largest mean", "se")
    found = estimating.of_means(centres, errors, parameters.DF.read(df))
    names = tuple(names[place] for place in places)
    origin = Origin(names, f"Read the means of {counted(len(names), 'group')}: {listed(names)}.")
    return compare_found(chosen, found, origin, options, ordered=order is not None)


@explaining_mistakes
def compare_estimates(
    estimates: ArrayLike | Mapping[Any, float],
    covariance: ArrayLike,
    df: float = math.inf,
    names: Iterable[Name] | None = None,
    procedure: str = "max-t",
    alpha: float | None = 0.05,
    *,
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
    """Find which of some correlated estimates differ, such as the adjusted means of any model.

    Each comparison's t is its estimate over the standard error that follows from `covariance`.

    Parameters
    ----------
    estimates : sequence, mapping or series
        The estimates, which are taken to be jointly normal. A mapping or a series also names them.
    covariance : array_like or frame
        Their estimated covariance matrix. A frame is matched to named estimates by its labels.
    df : float, default inf
        The degrees of freedom of that estimate; inf for a large-sample one.
    names : sequence of str, optional
        The names of the estimates. By default they are 1, 2, and so on.
    procedure : str, default "max-t"
        A procedure for equal variances. Only max-t and dunnett use the correlations in full.
    alpha : float, default 0.05
        The significance level.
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
    Hothorn, T., Bretz, F. and Westfall, P. (2008). Simultaneous inference in general parametric
    models. Biometrical Journal 50, 346-363.

    Examples
    --------
    >>> import cvtables as cv
    >>> covariance = [[1.0, 0.5, 0.2], [0.5, 1.0, 0.5], [0.2, 0.5, 1.0]]
    >>> result = cv.compare_estimates([0.0, 1.0, 4.0], covariance, 20, names=["a", "b", "c"])
    >>> [(pair.a, pair.b) for pair in result.pairs if pair.significant]
    [('a', 'c'), ('b', 'c')]
    """
    options = options_among(locals(), OPTIONS)
    chosen = procedure_for_estimates(procedure)
    labels = list(estimates.keys()) if hasattr(estimates, "keys") else None
    centres = _numbers([*estimates.values()] if isinstance(estimates, Mapping) else estimates)
    if centres.ndim != 1 or not 2 <= len(centres) <= parameters.MOST_GROUPS:
        raise DataError(f"give 2 to {parameters.MOST_GROUPS:,} estimates, in a list", "estimates")
    matrix = _covariance(covariance, labels, len(centres))
    own = _names(labels if names is None else list(names), len(centres))
    found = estimating.of_covariance(centres, matrix, parameters.DF.read(df))
    origin = Origin(
        own, f"Read {counted(len(own), 'estimate')} and their covariance: {listed(own)}."
    )
    return compare_found(chosen, found, origin, options, ordered=True)


def procedure_for_estimates(name: str) -> Procedure:
    """The procedure of this name, if it can do without the observations."""
    procedure = procedure_named(name)
    if procedure.from_means is None:
        able = ", ".join(name for name, other in PROCEDURES.items() if other.from_means)
        need = "each group's own spread" if procedure.takes_summaries else "the observations"
        raise InputError(f"{procedure.name} needs {need}; means will do for {able}", "procedure")
    return procedure


def compare_found(
    procedure: Procedure,
    found: Estimates,
    origin: Origin,
    options: Mapping[str, Any],
    ordered: bool,
    sizes: ArrayLike | None = None,
) -> Comparison:
    """Apply a procedure to estimates. Without `sizes`, contrasts pool them by their precisions."""
    plan = procedure.plan(origin.names, options, found.precisions if sizes is None else sizes)
    origin = origin_of(origin, procedure, plan, "control" in options, (), ordered)
    return build_result(procedure, plan, found, origin)


def _standard_errors(se: Any, k: int) -> Floats:
    given = se.split(",") if isinstance(se, str) else list(se) if np.iterable(se) else [se]
    if len(given) not in (1, k):
        raise InputError(
            f"se is one number, or one for each of the {k} means; got {len(given)}", "se"
        )
    return np.broadcast_to(np.array([_SE.read(item) for item in given]), k)


def _numbers(given: Any, name: str = "estimates") -> Floats:
    try:
        numbers = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise DataError(f"{name} must hold numbers only; got {shown(given)}", name) from None
    if not (np.abs(numbers) < 1e150).all():
        raise DataError(f"{name} must be finite, and below 1e150 in size", name)
    return numbers


def _names(given: Sequence[Any] | None, k: int) -> tuple[str, ...]:
    names = tuple(label(as_cell(name)) for name in (range(1, k + 1) if given is None else given))
    if len(names) != k or len(set(names)) != k:
        raise DataError(f"the {k} estimates need {k} different names; got {listed(names)}", "names")
    return names


def _covariance(given: Any, labels: list[Any] | None, k: int) -> Floats:
    if labels is not None and hasattr(given, "loc") and list(given.columns) != list(range(k)):
        if absent := [x for x in labels if x not in given.columns or x not in given.index]:
            raise DataError(f"covariance has no row and column for {listed(absent)}", "covariance")
        given = given.loc[labels, labels]
    matrix = _numbers(given, "covariance")
    if matrix.shape != (k, k):
        raise DataError(
            f"covariance must be a {k} by {k} matrix, not of shape {matrix.shape}; for independent "
            "means and their standard errors, use compare_means",
            "covariance",
        )
    largest = np.abs(np.diag(matrix)).max()
    if np.abs(matrix - matrix.T).max() > _ASYMMETRY * largest:
        raise DataError("covariance is not symmetric", "covariance")
    matrix = (matrix + matrix.T) / 2
    if not largest > 0 or np.linalg.eigvalsh(matrix)[0] < -1e-10 * largest:
        raise DataError(
            "covariance is not a covariance matrix: it gives some combination of the estimates a "
            "negative variance, or gives none of them any",
            "covariance",
        )
    return matrix
