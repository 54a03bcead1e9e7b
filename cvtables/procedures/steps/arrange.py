"""Settles the order of the groups and their control, and says which were taken.

The order is the user's, or else that of the source. Where the procedure or its contrasts have an
order and none was given, doses are put in theirs: a control, and then the numbers ascending. The
default control is the first group.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import Note, listed, option, quoted
from cvtables.procedures.batch import Batch
from cvtables.procedures.estimates import Data, Estimates, Moments, require_moderate
from cvtables.procedures.outcome import note_if
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranking import without_noise
from cvtables.procedures.steps.comparisons import group_named
from cvtables.samples import Samples, Summaries
from cvtables.samples.cells import is_number, to_float
from cvtables.samples.detect.names import CONTROLS, has_word
from cvtables.samples.labels import ordered_names
from cvtables.samples.options import name_list
from cvtables_generators.arrays import Floats

_DOSE = re.compile(r"(?P<before>\D*?)(?P<number>(?:(?<!\S)[-−])?[.,]?\d[\d.,]*)(?P<after>\D*)")


@dataclass(frozen=True)
class RatioScale:
    """Differences are logarithms, to this `base`, of the ratio that has this `name`."""

    name: str
    base: float = math.e


@dataclass(frozen=True, eq=False)
class LabelledEstimates:
    """Estimates of the means of named groups, where there are no observations.

    `order` is the user's, as it was given. Contrasts pool the groups by their `counts`, or else by
    their precisions. `reference` is the group that a model takes as its baseline. With
    `approximate`, the degrees of freedom are only a rule of thumb. `ratio` is given on a
    logarithmic scale. The other fields are as in `Samples`.
    """

    names: tuple[str, ...]
    estimates: Estimates
    source: str
    order: Any = None
    counts: Floats | None = None
    notes: tuple[Note, ...] = ()
    levels: tuple[str, ...] = ()
    ordered: bool = False
    reference: str | None = None
    approximate: bool = False
    ratio: RatioScale | None = None


Labelled = Samples | Summaries | LabelledEstimates
"""What every entry point makes of its own arguments."""


@dataclass(frozen=True, eq=False)
class Arranged:
    """The groups in their final order, with the `data` that a procedure works on.

    Contrasts pool the groups by their `weights`. `source` says what was read, and ends with the
    sentences that say which control and order were `taken`. The last fields are as in
    `LabelledEstimates` and `Samples`.
    """

    names: tuple[str, ...]
    data: Data
    weights: Floats
    source: str
    notes: tuple[Note, ...]
    taken: tuple[str, ...] = ()
    approximate: bool = False
    ratio: RatioScale | None = None
    variable: str = ""


def arrange(procedure: Procedure, labelled: Labelled, options: Mapping[str, Any]) -> Arranged:
    """Put the groups in order, and in the form that the procedure takes."""
    notes = [note if isinstance(note, Note) else Note("reading", note) for note in labelled.notes]
    if isinstance(labelled, Samples) and procedure.ranks_values(options):
        values, tied = without_noise(labelled.values)
        labelled, notes = replace(labelled, values=values), [*notes, *tied]

    names, sentences, on_order = _order_and_control(procedure, labelled, options)
    place_of = {name: place for place, name in enumerate(labelled.names)}
    data, weights = _in_order(labelled, names, [place_of[name] for name in names])
    if isinstance(data, Batch) and np.ptp(data.values) == 0:
        notes.append(Note("untested", "All the values are equal."))

    source = " ".join(filter(None, [labelled.source, *sentences]))
    groups = Arranged(names, data, weights, source, (*notes, *on_order), tuple(sentences))
    if isinstance(labelled, LabelledEstimates):
        return replace(groups, approximate=labelled.approximate, ratio=labelled.ratio)
    return replace(groups, variable=labelled.variable) if isinstance(labelled, Samples) else groups


def _order_and_control(
    procedure: Procedure, labelled: Labelled, options: Mapping[str, Any]
) -> tuple[tuple[str, ...], list[str], tuple[Note, ...]]:
    """The groups' names in order, the sentences that say what was taken, and any doubts."""
    names, levels, ordered = list(labelled.names), list(labelled.levels), labelled.ordered
    reference = None
    if isinstance(labelled, LabelledEstimates):
        reference = labelled.reference
        if order := name_list("order", labelled.order):
            names = levels = ordered_names(order, names, ())
            ordered, reference = True, None

    # A control that the user or a model has chosen comes first wherever there is an order.
    has_order, has_control = procedure.has_order(options), procedure.has_control(options)
    is_named = has_control and options.get("control") is not None
    chosen = reference if has_control else None
    if is_named:
        chosen = names[group_named(names, options["control"], "control")]
    if has_order:
        if not ordered and (doses := _as_doses(names, chosen)):
            names, levels, ordered = doses, _as_doses(levels, chosen) or levels, True
        elif set(names) <= set(levels):
            names = [name for name in levels if name in names]
    if chosen is not None and (has_order or not is_named):
        names = [chosen, *(name for name in names if name != chosen)]

    sentences: list[str] = []
    notes: tuple[Note, ...] = ()
    if is_named:
        sentences.append(f"The control is {quoted(chosen)}.")
    elif has_control:
        why = "the first group" if chosen is None else "the model's reference level"
        sentences.append(f"The control is {quoted(names[0])}, {why}, since no control was named.")
        notes += _doubts_about_control(names, levels if chosen is None else [])
    if has_order:
        sentences.append(f"The order is {listed(names[1:] if has_control else names)}.")
        text = "No order was given, so the groups are taken in the order of the data."
        notes += note_if(not ordered, "order", text)
    return tuple(names), sentences, notes


