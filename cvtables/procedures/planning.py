"""From a user's options to a `Plan`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.messages import counted, option, shown, unknown_name
from cvtables.procedures import named_comparisons
from cvtables.procedures.adjustments import adjustment_name
from cvtables.procedures.options import (
    BEST,
    DIRECTIONS,
    PLAIN_OPTIONS,
    flag,
    transform_name,
)
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.max_t.contrasts import NAMES as CONTRAST_SETS
from cvtables_generators.normal.max_t.contrasts import named_contrasts

Target = Literal["all-pairs", "control", "grand-mean", "best", "overall"]
"""What a procedure compares unless it is told otherwise. "overall" is no pair at all."""


@dataclass(frozen=True)
class _Comparisons:
    """As in `Plan`. Those that are `directed` have a way round that the user chose."""

    first: Sequence[int] | Integers = ()
    second: Sequence[int] | Integers = ()
    contrasts: Floats | None = None
    labels: tuple[tuple[str, str], ...] = ()
    control: int | None = None
    directed: bool = True


def make_plan(
    given: Mapping[str, Any],
    names: Sequence[str],
    weights: Floats,
    *,
    target: Target,
    trend: bool,
    methods: Sequence[str],
    adjustment: str | None,
) -> Plan:
    """Check the `given` options. `weights` pool the named groups, as their sizes do."""
    plain = {p.name: p.read(given[p.name]) if p.name in given else p.default for p in PLAIN_OPTIONS}
    methods = methods or ("auto",)
    method = parameters.choice("method", "", *methods).read(given.get("method", methods[0]))
    _require_used(method, given)
    chosen = _comparisons(given, names, weights, target)
    adjust = adjustment_name(given["adjust"]) if "adjust" in given else adjustment
    if adjust == "shaffer" and (chosen.labels or len(chosen.first) != math.comb(len(names), 2)):
        raise InputError("shaffer needs all the pairs to be compared; use holm", "adjust")
    return Plan(
        first=np.asarray(chosen.first, dtype=np.int64),
        second=np.asarray(chosen.second, dtype=np.int64),
        contrasts=np.zeros((0, len(names))) if chosen.contrasts is None else chosen.contrasts,
        labels=chosen.labels,
        control=chosen.control,
        best=_best(given) if target == "best" else 0,
        direction=_direction(given.get("sides", "greater" if trend else 2), chosen.directed),
        adjust=adjust,
        shares=_shares(given.get("shares"), len(chosen.first) + len(chosen.labels), adjust),
        step_down=flag(given, "step_down"),
        closure=_closure(given, len(names)),
        first_stage=flag(given, "first_stage"),
        transform=transform_name(given.get("transform")),
        method=method,
        **plain,
    )


def _require_used(method: str, given: Mapping[str, Any]) -> None:
    for name in ("draws", "seed"):
        if name in given and method not in ("auto", "permutation"):
            raise InputError(f"{name} is for permutations, not method '{method}'", name)
    if "rule" in given and method in ("asymptotic", "range"):
        raise InputError(f"rule is for discrete distributions, not method '{method}'", "rule")


def _comparisons(
    given: Mapping[str, Any], names: Sequence[str], weights: Floats, target: Target
) -> _Comparisons:
    usual = given.get("contrasts")
    if usual is not None and not (isinstance(usual, str) and "," not in usual):
        rows = usual.split(";") if isinstance(usual, str) else usual
        return _chosen(_only(given, "contrasts") | {"contrast": rows}, names)
    if usual is not None:
        _only(given, "contrasts", *["control"] * (usual == "control"))
        return _usual_set(usual.replace("_", "-"), given, names, weights)
    if "control" in given:
        return _usual_set("control", _only(given, "control"), names, weights)
    if "pairs" in given or "contrast" in given:
        return _chosen(given, names)
    if target == "best":
        rival = f"{'largest' if _best(given) > 0 else 'smallest'} other"
        return _Comparisons(labels=tuple((name, rival) for name in names))
    return _Comparisons() if target == "overall" else _usual_set(target, given, names, weights)


def _only(given: Mapping[str, Any], *names: str) -> dict[str, Any]:
    """Refuse any other way of choosing the comparisons."""
    for other in ("control", "pairs", "contrast"):
        if other in given and other not in names:
            raise InputError(
                f"{option(names[0])} and {option(other)} each choose the comparisons; give one",
                other,
            )
    return dict(given)


def _chosen(given: Mapping[str, Any], names: Sequence[str]) -> _Comparisons:
    pairs = named_comparisons.pairs(names, given["pairs"]) if "pairs" in given else []
    first, second = [a for a, _ in pairs], [b for _, b in pairs]
    if "contrast" not in given:
        return _Comparisons(first, second)
    contrasts = named_comparisons.contrasts(names, given["contrast"])
    return _Comparisons(first, second, contrasts, _labels(names, contrasts))


def _usual_set(
    name: str, given: Mapping[str, Any], names: Sequence[str], weights: Floats
) -> _Comparisons:
    k = len(names)
    if name not in CONTRAST_SETS:
        raise unknown_name("set of contrasts", name, CONTRAST_SETS, "contrasts")
    if name == "all-pairs":
        first, second = np.triu_indices(k, 1)
        return _Comparisons(first, second, directed=False)
    if name == "control":
        control = named_comparisons.group(names, given.get("control", names[0]), "control")
        return _Comparisons(np.delete(np.arange(k), control), [control] * (k - 1), control=control)
    if name == "successive":
        return _Comparisons(range(1, k), range(k - 1))
    contrasts = named_contrasts(name, weights)
    if name == "grand-mean":
        return _Comparisons(contrasts=contrasts, labels=tuple((a, "grand mean") for a in names))
    return _Comparisons(contrasts=contrasts, labels=_labels(names, contrasts))


def _labels(names: Sequence[str], contrasts: Floats) -> tuple[tuple[str, str], ...]:
    side = named_comparisons.side
    return tuple((side(names, weights), side(names, -weights)) for weights in contrasts)


def _best(given: Mapping[str, Any]) -> int:
    return BEST[parameters.choice("best", "", *BEST).read(given.get("best", "largest"))]


def _direction(sides: Any, directed: bool) -> int:
    direction = DIRECTIONS.get(shown(sides).strip("'"))
    if direction is None:
        raise InputError(f"sides must be 2, 1, greater or less; got {shown(sides)}", "sides")
    if direction and not directed:
        raise InputError(
            "a one-sided test needs pairs or a contrast, or a control, to say which way each "
            "comparison is taken",
            "sides",
        )
    return direction


def _shares(given: Any, comparisons: int, adjust: str | None) -> Floats | None:
    """The shares of alpha, scaled so that they add up to 1."""
    if given is None:
        return None
    if adjust != "bonferroni":
        raise InputError(f"shares of alpha need {option('adjust', 'bonferroni')}", "shares")
    items = given.split(",") if isinstance(given, str) else given if np.iterable(given) else [given]
    shares = np.array([named_comparisons.weight(item, "shares") for item in items])
    if len(shares) != comparisons or not (shares > 0).all():
        raise InputError(
            f"shares are numbers above 0, one for each of the {counted(comparisons, 'comparison')} "
            f"in the order of the result; got {shown(given)}",
            "shares",
        )
    return np.asarray(shares / shares.sum())


def _closure(given: Mapping[str, Any], k: int) -> bool:
    closure = flag(given, "closure")
    if closure and k != 3:
        raise InputError(
            f"closure is for three groups, not {k}: with more, two-sample tests after a "
            "rejection do not hold the familywise rate",
            "closure",
        )
    return closure
