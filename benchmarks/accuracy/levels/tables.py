"""The audit's results as docs/error-rates.csv and docs/choosing.md have them."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from benchmarks.accuracy.levels import claims
from benchmarks.accuracy.levels.scenarios import SHOWN, SHOWN_PROCEDURES, Variant
from benchmarks.accuracy.levels.trials import Rate, Result

_HOLDS = {
    "familywise": "yes",
    "approximate familywise": "nearly",
    "weak familywise": "if no groups differ",
    "joint coverage": "in Hsu's sense",
    "false discovery": "no: the false discovery rate",
    "per comparison": "no",
    "none": "no",
}


def by_procedure(
    results: Sequence[Result],
    at_small_alpha: Sequence[Result],
    alarms: Mapping[Variant, Sequence[float]],
) -> str:
    header = (
        *("procedure", "assumes", "holds the rate", "largest rate", "least coverage"),
        *("fails worst", "unnoted", "ordinary data noted"),
        *("largest rate at .01", "unnoted at .01"),
    )
    rows = []
    for variant, shares in alarms.items():
        small = [result for result in at_small_alpha if str(result.variant) == str(variant)]
        rows.append(
            (
                *_row(variant, [result for result in results if result.variant == variant], shares),
                _with_error(_largest(r.familywise for r in small if claims.is_claimed(r))),
                _with_error(_largest(result.unnoted for result in small)),
            )
        )
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _row(variant: Variant, results: Sequence[Result], alarms: Sequence[float]) -> Sequence[str]:
    inside = [result for result in results if claims.is_claimed(result)]
    controls = max(results, key=lambda result: len(result.case.sizes)).controls
    holds, procedure = _HOLDS[controls], variant.procedure
    if procedure.warning and procedure.safe_groups > 2 and not variant.options:
        holds = f"to {procedure.safe_groups} groups"
    missed = _largest(filter(None, map(claims.missed_intervals, inside)))
    worst = max(filter(claims.needs_note, results), key=lambda r: r.familywise.value, default=None)
    return (
        str(variant),
        claims.assumptions(variant)[0],
        holds,
        _with_error(_largest(result.familywise for result in inside)),
        _with_error(missed and Rate(1 - missed.value, missed.trials)),
        f"{_decimal(worst.familywise.value)}: {worst.case}" if worst else "",
        _with_error(_largest(result.unnoted for result in results)),
        f"{fmean(alarms):.0%}",
    )


def by_scenario(results: Sequence[Result]) -> str:
    """The familywise rates of the usual procedures for all pairs, side by side."""
    rates = {(str(result.variant), result.case): result.familywise.value for result in results}
    rows = (
        (words, *(_decimal(rates[name, case]) for name in SHOWN_PROCEDURES))
        for words, case in SHOWN.items()
    )
    return _markdown(("data", *(f"`{name}`" for name in SHOWN_PROCEDURES)), rows)


def totals(results: Sequence[Result]) -> str:
    variants, cases = {str(r.variant) for r in results}, {r.case for r in results}
    return (
        f"{len(variants)} procedures and variants in {len(cases)} scenarios: {len(results):,} "
        f"rates from {sum(result.trials for result in results):,} trials."
    )


def _largest(rates: Iterable[Rate]) -> Rate | None:
    return max(rates, key=lambda rate: rate.value, default=None)


def _with_error(rate: Rate | None) -> str:
    """Such as ".052 (5)", with the standard error in thousandths."""
    if rate is None:
        return ""
    error = math.sqrt(rate.value * (1 - rate.value) / rate.trials)
    return f"{_decimal(rate.value)} ({1000 * error:.0f})"


def _decimal(rate: float) -> str:
    return f"{rate:.3f}".removeprefix("0")


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
