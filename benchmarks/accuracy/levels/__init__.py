"""Every procedure's error rate and interval coverage, by simulation; see docs/error-rates.md.

Set CVTABLES_LEVELS to a folder to keep the trials' results between runs. Empty it, or remove a
procedure's files from it, once that procedure has changed.
"""

import sys

from benchmarks.accuracy.levels import claims, tables
from benchmarks.accuracy.levels.scenarios import ORDINARY, SCENARIOS, VARIANTS
from benchmarks.accuracy.levels.trials import Result, false_alarms


def report() -> bool:
    """Print the tables and any faults, and say whether all the claims held."""
    results: list[Result] = []
    for variant in VARIANTS:
        print(f"Simulating {variant}", file=sys.stderr, flush=True)
        results += filter(None, (claims.settled(variant, case) for case in SCENARIOS))
    alarms = {variant: false_alarms(variant, ORDINARY) for variant in VARIANTS}
    faults = claims.faults(results, alarms)
    print(tables.by_procedure(results, alarms), tables.by_scenario(results), sep="\n\n")
    print(f"\n{tables.totals(results)} Faults: {len(faults)}.", *faults, sep="\n")
    return not faults
