"""Where the order of the groups matters: the default control, and the direction of a trend."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed, option, quoted
from cvtables.procedures.build_result import Origin
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure
from cvtables.samples import Samples, Summaries
from cvtables.samples.options import name_list, split_names


def places_in_order(names: Sequence[str], order: Any) -> list[int]:
    """The place among `names` of each name in the user's `order`, which must have them all."""
    wanted = split_names(name_list("order", order), names.__contains__) or list(names)
    if sorted(wanted) != sorted(names):
        raise DataError(
            f"{option('order')} must name each group once: {listed(names)}; got {listed(wanted)}",
            "order",
        )
    return [names.index(name) for name in wanted]


def in_trend_order(data: Samples | Summaries) -> Samples | Summaries:
    """The groups in the order that their source declares, or else by size if they are numbers."""
    declared = [name for name in data.levels if name in data.names]
    if data.ordered and len(declared) == len(data.names):
        names = declared
    elif (doses := _numbers(data.names)) is not None:
        names = [name for _, name in sorted(zip(doses, data.names, strict=True))]
    else:
        names = declared if len(declared) == len(data.names) else list(data.names)
    places = [data.names.index(name) for name in names]
    if isinstance(data, Samples):
        return replace(data, names=tuple(names), groups=np.argsort(places)[data.groups])
    means, sds, sizes = data.means[places], data.sds[places], data.sizes[places]
    return replace(data, names=tuple(names), means=means, sds=sds, sizes=sizes)


def origin_of(
    read: Origin,
    procedure: Procedure,
    plan: Plan,
    control_named: bool,
    levels: Sequence[str],
    ordered: bool,
) -> Origin:
    """Add which group is the control, and which order is assumed, to what was `read`.

    `levels` are the groups as the source declares them, and `ordered` says that the user chose
    their order.
    """
    names, sentences, notes = read.names, [read.source], list(read.notes)
    if plan.control is not None:
        control = names[plan.control]
        by_default = "" if control_named else ", the first group, since no control was named"
        sentences.append(f"The control is {quoted(control)}{by_default}.")
        if not control_named:
            notes += _doubts_about(control, names, levels)
    if procedure.trend:
        rest = [name for place, name in enumerate(names) if place != plan.control]
        sentences.append(f"The order is {listed(rest)}.")
        if not ordered and _numbers(names) is None:
            notes.append("No order was given, so the groups are taken in the order of the data.")
    return Origin(names, " ".join(filter(None, sentences)), notes)


def _doubts_about(control: str, names: Sequence[str], levels: Sequence[str]) -> list[str]:
    if not levels or levels[0] == control:
        return []
    if levels[0] not in names:
        return [
            f"The first group, {quoted(levels[0])}, has no values, so {quoted(control)} became the "
            f"control. If that is not meant, check the data or give {option('control')}."
        ]
    return [
        f"The control is {quoted(control)}, which comes first in the data, although the first "
        f"level is {quoted(levels[0])}. To compare with that, give {option('control', levels[0])}."
    ]


def _numbers(names: Sequence[str]) -> list[float] | None:
    try:
        numbers = [float(name) for name in names]
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None
