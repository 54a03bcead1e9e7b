"""Exact counts of the rank statistics for two samples, trends and controls, beside their peers."""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

from benchmarks.measuring import Row, best_time, run_r
from cvtables_generators.ranks import jonckheere, mann_whitney, signed_rank, steel
from cvtables_generators.ranks.blocks import page
from cvtables_generators.ranks.designs import Blocks, Groups

R_WILCOX = """
seconds <- system.time(lower <- qwilcox(0.025, 200, 200))
cat(seconds[["elapsed"]], lower)
"""

# It is timed over many calls, since one takes only a few ticks of R's clock.
R_JONCKHEERE = """
suppressMessages(library(kSamples))
sizes <- c({sizes})
seconds <- system.time(for (call in 1:{calls}) density <- djt(0:{pairs}, sizes))
cat(seconds[["elapsed"]] / {calls}, format(sum(density[({value} + 1):({pairs} + 1)]), digits = 17))
"""

# kSamples simulates without a word unless Nsim is at least the number of splits.
R_STEEL = """
suppressMessages(library(kSamples))
samples <- list(c(1:5, 9), c(6:8, 10, 12, 14), c(11, 13, 15:18))
seconds <- system.time(
  result <- Steel.test(samples, method = "exact", alternative = "two-sided", Nsim = 1e8))
stopifnot(result$method == "exact")
cat(seconds[["elapsed"]], format(result$st[c(1, 3)], digits = 17))
"""

AUTO_SECONDS = 4.0
LARGEST = {
    "Mann-Whitney, groups of 500": partial(mann_whitney.law, Groups((500, 500)), 2),
    "signed-rank, n = 1,000": partial(signed_rank.law, Groups((1000,)), 2),
    "Jonckheere, 6 groups of 100": partial(jonckheere.law, Groups((100,) * 6)),
    "Jonckheere, 600 groups of 1": partial(jonckheere.law, Groups((1,) * 600)),
    "Page, 12 treatments in 50 blocks": partial(page.law, Blocks(12, 50)),
    "Steel, a control and 2 treatments of 20": partial(steel.law, Groups((20,) * 3), 2),
    "Steel, a control and 3 treatments of 10": partial(steel.law, Groups((10,) * 4), 2),
    "Steel, a control and 5 treatments of 5": partial(steel.law, Groups((5,) * 6), 2),
}


def measure() -> Iterator[Row]:
    yield _beside_qwilcox()
    yield _beside_djt((20,) * 3, calls=1000)
    yield _beside_djt((30,) * 6, calls=20)  # at 6 groups of 60, djt stops as unstable
    yield _beside_page_trend_test(8, 20)
    yield _beside_steel_test()
    for work, count in LARGEST.items():
        yield Row(f"Exact {work}", best_time(count, repeats=1), limit=AUTO_SECONDS)


def _beside_qwilcox() -> Row:
    def critical() -> float:
        return float(mann_whitney.law(Groups((200, 200)), 2).brackets([0.05])[0, 0, 0])

    seconds, lower = run_r(R_WILCOX) or (None, math.nan)
    # R's quantile is the least value that does not reject.
    note = "the same value" if lower - 1 == 200**2 - critical() else ""
    work = "Exact Mann-Whitney critical value, groups of 200"
    return Row(work, best_time(critical), "R qwilcox", seconds, target=50, note=note)


def _beside_djt(sizes: tuple[int, ...], calls: int) -> Row:
    count = partial(jonckheere.law, Groups(sizes))
    value, size = count().brackets([0.05])[0, 0]
    program = R_JONCKHEERE.format(
        sizes=",".join(map(str, sizes)), calls=calls, pairs=jonckheere.pairs(sizes), value=value
    )
    seconds, tail = run_r(program) or (None, math.nan)
    work = f"Exact Jonckheere, {Groups(sizes)}"
    return Row(work, best_time(count), "R kSamples djt", seconds, note=_agreement(size, tail))


def _beside_page_trend_test(k: int, blocks: int) -> Row:
    """scipy keeps its counts between calls, so only its first is timed."""
    data = np.random.default_rng(1).normal(size=(blocks, k)) + np.arange(k) / 10
    start = time.perf_counter()
    test = stats.page_trend_test(data, method="exact")
    seconds = time.perf_counter() - start
    count = partial(page.law, Blocks(k, blocks))
    tail = np.interp(test.statistic, count().values, count().tails)
    work = f"Exact Page, {k} treatments in {blocks} blocks"
    note = _agreement(tail, test.pvalue)
    return Row(work, best_time(count), "scipy page_trend_test", seconds, note=note)


def _beside_steel_test() -> Row:
    count = partial(steel.law, Groups((6, 6, 6)), 2)
    seconds, z, tail = run_r(R_STEEL) or (None, 0.0, math.nan)
    ours = count().tails[np.searchsorted(count().values, z - 1e-9)]
    work, peer = "Exact Steel, sizes 6,6,6", "R kSamples Steel.test"
    return Row(work, best_time(count), peer, seconds, target=500, note=_agreement(ours, tail))


def _agreement(ours: float, theirs: float) -> str:
    return "" if math.isnan(theirs) else f"tails differ by {abs(theirs / ours - 1):.0e}, relatively"
