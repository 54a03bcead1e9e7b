"""The options of the procedures, and how they are checked. Each may be given as text."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families import FAMILIES, parameters
from cvtables.messages import shown
from cvtables.option import Option
from cvtables.procedures import choosing
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats, Integers

_DIRECTIONS = {"2": 0, "1": 1, "greater": 1, "less": -1}
_METHODS = ("auto", "exact", "permutation", "asymptotic", "range")
_RANK = FAMILIES["kruskal-h"].critical_parameters
_RATIO = FAMILIES["waller-duncan"].level

OPTIONS = {
    option.name: option
    for option in (
        Option("alpha", "significance level; 0.05 by default", "number", "0.05"),
        Option("control", "the control group; the first by default", "group"),
        Option("pairs", "compare only these pairs, such as P-G,I-C", "list", "A-B,A-C"),
        Option(
            "contrast",
            "a contrast to test, as a weight for each group or as P=1,G=-1/2,I=-1/2",
            "list",
            "A=1,B=-1/2,C=-1/2",
        ),
        Option(
            "sides",
            "2 by default; greater (or 1) tests whether a exceeds b, and less the reverse",
            "choice",
            "2",
            tuple(_DIRECTIONS),
        ),
        Option("ratio", f"{_RATIO.description}; 100 by default", "number", "100"),
        Option("closure", "for three groups, follow a rejection with two-sample tests", "flag"),
        Option(
            "method", "how the null law of a rank statistic is found", "choice", "auto", _METHODS
        ),
        Option("rule", _RANK["rule"].description, "choice", "conservative", _RANK["rule"].choices),
        Option("draws", _RANK["draws"].description, "integer", "1000000"),
        Option("seed", _RANK["seed"].description, "integer", "1"),
    )
}


def given_options(
    procedure: str, taken: Sequence[str], options: Mapping[str, Any]
) -> dict[str, Any]:
    """Without those that were left out, as None or as a flag that is off."""
    given = {}
    for name, value in options.items():
        if name in OPTIONS and (value is None or (name == "closure" and value is False)):
            continue
        if name not in taken:
            raise InputError(
                f"{procedure} takes no option {shown(name)}; it takes {', '.join(taken)}", name
            )
        given[name] = value
    return given


def make_plan(
    procedure: str,
    taken: Sequence[str],
    methods: Sequence[str],
    names: Sequence[str],
    options: Mapping[str, Any],
) -> Plan:
    """Check `options` for a procedure that has `taken` ones and `methods`, on the named groups."""
    given = given_options(procedure, taken, options)

    def read(parameter: parameters.Parameter) -> Any:
        name = parameter.name
        return parameter.read(given[name]) if name in given else parameter.default

    method = read(parameters.choice("method", "", *methods or ("auto",)))
    _require_used(method, given)
    first, second, contrasts = _comparisons(names, given, "control" in taken)
    return Plan(
        first,
        second,
        contrasts,
        alpha=read(parameters.ALPHA),
        direction=_direction(given, "control" in taken),
        ratio=read(_RATIO),
        closure=_closure(given, len(names)),
        method=method,
        rule=read(_RANK["rule"]),
        draws=read(_RANK["draws"]),
        seed=read(_RANK["seed"]),
    )


def _require_used(method: str, given: Mapping[str, Any]) -> None:
    for name in ("draws", "seed"):
        if name in given and method not in ("auto", "permutation"):
            raise InputError(f"{name} is for permutations, not method '{method}'", name)
    if "rule" in given and method in ("asymptotic", "range"):
        raise InputError(f"rule is for discrete laws, not method '{method}'", "rule")


def _comparisons(
    names: Sequence[str], given: Mapping[str, Any], controlled: bool
) -> tuple[Integers, Integers, Floats]:
    k, contrasts = len(names), np.zeros((0, len(names)))
    if controlled:
        control = choosing.group(names, given["control"], "control") if "control" in given else 0
        return np.delete(np.arange(k), control), np.full(k - 1, control), contrasts
    if "pairs" not in given and "contrast" not in given:
        first, second = np.triu_indices(k, 1)
        return first, second, contrasts
    chosen = choosing.pairs(names, given["pairs"]) if "pairs" in given else []
    if "contrast" in given:
        contrasts = choosing.contrasts(names, given["contrast"])
    first, second = np.array(chosen, dtype=np.int64).reshape(-1, 2).T
    return first, second, contrasts


def _direction(given: Mapping[str, Any], controlled: bool) -> int:
    sides = given.get("sides", 2)
    direction = _DIRECTIONS.get(shown(sides).strip("'"))
    if direction is None:
        raise InputError(f"sides must be 2, 1, greater or less; got {shown(sides)}", "sides")
    if direction and not (controlled or "pairs" in given or "contrast" in given):
        raise InputError(
            "a one-sided test needs pairs or a contrast, to say which way each is taken", "sides"
        )
    return direction


def _closure(given: Mapping[str, Any], k: int) -> bool:
    closure = given.get("closure", False)
    if not isinstance(closure, bool | np.bool_):
        raise InputError(f"closure must be true or false; got {shown(closure)}", "closure")
    if closure and k != 3:
        raise InputError(
            f"closure is for three groups, not {k}: with more, two-sample tests after a "
            "rejection do not hold the familywise rate",
            "closure",
        )
    return bool(closure)
