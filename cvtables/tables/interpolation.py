"""Advice on degrees of freedom that a table lacks, given only where its own values bear it out.

Linear interpolation in 1/df suits q and t. It fails for chi-square, which grows with df, and for
Hartley's ratio, which nears its limit as 1/√df.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

_SYMBOLS = {"df": "df", "df1": "df₁", "df2": "df₂"}
_GOOD_ENOUGH = 0.005  # the relative error of a value that is interpolated from its neighbours


def interpolation_advice(
    axes: Mapping[str, Sequence[Any]], values: Mapping[tuple[Any, ...], float]
) -> Iterator[str]:
    """A sentence for each axis of df along which the rule works. A key holds each axis's value."""
    for place, (name, tabled) in enumerate(axes.items()):
        if name not in _SYMBOLS or math.inf not in tabled:
            continue
        dfs, least, worst = sorted(set(tabled)), None, 0.0
        for low, middle, high in reversed(list(zip(dfs, dfs[1:], dfs[2:], strict=False))):
            error = _largest_error(values, place, low, middle, high)
            if not error <= _GOOD_ENOUGH:
                break
            least, worst = low, max(worst, error)
        if least is not None:
            df, percent = _SYMBOLS[name], max(1, math.ceil(1000 * worst)) / 10
            yield (
                f"From {df} = {least:g} on, interpolate linearly in 1/{df}: that gives each of "
                f"those values from its two neighbours to within {percent:g}%."
            )


def _largest_error(
    values: Mapping[tuple[Any, ...], float], place: int, low: float, middle: float, high: float
) -> float:
    """The largest relative error at the `middle` df, if interpolated between `low` and `high`."""
    share = (1 / low - 1 / middle) / (1 / low - 1 / high)
    errors = [0.0]
    for key, value in values.items():
        if key[place] == middle:
            left, right = (values[*key[:place], df, *key[place + 1 :]] for df in (low, high))
            error = abs(left + share * (right - left) - value) / abs(value) if value else math.inf
            errors.append(math.inf if math.isnan(error) else error)
    return max(errors)
