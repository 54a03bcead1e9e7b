"""Apply a procedure to observations in any form that can be read, or to summaries of them."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, cast

from cvtables.errors import DataError, InputError
from cvtables.procedures.comparing import compare_groups, forecast_groups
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
from cvtables.procedures.options import OPTIONS, given_options
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.registry import PROCEDURES, procedure_named
from cvtables.procedures.steps.adjust import AdjustmentName
from cvtables.reports.comparison import Comparison
from cvtables.samples import READING_OPTIONS, Samples, Summaries, read_data, summaries_of

READER_OPTIONS = tuple(READING_OPTIONS)
"""The names of the options that say how data are to be read."""


@explaining_mistakes
def compare(
    data: Any,
    procedure: str = "tukey",
    alpha: float | None = 0.05,
    *,
    value: Name | None = None,
    group: Names | None = None,
    block: Name | None = None,
    blocked: bool | None = None,
    unit: Names | None = None,
    layout: Literal["long", "wide", "rows", "summary"] | None = None,
    columns: Names | None = None,
    order: Names | None = None,
    drop_incomplete: bool | None = None,
    spread: Literal["sd", "se", "variance"] | None = None,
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
    first_stage: bool | None = None,
    closure: bool | None = None,
    transform: Literal["rank", "normal-scores", "rank-within-blocks"] | None = None,
    method: Literal["auto", "exact", "permutation", "asymptotic", "range"] | None = None,
    rule: Literal["conservative", "nearest"] | None = None,
    draws: int | None = None,
    seed: int | None = None,
) -> Comparison:
    """Find which groups differ.

    Each comparison a - b has a statistic, on the scale that the result's `scale` describes, and a
    critical value on the same scale. An option that is None is left out, and one that the
    procedure does not take is refused.

    Parameters
    ----------
    data : frame, mapping, sequence, path, bytes or file
        The observations, or a table of their means, spreads and sizes. A mapping has a list of
        values for each group's name. A `str` is always a path.
    procedure : str, default "tukey"
        A key of `PROCEDURES`. `cvtables.procedures.QUESTIONS` says which answers which question.
    alpha : float, default 0.05
        The significance level.
    value, group, block : str, optional
        The columns of a long table. Several `group` columns make cells, named as "supp:dose".
    blocked : bool, optional
        Use blocks: a detected column, or the rows of a wide table.
    unit : str or sequence of str, optional
        The column that names the experimental unit, such as a subject, plot, tank or litter; or
        several that do so together. A unit's rows within a group are averaged, and the means are
        compared.
    layout : {"long", "wide", "rows", "summary"}, optional
        One row an observation; one column a group; one row a group; or means with their sizes and
        spreads. By default it is detected, and a table that could be read two ways is refused.
    columns : sequence of str, optional
        The columns of a wide table that hold the values.
    order : sequence of str, optional
        All the groups, in the order wanted. A test for a trend takes them in this order.
    drop_incomplete : bool, optional
        Drop the blocks that lack a value for some group.
    spread : {"sd", "se", "variance"}, optional
        What follows the ± in a table of means.
    header, sheet, decimal, encoding : optional
        For a file: whether its first row names the columns, its sheet, its decimal mark and its
        encoding. Each is detected by default.
    control : str, optional
        Compare each group with this one. Procedures that need a control take the first group.
    pairs : str or sequence, optional
        Compare only these pairs, as "A-B,A-C" or [("A", "B"), ("A", "C")].
    contrast : str, mapping or sequence, optional
        One contrast or several, each as a weight for every group or as {"A": 1, "B": -1}.
    contrasts : str or array_like, optional
        For max-t, a matrix, or one of "all-pairs", "control", "successive", "grand-mean",
        "changepoint" and "williams".
    sides : {2, "greater", "less"}, optional
        "greater" (or 1) tests whether a exceeds b, or for a rising trend.
    best : {"largest", "smallest"}, optional
        Which values are the best. For hsu it is the largest by default. In blocks, the best values
        get rank 1 and the best group is shown first; by default, ranks ascend with the values.
    adjust : str, optional
        How the p-values allow for their number, as in `adjust`. Stepwise ones give no intervals.
    shares : sequence of float, optional
        With Bonferroni's bound, each comparison's share of alpha, in proportion.
    step_down : bool, optional
        For dunnett and max-t, test again after each rejection.
    second_alpha : float, optional
        For a procedure in two stages, the level of the second.
    ratio : float, optional
        For waller-duncan, how much worse a type I error is than a type II error; 100 by default.
    tolerance : float, optional
        For max-t, the numerical error that is allowed in the critical value.
    first_stage : bool, optional
        For nemenyi, declare nothing unless the Kruskal-Wallis test rejects.
    closure : bool, optional
        For three groups, follow a rejection with two-sample tests.
    transform : {"rank", "normal-scores", "rank-within-blocks"}, optional
        Before a procedure for means, replace the values by their ranks or normal scores.
    method : {"auto", "exact", "permutation", "asymptotic", "range"}, optional
        How the null distribution of a rank statistic is found.
    rule : {"conservative", "nearest"}, optional
        How a discrete critical value is chosen.
    draws, seed : int, optional
        The number of permutations, and their seed.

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
    >>> result = cv.compare({"a": [1, 2, 3], "b": [2, 3, 5], "c": [7, 8, 10]})
    >>> [(pair.a, pair.b, round(pair.pvalue, 3)) for pair in result.pairs if pair.significant]
    [('a', 'c', 0.003), ('b', 'c', 0.01)]
    """
    arguments = dict(locals())
    chosen = procedure_named(procedure)
    own = given_options(chosen.name, chosen.options, options_among(arguments, OPTIONS))
    labelled = read_for(chosen, data, options_among(arguments, READING_OPTIONS))
    return compare_groups(chosen, labelled, own)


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
    return compare_groups(chosen, summaries, options)


def seconds(samples: Samples | Summaries, procedure: str = "tukey", **options: Any) -> float:
    """About how long `compare` would take on one core, without running it.

    Parameters
    ----------
    samples : Samples or Summaries
        Data that have been read.
    procedure : str, default "tukey"
        A key of `PROCEDURES`.
    **options
        The procedure's options. Bad ones are refused, as by `compare`.

    Returns
    -------
    float
        Seconds. The estimate depends on the data alone, and not on the machine.

    Examples
    --------
    >>> from cvtables.procedures import seconds
    >>> from cvtables.samples import read_data
    >>> seconds(read_data({"a": [1, 2, 3], "b": [4, 6, 8]}), "tukey") < 1
    True
    """
    chosen = procedure_named(procedure)
    own = {name: x for name, x in options.items() if name not in READING_OPTIONS}
    labelled = read_for(chosen, samples, options_among(options, READING_OPTIONS))
    return forecast_groups(chosen, labelled, own)


def read_for(procedure: Procedure, data: Any, reading: Mapping[str, Any]) -> Samples | Summaries:
    """The data as this procedure needs them, with blocks or without, by the `reading` options."""
    if not isinstance(data, Samples | Summaries):
        blocked = "block" in reading or bool(reading.get("blocked"))
        if blocked:
            require_taking_blocks(procedure)
        data = read_data(data, **{**reading, "blocked": blocked or procedure.needs_blocks})
    elif given := [name for name, value in reading.items() if value is not False]:
        raise InputError(f"{given[0]} is for reading data, and these are already read", given[0])
    if isinstance(data, Samples) and data.blocks is not None:
        require_taking_blocks(procedure)
    elif isinstance(data, Samples) and procedure.needs_blocks:
        raise DataError(f"{procedure.name} needs blocks, and these data have none", "block")
    return cast(Samples | Summaries, data)


def require_taking_blocks(procedure: Procedure) -> None:
    if not procedure.takes_blocks:
        able = ", ".join(name for name, other in PROCEDURES.items() if other.needs_blocks)
        raise InputError(
            f"{procedure.name} is for independent groups; with blocks use a procedure for equal "
            f"variances, such as tukey, or {able}",
            "block",
        )
