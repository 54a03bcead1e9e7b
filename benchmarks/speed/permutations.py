"""Permutations of ranks: the rate against R's kSamples, and how time and memory scale."""

import functools
import tracemalloc
from collections.abc import Iterator

from benchmarks.measuring import Row, best_time, best_times, run_r
from cvtables_generators.ranks.designs import Blocks, Design, Groups
from cvtables_generators.ranks.permutation import draw

_DESIGN = Groups((10,) * 5)
_DRAWS = 2_000_000
_TARGETS = {"h": 5, "c2": 5, "c3": 5, "w": 2, "b": 2}
_TWO_THREADS = 1.7
# Ten times the work may take a quarter more than ten times as long.
_IN_PROPORTION = 0.8
# W has a quicker kernel up to 255 observations, so across that step it may take a half more.
_ACROSS_KERNELS = 0.65
_KSAMPLES = f"""
suppressMessages(library(kSamples))
groups <- split(1:50, rep(1:5, 10))
simulate <- function() qn.test(groups, test = "KW", method = "simulated", Nsim = {_DRAWS})
cat(min(replicate(3, system.time(simulate())[["elapsed"]])))
"""
_OTHERS: list[tuple[str, tuple[str, ...], Design]] = [
    ("10 groups of 20", ("h", "c2", "c3"), Groups((20,) * 10)),
    ("10 groups of 20", ("w",), Groups((20,) * 10)),
    ("10 groups of 20", ("b",), Groups((20,) * 10)),
    ("5 groups of 2,000 1-to-5 answers", ("b",), Groups((2000,) * 5, (2000,) * 5)),
    ("10 treatments in 30 blocks", ("friedman", "friedman-range"), Blocks(10, 30)),
]


def measure() -> Iterator[Row]:
    peer = run_r(_KSAMPLES)
    for statistic, target in _TARGETS.items():
        seconds = _time((statistic,), _DESIGN, _DRAWS)
        work = f"{_DRAWS:,} permutations of 5 groups of 10: {statistic}"
        theirs = peer[0] if peer else None
        yield Row(work, seconds, "kSamples qn.test", theirs, target, note=_rate(_DRAWS, seconds))
    for statistic in "h", "w", "b":
        yield from _scaling(statistic)
    for name, statistics, design in _OTHERS:
        seconds = _time(statistics, design, _DRAWS // 4)
        work = f"{_DRAWS // 4:,} permutations of {name}: {', '.join(statistics)}"
        yield Row(work, seconds, note=_rate(_DRAWS // 4, seconds))


def _scaling(statistic: str) -> Iterator[Row]:
    few, many = _DRAWS // 2, 5 * _DRAWS
    longer = Groups((100,) * 5)
    runs = ((_DESIGN, few, 1), (_DESIGN, many, 1), (_DESIGN, many, 2), (longer, few, 1))
    base, alone, together, long = best_times(
        *(
            functools.partial(draw, (statistic,), design, 1, 0, draws, threads)
            for design, draws, threads in runs
        ),
        repeats=6,
    )
    work = f"{many:,} permutations on two threads: {statistic}"
    yield Row(work, together, "one thread", alone, _TWO_THREADS)
    peak = _megabytes(statistic, _DESIGN, few)
    for what, seconds, design, draws in (
        ("draws", alone, _DESIGN, many),
        ("observations", long, longer, few),
    ):
        note = f"{_megabytes(statistic, design, draws):.0f} MB against {peak:.0f} MB"
        work = f"permutations, ten times the {what}: {statistic}"
        target = _ACROSS_KERNELS if (statistic, design) == ("w", longer) else _IN_PROPORTION
        yield Row(work, seconds, "ten runs of a tenth", 10 * base, target, note=note)


def _time(statistics: tuple[str, ...], design: Design, draws: int) -> float:
    return best_time(lambda: draw(statistics, design, 1, 0, draws))


def _megabytes(statistic: str, design: Design, draws: int) -> float:
    tracemalloc.start()
    try:
        draw((statistic,), design, 1, 0, draws)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _rate(draws: int, seconds: float) -> str:
    return f"{draws / seconds / 1e6:.1f} million a second"
