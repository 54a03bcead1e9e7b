"""The populations and the design that trials are drawn from."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.parameters import Parameter
from cvtables.procedures import Procedure
from cvtables.procedures.batch import Batch
from cvtables.procedures.estimates import Moments
from cvtables.samples.labels import by_label, keys_of
from cvtables.simulation.distributions import DISTRIBUTIONS, Distribution
from cvtables_generators.arrays import Floats, Integers

MOST_OBSERVATIONS = 1_000_000
"""In one trial."""

_WIDEST = 1e6  # shifts and scales farther than this from the least scale would round into ties

_DISTRIBUTION = parameters.choice("distribution", "", *DISTRIBUTIONS)
_SHIFT = parameters.number("shifts", "", "finite numbers", lambda x: abs(x) < 1e100, "0")
_SCALE = parameters.number("scales", "", "positive numbers", lambda x: 1e-100 < x < 1e100, "1")
_DF = parameters.number("df", "", "from 1 to 1e6", lambda df: 1 <= df <= 1e6, "2")
_BLOCKS = parameters.integer("blocks", "", 2, MOST_OBSERVATIONS, "10")
_BLOCK_SIZE = parameters.integer("block_size", "", 2, parameters.MOST_GROUPS, "3")


class Population(NamedTuple):
    """What sets one group's distribution apart from the others'."""

    shift: float
    scale: float


@dataclass(frozen=True, eq=False)
class Scenario:
    """Group i is a record of `shifts[i] + scales[i] * X`. `blocks` are as in `Batch`.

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

    @property
    def shape(self) -> Distribution:
        return DISTRIBUTIONS[self.distribution]

    @property
    def degrees(self) -> float:
        """The degrees of freedom, or NaN where the distribution has none."""
        return self.df or math.nan

    @property
    def populations(self) -> list[Population]:
        return list(map(Population, self.shifts.tolist(), self.scales.tolist()))

    def draw(self, rng: np.random.Generator, trials: int) -> Batch:
        values = self.shape.draw(rng, (trials, int(self.sizes.sum())), self.degrees)
        values = values * np.repeat(self.scales, self.sizes) + np.repeat(self.shifts, self.sizes)
        block_names = tuple(map(str, range(1, (self.block_count or 0) + 1)))
        return Batch(self.names, self.sizes, self.shape.recorded(values), self.blocks, block_names)

    def draw_moments(self, rng: np.random.Generator, trials: int) -> Moments:
        """The means and sums of squares of normal groups, which take no longer for a large size."""
        shape = trials, len(self.sizes)
        centres = self.shifts + self.scales * rng.standard_normal(shape) / np.sqrt(self.sizes)
        squares = self.scales**2 * rng.chisquare(self.sizes - 1, shape)
        return Moments(self.names, self.sizes, centres, squares, 0.0, 1.0, np.zeros(shape))

    def quantiles(self, population: Population, count: int) -> Floats:
        """So many equally likely values, which stand for the population."""
        standard = self.shape.quantile((np.arange(count) + 0.5) / count, self.degrees)
        return self.shape.recorded(population.shift + population.scale * standard)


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


def size_step(k: int, blocks: Any, block_size: Any) -> int:
    """The sizes of k groups that fill these blocks evenly are the multiples of this."""
    if block_size is not None:
        return max(math.comb(k - 1, _BLOCK_SIZE.read(block_size) - 1), 1)
    return 1 if blocks is None else int(_BLOCKS.read(blocks))


def _each(parameter: Parameter, given: Any, k: int, default: float) -> Floats:
    if given is None:
        return np.full(k, default)
    items: Iterable[Any]
    if isinstance(given, str):
        items = given.split(",")
    elif keys_of(given) is not None:
        items = by_label(parameter.name, given, [str(group + 1) for group in range(k)])
    else:
        items = given if np.iterable(given) else [given]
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
