"""Apply one procedure to many responses, to each stratum, or to both."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import InputError
from cvtables.messages import Note, listed, option, quoted
from cvtables.procedures.comparing import compare_groups
from cvtables.procedures.each import Refused, Tested, findings_of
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
from cvtables.procedures.inputs.observations import require_taking_blocks
from cvtables.procedures.options import OPTIONS, given_options
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.registry import procedure_named
from cvtables.procedures.steps.adjust import ADJUSTMENTS, AdjustmentName, adjustment_name
from cvtables.progress import watching
from cvtables.reports.comparison import Comparison
from cvtables.reports.comparison_set import ComparisonSet
from cvtables.reports.findings import ErrorRate
from cvtables.samples import READING_OPTIONS
from cvtables.samples.responses import Responses, read_responses
from cvtables_generators.arrays import Integers

_SECONDS = 3e-5  # for a response, if the procedure is a quick one
_RANK_SECONDS = 1e-2  # and otherwise
_UNDEFINED = "the test is undefined, as it is where the values do not vary"
_FROM_THE_STRONGEST: tuple[ErrorRate, ...] = (
    "familywise", "approximate familywise", "weak familywise", "joint coverage", "false discovery",
    "per comparison", "none",
)  # fmt: skip


@explaining_mistakes
def compare_each(
    data: Any,
    procedure: str = "tukey",
    alpha: float | None = 0.05,
    *,
    value: Names | None = None,
    by: Any = None,
    across: AdjustmentName | None = None,
    group: Any = None,
    block: Any = None,
    blocked: bool | None = None,
    unit: Any = None,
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
) -> ComparisonSet:
    """Find which groups differ in each of many responses, in each stratum, or both.

    Each response of each stratum is compared by itself, as `compare` would do it. One that cannot
    be tested is reported with its reason, and does not stop the rest.

    Parameters
    ----------
    data : frame, mapping, path, bytes, file or matrix
        A table, as for `compare`. Or a matrix or a frame with a column for each response, and then
        `group` gives the label of each row, as do `block`, `unit` and `by`.
    procedure : str, default "tukey"
        A key of `PROCEDURES`.
    alpha : float, default 0.05
        The significance level.
    value : str or sequence of str, optional
        The columns of the responses. Their missing values may differ.
    by : str or sequence of str, optional
        The columns whose labels divide the rows into strata.
    across : str, optional
        An adjustment, as in `adjust`, of the overall p-values over all the responses and strata.
        The p-values of the pairs are adjusted only within their own response.
    group, block, blocked, unit, layout, columns, order, drop_incomplete, spread : optional
        How the data are read, as in `compare`.
    header, sheet, decimal, encoding : optional
        Likewise.
    control, pairs, contrast, contrasts, sides, best, adjust, shares, step_down : optional
        The procedure's own options, as in `compare`.
    second_alpha, ratio, tolerance, first_stage, closure, transform : optional
        Likewise.
    method, rule, draws, seed : optional
        Likewise.

    Returns
    -------
    ComparisonSet
        One long table, and any single `Comparison` on request.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and
    powerful approach to multiple testing. Journal of the Royal Statistical Society B 57, 289-300.

    Examples
    --------
    >>> import cvtables as cv
    >>> plants = {
    ...     "line": ["a", "a", "a", "b", "b", "b"],
    ...     "height": [1, 2, 3, 4, 6, 8],
    ...     "mass": [5, 7, 6, 6, 5, 8],
    ... }
    >>> results = cv.compare_each(plants, value=["height", "mass"], group="line")
    >>> round(results["height"].pairs[0].pvalue, 4)
    0.0363
    >>> results.to_pandas()[["response", "significant"]]
      response  significant
    0   height         True
    1     mass        False
    """
    arguments = dict(locals())
    chosen = procedure_named(procedure)
    own = given_options(chosen.name, chosen.options, options_among(arguments, OPTIONS))
    adjustment = _adjustment(across)
    reading = options_among(arguments | {"value": None}, READING_OPTIONS)
    if block is not None or blocked:
        require_taking_blocks(chosen)
    reading["blocked"] = block is not None or bool(blocked) or chosen.needs_blocks
    by_names, found, notes = read_responses(data, value, by, reading)
    strata = dict(found)
    if not strata:
        raise InputError("no row has a stratum", "by")
    names = next(iter(strata.values())).names

    # The comparisons are numbered by response, and then by stratum.
    parts: list[tuple[Integers, Tested | Refused]] = []
    total, done = len(names) * len(strata), 0
    is_quick = "exact" not in chosen.methods and unit is None
    with watching(
        f"Comparing {total:,}", total * (_SECONDS if is_quick else _RANK_SECONDS)
    ) as progress:
        for place, responses in enumerate(strata.values()):
            for part in findings_of(chosen, responses, own):
                parts.append((part.responses * len(strata) + place, part))
                done += len(part.responses)
                progress(done / total)
    parts.sort(key=lambda part: part[0].min())
    tested = [part for _, part in parts if isinstance(part, Tested)]
    if not tested:
        raise next(part.refusal for _, part in parts if isinstance(part, Refused))

    first = tested[0].question
    for part in tested:
        if caution := _caution_on_the_design(part, first):
            part.columns["caution"] = np.full(part.columns["caution"].shape, caution, object)
    numbers, long = _long_table(parts, total)
    labels = {"response": np.array(names, object)[numbers // len(strata)]}
    for name, column in zip(by_names, zip(*strata, strict=True), strict=True):
        if name in long or name == "response":
            raise InputError(
                f"the table has its own column {quoted(name)}; rename that of by", "by"
            )
        labels[name] = np.array(column, object)[numbers % len(strata)]
    if adjustment:
        long = _with_adjusted(chosen, long, numbers, adjustment)
    plan = tested[0].plan
    controls = {chosen.error_control(part.plan, len(part.groups.names))[0] for part in tested}
    return ComparisonSet(
        procedure=chosen.name,
        alpha=plan.alpha,
        title=chosen.heading(plan),
        scale=chosen.scale_for(plan),
        controls=max(controls, key=_FROM_THE_STRONGEST.index),
        across=adjustment,
        across_controls=ADJUSTMENTS[adjustment].controls if adjustment else None,
        responses=tuple(names),
        by=tuple(by_names),
        strata=tuple(strata),
        columns=labels | long,
        notes=_notes(tested, notes),
        compare_one=_OnRequest(chosen.name, list(strata.values()), own),
    )


@dataclass(frozen=True)
class _OnRequest:
    """Makes the whole result of one response in one stratum, by their places."""

    procedure: str
    strata: Sequence[Responses]
    options: Mapping[str, Any]

    def __call__(self, response: int, stratum: int) -> Comparison:
        labelled = self.strata[stratum].read(response)
        return compare_groups(procedure_named(self.procedure), labelled, self.options)


def _adjustment(across: Any) -> str | None:
    if across is None:
        return None
    name = adjustment_name(across)
    if ADJUSTMENTS[name].of_all_pairs:
        raise InputError(
            f"{name} is for the pairs of some groups; across responses use holm", "across"
        )
    return name


def _caution_on_the_design(part: Tested, first: tuple[Any, ...]) -> str | None:
    """That they answer another question than the `first`, or that their rows repeat a unit.

    Either matters more than any caution on the values.
    """
    if part.question != first:
        return (
            f"the groups are {listed(part.groups.names)}, so the control, the trend or a contrast "
            f"is not that of the first result; if only their order differs, give {option('order')}"
        )
    return next((str(note) for note in part.groups.notes if note.kind == "error rate"), None)


def _long_table(
    parts: Sequence[tuple[Integers, Tested | Refused]], total: int
) -> tuple[Integers, dict[str, NDArray[Any]]]:
    """The number of each row's comparison, and the columns. One that was refused has one row."""
    counts = np.ones(total, np.int64)
    tested = [(numbers, part.columns) for numbers, part in parts if isinstance(part, Tested)]
    for numbers, columns in tested:
        counts[numbers] = columns["caution"].shape[1]
    starts, length = counts.cumsum() - counts, int(counts.sum())
    empty = {"f": np.nan, "b": False, "O": None}
    long = {name: np.full(length, empty[x.dtype.kind], x.dtype) for name, x in tested[0][1].items()}
    long["reason"] = np.full(length, None, object)
    for numbers, columns in tested:
        rows = starts[numbers, None] + np.arange(columns["caution"].shape[1])
        for name, column in columns.items():
            long[name][rows] = column
        statistics = columns["statistic" if "statistic" in columns else "overall_statistic"]
        long["reason"][rows[np.isnan(statistics).all(axis=1)]] = _UNDEFINED
    for numbers, part in parts:
        if isinstance(part, Refused):
            long["reason"][starts[numbers]] = str(part.refusal)
    return np.repeat(np.arange(total), counts), long


