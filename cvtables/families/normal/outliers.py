"""The statistics that screen for outliers, and for laboratories that stand out in a study."""

import importlib
import math
from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.continuous.computed import Formula, Integration, closed_form_family
from cvtables.families.continuous.quantiles import NO_DF, Quantiles, Reference
from cvtables.families.continuous.table import stored_family
from cvtables.families.family import Layout, Underlying
from cvtables.families.parameters import MOST_GROUPS, Arguments, Parameter

_GENERATORS = "cvtables_generators.outliers"
_MOST_STORED = 100
_MOST_DF = 1e6
_STEEPEST = 1e4  # no stored tail falls faster, in the logarithms of it and of the statistic
_RATIOS = ("r10", "r11", "r12", "r20", "r21", "r22")

_SIDES = replace(parameters.SIDES, description="1 for a given side, 2 for either at half of alpha")
_DF = parameters.number(
    "df",
    "degrees of freedom of each variance",
    "from 1 to 1,000,000, or inf",
    lambda df: 1 <= df <= _MOST_DF or df == math.inf,
    "4",
)
_GRUBBS = (
    "Grubbs, F. E. (1950). Sample criteria for testing outlying observations. Annals of "
    "Mathematical Statistics 21, 27-58."
)
_MANDEL = (
    "Mandel, J. (1991). The validation of measurement through interlaboratory studies. "
    "Chemometrics and Intelligent Laboratory Systems 11, 109-119."
)


def _values(least: int) -> Parameter:
    return parameters.integer("n", "number of values", least, MOST_GROUPS, "10")


def _laboratories(least: int) -> Parameter:
    return parameters.integer("k", "number of laboratories or groups", least, MOST_GROUPS, "8")


def _checked(integration: Integration, axes: tuple[str, ...], name: str, check: str) -> Reference:
    """Each stored value must cut off its tail, and some must pass the generators' `check`."""

    def error(term: float, alpha: float, *cell: Any) -> float:
        from cvtables_generators.outliers import reference

        return float(getattr(reference, check)(term, alpha, *cell))

    def steepest(value: Any, df: Any) -> Any:
        return _STEEPEST * np.sqrt(df) if integration.has_df else _STEEPEST

    return replace(integration.reference(name, axes, error, steepest=steepest), error=error)


def _one_sample(name: str, least: int, rows: str, digits: int = 3) -> dict[str, Any]:
    """What the families of one sample share. Each side is tested at half of alpha."""
    return {
        "name": name,
        "coverage": f"n {least} to {_MOST_STORED}, for both sides",
        "procedures": (),
        "example": {"n": 10},
        "layout": Layout("n", "alpha", {"n": rows, "alpha": "0.1,0.05,0.025,0.01"}, digits),
        "splits_alpha": True,
        "underlying": lambda cell: Underlying(name, cell | {"sides": 1}, "The null density."),
    }


def _least_values(ratio: Any) -> Any:
    """r_ij needs i + j + 2 values."""
    return np.vectorize(lambda name: int(name[1]) + int(name[2]) + 2)(ratio)


def _has_ratio(n: Any, ratio: Any, **others: Any) -> Any:
    return n >= _least_values(ratio)


def _require_ratio(cell: Arguments) -> None:
    if not _has_ratio(**cell):
        least = _least_values(cell["ratio"])
        raise InputError(f"{cell['ratio']} needs n of at least {least}; got {cell['n']}", "n")


def _dixon_design(cell: Arguments) -> tuple[int, str, int] | None:
    return (cell["n"], cell["ratio"], cell["sides"]) if _has_ratio(**cell) else None


_DIXON = Integration(_dixon_design, f"{_GENERATORS}.dixon", has_df=False)

DIXON = stored_family(
    quantiles=Quantiles(
        axes={"n": range(3, _MOST_STORED + 1), "ratio": _RATIOS, "sides": (1, 2)},
        df=NO_DF,
        quick=(5, 6),
        terms=_DIXON.terms,
        reference=_checked(
            _DIXON, ("n", "ratio", "sides"), "integration over other values", "dixon_error"
        ),
        method="numerical integration over the two ends of the range",
        trends={"n": -1, "ratio": 0},
        exists=_has_ratio,
        term_seconds=0.025,
    ),
    tails=_DIXON.tails,
    **_one_sample("dixon", 3, "3..30"),
    title="Dixon's ratio",
    symbol="r",
    scale="a gap at one end of the sample, over a range",
    reference="Dixon (1951)",
    citation="Dixon, W. J. (1951). Ratios involving extreme values. Annals of Mathematical "
    "Statistics 22, 68-78.",
    definition="The ratio rij is the gap from the suspect value to its i-th neighbour, over the "
    "range without the j values at the other end. The ratio r10 is also called Q.",
    design=(_values(3), parameters.choice("ratio", "which of Dixon's ratios", *_RATIOS), _SIDES),
    relate=_require_ratio,
    exists=lambda point: bool(_has_ratio(**point)),
)

_ONE = Integration(itemgetter("n", "sides"), f"{_GENERATORS}.grubbs", has_df=False)