def _as_doses(names: Sequence[str], control: str | None) -> list[str]:
    """The names as a control and ascending doses, or none if they are not such.

    Doses are numbers, or names that differ only in a number, such as "5 mg" and "10 mg". One name
    may have no number, if it is the chosen `control` or is plainly called one.
    """
    doses = {name: dose for name in names if (dose := _dose_in(name))}
    others = [name for name in names if name not in doses]
    if len(others) > 1 or any(name != control and not has_word(name, CONTROLS) for name in others):
        return []
    # A dose of 0 is often written without its unit.
    if len({wording for size, wording in doses.values() if size}) > 1:
        return []
    return [*others, *sorted(doses, key=lambda name: (doses[name][0], name))]


def _dose_in(name: str) -> tuple[float, tuple[str, str]] | None:
    """The one number in a name, with the words before and after it."""
    if is_number(name):
        return to_float(name), ("", "")
    match = _DOSE.fullmatch(name)
    if match is None or not is_number(match["number"]):
        return None
    return to_float(match["number"]), (match["before"].strip(), match["after"].strip())


def _in_order(labelled: Labelled, names: tuple[str, ...], places: list[int]) -> tuple[Data, Floats]:
    """The data and the weights of the groups that had these `places`."""
    if isinstance(labelled, Samples):
        require_moderate(labelled.values)
        _refuse_units_as_blocks(labelled)
        batch = Batch.of(replace(labelled, names=names, groups=np.argsort(places)[labelled.groups]))
        return batch, batch.sizes.astype(float)
    if isinstance(labelled, Summaries):
        means, sds, sizes = labelled.means[places], labelled.sds[places], labelled.sizes[places]
        require_moderate(np.append(means, sds))
        return Moments.of_summaries(Summaries(names, means, sds, sizes)), sizes.astype(float)
    estimates = labelled.estimates.reordered(places)
    return estimates, estimates.precisions if labelled.counts is None else labelled.counts[places]


def _doubts_about_control(names: Sequence[str], levels: Sequence[str]) -> tuple[Note, ...]:
    """A note where another group than the first is plainly the control, or is the first level."""
    taken, plain = quoted(names[0]), [name for name in names if has_word(name, CONTROLS)]
    if not plain and _as_doses(names, None):
        plain = [name for name in names if (dose := _dose_in(name)) and dose[0] == 0]
    if plain and names[0] not in plain:
        text = (
            f"The control is {taken}, which comes first, although {quoted(plain[0])} looks like "
            f"one. To compare with that, give {option('control', plain[0])}."
        )
    elif not levels or levels[0] == names[0]:
        return ()
    elif levels[0] not in names:
        text = (
            f"The first group, {quoted(levels[0])}, has no values, so {taken} became the "
            f"control. If that is not meant, check the data or give {option('control')}."
        )
    else:
        text = (
            f"The control is {taken}, which comes first in the data, although the first "
            f"level is {quoted(levels[0])}. To compare with that, give "
            f"{option('control', levels[0])}."
        )
    return (Note("order", text),)


def _refuse_units_as_blocks(samples: Samples) -> None:
    """Subjects that each stay in one group are not blocks, which hold several groups."""
    if samples.blocks is None or not 1 < len(samples.block_names) < len(samples.values):
        return
    group_of_block = np.zeros(len(samples.block_names), np.int64)
    group_of_block[samples.blocks] = samples.groups
    if (group_of_block[samples.blocks] == samples.groups).all():
        raise DataError(
            "each block has values of one group only, so the blocks are the experimental units; "
            f"name their column with {option('unit')} in place of {option('block')}, and use a "
            "procedure for independent groups",
            "block",
        )
