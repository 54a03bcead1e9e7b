"""The options of the procedures, and how each is checked. Any may be given as text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families import FAMILIES, parameters
from cvtables.messages import did_you_mean, shown, unknown_name
from cvtables.option import Option
from cvtables.procedures.ranking import TRANSFORMS
from cvtables.procedures.steps.adjust import ADJUSTMENTS
from cvtables_generators.normal.max_t.contrasts import NAMES as CONTRAST_SETS

DIRECTIONS = {"2": 0, "1": 1, "greater": 1, "less": -1}
BEST = {"largest": 1, "smallest": -1}

_METHODS = ("auto", "exact", "permutation", "asymptotic", "range")
_RANK = FAMILIES["kruskal-h"].critical_parameters
_RATIO = FAMILIES["waller-duncan"].level

# The methods that a rank procedure may offer.
APPROXIMATE = ("auto", "asymptotic")
COUNTED = ("auto", "exact", "asymptotic")
ANY_METHOD = ("auto", "exact", "permutation", "asymptotic")


PLAIN_OPTIONS = (
    parameters.ALPHA,
    replace(parameters.ALPHA, name="second_alpha", default=None),
    _RATIO,
    parameters.number("tolerance", "", "above 0 and below 1", lambda x: 0 < x < 1, "1e-5", None),
    _RANK["rule"],
    _RANK["draws"],
    _RANK["seed"],
)
"""The options that are checked each by itself."""

_DECLARED = (
    Option("alpha", "significance level; 0.05 by default", "number", "0.05"),
    Option("control", "compare each group with this one", "group"),
    Option("pairs", "compare only these pairs, such as P-G,I-C", "list", "A-B,A-C"),
    Option(
        "contrast",
        "a contrast to test, as a weight for each group or as P=1,G=-1/2,I=-1/2",
        "list",
        "A=1,B=-1/2,C=-1/2",
    ),
    Option("contrasts", "a usual set of contrasts", "choice", "all-pairs", CONTRAST_SETS),
    Option(
        "sides",
        "2 for either direction; greater (or 1) tests whether a exceeds b, or for a rise, and less "
        "the reverse",
        "choice",
        "2",
        tuple(DIRECTIONS),
    ),
    Option(
        "best",
        "which values are the best; in blocks they get rank 1",
        "choice",
        "largest",
        (*BEST,),
    ),
    Option("adjust", "how the p-values allow for their number", "choice", "", (*ADJUSTMENTS,)),
    Option("shares", "each comparison's share of alpha, in proportion", "text", "2,1,1"),
    Option(
        "step_down", "test again after each rejection; finds more, but has no intervals", "flag"
    ),
    Option("second_alpha", "the level of the pairs after the overall test", "number", "0.1"),
    Option("first_stage", "declare nothing unless the Kruskal-Wallis test rejects", "flag"),
    Option("closure", "for three groups, follow a rejection with two-sample tests", "flag"),
    Option(
        "transform", "replace the values by their ranks or scores", "choice", "", (*TRANSFORMS,)
    ),
    Option("ratio", f"{_RATIO.description}; 100 by default", "number", "100"),
    Option("tolerance", "the numerical error allowed in the critical value", "number", "1e-5"),
    Option(
        "method", "how a rank statistic's null distribution is found", "choice", "auto", _METHODS
    ),
    Option("rule", _RANK["rule"].description, "choice", "conservative", _RANK["rule"].choices),
    Option("draws", _RANK["draws"].description, "integer", "1000000"),
    Option("seed", _RANK["seed"].description, "integer", "1"),
)
OPTIONS = {declared.name: declared for declared in _DECLARED}
"""Every option of any procedure, by name."""


def given_options(
    procedure: str, taken: Sequence[str], options: Mapping[str, Any]
) -> dict[str, Any]:
    """The options that were not left out, as None or as a flag that is off.

    Those that the procedure does not take are refused.
    """
    given = {}
    for name, value in options.items():
        if name in OPTIONS and (value is None or (OPTIONS[name].kind == "flag" and value is False)):
            continue
        if name not in taken:
            raise unknown_option(procedure, name, taken)
        given[name] = value
    return given


def unknown_option(procedure: str, name: str, taken: Sequence[str]) -> InputError:
    """The refusal of an option that is not among those that a procedure has `taken`."""
    guess = "" if name in OPTIONS else did_you_mean(name, taken)
    advice = guess or f"; it takes {', '.join(taken)}"
    return InputError(f"{procedure} takes no option {shown(name)}{advice}", name)


def flag(given: Mapping[str, Any], name: str) -> bool:
    value = given.get(name, False)
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false; got {shown(value)}", name)
    return bool(value)


def transform_name(given: object) -> str | None:
    if given is None:
        return None
    name = str(given).lower().replace("_", "-").replace("ranks", "rank")
    if name not in TRANSFORMS:
        raise unknown_name("transform", given, TRANSFORMS, "transform")
    return name
