"""The designs that are given either as k equal groups, or by their sizes."""

from collections.abc import Callable

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.parameters import Arguments, Parameter
from cvtables.messages import option

STORED_GROUPS = (*range(2, 51), 60, 70, 80, 90, 100)
STORED_GROUPS_IN_WORDS = "every k from 2 to 50, and 60 to 100 in tens"


def k_or_sizes(k_words: str, sizes_words: str) -> tuple[Parameter, Parameter]:
    """The two parameters, with these descriptions. Neither is required by itself."""
    k = parameters.integer("k", k_words, 2, parameters.MOST_GROUPS, "4", None)
    return k, parameters.sizes(f"{sizes_words}, in place of k", None)


def one_of_them(family: str, k: Parameter, sizes: Parameter) -> Callable[[Arguments], None]:
    """Refuses a cell that has neither k nor sizes, or both where they disagree."""

    def relate(cell: Arguments) -> None:
        if cell["k"] is None and cell["sizes"] is None:
            raise InputError(
                f"{family} needs {option('k')}, the {k.description}; or {option('sizes')}, the "
                f"{sizes.description}",
                "k",
            )
        if cell["k"] is not None and cell["sizes"] and cell["k"] != len(cell["sizes"]):
            raise InputError(
                f"k is {cell['k']}, but there are {len(cell['sizes'])} sizes; give one of them", "k"
            )

    return relate


def sizes_of(cell: Arguments) -> tuple[int, ...]:
    """The group sizes of a cell. Only their ratios matter, so equal ones are all 1."""
    sizes = cell.get("sizes") or (1,) * cell["k"]
    return tuple(sizes) if len(set(sizes)) > 1 else (1,) * len(sizes)
