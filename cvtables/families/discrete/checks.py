"""What must hold in a rank family's file. Each function yields the faults it finds."""

from collections.abc import Iterator

import numpy as np

from cvtables.families.discrete.designs import DesignKind, RankDesign
from cvtables.families.discrete.file import RankFile
from cvtables.families.discrete.readings import Reading
from cvtables.store.format import Contents
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import TAIL_ROUNDING
from cvtables_generators.ranks.statistic import RankStatistic

_MOST_ENUMERATED = 50_000
_SHUFFLED_RANKS = 5_000_000  # ranks in all of one design's shuffles
_FALSE_ALARM = 1e-9
_ROUNDING = 1e-9


def disorder(contents: Contents) -> Iterator[str]:
    alphas = contents.arrays["alpha"] * (1 + TAIL_ROUNDING)
    for method in ("exact", "permutation"):
        if f"{method}/design" not in contents.arrays:
            continue
        designs, values, sizes = (
            contents.arrays[f"{method}/{name}"] for name in ("design", "value", "size")
        )
        faults = {
            "a size is on the wrong side of alpha": ~(
                (sizes[..., 0] <= alphas) & (sizes[..., 1] > alphas)
            ),
            "the values are not monotone in alpha": ~(values[:, 1:, 0] >= values[:, :-1, 0]),
            "neighbouring values are out of order": (values[..., 1:] >= values[..., :-1])
            | (sizes[..., 1:] < sizes[..., :-1]),
            "a value of inf has a size": np.isinf(values) & (sizes != 0),
        }
        for fault, where in faults.items():
            for place in np.argwhere(where)[:1]:
                design = ",".join(map(str, np.trim_zeros(designs[place[0]])))
                yield f"{fault} for the design {design}"


def disagreements(
    statistic: RankStatistic,
    kind: DesignKind,
    contents: Contents,
    samples: int,
    generator: np.random.Generator,
) -> Iterator[str]:
    """Small designs against every arrangement, and others against plain shuffles."""
    file = RankFile(contents)
    strata: dict[str, list[tuple[RankDesign, Reading]]] = {}
    for row in file.rows():
        design, reading = kind.of_row(row), file.reading(row)
        assert reading is not None
        small = reading.draws is None and _is_small(kind, design)
        strata.setdefault("small" if small else reading.method, []).append((design, reading))
    for stratum, members in strata.items():
        whole = stratum == "small"
        for place in generator.permutation(len(members))[: samples * (5 if whole else 1)]:
            design, reading = members[place]
            if whole:
                ranks = kind.every_arrangement(design)
            else:
                count = max(100, _SHUFFLED_RANKS // design.observations)
                ranks = kind.random_arrangements(design, count, generator)
            if not _agrees(reading, np.sort(statistic.definition(design, ranks)), whole):
                yield f"the sizes for {design} differ from those found by brute force"


def _is_small(kind: DesignKind, design: RankDesign) -> bool:
    return design.observations <= 30 and kind.arrangement_count(design) <= _MOST_ENUMERATED


def _agrees(reading: Reading, observed: Floats, whole: bool) -> bool:
    """Whether the sizes fit the sorted statistics of all arrangements (`whole`), or of some."""
    values, sizes = reading.brackets[~np.isnan(reading.brackets[..., 0])].T

    def share_from(limits: Floats) -> Floats:
        return np.asarray(1 - np.searchsorted(observed, limits) / len(observed))

    tails = share_from(values - _ROUNDING)
    if whole:
        attained = (share_from(values + _ROUNDING) < tails) | np.isinf(values)
        return bool(np.allclose(tails, sizes, rtol=0, atol=1e-12) and attained.all())
    from cvtables_generators.ranks.intervals import clopper_pearson

    found = clopper_pearson(tails, len(observed), _FALSE_ALARM)
    claimed = np.stack([sizes, sizes], axis=-1)
    if reading.draws is not None:
        claimed = clopper_pearson(sizes, reading.draws, _FALSE_ALARM)
    return bool(np.all((found[:, 0] <= claimed[:, 1]) & (claimed[:, 0] <= found[:, 1])))
