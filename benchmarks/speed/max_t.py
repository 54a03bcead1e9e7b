"""The largest t beside mvtnorm's `qmvt`, on designs that have no known distribution.

Each of our times is for a design that the process has not met. Both sides' errors are measured
against our own value at a third of the tolerance, by the integration that
`benchmarks.accuracy.max_t` audits.
"""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import Row, best_time, run_r
from cvtables_generators.arrays import Floats
from cvtables_generators.normal import max_t
from cvtables_generators.normal.max_t import contrasts

ALPHA, DF = 0.05, 20
_DESIGNS = 3
_STATISTICS = 100_000


def measure() -> Iterator[Row]:
    random = np.random.default_rng(1)

    def design(name: str, k: int) -> Floats:
        sizes = random.integers(4, 31, k)
        return contrasts.contrast_correlation(contrasts.named_contrasts(name, sizes), sizes)

    for name, k, target, tolerance in (
        ("all-pairs", 5, 50, None),
        ("successive", 11, 50, None),
        ("all-pairs", 10, 10, None),
        # Strongly correlated contrasts are the slowest kind. By default we are about a hundred
        # times as accurate as the peer there, so the target is held at a tolerance near its error.
        ("changepoint", 46, None, None),
        ("changepoint", 46, 10, 2e-3),
    ):
        _timed(design(name, k), tolerance)  # loads the kernels and the lattice rules
        yield _beside_qmvt(name, [design(name, k) for _ in range(_DESIGNS)], target, tolerance)

    usual, _ = _timed(design("all-pairs", 10), df=30)
    seconds, (value, error) = _timed(design("all-pairs", 10), df=1)
    work, note = (
        "max-t critical value, 45 all-pairs contrasts at df 1",
        f"{value:.1f} ± {error:.0e}",
    )
    yield Row(work, seconds, "the same at df 30", usual, 1 / 20, note=note)

    seconds, (_, error) = _timed(design("all-pairs", 32))
    yield Row("max-t critical value, 496 all-pairs contrasts", seconds, note=f"error {error:.0e}")

    correlation, t = design("all-pairs", 10), random.uniform(0, 6, _STATISTICS)
    start = time.perf_counter()
    max_t.tail(t[:45], correlation, DF, 2)
    yield Row("max-t, the 45 p-values of a new all-pairs design", time.perf_counter() - start)
    seconds = best_time(lambda: max_t.tail(t, correlation, DF, 2)) / _STATISTICS
    yield Row("max-t, each further p-value of that design", seconds)


def _timed(
    correlation: Floats, tolerance: float | None = None, df: float = DF
) -> tuple[float, tuple[float, float]]:
    start = time.perf_counter()
    found = max_t.quantile(ALPHA, correlation, df, 2, tolerance)
    return time.perf_counter() - start, found


def _beside_qmvt(
    name: str, designs: list[Floats], target: float | None, tolerance: float | None
) -> Row:
    seconds, found = zip(*(_timed(each, tolerance) for each in designs), strict=True)
    values, errors = np.array(found).T
    finer = 0.3 * (tolerance or 2e-4)
    close = np.array([max_t.quantile(ALPHA, each, DF, 2, finer)[0] for each in designs])
    note = f"off by up to {np.abs(values - close).max():.0e} (stated {errors.max():.0e})"
    answer = run_r("set.seed(1)\n" + "\n".join(map(_qmvt_program, designs)))
    peer = None
    if answer:
        peer = float(np.median(answer[::2]))
        note += f"; the peer by up to {np.abs(answer[1::2] - close).max():.0e}"
    work = f"max-t critical value, {len(designs[0])} {name} contrasts"
    work += f", tolerance {tolerance}" * (tolerance is not None)
    return Row(work, float(np.median(seconds)), "R qmvt", peer, target, note=note)


def _qmvt_program(correlation: Floats) -> str:
    entries = ",\n".join(map(repr, correlation.ravel().tolist()))
    return f"""
        corr <- matrix(c({entries}), {len(correlation)}); invisible(loadNamespace("mvtnorm"))
        time <- system.time(q <- mvtnorm::qmvt({1 - ALPHA}, tail="both.tails", df={DF}, corr=corr))
        cat(time[["elapsed"]], format(q$quantile, digits = 12), "")"""
