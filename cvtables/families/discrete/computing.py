"""Critical values and p-values of a rank statistic, by the method that suits the design."""

import dataclasses

from cvtables.families.continuous.pvalues import computed_pvalues
from cvtables.families.discrete import laws, readings
from cvtables.families.discrete.methods import (
    MethodChoice,
    Problem,
    choose_method,
    seed_or_default,
)
from cvtables.families.discrete.readings import Reading
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue, PValue
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law


def critical(problem: Problem, cell: Arguments) -> CriticalValue:
    """The critical value, computed now."""
    alpha, chosen = cell["alpha"], _method(problem, cell)
    if chosen.method == "permutation":
        return _simulated_critical(problem, chosen, cell)
    if chosen.method == "exact":
        brackets = laws.exact_law(problem, chosen).brackets([alpha])
        return Reading([alpha], brackets, "computed").critical(alpha, cell["rule"])
    value, error = problem.limit.quantile(problem.design, alpha)
    return CriticalValue(float(value), "asymptotic", "computed", float(error), alpha)


def pvalues(
    problem: Problem, statistics: Floats, cell: Arguments, stored: Reading | None
) -> list[PValue]:
    """The p-values: from what is `stored` of the design where that reaches, or else computed."""
    if stored is None:
        return _computed_pvalues(problem, statistics, cell)
    known = [stored.pvalue(statistic) for statistic in statistics.tolist()]
    others = statistics[[pvalue is None for pvalue in known]]
    computed = _computed_pvalues(problem, others, cell) if len(others) else []
    bounded = map(_bounded, computed, map(stored.tail_bounds, others.tolist()))
    return [pvalue or next(bounded) for pvalue in known]


def whole_law(problem: Problem, cell: Arguments) -> tuple[Law, int | None] | None:
    """The null distribution with the number of draws behind it; None where it is a limit."""
    chosen = _method(problem, cell)
    if chosen.method == "permutation":
        tally = next(laws.tallies(problem, chosen.stages, seed_or_default(cell["seed"])))
        return tally.law(), chosen.stages[0]
    return (laws.exact_law(problem, chosen), None) if chosen.method == "exact" else None


def _method(problem: Problem, cell: Arguments) -> MethodChoice:
    return choose_method(problem, cell["method"], cell["draws"])


def _simulated_critical(problem: Problem, chosen: MethodChoice, cell: Arguments) -> CriticalValue:
    """Draw in stages until the value is settled."""
    alpha, seed = cell["alpha"], seed_or_default(cell["seed"])
    for tally in laws.tallies(problem, chosen.stages, seed):
        result = readings.read_tally(tally, [alpha], seed).critical(alpha, cell["rule"])
        refusal = readings.shortfall(problem, tally, alpha)
        if result.error == 0 and refusal is None:
            break
    if refusal is not None:
        raise refusal
    return result


def _computed_pvalues(problem: Problem, statistics: Floats, cell: Arguments) -> list[PValue]:
    chosen, seed = _method(problem, cell), seed_or_default(cell["seed"])
    if chosen.method == "exact":
        return readings.exact_pvalues(laws.exact_law(problem, chosen), statistics)
    if chosen.method == "permutation":
        # All the draws that an unsettled critical value would take, so that the two agree.
        *_, tally = laws.tallies(problem, chosen.stages, seed)
        return readings.permutation_pvalues(tally, statistics, seed)
    return computed_pvalues("asymptotic", *problem.limit.tail(problem.design, statistics))


def _bounded(pvalue: PValue, bounds: tuple[float, float]) -> PValue:
    """An estimate gives way to the better sizes in the store, so that it agrees with `critical`."""
    value = min(max(pvalue.value, bounds[0]), bounds[1])
    if pvalue.method == "exact" or value == pvalue.value:
        return pvalue
    return dataclasses.replace(pvalue, value=value, error=pvalue.error + abs(value - pvalue.value))
