"""A result in a few lines of text, with no digit that its error does not support."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from cvtables.results import CriticalValue, PValue

_DIGITS = 9  # significant digits at most; JSON has the rest
_ROUGH = 1e-8  # a larger relative error is printed, and limits the digits of the value
_LEAST_BOUND = 1e-300  # nearer to the least float, a tail has lost its digits
_UNBOUNDED_DECIMALS = 2  # of a simulated value whose interval reaches inf
_SOURCES = {
    "table": "from the table",
    "interpolated": "interpolated in 1/df",
    "computed": "computed",
}


def supported_decimals(error: float, most: int) -> int:
    """The most decimals, up to `most`, whose last unit is at least `error`. Negative for tens."""
    if error == 0:
        return most
    return min(most, math.floor(-math.log10(error))) if math.isfinite(error) else most


def rounded_down(value: float, decimals: int) -> str:
    """An attainable value, rounded down so that a statistic equal to it still rejects."""
    # Twelve digits first, so that 4.56 held as 4.5599999999999996 stays 4.56.
    cut = Decimal(f"{value:.12g}").scaleb(decimals).to_integral_value(ROUND_FLOOR)
    return _trimmed(f"{cut.scaleb(-decimals):f}")


def describe_critical(symbol: str, result: CriticalValue, small_rejects: bool = False) -> list[str]:
    """The lines of a lookup. The first gives the value, and the last how it was obtained."""
    if math.isinf(result.value):
        lines = _unreachable(symbol, result)
    elif result.is_attainable and result.size is not None:
        lines = [
            f"{symbol} = {_critical(result.value, result)}",
            f"size {_size(result.size, result)}{_interval(result)}",
        ]
        if result.below is not None and result.error == 0:
            below = rounded_down(result.below.value, 6)
            lines.append(
                f"the next value below, {below}, has size {_size(result.below.size, result)}"
            )
    else:
        lines = [f"{symbol} = {_critical(result.value, result)}"]
    if small_rejects:
        lines.append("reject when the statistic is at most this")
    if result.lower is not None and math.isfinite(result.lower):
        lower = _critical(result.lower, result)
        lines.append(f"lower value {lower}: the mirror image, which printed tables give")
    return [*lines, _provenance(result)]


def describe_pvalue(result: PValue) -> list[str]:
    """The p-value, or a bound on it where its digits mean nothing, and how it was obtained."""
    simulated = result.draws is not None
    if result.draws is not None and result.value <= 1 / result.draws and result.error > 0:
        line = f"p < {_upper_bound(result.value + result.error)}"
    elif not simulated and result.value <= result.error > 0:  # too small to reach, or to hold
        line = f"p < {_upper_bound(max(result.value + result.error, _LEAST_BOUND))}"
    elif result.method == "bound":
        line = f"p <= {_upper_bound(result.value)}, and at least {result.value - result.error:.1e}"
    elif result.seed is not None:
        line = f"p = {_significant(result.value, result.error / 10)}{_margin(result.error)}"
    else:
        line = f"p = {_significant(result.value, result.error)}"
    return [line, _provenance(result)]


def rounding_note(typed: str, result: PValue) -> list[str]:
    """A warning where the statistic, as it was `typed`, may be an attainable value rounded up.

    A discrete tail jumps at each such value, so rounding up gives too small a p-value.
    """
    below = result.below
    if below is None or "." not in typed or below.size < 1.01 * result.value:
        return []
    statistic = abs(float(typed))
    if not 0 < statistic < math.inf:  # only these can have an exponent of any size
        return []
    half_unit = 10.0 ** int(Decimal(typed).as_tuple().exponent) / 2
    # In the lower tail of a statistic with a `lower` value, `below` is the mirror image's.
    if not 0 <= statistic - below.value <= half_unit:
        return []
    return [
        f"If {typed} is the attainable value {rounded_down(below.value, 9)} rounded up, "
        f"p = {_size(below.size, result)}."
    ]


def _critical(value: float, result: CriticalValue) -> str:
    """The result's upper or lower value, with its error if that is worth showing."""
    if result.is_attainable and result.size is not None:
        return _attainable(value, result.error)
    if result.error > _ROUGH * abs(value):
        return _significant(value, result.error / 10) + _margin(result.error)
    return _significant(value, result.error)


def _unreachable(symbol: str, result: CriticalValue) -> list[str]:
    verdict = "no outcome is rare enough to reject"
    if result.error:
        verdict = "the draws leave open whether any outcome is rare enough to reject"
    lines = [f"{symbol} = inf: {verdict}"]
    if result.below is not None:
        lines.append(
            f"the smallest size that can be reached is {_size(result.below.size, result)}, "
            f"at {symbol} = {rounded_down(result.below.value, 6)}"
        )
    return lines


def _attainable(value: float, error: float) -> str:
    """A discrete critical value as text, with a margin if the draws have not settled it.

    The value then ends at the first digit of its error, and the margin includes what was cut off.
    """
    if error == 0:
        return rounded_down(value, 6)
    if math.isinf(error):
        return f"{rounded_down(value, _UNBOUNDED_DECIMALS)} ± inf"
    decimals = max(0, supported_decimals(error, 5) + 1)
    shown = rounded_down(value, decimals)
    if not value.is_integer():
        shown = f"{Decimal(shown):.{decimals}f}"  # its zeros count
    return shown + _margin(error + value - float(shown))


def _upper_bound(bound: float) -> str:
    """Two digits, rounded up."""
    raised = Context(2, ROUND_CEILING).create_decimal(f"{bound:.12g}")
    return f"{float(raised):.1e}"


def _significant(value: float, error: float) -> str:
    if value == 0 or error == 0:
        return f"{value:.{_DIGITS}g}"
    digits = math.floor(math.log10(abs(value))) + 1 + supported_decimals(error, 400)
    return f"{value:#.{max(1, min(_DIGITS, digits))}g}".rstrip(".").replace(".e", "e")


def _size(size: float, result: CriticalValue | PValue) -> str:
    if result.draws is None:
        return f"{size:.6g}" if result.method == "exact" else f"{size:.2g}"
    return _significant(size, math.sqrt(size * (1 - size) / result.draws))


def _interval(result: CriticalValue) -> str:
    if result.size_interval is None:
        return ""
    return " (99.9% interval {:.4g} to {:.4g})".format(*result.size_interval)


def _margin(error: float) -> str:
    return f" ± {error:.2g}" if 0 < error < math.inf else ""


def _provenance(result: CriticalValue | PValue) -> str:
    line = f"{result.method}, {_SOURCES[result.source]}"
    if result.draws is not None:
        line += f"; {result.draws:,} draws, seed {result.seed}"
        if isinstance(result, CriticalValue):
            line += "; the value is settled" if result.error == 0 else "; the value is not settled"
    elif result.seed is not None:
        line += f"; seed {result.seed}"
    elif (
        result.method not in ("exact", "bound")
        and math.isfinite(result.value)
        and result.value != 0
    ):
        line += f"; numerical error about {result.error:.0e}"
    return line + (", besides the approximation's own" if result.method == "asymptotic" else "")


def _trimmed(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number
