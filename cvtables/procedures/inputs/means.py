"""Apply a procedure to means whose standard errors, or whose covariance, the user knows."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cvtables.errors import DataError, InputError
from cvtables.families import parameters
from cvtables.messages import Note, counted, listed, shown
from cvtables.procedures.comparing import compare_groups
from cvtables.procedures.estimates import of_covariance, of_means, require_moderate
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
from cvtables.procedures.options import OPTIONS
from cvtables.procedures.registry import procedure_named
from cvtables.procedures.steps.adjust import AdjustmentName
from cvtables.procedures.steps.arrange import LabelledEstimates
from cvtables.reports.comparison import Comparison
from cvtables.samples import READING_OPTIONS
from cvtables.samples.cells import as_cell, label
from cvtables.samples.formats.objects import (
    is_default_index,
    is_frame,
    is_pandas_series,
    is_sequence,
)
from cvtables.samples.labels import by_label, declared_order, keys_of, labels_on, values_of
from cvtables.samples.means import read_named_means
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
    se : float, sequence, mapping or series
        The standard error of one mean, or one for each. Labels are matched to the means' names.
        All must come from one pooled estimate of variance. For each group's own spread, use
        `compare_summaries`.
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
    chosen = procedure_named(procedure)
    labelled = labelled_means(means, se, df, options_among(arguments, READING_OPTIONS))
    return compare_groups(chosen, labelled, options_among(arguments, OPTIONS))


@explaining_mistakes
def compare_estimates(
    estimates: ArrayLike | Mapping[Any, float],
    covariance: ArrayLike,
    df: float = math.inf,
    names: Iterable[Name] | None = None,
    procedure: str = "max-t",
    alpha: float | None = 0.05,
    *,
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
    order : sequence of str, optional
        All the estimates' names, in the order wanted.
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
    chosen, labels = procedure_named(procedure), keys_of(estimates)
    centres = _numbers(estimates if labels is None else values_of(estimates))
    if centres.ndim != 1 or not 2 <= len(centres) <= parameters.MOST_GROUPS:
        raise DataError(f"give 2 to {parameters.MOST_GROUPS:,} estimates, in a list", "estimates")
    if labels is None and names is None and hasattr(estimates, "keys"):
        names = estimates.keys()  # a series is named by its index, even by the default one
    own = _names(labels if names is None else list(names), len(centres))
    if labels is not None and set(labels) == set(own):
        centres, labels = np.array(by_label("estimates", estimates, own), np.float64), list(own)
    matrix = _covariance(covariance, labels or own, must_match=labels is not None)
    found = of_covariance(centres, matrix, parameters.DF.read(df))
    source = f"Read {counted(len(own), 'estimate')} and their covariance: {listed(own)}."
    levels, ordered = declared_order(estimates)
    labelled = LabelledEstimates(own, found, source, order, levels=levels, ordered=ordered)
    return compare_groups(chosen, labelled, options)


def labelled_means(means: Any, se: Any, df: Any, reading: Mapping[str, Any]) -> LabelledEstimates:
    """The arguments of `compare_means` as labelled groups. `reading` holds its reading options."""
    for name, given in (("se", se), ("df", df)):
        if given is None:
            raise InputError(
                f"means need se, their standard error, and its df; {name} is missing", name
            )
    read = read_named_means(means, **{n: reading.get(n) for n in (*MEANS_READER_OPTIONS, "order")})
    names, errors = read.names, _standard_errors(se, read.names, means)
    require_moderate(read.means)
    if max(np.abs(read.means).max(), errors.max()) / _WIDEST_SPREAD > errors.min():
        raise InputError(f"se must be at least {1 / _WIDEST_SPREAD:g} times the largest mean", "se")
    return LabelledEstimates(
        names,
        of_means(read.means, errors, parameters.DF.read(df)),
        f"Read the means of {counted(len(names), 'group')}: {listed(names)}.",
        reading.get("order"),
        notes=tuple(Note("reading", text) for text in read.notes),
        levels=read.levels,
        ordered=read.ordered,
    )


def _standard_errors(se: Any, names: Sequence[str], means: Any) -> Floats:
    if isinstance(se, str):
        given = se.split(",")
    elif is_pandas_series(se) and _goes_by_position(se, names, means):
        given = list(se)
    else:
        given = by_label("se", se, names) if np.iterable(se) else [se]
    if len(given) not in (1, len(names)):
        raise InputError(
            f"se is one number, or one for each of the {len(names)} means; got {len(given)}", "se"
        )
    return np.broadcast_to(np.array([_SE.read(item) for item in given]), len(names))


def _goes_by_position(se: Any, names: Sequence[str], means: Any) -> bool:
    """Whether a series is a column of the frame of means, or has labels where they have none."""
    if is_frame(means):
        return bool(se.index.equals(getattr(means, "index", None)))
    is_unlabelled = is_sequence(means) and keys_of(means) is None
    return is_unlabelled and set(keys_of(se, names) or ()) != set(names)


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


def _covariance(given: Any, labels: Sequence[str], must_match: bool) -> Floats:
    """The checked matrix, in the order of the estimates' `labels`."""
    k = len(labels)
    if is_frame(given):
        given = _in_order(given, labels, must_match)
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


def _in_order(frame: Any, labels: Sequence[str], must_match: bool) -> Any:
    """The rows and columns of a frame that have these `labels`. Either may stand for both.

    Unless it `must_match`, a frame that lacks some of the labels is taken in its own order.
    """
    index, heading = getattr(frame, "index", None), frame.columns
    if frame.shape[0] == frame.shape[1] and is_default_index(heading):
        heading = index
    if index is None or (frame.shape[0] == frame.shape[1] and is_default_index(index)):
        index = heading
    rows, columns = labels_on(index, labels), labels_on(heading, labels)
    if frame.shape[0] == frame.shape[1]:
        rows, columns = rows or columns, columns or rows
    if not rows or not columns:
        return np.asarray(frame)
    if not must_match and not set(labels) <= set(columns):
        labels = columns
    if absent := [name for name in labels if name not in columns or name not in rows]:
        raise DataError(f"covariance has no row and column for {listed(absent)}", "covariance")
    places = [rows.index(x) for x in labels], [columns.index(x) for x in labels]
    return np.asarray(frame)[np.ix_(*places)]