def _with_adjusted(
    procedure: Procedure, long: dict[str, NDArray[Any]], numbers: Integers, adjustment: str
) -> dict[str, NDArray[Any]]:
    """The columns, with the overall p-values adjusted over the comparisons that have one."""
    if "overall_pvalue" not in long:
        raise InputError(
            f"{procedure.name} has no overall test to adjust across the responses; apply "
            "cvtables.adjust to the column of p-values, or choose a procedure that has one",
            "across",
        )
    each = long["overall_pvalue"][np.flatnonzero(np.diff(numbers, prepend=-1))]
    known = ~np.isnan(each)
    if known.any():
        each[known] = ADJUSTMENTS[adjustment].apply(each[known])
    last = {name: long.pop(name) for name in ("caution", "reason")}
    return long | {"overall_pvalue_adjusted": each[numbers]} | last


def _notes(tested: Sequence[Tested], on_strata: list[str]) -> tuple[Note, ...]:
    """What holds for many of the comparisons: the first one's order and control, and the units."""
    notes = [Note("reading", note) for note in on_strata]
    notes += [Note("order", sentence) for sentence in tested[0].groups.taken]
    warnings = (note for part in tested for note in part.groups.notes)
    notes += [note for note in warnings if note.kind in ("order", "error rate")]
    return tuple(dict.fromkeys(notes))
