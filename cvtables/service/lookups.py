"""Critical values and p-values, singly and in batches."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from cvtables.errors import InputError
from cvtables.families import family_named, parameters
from cvtables.families.family import Family
from cvtables.families.parameters import STATISTIC, Arguments, Parameter
from cvtables.messages import shown
from cvtables.results import CriticalValue, PValue
from cvtables.service import costs
from cvtables.service.exchange import HttpError, Refusal, Reply, Request, Work, json_reply
from cvtables.service.limits import BATCH_ITEMS
from cvtables.service.parsing import read_json, read_query

FORMAT = parameters.choice("format", "json, or text for the bare number", "json", "text")


class Question(NamedTuple):
    """A checked request for a critical value or, with a `statistic`, for its p-value."""

    family: Family
    cell: Arguments
    statistic: float | None = None

    def answer(self) -> CriticalValue | PValue:
        if self.statistic is None:
            return self.family.solve([self.cell])[0]
        return self.family.pvalue(self.statistic, **self.cell)


def served_family(name: str) -> Family:
    try:
        return family_named(name)
    except InputError as error:
        raise HttpError(404, str(error), "family") from None


@functools.cache
def offered(family: Family, pvalue: bool = False) -> dict[str, Parameter]:
    """The parameters that can be written as text."""
    declared = family.pvalue_parameters if pvalue else family.critical_parameters
    return family.with_shorthand({name: p for name, p in declared.items() if p.kind != "ties"})


def critical_question(family: Family, given: Mapping[str, Any]) -> Question:
    family.refuse_unknown(given, offered(family))
    return Question(family, family.check(given, family.critical_parameters, text=True))


def pvalue_question(family: Family, given: Mapping[str, Any]) -> Question:
    if family.tails is None:
        raise InputError(str(family.lacks_pvalue()), "statistic")
    family.refuse_unknown(given, {"statistic": STATISTIC} | offered(family, pvalue=True))
    design = dict(given)
    if (statistic := design.pop("statistic", None)) is None:
        raise InputError("a p-value needs statistic, the observed value", "statistic")
    cell = family.check(design, family.pvalue_parameters, text=True)
    return Question(family, cell, STATISTIC.read(statistic))


def stored_critical(request: Request) -> Reply | None:
    """The reply, if the store holds it."""
    question, format = _read(request, critical_question)
    result = costs.stored_value(question.family, question.cell)
    return None if result is None else _reply(result, format)


def critical(request: Request) -> Work:
    return _lookup(request, *_read(request, critical_question))


def pvalue(request: Request) -> Work:
    return _lookup(request, *_read(request, pvalue_question))


def batch(request: Request) -> Work:
    """An item that is refused has its error in its place. Only the total refuses the whole."""
    if request.query:
        raise InputError("a batch takes nothing in the query; each item has its own parameters")
    estimate = costs.TimeEstimate(request.limits)
    questions: list[Question | InputError] = []
    for item in _items(read_json(request.body)):
        try:
            question = _item_question(item)
            estimate.add(question.family, question.cell)
            questions.append(question)
        except InputError as error:
            questions.append(error)
        estimate.require_affordable()
    return Work(estimate.seconds, lambda: json_reply([_outcome(each) for each in questions]))


def _read(request: Request, ask: Callable[..., Question]) -> tuple[Question, str]:
    family, given = served_family(request.name), read_query(request.query)
    format = FORMAT.check(given.pop("format")) if "format" in given else FORMAT.default
    return ask(family, given), format


def _lookup(request: Request, question: Question, format: str) -> Work:
    seconds = costs.total_seconds(question.family, [question.cell], request.limits)
    return Work(seconds, lambda: _reply(question.answer(), format))


def _reply(result: CriticalValue | PValue, format: str) -> Reply:
    if format == "text":
        return Reply(repr(float(result)).encode(), "text/plain")
    return json_reply(result)


def _items(body: Any) -> list[Any]:
    items = body["requests"] if isinstance(body, dict) and list(body) == ["requests"] else body
    if not isinstance(items, list):
        raise InputError(
            'a batch is a JSON array, such as [{"family": "studentized-range", "k": 4, "df": 36}]'
        )
    if len(items) > BATCH_ITEMS:
        raise HttpError(413, f"the batch has {len(items):,} items; the limit is {BATCH_ITEMS:,}")
    return items


def _item_question(item: Any) -> Question:
    if not isinstance(item, dict) or not isinstance(item.get("family"), str):
        raise InputError(f"an item is an object that names its family; got {shown(item)}", "family")
    family = family_named(item.pop("family"))
    given = {name: value for name, value in item.items() if value is not None}
    return (pvalue_question if "statistic" in given else critical_question)(family, given)


def _outcome(question: Question | InputError) -> CriticalValue | PValue | Refusal:
    if isinstance(question, InputError):
        return Refusal.of(question)
    try:
        return question.answer()
    except (InputError, ArithmeticError) as error:
        return Refusal.of(error)
