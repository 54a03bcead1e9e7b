"""Critical values of a rank statistic, by the method that suits the design."""

from cvtables.families.discrete import laws, readings
from cvtables.families.discrete.methods import (
    MethodChoice,
    Problem,
    choose_method,
    seed_or_default,
)
from cvtables.families.discrete.readings import Reading
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables_generators.ranks.law import Law


def critical(problem: Problem, cell: Arguments) -> CriticalValue:
    """The critical value, computed now."""
    return critical_by(_method(problem, cell), problem, cell)


def critical_by(chosen: MethodChoice, problem: Problem, cell: Arguments) -> CriticalValue:
    """The critical value by a method that has been chosen."""
    alpha = cell["alpha"]
    if chosen.method == "permutation":
        return _simulated_critical(problem, chosen, cell)
    if chosen.method == "exact":
        brackets = laws.exact_law(problem, chosen).brackets([alpha])
        return Reading([alpha], brackets, "computed").critical(alpha, cell["rule"])
    value, error = problem.limit.quantile(problem.design, alpha)
    return CriticalValue(float(value), "asymptotic", "computed", float(error), alpha)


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
