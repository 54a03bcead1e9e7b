"""Summaries that are given as separate lists of means, spreads and sizes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cvtables.errors import DataError
from cvtables.messages import listed, option, shown
from cvtables.samples.cells import as_cell, is_number, label
from cvtables.samples.columns import Column, ColumnTable, column_of
from cvtables.samples.formats.frames import (
    categories_of,
    column_from,
    is_pandas_series,
    is_sequence,
    name_of,
)
from cvtables.samples.layouts.descriptions import Description, SummaryLayout
from cvtables.samples.layouts.labels import refuse_repeated_names
from cvtables.samples.layouts.summaries import read_summaries
from cvtables.samples.limits import check_groups
from cvtables.samples.observations import Summaries
from cvtables.samples.options import Names, name_list, split_names

_SPREADS = {"sds": "sd", "variances": "variance", "ses": "se"}


def summaries_of(
    *,
    means: Any,
    sizes: Any,
    sds: Any = None,
    variances: Any = None,
    ses: Any = None,
    names: Names | None = None,
    order: Names | None = None,
) -> Summaries:
    """Check the means, spreads and sizes of groups, and put them together.

    Each may be a list, an array, a mapping from the groups' names or a series. Mappings and pandas
    series are matched by their labels, and all others by position.

    Parameters
    ----------
    means : sequence or mapping of float
        The mean of each group.
    sizes : int, or sequence or mapping of int
        The number of observations in each group. One number serves for all.
    sds, variances, ses : sequence or mapping of float
        Give just one: the standard deviations or variances, with the divisor n - 1, or the
        standard errors of the means. A group of one observation may have None.
    names : sequence of str, optional
        The names of the groups. By default they are the labels, or else 1, 2, ...
    order : sequence of str, optional
        All the groups, in the order wanted.

    Returns
    -------
    Summaries
        With the spreads as standard deviations.

    Examples
    --------
    >>> from cvtables.samples import summaries_of
    >>> found = summaries_of(means={"a": 4.5, "b": 6.0}, ses={"b": 1.5, "a": 0.5}, sizes=4)
    >>> found.names, found.sds.tolist()
    (('a', 'b'), [1.0, 3.0])
    """
    spreads = {"sds": sds, "variances": variances, "ses": ses}
    given = [name for name, spread in spreads.items() if spread is not None]
    if len(given) != 1:
        choices = f"{option('sds')}, {option('variances')} or {option('ses')}"
        raise DataError(f"give just one of {choices}", given[-1] if given else "sds")
    arguments = {"means": means, given[0]: spreads[given[0]], "sizes": sizes}
    columns = {name: _column(name, items) for name, items in arguments.items()}
    groups = _groups(names, arguments, len(columns["means"]))
    group_names = tuple(map(str, groups.row_cells()))
    refuse_repeated_names(group_names)
    labelled = [keys for items in arguments.values() if (keys := _keys(items)) is not None]
    # Names that are not the labels replace them, in the order of the first that are labelled.
    keys = labelled[0] if labelled and set(labelled[0]) != set(group_names) else list(group_names)
    centres, deviations, counts = (
        replace(_aligned(columns[name], _keys(items), keys, len(groups)), row_names=group_names)
        for name, items in arguments.items()
    )
    layout = SummaryLayout((groups,), centres, deviations, counts, _SPREADS[given[0]])
    description = Description(ColumnTable(()), layout, ".", (), name_list("order", order))
    return read_summaries(description, layout)


def _keys(items: Any) -> list[str] | None:
    """The labels of a mapping or a series. The index that pandas gives by default is none."""
    if is_pandas_series(items):
        index = items.index
        if index.name is None and type(index).__name__ == "RangeIndex":
            return None
    elif not isinstance(items, Mapping):
        return None
    return [label(name_of(key)) for key in items.keys()]  # noqa: SIM118 (a series gives values)


def _column(name: str, items: Any) -> Column:
    if isinstance(items, Mapping):
        items = list(items.values())
    elif isinstance(items, str):
        items = items.split(",")
    elif name == "sizes" and getattr(items, "ndim", None) == 0:
        items = [items.item()]
    elif name == "sizes" and not is_sequence(items) and is_number(as_cell(items)):
        items = [items]
    if not is_sequence(items) or getattr(items, "ndim", 1) != 1:
        raise DataError(f"{option(name)} needs a number for each group; got {shown(items)}", name)
    column = column_from(name, items)
    check_groups(len(column))
    return column


def _groups(names: Names | None, arguments: Mapping[str, Any], count: int) -> Column:
    """The column of names, with the order that a mapping or a Categorical index declares."""
    categories, ordered = categories_of(names)
    if names is not None:
        given = list(name_list("names", names))
        given = given if len(given) == count else split_names(given, lambda _: False)
        if len(given) != count:
            raise DataError(f"there are {len(given)} names but {count} means", "names")
    elif labelled := [items for items in arguments.values() if _keys(items) is not None]:
        given = _keys(labelled[0]) or []
        categories, ordered = categories_of(getattr(labelled[0], "index", None))
        categories = categories or {name: name for name in given}
    else:
        given = [str(place + 1) for place in range(count)]
    return replace(column_of("names", given), categories=categories, ordered=ordered)


def _aligned(column: Column, own: list[str] | None, keys: list[str], count: int) -> Column:
    """The column with one row for each group, in the groups' order."""
    name, cells = column.name, column.row_cells()
    if own is not None:
        refuse_repeated_names(own)
        if set(own) != set(keys):
            message = f"{option(name)} is for {listed(own)}, but the groups are {listed(keys)}"
            raise DataError(message, name)
        by_key = dict(zip(own, cells, strict=True))
        cells = [by_key[key] for key in keys]
    elif name == "sizes" and len(cells) == 1:
        cells *= count
    if len(cells) != count:
        raise DataError(f"there are {count} groups, but {option(name)} has {len(cells)}", name)
    return column_of(name, cells)
