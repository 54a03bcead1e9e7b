"""What a computation will cost, and how it reports its progress."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

Progress = Callable[[float], None]
"""Told the fraction done, at least about once a second. It may raise, to stop the work."""


def unobserved(fraction: float) -> None:
    """A `Progress` that ignores every report. It is the default."""


def stages(progress: Progress, shares: Iterable[float]) -> Iterator[Progress]:
    """Divide `progress` among consecutive stages, whose times are in the ratio of `shares`."""
    marks = list(itertools.accumulate(map(float, shares), initial=0.0))
    whole = marks[-1] or 1.0
    return (
        _stage(progress, start / whole, end / whole) for start, end in itertools.pairwise(marks)
    )


def _stage(progress: Progress, start: float, end: float) -> Progress:
    return lambda fraction: progress(float(min(end, start + fraction * (end - start))))


@dataclass(frozen=True)
class Cost:
    """Time on one core, and peak memory, as a function of the problem alone.

    No clock is read, so a choice made on a cost is the same on every machine. A problem that an
    engine cannot do at all costs infinite seconds.
    """

    seconds: float
    bytes: float = 0.0


IMPOSSIBLE = Cost(math.inf, math.inf)
