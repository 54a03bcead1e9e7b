"""Summaries that are given as separate lists of means, spreads and sizes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cvtables.errors import DataError
from cvtables.messages import option, shown
from cvtables.samples.cells import as_cell, is_number
from cvtables.samples.columns import Column, ColumnTable, column_of
from cvtables.samples.formats.objects import categories_of, column_from, is_sequence
from cvtables.samples.labels import by_label, keys_of, refuse_repeated_names
from cvtables.samples.layouts import Description, SummaryLayout, read_summaries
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
    labelled = [keys for items in arguments.values() if (keys := keys_of(items)) is not None]
    # Names that are not the labels replace them, in the order of the first that are labelled.
    keys = labelled[0] if labelled and set(labelled[0]) != set(group_names) else list(group_names)
    centres, deviations, counts = (
        replace(_aligned(columns[name], items, keys), row_names=group_names)
        for name, items in arguments.items()
    )
    layout = SummaryLayout((groups,), centres, deviations, counts, _SPREADS[given[0]])
    description = Description(ColumnTable(()), layout, ".", (), name_list("order", order))
    return read_summaries(description, layout)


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
    elif labelled := [items for items in arguments.values() if keys_of(items) is not None]:
        given = keys_of(labelled[0]) or []
        categories, ordered = categories_of(getattr(labelled[0], "index", None))
        categories = categories or {name: name for name in given}
    else:
        given = [str(place + 1) for place in range(count)]
    return replace(column_of("names", given), categories=categories, ordered=ordered)


def _aligned(column: Column, items: Any, keys: list[str]) -> Column:
    """The `column` of these `items`, with one row for each group in the order of the `keys`."""
    name, cells = column.name, column.row_cells()
    if keys_of(items, keys) is not None:
        cells = list(map(as_cell, by_label(name, items, keys)))
    elif name == "sizes" and len(cells) == 1:
        cells *= len(keys)
    if len(cells) != len(keys):
        raise DataError(f"there are {len(keys)} groups, but {option(name)} has {len(cells)}", name)
    return column_of(name, cells)
