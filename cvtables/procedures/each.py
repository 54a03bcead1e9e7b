"""The path of `comparing`, for many responses: those of one design take its steps together."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import InputError
from cvtables.families.broadcasting import distinct_rows
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.checks.situation import Situation
from cvtables.procedures.comparing import require_enough
from cvtables.procedures.estimates import Data
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranking import may_have_noise
from cvtables.procedures.steps.arrange import Arranged, arrange
from cvtables.procedures.steps.caution import causes
from cvtables.procedures.steps.plan import Plan
from cvtables.procedures.steps.report import as_told, pair_columns, pair_names
from cvtables.procedures.trials import tied_outcomes, trials_at_once
from cvtables.samples.responses import Responses
from cvtables_generators.arrays import Floats, Integers

# A batch has one unit and one origin. These keep a response's digits from depending on its company.
_MODERATE = 1e50
_LEAST_SPREAD = 1e-6  # relative to the size of the values


@dataclass(frozen=True, eq=False)
class Tested:
    """What was found for some `responses`: `columns` by [response, comparison]."""

    responses: Integers
    columns: dict[str, NDArray[Any]]
    plan: Plan
    groups: Arranged

    @property
    def question(self) -> tuple[Any, ...]:
        """What the order of the groups decides: the control, a trend, and the contrasts' sides."""
        signs = np.sign(self.plan.contrasts).tolist()
        sides = (zip(self.groups.names, row, strict=True) for row in signs)
        return self.groups.taken, [{name: sign for name, sign in row if sign} for row in sides]


@dataclass(frozen=True, eq=False)
class Refused:
    """Some `responses` that could not be tested, and why."""

    responses: Integers
    refusal: InputError


def findings_of(
    procedure: Procedure, responses: Responses, options: Mapping[str, Any]
) -> Iterator[Tested | Refused]:
    """The findings for all the `responses`, some at a time and in any order."""
    if responses.values is None or responses.options.unit:
        alone = np.ones(len(responses.names), np.bool_)
    else:
        alone = _need_their_own_reading(procedure, responses.values, options)
        alone[list(responses.unreadable)] = True
        for members in _of_one_design(responses, np.flatnonzero(~alone)):
            yield from _guarded(
                members, lambda some: _together(procedure, responses, some, options)
            )
    for member in np.flatnonzero(alone)[:, None]:
        yield from _guarded(member, lambda one: _alone(procedure, responses, one, options))


def _need_their_own_reading(
    procedure: Procedure, values: Floats, options: Mapping[str, Any]
) -> Bools:
    """The responses whose values are extreme, hardly vary, or may be tied but for noise."""
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    size = np.maximum(-low, high)
    with np.errstate(over="ignore", invalid="ignore"):
        is_usual = (size < _MODERATE) & ((size > 1 / _MODERATE) | (size == 0))
        is_usual &= (high - low > _LEAST_SPREAD * size) | (high == low)
        if procedure.ranks_values(options):
            is_usual &= ~may_have_noise(np.where(np.isnan(values), low[:, None], values))
    return np.asarray(~is_usual)


def _of_one_design(responses: Responses, members: Integers) -> list[Integers]:
    """The `members` in sets that have the same sizes of groups, or in blocks the same gaps."""
    assert responses.values is not None
    if not len(members):
        return []
    present = ~np.isnan(responses.values)[members]
    keys = np.packbits(present, axis=1)
    if not responses.options.blocked and not present.all():
        try:
            whole = responses.row_numbers(np.ones(present.shape[1], np.bool_))
        except InputError:  # each will be refused with its own reason
            return [members]
        rows = (whole.values[whole.groups == g].astype(int) for g in range(len(whole.names)))
        keys = np.column_stack([present[:, own].sum(axis=1) for own in rows])
    designs = distinct_rows(list(keys.T), len(members))[1]
    return np.split(
        members[np.argsort(designs, kind="stable")], np.cumsum(np.bincount(designs))[:-1]
    )


def _guarded(
    members: Integers, test: Callable[[Integers], Iterator[Tested | Refused]]
) -> Iterator[Tested | Refused]:
    """A refusal of their design is one for all the `members`."""
    try:
        yield from test(members)
    except InputError as refusal:
        yield Refused(members, refusal)


def _alone(
    procedure: Procedure, responses: Responses, member: Integers, options: Mapping[str, Any]
) -> Iterator[Tested]:
    labelled = responses.read(int(member[0]))
    require_enough(procedure, labelled, options)
    groups = arrange(procedure, labelled, options)
    plan = procedure.plan(groups.names, options, groups.weights)
    columns = _columns(procedure, plan, groups.names, groups.data, procedure.run(groups.data, plan))
    yield Tested(member, columns, plan, groups)


def _together(
    procedure: Procedure, responses: Responses, members: Integers, options: Mapping[str, Any]
) -> Iterator[Tested | Refused]:
    """The rows' numbers are arranged in place of the values, which then follow them."""
    assert responses.values is not None
    present = ~np.isnan(responses.values[members[0]])
    groups = arrange(procedure, responses.row_numbers(present), options)
    plan, design = procedure.plan(groups.names, options, groups.weights), groups.data
    assert isinstance(design, Batch)
    rows = design.values[0].astype(int)
    if design.blocks is None and not present.all():  # each response may lack other rows
        whole = responses.row_numbers(np.ones(len(present), np.bool_))
        own = (whole.groups == whole.names.index(name) for name in groups.names)
        rows = np.concatenate([whole.values[kept] for kept in own]).astype(int)

    def run(some: Integers) -> Iterator[Tested | Refused]:
        assert responses.values is not None
        values = responses.values[np.ix_(some, rows)]
        batch = replace(design, values=values[~np.isnan(values)].reshape(len(some), -1))
        try:
            found = []
            for part, outcome in tied_outcomes(procedure, plan, batch):
                data = replace(batch, values=batch.values[part])
                columns = _columns(procedure, plan, groups.names, data, outcome)
                found.append(Tested(some[part], columns, plan, groups))
        except InputError as refusal:  # the values of any one of them may be the cause
            if len(some) == 1:
                yield Refused(some, refusal)
            for half in np.array_split(some, 2) if len(some) > 1 else ():
                yield from run(half)
        else:
            yield from found

    step = trials_at_once(design.observations, design.k, plan)
    for start in range(0, len(members), step):
        yield from run(members[start : start + step])


def _columns(
    procedure: Procedure, plan: Plan, names: tuple[str, ...], data: Data, outcome: Outcome
) -> dict[str, NDArray[Any]]:
    """The fields of the long table. An overall test that has no pairs has one row without any."""
    outcome = as_told(procedure, plan, data, outcome)
    columns = dict(
        zip("ab", (np.array(side, object) for side in pair_names(plan, names)), strict=True)
    )
    columns = {**columns, **pair_columns(procedure, plan, outcome)} if plan.comparisons else {}
    trials = len(outcome.decisions.significant)
    if outcome.omnibus is not None and outcome.omnibus.decisions.pvalues is not None:
        overall = outcome.omnibus.decisions
        columns["overall_statistic"] = overall.statistic[:, None]
        columns["overall_pvalue"] = overall.found_pvalues().value[:, None]
    caution = np.full((trials, 1), None, object)
    for cause, fails in reversed(causes(Situation(procedure, plan, data)).items()):
        caution[fails] = f"the error rate can be well above α: {cause}"
    shape = trials, max(plan.comparisons, 1)
    return {name: np.broadcast_to(x, shape) for name, x in (columns | {"caution": caution}).items()}
