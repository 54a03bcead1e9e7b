"""The exact null distributions of h, c2 and c3, by the cheaper of two methods of counting."""

from collections import deque

from cvtables_generators.ranks.designs import Groups, Sizes
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.rank_sums import costs, reading, runs
from cvtables_generators.ranks.rank_sums.forms import Form, group_form
from cvtables_generators.ranks.rank_sums.lattice import lattices
from cvtables_generators.ranks.rank_sums.scores import Scores, pooled_scores
from cvtables_generators.ranks.rank_sums.sweeps import sweep, sweep_cost
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages, unobserved

__all__ = ["cost", "law", "sweep", "sweep_cost"]

QUICK = 0.02
"""If the lattice takes at most so many seconds, the cost of a hash table is not even estimated."""


def law(statistic: str, design: Groups, progress: Progress = unobserved) -> Law:
    """The null distribution of `statistic`, given the ties of `design`. Check its `cost` first."""
    if not costs.in_range(design):
        raise costs.too_large(statistic)
    sizes, scores = design.sizes, pooled_scores(design)
    form = group_form(statistic, sizes, scores)
    work, price = _cheaper_work(sizes, scores, form)
    costs.require_countable(statistic, price)
    dealing, closing = stages(progress, costs.COUNTING_AND_READING)
    if isinstance(work, costs.LatticeWork):
        (lattice,) = deque(lattices(sizes, scores, work.cells, dealing), maxlen=1)
        return reading.whole_law(lattice, form, closing)
    *_, states = runs.dealt_states(sizes, scores, work.seconds, dealing)
    return runs.closed_law(states, sizes, scores, form, closing)


def cost(statistic: str, design: Groups) -> Cost:
    """The estimated cost of `law`."""
    if not costs.in_range(design):
        return IMPOSSIBLE
    scores = pooled_scores(design)
    return _cheaper_work(design.sizes, scores, group_form(statistic, design.sizes, scores))[1]


def _cheaper_work(
    sizes: Sizes, scores: Scores, form: Form
) -> tuple[costs.LatticeWork | costs.StateWork, Cost]:
    on_lattice = costs.lattice_work(sizes, scores)
    if not form.fits:
        return on_lattice, IMPOSSIBLE
    price = on_lattice.cost(form.largest_key)
    if price.seconds <= QUICK:
        return on_lattice, price
    hashed = costs.state_work(sizes, scores)
    return (hashed, hashed.cost) if costs.better(hashed.cost, price) else (on_lattice, price)
