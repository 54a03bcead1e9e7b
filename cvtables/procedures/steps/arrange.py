"""Settles the order of the groups, and says which order and which control were taken.

The order is the user's, or else that of the source. A test for a trend takes groups whose names are
numbers by their size, unless an order was given. The default control is the first in that order.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cvtables.messages import listed, option, quoted
from cvtables.procedures.batch import Batch
from cvtables.procedures.estimates import Data, Estimates, Moments, require_moderate
from cvtables.procedures.outcome import note_if
from cvtables.reports.findings import Note
from cvtables.samples import Samples, Summaries
from cvtables.samples.labels import ordered_names
from cvtables.samples.options import name_list
from cvtables_generators.arrays import Floats


@dataclass(frozen=True, eq=False)
class LabelledEstimates:
    """Estimates of the means of named groups, where there are no observations.

    `order` is the user's, as it was given. Contrasts pool the groups by their `counts`, or else by
    their precisions. The other fields are as in `Samples`.
    """

    names: tuple[str, ...]
    estimates: Estimates
    source: str
    order: Any = None
    counts: Floats | None = None
    notes: tuple[Note, ...] = ()
    levels: tuple[str, ...] = ()
    ordered: bool = False


Labelled = Samples | Summaries | LabelledEstimates
"""What every entry point makes of its own arguments."""


@dataclass(frozen=True, eq=False)
class Arranged:
    """The groups in their final order, with the `data` that a procedure works on.

    Contrasts pool the groups by their `weights`. `first_level` is the group that the source puts
    first, if it has an order, even where that group has no values. `order_is_known` is false where
    the groups merely come as they did in the data.
    """

    names: tuple[str, ...]
    data: Data
    weights: Floats
    source: str
    notes: tuple[Note, ...]
    first_level: str | None
    order_is_known: bool


def arrange(labelled: Labelled, for_trend: bool) -> Arranged:
    """Put the groups in order, and in the form that the procedures take."""
    names, levels, ordered = list(labelled.names), list(labelled.levels), labelled.ordered
    if isinstance(labelled, LabelledEstimates) and (order := name_list("order", labelled.order)):
        names = levels = ordered_names(order, names, ())
        ordered = True
    if for_trend:
        if not ordered and _are_numbers(names):
            names = sorted(names, key=lambda name: (float(name), name))
            levels = sorted(levels, key=float) if _are_numbers(levels) else levels
            ordered = True
        elif set(names) <= set(levels):
            names = [name for name in levels if name in names]
    place_of = {name: place for place, name in enumerate(labelled.names)}
    data, weights = _in_order(labelled, tuple(names), [place_of[name] for name in names])
    notes = tuple(
        note if isinstance(note, Note) else Note("reading", note) for note in labelled.notes
    )
    if isinstance(data, Batch) and np.ptp(data.values) == 0:
        notes += (Note("untested", "All the values are equal."),)
    first_level = levels[0] if levels else None
    return Arranged(tuple(names), data, weights, labelled.source, notes, first_level, ordered)


def account_of(
    groups: Arranged, control: int | None, control_named: bool, for_trend: bool
) -> tuple[str, tuple[Note, ...]]:
    """What was read, which group is the `control`, and which order is assumed; with the notes."""
    sentences, notes = [groups.source], groups.notes
    if control is not None and control_named:
        sentences.append(f"The control is {quoted(groups.names[control])}.")
    elif control is not None:
        name = groups.names[control]
        sentences.append(
            f"The control is {quoted(name)}, the first group, since no control was named."
        )
        notes += _doubts_about(name, groups)
    if for_trend:
        rest = [name for place, name in enumerate(groups.names) if place != control]
        sentences.append(f"The order is {listed(rest)}.")
        notes += note_if(
            not groups.order_is_known,
            "order",
            "No order was given, so the groups are taken in the order of the data.",
        )
    return " ".join(filter(None, sentences)), notes


def _in_order(labelled: Labelled, names: tuple[str, ...], places: list[int]) -> tuple[Data, Floats]:
    """The data and the weights of the groups that had these `places`."""
    if isinstance(labelled, Samples):
        require_moderate(labelled.values)
        batch = Batch.of(replace(labelled, names=names, groups=np.argsort(places)[labelled.groups]))
        return batch, batch.sizes.astype(float)
    if isinstance(labelled, Summaries):
        means, sds, sizes = labelled.means[places], labelled.sds[places], labelled.sizes[places]
        require_moderate(np.append(means, sds))
        return Moments.of_summaries(Summaries(names, means, sds, sizes)), sizes.astype(float)
    estimates = labelled.estimates.reordered(places)
    return estimates, estimates.precisions if labelled.counts is None else labelled.counts[places]


def _doubts_about(control: str, groups: Arranged) -> tuple[Note, ...]:
    """A note where the default control is not the first level of its source."""
    first = groups.first_level
    if first is None or first == control:
        return ()
    if first not in groups.names:
        text = (
            f"The first group, {quoted(first)}, has no values, so {quoted(control)} became the "
            f"control. If that is not meant, check the data or give {option('control')}."
        )
    else:
        text = (
            f"The control is {quoted(control)}, which comes first in the data, although the first "
            f"level is {quoted(first)}. To compare with that, give {option('control', first)}."
        )
    return (Note("order", text),)


def _are_numbers(names: Sequence[str]) -> bool:
    try:
        return all(math.isfinite(float(name)) for name in names)
    except ValueError:
        return False