GRUBBS = stored_family(
    quantiles=Quantiles(
        axes={"n": range(3, _MOST_STORED + 1), "sides": (1, 2)},
        df=NO_DF,
        quick=(5, 6),
        terms=_ONE.terms,
        reference=_checked(
            _ONE, ("n", "sides"), "the moments of the largest value", "grubbs_error"
        ),
        method="a recursion on the number of values",
        term_seconds=2e-3,
    ),
    tails=_ONE.tails,
    **_one_sample("grubbs", 3, "3..40,50,60,70,80,90,100"),
    title="Grubbs's test for one outlier",
    symbol="G",
    scale="a deviation from the mean, over the s of all n values",
    reference="Grubbs (1950)",
    citation=_GRUBBS,
    definition="The statistic is the largest absolute deviation from the mean, or that on one "
    "given side, over the standard deviation s of the whole sample, whose divisor is n − 1.",
    design=(_values(3), _SIDES),
    signed=True,
)

_TWO = Integration(itemgetter("n", "sides"), f"{_GENERATORS}.grubbs_pair", has_df=False)

GRUBBS_PAIR = stored_family(
    quantiles=Quantiles(
        axes={"n": range(4, _MOST_STORED + 1), "sides": (1, 2)},
        df=NO_DF,
        quick=(5, 6),
        terms=_TWO.terms,
        reference=_checked(_TWO, ("n", "sides"), "the total probability", "grubbs_pair_error"),
        method="numerical integration over the lesser of the two values",
        trends={"alpha": -1, "sides": -1},
        term_seconds=0.03,
    ),
    tails=_TWO.tails,
    **_one_sample("grubbs-pair", 4, "4..40,50,60,70,80,90,100", digits=4),
    title="Grubbs's test for two outliers on one side",
    symbol="G",
    scale="a ratio of sums of squares, not of standard deviations",
    reference="Grubbs (1950)",
    citation=_GRUBBS,
    definition="The statistic is the sum of squares without the two most extreme values on one "
    "side, over that of all n. Each is taken about its own mean. Small values reject.",
    design=(_values(4), _SIDES),
    small_rejects=True,
)

_COCHRAN = Integration(itemgetter("k"), f"{_GENERATORS}.cochran")

COCHRAN = stored_family(
    "cochran",
    Quantiles(
        axes={"k": range(2, _MOST_STORED + 1)},
        df=(*range(1, 31), 36, 40, 50, 60, 120, 144, math.inf),
        quick=(2, 3),
        terms=_COCHRAN.terms,
        method="a recursion on the number of variances",
        reference=_checked(
            _COCHRAN, ("k",), "the moments of the largest variance", "cochran_error"
        ),
        trends={"k": -1},
        setup_seconds=lambda cell: 0.0,
        term_seconds=5e-3,
    ),
    coverage="k 2 to 100; df 1 to 30, 36, 40, 50, 60, 120, 144 and inf",
    title="Cochran's test of the largest variance",
    symbol="C",
    scale="a share of the sum of the variances",
    reference="Cochran (1941)",
    citation="Cochran, W. G. (1941). The distribution of the largest of a set of estimated "
    "variances as a fraction of their total. Annals of Eugenics 11, 47-52.",
    definition="The statistic is the largest of k independent sample variances over their sum. "
    "Each has df degrees of freedom, one less than the size of its group.",
    example={"k": 8, "df": 4},
    procedures=(),
    design=(_laboratories(2), _DF),
    layout=Layout("k", "df", {"k": "2..20,25,30,40,60,100", "df": "1..10,16,36"}, digits=4),
    tails=_COCHRAN.tails,
)


def _mandel(module: str) -> Callable[[], tuple[Formula, Formula]]:
    def formulas() -> tuple[Formula, Formula]:
        generator = importlib.import_module(f"{_GENERATORS}.{module}")
        return generator.mandel_quantile, generator.mandel_tail

    return formulas


MANDEL_H = closed_form_family(
    _mandel("grubbs"),
    design=(_laboratories(3),),
    name="mandel-h",
    title="Mandel's h",
    symbol="h",
    signed=True,
    definition="The statistic is one given laboratory's mean less the mean of all k, over the "
    "standard deviation of the k means. The test is two-sided, and alpha is for that laboratory.",
    scale="a deviation from the mean, over the s of the k means",
    reference="Mandel (1991)",
    citation=_MANDEL,
    example={"k": 8},
    procedures=(),
    layout=Layout("k", "alpha", {"k": "3..30", "alpha": "0.05,0.01,0.005"}, digits=2),
)

MANDEL_K = closed_form_family(
    _mandel("cochran"),
    design=(_laboratories(2), _DF),
    name="mandel-k",
    title="Mandel's k",
    symbol="k",
    definition="The statistic is one given laboratory's standard deviation, over the pooled one of "
    "all. Each has df degrees of freedom, one less than its replicates. Alpha is for that "
    "laboratory.",
    scale="a ratio of standard deviations",
    reference="Mandel (1991)",
    citation=_MANDEL,
    example={"k": 8, "df": 4},
    procedures=(),
    layout=Layout("k", "df", {"k": "3..30", "df": "1..9"}, digits=2),
)

FAMILIES = (DIXON, GRUBBS, GRUBBS_PAIR, COCHRAN, MANDEL_H, MANDEL_K)
