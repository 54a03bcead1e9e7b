"""How a family is shown: the layout of its printed table, and the distribution that is plotted."""

from collections.abc import Mapping
from dataclasses import dataclass

from cvtables.families.parameters import Arguments


@dataclass(frozen=True)
class Layout:
    """How a family is printed: the axis down the `rows`, and the one across the `columns`.

    `defaults` are the usual values of each axis, in the notation of the command line. Any other
    axis with several values makes panels. `digits` are the usual decimals.
    """

    rows: str
    columns: str
    defaults: Mapping[str, str]
    digits: int = 3


@dataclass(frozen=True)
class Underlying:
    """The distribution whose tail a critical value cuts off, where that is another family's.

    Bonferroni's t, for one, is a quantile of Student's t at a share of alpha. A plot draws the
    density of `family` at these `arguments`, on both sides of 0 if it is `mirrored`.
    """

    family: str
    arguments: Arguments
    caption: str
    mirrored: bool = False
