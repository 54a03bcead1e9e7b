"""The options that say how data are to be read."""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass, replace

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import did_you_mean, interface, option, shown
from cvtables.option import Option
from cvtables.samples.cells import as_cell, label

LAYOUTS = ("long", "wide", "rows", "summary")
SPREADS = ("sd", "se", "variance")
DECIMAL_MARKS = {".": "point", ",": "comma"}

# One name, or several. Numbers may stand for names, as doses do.
Names = str | float | Iterable[str | float]

_DECLARED = (
    Option("value", "the column of values, in a long table", "text", "length"),
    Option("group", "the column of groups; several columns make cells", "list", "treatment"),
    Option("block", "the column of blocks, or of row labels in a wide table", "text", "subject"),
    Option("blocked", "use blocks: a detected column, or the rows of a wide table", "flag"),
    Option(
        "unit",
        "the column of subjects, plots or tanks; each one's rows in a group are averaged",
        "list",
        "subject",
    ),
    Option(
        "layout",
        "one row an observation (long), one column a group (wide), one row a group (rows), or "
        "means with their sizes and spreads (summary)",
        "choice",
        choices=LAYOUTS,
    ),
    Option("columns", "the columns of a wide table that hold the values", "list", "calm,mild"),
    Option("order", "all the groups, in the order wanted", "list", "placebo,low,high"),
    Option("drop_incomplete", "drop the blocks that lack a value for some group", "flag"),
    Option("spread", "what follows the ± in a table of means", "choice", choices=SPREADS),
    Option("header", "whether the first row names the columns", "switch"),
    Option("sheet", "the sheet of a workbook, by name or number", "text", "1"),
    Option("decimal", "the decimal mark", "choice", choices=tuple(DECIMAL_MARKS)),
    Option("encoding", "the encoding of a text file, such as cp1251", "text", "cp1251"),
)
READING_OPTIONS: dict[str, Option] = {declared.name: declared for declared in _DECLARED}
"""Every option of `read_data`, by name."""


@dataclass(frozen=True)
class ReadingOptions:
    """What the user has said about the data. None, or no names, leaves a matter to detection."""

    value: str | None = None
    group: tuple[str, ...] = ()
    block: str | None = None
    blocked: bool = False
    unit: tuple[str, ...] = ()
    layout: str | None = None
    columns: tuple[str, ...] = ()
    order: tuple[str, ...] = ()
    drop_incomplete: bool = False
    spread: str | None = None
    header: bool | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    rows_are_groups: bool = False
    """Whether the options say that each row belongs to a group that it names."""

    @property
    def column_names(self) -> list[str]:
        """The names that the user expects to find in the header."""
        single = [name for name in (self.value, self.block) if name is not None]
        return [*single, *self.group, *self.unit, *self.columns]


def checked_options(**given: object) -> ReadingOptions:
    """The options in one form, whether they came from Python or as text."""
    block = _one_name("block", given.get("block"))
    options = ReadingOptions(
        value=_one_name("value", given.get("value")),
        group=name_list("group", given.get("group")),
        block=block,
        blocked=bool(_truth("blocked", given.get("blocked"))) or block is not None,
        unit=name_list("unit", given.get("unit")),
        layout=_choice("layout", given.get("layout")),
        columns=name_list("columns", given.get("columns")),
        order=name_list("order", given.get("order")),
        drop_incomplete=bool(_truth("drop_incomplete", given.get("drop_incomplete"))),
        spread=_choice("spread", given.get("spread")),
        header=_truth("header", given.get("header")),
        sheet=_one_name("sheet", given.get("sheet")),
        decimal=_decimal_mark(given.get("decimal")),
        encoding=_one_name("encoding", given.get("encoding")),
    )
    _refuse_contradictions(options)
    by_rows = options.layout in ("long", "rows", "summary") or bool(options.group)
    return replace(options, rows_are_groups=by_rows)


def name_list(name: str, given: object) -> tuple[str, ...]:
    """The items of a list option as text. They are split at commas later, by `split_names`."""
    if given is None:
        return ()
    if isinstance(given, Set) and not hasattr(given, "mapping"):  # a dict's keys have an order
        raise DataError(f"{option(name)} takes a list, since a set has no order", "data")
    several = np.iterable(given) and not isinstance(given, str | bytes | Mapping)
    items = given if several and isinstance(given, Iterable) else [given]
    return tuple(label(as_cell(item)) for item in items)


def split_names(items: Iterable[str], is_name: Callable[[str], bool]) -> list[str]:
    """The items, split at their commas unless the whole item is a name."""
    names = []
    for item in items:
        whole = "," not in item or is_name(item)
        names += [item] if whole else [part.strip() for part in item.split(",") if part.strip()]
    return names


def together(**options: object) -> str:
    """Several options as the user would give them in one call, for a message."""
    separator = {"python": ", ", "command line": " ", "http": "&"}[interface()]
    return separator.join(option(name, value) for name, value in options.items())


def _one_name(name: str, given: object) -> str | None:
    if given is None:
        return None
    if isinstance(given, list | Mapping | Set):
        advice = "; for several responses, use compare_each" if name == "value" else ""
        raise DataError(f"{option(name)} takes one name, not {shown(given)}{advice}", "data")
    return label(as_cell(given))


def _truth(name: str, given: object) -> bool | None:
    if given is None:
        return None
    word = str(given).lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise DataError(f"{option(name)} is true or false, not {shown(given)}", "data")
    return word in ("true", "yes", "1")


def _choice(name: str, given: object) -> str | None:
    choices = READING_OPTIONS[name].choices
    if given is None or (isinstance(given, str) and given in choices):
        return given
    listing = f"{', '.join(choices[:-1])} or {choices[-1]}"
    guess = did_you_mean(given, choices)
    raise DataError(f"{option(name)} is {listing}, not {shown(given)}{guess}", "data")


def _decimal_mark(given: object) -> str | None:
    if given is None:
        return None
    for mark, word in DECIMAL_MARKS.items():
        if isinstance(given, str) and given in (mark, word):
            return mark
    raise DataError(f"{option('decimal')} is '.' or ',', not {shown(given)}", "data")


def _refuse_contradictions(options: ReadingOptions) -> None:
    value, group, layout = option("value"), option("group"), option("layout", options.layout)
    if options.layout == "wide" and (options.value is not None or options.group):
        message = f"{value} and {group} are for the long layout, not {layout}"
    elif options.layout == "rows" and options.value is not None:
        message = f"{value} is for the long layout; with {layout}, give {option('columns')}"
    elif options.layout == "rows" and options.block is not None:
        message = f"with {layout} the columns are the blocks, so give {option('blocked', True)}"
    elif options.columns and (options.layout == "long" or options.value is not None):
        message = f"{option('columns')} is for a wide table; a long one takes {value} and {group}"
    elif options.drop_incomplete and not options.blocked:
        message = f"{option('drop_incomplete', True)} needs blocks; give {option('blocked', True)}"
    else:
        return
    raise DataError(message, "data")
