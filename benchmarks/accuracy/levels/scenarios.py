"""What is simulated: the procedures with their options, and the designs with their populations."""

from dataclasses import dataclass
from typing import Any

from cvtables.procedures import PROCEDURES, Procedure

ALPHAS = (0.05, 0.01)
"""The notes have rules only at the first level. At the second, what they miss is just measured."""


@dataclass(frozen=True)
class Variant:
    """A procedure, with some of its options, at a level."""

    name: str
    options: tuple[tuple[str, Any], ...] = ()
    alpha: float = ALPHAS[0]

    @property
    def procedure(self) -> Procedure:
        return PROCEDURES[self.name]

    def __str__(self) -> str:
        options = (name if x is True else f"{name}={x}" for name, x in self.options)
        return " ".join([self.name, *options])


@dataclass(frozen=True)
class Case:
    """Groups as in `simulate`. In blocks, the groups have one value a cell.

    A case that is `against_control` is only for the procedures that take the first group as one.
    """

    sizes: tuple[int, ...]
    distribution: str = "normal"
    shifts: tuple[float, ...] | None = None
    scales: tuple[float, ...] | None = None
    blocked: bool = False
    block_size: int | None = None
    against_control: bool = False

    def __str__(self) -> str:
        design = f"groups of {_listed(self.sizes)}"
        if self.blocked:
            design = f"{len(self.sizes)} groups in {self.sizes[0]} blocks"
        if self.block_size:
            design = f"{len(self.sizes)} groups in blocks of {self.block_size}"
        moved = (("shifts", self.shifts), ("scales", self.scales))
        return "; ".join([self.distribution, design, *(f"{a} {_listed(x)}" for a, x in moved if x)])


def _listed(numbers: tuple[float, ...]) -> str:
    """Such as "6×5, 60×5" for five of each."""
    runs: list[list[float]] = []
    for number in numbers:
        if runs and runs[-1][0] == number:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(
        f"{run[0]:g}×{len(run)}" if len(run) > 2 else ", ".join(f"{x:g}" for x in run)
        for run in runs
    )


def variant(name: str, **options: Any) -> Variant:
    return Variant(name, tuple(options.items()))


VARIANTS = (
    *map(variant, PROCEDURES),
    variant("dunnett", step_down=True),
    variant("dunnett", sides="greater"),
    variant("max-t", contrasts="successive", step_down=True, tolerance=2e-3),
    variant("max-t", contrasts="changepoint", tolerance=2e-3),
    variant("welch", control="1"),
    variant("dunn", control="1", adjust="holm"),
    variant("nemenyi", first_stage=True),
    variant("eisinga", control="1", method="asymptotic"),
    variant("steel-dwass", closure=True),
    variant("steel-dwass", method="range"),
    variant("bws", closure=True),
    variant("tukey", transform="rank"),
    variant("tukey", transform="normal-scores"),
    variant("regwq", transform="rank"),
    variant("conover-iman", adjust="holm"),
    *(
        variant("lsd", adjust=name)
        for name in ("holm", "holm-sidak", "hochberg", "hommel", "shaffer", "bh", "by")
    ),
)

_SHAPES = ("normal", "exponential", "rounded", "1-to-5", "ceiling", "sparse")
_EVEN, _UNEVEN, _MODERATE = (10, 10, 10, 10), (2, 5, 12, 30), (8, 8, 30, 30)
_LAST_DIFFERS = (0, 0, 0, 2)

