"""Makes a family of a rank statistic: the store answers first, and then the best engine."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.discrete.designs import DesignKind
from cvtables.families.discrete.generation import Storage
from cvtables.families.discrete.null_distribution import NullDistribution
from cvtables.families.discrete.policy import MethodChoice, Problem
from cvtables.families.discrete.table import RankTable
from cvtables.families.family import Family, each
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue, PValue
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.statistics import RankStatistic

OPTIONS = (
    parameters.choice(
        "rule",
        "conservative: the size is at most alpha; nearest: the size is closest to alpha",
        "conservative",
        "nearest",
    ),
    parameters.choice(
        "method", "how the null distribution is found", "auto", "exact", "permutation", "asymptotic"
    ),
    parameters.integer("draws", "number of permutations", 100, 10**13, "1000000", None),
    parameters.seed("seed of the permutations", None),
)


@dataclass(frozen=True, eq=False)
class RankFamily(Family):
    """A family of a rank statistic. `null_distribution` takes the checked arguments of a design."""

    null_distribution: Callable[[Arguments], NullDistribution] = field(kw_only=True, repr=False)


def rank_family(
    statistic: RankStatistic,
    kind: DesignKind,
    storage: Storage | None,
    *,
    name: str,
    digits: int = 3,
    centre: Callable[[Arguments], float] | None = None,
    **facts: Any,
) -> Family:
    """The family of a `statistic` on a `kind` of design. `facts` are as `Family` takes them."""
    table = RankTable(name, statistic, kind, storage) if storage else None
    answers = _Answers(name, statistic, kind, table, centre)
    return RankFamily(
        name=name,
        level=parameters.ALPHA,
        design=kind.parameters,
        shorthand=kind.shorthand,
        options=OPTIONS,
        layout=dataclasses.replace(kind.layout, digits=digits),
        solve=each(answers.critical),
        tails=answers.tails,
        seconds=answers.seconds,
        memory=answers.memory,
        relate=answers.relate,
        discrete_law=answers.discrete_law,
        null_distribution=answers.null_distribution,
        stored=table,
        centre=centre,
        **facts,
    )


@dataclass(frozen=True, eq=False)
class _Answers:
    """The functions of a rank `Family`."""

    name: str
    statistic: RankStatistic
    kind: DesignKind
    table: RankTable | None
    centre: Callable[[Arguments], float] | None

    def relate(self, cell: Arguments) -> None:
        if not self.statistic.defined_on(self.kind.of_cell(cell, self.statistic)):
            raise InputError(f"{self.name} needs equal sizes; use kruskal-c2 for others", "sizes")
        for name in ("draws", "seed"):
            if cell[name] is not None and cell["method"] in ("exact", "asymptotic"):
                raise InputError(f"{name} is for permutations, not method '{cell['method']}'", name)

    def critical(self, cell: Arguments) -> CriticalValue:
        found = self._stored(cell)
        if found is None:
            found = self.null_distribution(cell).settled_critical(cell["alpha"], cell["rule"])
        if self.centre is None:
            return found
        return dataclasses.replace(found, lower=2 * self.centre(cell) - found.value)

    def tails(self, statistics: Floats, cell: Arguments) -> list[PValue]:
        return self.null_distribution(cell).pvalues(statistics)

    def null_distribution(self, cell: Arguments) -> NullDistribution:
        problem = Problem(self.statistic, self.kind.of_cell(cell, self.statistic))
        return NullDistribution(problem, cell, self.table)

    def seconds(self, cell: Arguments) -> float:
        return 0.0 if self._stored(cell) else max(self._method(cell).cost.seconds, 1e-3)

    def memory(self, cell: Arguments) -> float:
        return 0.0 if self._stored(cell) else self._method(cell).cost.bytes

    def discrete_law(self, cell: Arguments) -> tuple[Law, int | None] | None:
        return self.null_distribution(cell).law()

    def _stored(self, cell: Arguments) -> CriticalValue | None:
        return self.table.find(cell) if self.table and "alpha" in cell else None

    def _method(self, cell: Arguments) -> MethodChoice:
        return self.null_distribution(cell).fullest
