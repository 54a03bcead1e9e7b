"""Page's test for a trend over ordered treatments in complete blocks."""

from typing import Any

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.blocks.block_ranks import block_seconds, complete_ranks
from cvtables.procedures.discrete_decisions import ANY_METHOD
from cvtables.procedures.outcome import Outcome, overall_only
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.trends import trend_test
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats


def _page(batch: Batch, plan: Plan) -> Outcome:
    ranks, k = complete_ranks(batch, repeats=False), batch.k
    ties, null_sum = ranks.design["ties"], ranks.count * (k + 1) / 2

    def directed(sign: int) -> tuple[Floats, dict[str, Any]]:
        design = ranks.design | {"ties": ties and tuple(runs[::sign] for runs in ties)}
        return (null_sum + sign * ranks.excesses) @ np.arange(1.0, k + 1), design

    return overall_only(trend_test(plan, "page", "Page's L", directed), ranks.means)


PROCEDURES = (
    Procedure(
        "page",
        "Page's test for a trend in blocks",
        "blocks",
        Scale("L", "the rank sums, weighted by their places in the order", centre="mean_rank"),
        _page,
        block_seconds("page"),
        methods=ANY_METHOD,
        own_options=("sides", "rule"),
        target="overall",
        trend=True,
        given_ties=True,
    ),
)
