"""Seeded random permutations of the statistics that treat all groups alike, by their names.

The names are "h", "c2", "c3", "w" and "b" for `Groups`, and "friedman" and "friedman-range" for
`Blocks`.
"""

import math

from cvtables_generators.ranks.designs import Design
from cvtables_generators.ranks.engines import drawing
from cvtables_generators.ranks.engines.tally import Tally
from cvtables_generators.ranks.statistics import OF_ALL_GROUPS, defined_on
from cvtables_generators.work import Cost, Progress, unobserved

__all__ = ["Tally", "cost", "draw", "largest"]


def draw(
    statistics: tuple[str, ...],
    design: Design,
    seed: int,
    start: int,
    stop: int,
    threads: int = 1,
    progress: Progress = unobserved,
) -> dict[str, Tally]:
    """Tally each statistic over the draws `start` to `stop - 1` of the stream of `seed`."""
    engines = [_engine(name, design) for name in statistics]
    tallies = drawing.draw(engines, design, seed, start, stop, threads, progress)
    return dict(zip(statistics, tallies, strict=True))


def cost(statistics: tuple[str, ...], design: Design, draws: int) -> Cost:
    """What `draw` takes on one thread. It is infinite for a statistic that the design lacks."""
    if not set(statistics) <= set(defined_on(design)):
        return Cost(math.inf)
    return drawing.cost([_engine(name, design) for name in statistics], design, draws)


def largest(statistic: str, design: Design) -> float | None:
    """The greatest attainable value, as `draw` gives it up to rounding; None where not known."""
    return _engine(statistic, design).largest(design)


def _engine(name: str, design: Design) -> drawing.SamplingEngine:
    if name not in defined_on(design):
        known = ", ".join(defined_on(design))
        raise ValueError(f"{name!r} is not a statistic of this design; it has {known}")
    return OF_ALL_GROUPS[name].engines.sampling
