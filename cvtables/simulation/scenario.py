"""The populations and the design that trials are drawn from."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.parameters import Parameter
from cvtables.procedures import Procedure
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.plan import Plan
from cvtables.simulation.distributions import DISTRIBUTIONS
from cvtables_generators.arrays import Floats, Integers

MOST_OBSERVATIONS = 1_000_000
"""In one trial."""

_WIDEST = 1e6  # shifts and scales farther than this from the least scale would round into ties
_EQUAL = 1e-12

_DISTRIBUTION = parameters.choice("distribution", "", *DISTRIBUTIONS)
_SHIFT = parameters.number("shifts", "", "finite numbers", lambda x: abs(x) < 1e100, "0")
_SCALE = parameters.number("scales", "", "positive numbers", lambda x: 1e-100 < x < 1e100, "1")
_DF = parameters.number("df", "", "from 1 to 1e6", lambda df: 1 <= df <= 1e6, "2")
_BLOCKS = parameters.integer("blocks", "", 2, MOST_OBSERVATIONS, "10")
_BLOCK_SIZE = parameters.integer("block_size", "", 2, parameters.MOST_GROUPS, "3")


@dataclass(frozen=True, eq=False)
class Scenario:
    """Group i is `shifts[i] + scales[i] * X`. `blocks` are as in `Batch`.

    Blocks add no effects of their own, since no procedure for blocks could see them.
    """

    sizes: Integers
    shifts: Floats
    scales: Floats
    distribution: str
    df: float | None
    blocks: Integers | None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(str(group + 1) for group in range(len(self.sizes)))

    @property
    def block_count(self) -> int | None:
        return None if self.blocks is None else int(self.blocks.max()) + 1

    def draw(self, rng: np.random.Generator, trials: int) -> Batch:
        shape = trials, int(self.sizes.sum())
        values = DISTRIBUTIONS[self.distribution].draw(rng, shape, self.df or math.nan)
        values = values * np.repeat(self.scales, self.sizes) + np.repeat(self.shifts, self.sizes)
        block_names = tuple(map(str, range(1, (self.block_count or 0) + 1)))
        return Batch(self.names, self.sizes, values, self.blocks, block_names)

    def true_nulls(self, plan: Plan) -> Bools:
        """Which comparisons find no difference in location, or none in the direction tested."""
        shifts = _exactly(plan, self.shifts)
        moved = np.zeros(len(shifts))
        if not DISTRIBUTIONS[self.distribution].symmetric:
            moved = _exactly(plan, self.scales) * (-1 if "mirrored" in self.distribution else 1)
        if not plan.direction:
            return np.asarray((shifts == 0) & (moved == 0))
        if (shifts * moved < 0).any():
            raise InputError("one-sided tests need shifts and scales that pull one way", "scales")
        return np.asarray(plan.direction * (shifts + moved) <= 0)


def make_scenario(
    procedure: Procedure,
    sizes: Any,
    shifts: Any,
    scales: Any,
    distribution: Any,
    df: Any,
    blocks: Any,
    block_size: Any,
) -> Scenario:
    """Check the arguments of `simulate`, any of which may be text."""
    counts = np.array(parameters.sizes().read(sizes))
    if counts.sum() > MOST_OBSERVATIONS:
        raise InputError(f"a trial has at most {MOST_OBSERVATIONS:,} observations", "sizes")
    name = _DISTRIBUTION.read(distribution)
    if df is not None and name != "chi-square":
        raise InputError(f"df is for the chi-square distribution, not the {name}", "df")
    moved, scaled = _each(_SHIFT, shifts, len(counts), 0.0), _each(_SCALE, scales, len(counts), 1.0)
    if max(np.abs(moved).max(), scaled.max()) > _WIDEST * scaled.min():
        raise InputError(
            f"shifts and scales must be within {_WIDEST:g} times the least scale", "shifts"
        )
    degrees = _DF.read(2 if df is None else df) if name == "chi-square" else None
    return Scenario(
        counts, moved, scaled, name, degrees, _blocks(procedure, counts, blocks, block_size)
    )


def _each(parameter: Parameter, given: Any, k: int, default: float) -> Floats:
    if given is None:
        return np.full(k, default)
    items = given.split(",") if isinstance(given, str) else given if np.iterable(given) else [given]
    numbers = [parameter.read(item) for item in itertools.islice(items, k + 1)]
    if len(numbers) != k:
        raise InputError(
            f"{parameter.name} needs one number for each of the {k} groups", parameter.name
        )
    return np.array(numbers)


def _blocks(procedure: Procedure, sizes: Integers, blocks: Any, block_size: Any) -> Integers | None:
    """Complete blocks, or with `block_size` every subset of the groups equally often."""
    if blocks is None and block_size is None and not procedure.needs_blocks:
        return None
    if not procedure.takes_blocks:
        raise InputError(
            f"{procedure.name} is for independent groups, and takes no blocks", "blocks"
        )
    if np.ptp(sizes):
        raise InputError("in blocks, the groups must have equal sizes", "sizes")
    k, n = len(sizes), int(sizes[0])
    if block_size is None:
        count = n if blocks is None else _BLOCKS.read(blocks)
        if n % count:
            raise InputError(f"groups of {n} do not divide evenly among {count} blocks", "blocks")
        return np.tile(np.repeat(np.arange(count), n // count), k)
    width = _BLOCK_SIZE.read(block_size)
    if blocks is not None or width > k:
        raise InputError(f"block_size is at most the {k} groups, and replaces blocks", "block_size")
    if n % math.comb(k - 1, width - 1):
        raise InputError(
            f"for every {width} of {k} groups to share a block, the sizes must be a multiple of "
            f"{math.comb(k - 1, width - 1):.6g}",
            "sizes",
        )
    subsets = list(itertools.combinations(range(k), width)) * (n // math.comb(k - 1, width - 1))
    return np.asarray(np.argsort(np.ravel(subsets), kind="stable") // width)


def _exactly(plan: Plan, centres: Floats) -> Floats:
    """The true value of each comparison, with 0 for what is 0 but for rounding."""
    values = plan.differences(centres)
    return np.where(np.abs(values) <= _EQUAL * np.abs(centres).max(), 0.0, values)
