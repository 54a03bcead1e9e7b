"""What must hold in a continuous family's file. Each function yields the faults it finds."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cvtables.families.continuous.quantiles import Quantiles
from cvtables.store.format import Contents

_ROUNDING = 1e-11  # neighbours that are equal in truth may be out of order by this much


def disorder(quantiles: Quantiles, contents: Contents) -> Iterator[str]:
    arrays = contents.arrays
    names = quantiles.names
    values = arrays["value"]
    exists = np.ones(values.shape, dtype=bool)
    if bound := quantiles.bounding_axis:
        exists &= (arrays[quantiles.last_axis] <= arrays[bound][:, None])[..., None]
    if not np.array_equal(np.isfinite(values) & (values > 0), exists):
        yield "a value is missing, or not positive"
    if quantiles.running_maximum:
        maxima = np.maximum.accumulate(arrays["unordered"], axis=-2)
        if not np.array_equal(values, maxima, equal_nan=True):
            yield "the values are not the running maximum of their terms"
    # Alpha is stored descending, so the values rise along every axis but df.
    for axis, name in enumerate(names if quantiles.falls_with_df else names[:-1]):
        steps = np.diff(np.log(np.abs(values) + 1e-300), axis=axis) * (-1 if name == "df" else 1)
        for place in np.argwhere(steps < -_ROUNDING)[:1]:
            yield f"the values are not monotone in {name} at {_cell(contents, names, place)}"


def disagreements(
    quantiles: Quantiles, contents: Contents, samples: int, generator: "np.random.Generator"
) -> Iterator[str]:
    """Every term against its own tail probability, and some against the family's reference."""
    arrays, reference = contents.arrays, quantiles.reference
    names = quantiles.names
    terms, df = arrays.get("unordered", arrays["value"]), arrays["df"]
    tolerance = float(contents.attributes["relative_error"])
    runs = np.argwhere(np.isfinite(terms[..., 0]))

    def arguments(place: Any) -> list[Any]:
        return [arrays[name][index].item() for name, index in zip(names, place, strict=False)]

    if reference.cuts_off is not None:
        for run in runs:
            right = reference.cuts_off(terms[tuple(run)], tolerance, *arguments(run), df)
            if not right.all():
                wrong = [*run, np.argmin(right)]
                yield f"the value at {_cell(contents, names, wrong)} has another level"
                break
    rows = np.flatnonzero((df <= reference.most_df) | np.isinf(df))
    for run in generator.choice(runs, samples if len(rows) else 0):
        place = (*run, generator.choice(rows))
        off = reference.error(float(terms[place]), *arguments(place))
        if not off <= tolerance:
            where = _cell(contents, names, place)
            yield f"the value at {where} is {off:.1e} from that by {reference.name}"


def _cell(contents: Contents, names: tuple[str, ...], place: Any) -> str:
    return ", ".join(f"{n} = {contents.arrays[n][p]:g}" for n, p in zip(names, place, strict=True))