_GROUPS = (
    # Each shape of data, with all groups equal and with one that differs.
    *(
        Case(sizes, shape, shifts)
        for shape in _SHAPES
        for sizes, shifts in (
            *((_EVEN, None), (_EVEN, _LAST_DIFFERS), (_UNEVEN, None), (_UNEVEN, _LAST_DIFFERS)),
            *((_MODERATE, None), ((3, 3, 3), None), ((6, 6, 6), (0, 0, 3))),
        )
    ),
    # Few groups and many, and sizes at which some approximation is known to be poor.
    *(Case(sizes) for sizes in ((2, 2, 2, 2), (3, 3), (2, 9), (12,) * 3, (17,) * 3, (20,) * 4)),
    Case((6,) * 5 + (60,) * 5),
    Case((5,) * 8, shifts=(0, 0, 5, 5, 10, 10, 15, 15)),
    Case((20, 10, 10, 10), shifts=(0, 3, 0, 0)),
    Case(_EVEN, shifts=(0, 0, 0, 1e-3)),
    Case(_MODERATE, "lognormal"),
    Case((100, 10, 10, 10), "sparse"),
    Case((40, 5, 5, 5), "sparse"),
    Case((4, 30, 30), "sparse"),
    Case((4,) + (20,) * 19, "clipped", against_control=True),
    # Two equal groups, whose joint ranks a third spreads apart.
    Case((10, 10, 40), "sparse", (1.9, 1.9, 0)),
    Case((10, 10, 40), shifts=(0, 0, 0.3), scales=(1, 1, 0.1)),
    # Unequal spreads about one centre.
    Case(_EVEN, scales=(1, 1, 1, 3)),
    Case(_MODERATE, scales=(3, 3, 1, 1)),
    Case(_MODERATE, scales=(2, 2, 1, 1)),
    Case(_MODERATE, scales=(1, 1, 3, 3)),
    Case(_MODERATE, shifts=_LAST_DIFFERS, scales=(3, 1, 1, 3)),
    Case(_UNEVEN, scales=(3, 2, 1, 1)),
    Case((50, 50, 50), scales=(1, 3, 9)),
    Case((20, 20, 40), "1-to-5", scales=(2, 1, 0.7)),
    Case((20, 20, 40), "cauchy", scales=(4, 1, 1)),
    # Skewed groups of unequal spread, whose means alone are equal.
    Case((20, 20, 20), "exponential", (-1, -3, -9), (1, 3, 9)),
    Case(_EVEN, "exponential", (-1, -1, -1, -3), (1, 1, 1, 3)),
)

_BLOCKS = (
    *(
        Case(sizes, shape, shifts, blocked=True)
        for shape in _SHAPES
        for sizes, shifts in ((_EVEN, None), (_EVEN, _LAST_DIFFERS), ((30,) * 3, (0, 0, 0.6)))
    ),
    *(Case(sizes, blocked=True) for sizes in ((2,) * 4, (4,) * 3, (8, 8), (12,) * 6)),
    Case((8,) * 6, shifts=(0, 0, 5, 5, 10, 10), blocked=True),
    Case((15,) * 4, scales=(1, 1, 1, 4), blocked=True),
    Case((20,) * 5, shifts=(0, 0, 0.1, 0.2, 0.3), scales=(1, 1, 0.1, 0.1, 0.1), blocked=True),
    Case((20,) * 3, "exponential", (-1, -1, -4), (1, 1, 4), blocked=True),
    Case((6,) * 4, blocked=True, block_size=3),
    Case((6,) * 4, shifts=_LAST_DIFFERS, blocked=True, block_size=3),
)

SCENARIOS = (*_GROUPS, *_BLOCKS)

ORDINARY = (
    Case((8, 8, 8), shifts=(0, 1, 2)),
    Case((8,) * 6, "rounded"),
    Case((8, 15, 30), shifts=(0, 0, 1)),
    Case((10, 12, 9, 11), "rounded", (0, 0.5, 1, 2)),
    Case((8, 12, 16, 20, 25, 30)),
    Case((20,) * 5, shifts=(0, 0, 0, 1, 1)),
    Case((30,) * 4, "rounded"),
    Case((10,) * 4, shifts=(0, 0, 1, 1), blocked=True),
    Case((25,) * 3, "rounded", blocked=True),
)
"""Three to six roughly normal groups of 8 to 30, on which a note should be rare."""

SHOWN = {
    "normal, 4 groups of 10": Case(_EVEN),
    "normal, groups of 2, 5, 12 and 30": Case(_UNEVEN),
    "normal, five groups of 6 and five of 60": Case((6,) * 5 + (60,) * 5),
    "normal, 3 groups of 50, spreads 1, 3, 9": Case((50, 50, 50), scales=(1, 3, 9)),
    "normal, groups of 8, 8, 30, 30, spreads 3, 3, 1, 1": Case(_MODERATE, scales=(3, 3, 1, 1)),
    "exponential, groups of 8, 8, 30, 30": Case(_MODERATE, "exponential"),
    "1-to-5 answers, 4 groups of 10": Case(_EVEN, "1-to-5"),
    "1-to-5 answers, groups of 20, 20, 40, spreads 2, 1, 0.7": Case(
        (20, 20, 40), "1-to-5", scales=(2, 1, 0.7)
    ),
    "3% ones, groups of 100, 10, 10, 10": Case((100, 10, 10, 10), "sparse"),
}
SHOWN_PROCEDURES = (
    *("tukey", "dunnett-t3", "games-howell", "steel-dwass", "brunner-munzel", "dunn", "median"),
)
"""The rows and the columns of the table in docs/choosing.md."""
