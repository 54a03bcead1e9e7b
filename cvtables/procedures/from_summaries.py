"""Apply a procedure to each group's mean, spread and size."""

from collections.abc import Iterable
from typing import Any

from cvtables.procedures.adjustments import AdjustmentName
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
from cvtables.procedures.comparing import compare_read
from cvtables.procedures.options import OPTIONS
from cvtables.procedures.registry import procedure_named
from cvtables.reports.comparison import Comparison
from cvtables.samples import summaries_of


@explaining_mistakes
def compare_summaries(
    means: Any,
    sds: Any = None,
    sizes: Any = None,
    names: Iterable[Name] | None = None,
    procedure: str = "tukey",
    alpha: float | None = 0.05,
    *,
    variances: Any = None,
    ses: Any = None,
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
    """Find which groups differ, from their means, spreads and sizes.

    The result is that of `compare` on any observations with these summaries. This serves every
    procedure for means of independent groups, with equal variances or unequal ones.

    Parameters
    ----------
    means : sequence, mapping or series
        The mean of each group. A mapping or a series also names the groups.
    sds : sequence, mapping or series, optional
        The standard deviations, with the divisor n - 1. Give these, `variances` or `ses`.
    sizes : int, sequence, mapping or series
        The numbers of observations. One number serves all groups.
    names : sequence of str, optional
        The names of the groups. By default they are 1, 2, and so on.
    procedure : str, default "tukey"
        A key of `PROCEDURES` whose `takes_summaries` is true.
    alpha : float, default 0.05
        The significance level.
    variances, ses : sequence, mapping or series, optional
        The variances, or the standard errors of the means, in place of `sds`.
    order : sequence of str, optional
        All the groups, in the order wanted.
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
    >>> result = cv.compare_summaries(
    ...     means=[2.0, 6.0], sds=[1.0, 2.0], sizes=3, names=["a", "b"], procedure="games-howell"
    ... )
    >>> round(result.pairs[0].pvalue, 3)
    0.055
    """
    options = options_among(locals(), OPTIONS)
    chosen = procedure_named(procedure)
    summaries = summaries_of(
        means=means, sizes=sizes, sds=sds, variances=variances, ses=ses, names=names, order=order
    )
    return compare_read(chosen, summaries, options)
