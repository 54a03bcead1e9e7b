"""Every procedure's error rate and interval coverage, by simulation; see docs/error-rates.md.

Set CVTABLES_LEVELS to a folder to keep the trials' results between runs. Empty it, or remove a
procedure's files from it, once that procedure has changed.
"""

import sys
from dataclasses import replace

from benchmarks.accuracy.levels import claims, tables
from benchmarks.accuracy.levels.scenarios import ALPHAS, ORDINARY, SCENARIOS, VARIANTS
from benchmarks.accuracy.levels.trials import Result, false_alarms


def report() -> bool:
    """Print the tables and any faults, and say whether all the claims held."""
    results: dict[float, list[Result]] = {alpha: [] for alpha in ALPHAS}
    for alpha, found in results.items():
        for variant in (replace(variant, alpha=alpha) for variant in VARIANTS):
            print(f"Simulating {variant} at {alpha}", file=sys.stderr, flush=True)
            found += filter(None, (claims.settled(variant, case) for case in SCENARIOS))
    usual, small = results.values()
    alarms = {variant: false_alarms(variant, ORDINARY) for variant in VARIANTS}
    faults = [fault for result in usual + small for fault in claims.broken_claims(result)]
    faults += claims.faults_of_notes(usual, alarms)
    print(tables.by_procedure(usual, small, alarms), tables.by_scenario(usual), sep="\n\n")
    print(f"\n{tables.totals(usual + small)} Faults: {len(faults)}.", *faults, sep="\n")
    return not faults
