"""What a comparison found, as plain data."""

from dataclasses import dataclass, field
from typing import Any, Literal

from cvtables.messages import Note
from cvtables.results import CriticalValue, SeldomNone
from cvtables.results.single import NOT_IN_JSON
from cvtables_generators.arrays import Floats

Centre = Literal["mean", "median", "mean_rank"]

ErrorRate = Literal[
    "familywise", "approximate familywise", "weak familywise", "false discovery", "per comparison",
    "joint coverage", "none",
]  # fmt: skip
"""What a procedure holds at alpha. "Weak" means only where no groups differ at all.

"Approximate" means that small groups can take the rate above alpha.
"Joint coverage" means that the intervals hold together, though the verdicts may not.
"""


RATIO_FIELDS = ("ratio", "ratio_low", "ratio_high")


@dataclass(frozen=True)
class Scale:
    """What the numbers of a pair mean.

    Attributes
    ----------
    symbol, meaning : str
        The letter of the pair's statistic and critical value, and what they are.
    difference : str
        What is estimated.
    centre : {"mean", "median", "mean_rank"}
        The field of a group that goes with that difference.
    effect : str
        The name of the standardized effect size; empty where there is none.
    ratio : str
        What a pair's `ratio` is, on a log or logit scale; otherwise empty.

    Examples
    --------
    >>> import cvtables as cv
    >>> cv.PROCEDURES["tukey"].scale.difference
    'difference of means'
    """

    symbol: str
    meaning: str
    difference: str = "difference of means"
    centre: Centre = "mean"
    effect: str = ""
    ratio: str = ""


@dataclass(frozen=True, slots=True)
class Omnibus:
    """The overall test of all the groups.

    Attributes
    ----------
    name : str
        The name of its statistic, such as "F".
    statistic, pvalue, critical : float
        The observed value, its p-value, and the critical value on the same scale.
    significant : bool
        Whether it rejects.
    method : str
        How the critical value was found.
    pvalue_method, pvalue_error, pvalue_draws
        How the p-value was found, as in `Pair`.
    df : tuple of float
        The degrees of freedom: two for F, one for chi-square, and otherwise none.

    Examples
    --------
    >>> import cvtables as cv
    >>> test = cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).omnibus
    >>> test.name, round(test.statistic, 1), test.df
    ('F', 9.6, (1.0, 4.0))
    """

    name: str
    statistic: float
    pvalue: float
    critical: float
    significant: bool
    method: str
    pvalue_method: str = ""
    pvalue_error: float = 0.0
    pvalue_draws: int | None = None
    df: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Group:
    """One group.

    Attributes
    ----------
    name : str
        Its name.
    n : int or None
        Its number of observations, where that is known.
    letters : str or None
        Two groups share a letter just where they are not declared different. There are no letters
        unless all pairs are compared.
    mean : float
        Its mean. With unbalanced blocks or a model, this is the least-squares mean.
    median, mean_rank : float or None
        For the procedures that use ranks.
    standard_error : float or None
        Of the mean: from the pooled error where the procedure pools, and else from the group alone.

    Examples
    --------
    >>> import cvtables as cv
    >>> [(g.name, g.n, g.letters) for g in cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).groups]
    [('a', 3, 'b'), ('b', 3, 'a')]
    """

    name: str
    n: int | None
    letters: str | None
    mean: float
    median: float | None
    mean_rank: float | None
    standard_error: float | None = None


@dataclass(frozen=True, slots=True)
class Pair:
    """The comparison a - b.

    A field is None where the procedure has none, or where the test is undefined.

    Attributes
    ----------
    a, b : str
        The two groups. For a contrast, they spell out its positive and its negative part.
    difference : float or None
        The estimate of a - b. The result's `scale` says of what.
    statistic, critical : float or None
        The test statistic, and the critical value on the same scale.
    pvalue : float or None
        The adjusted p-value.
    low, high : float or None
        The confidence interval, where there is one that agrees with the verdict.
    significant : bool
        Whether a and b are declared different.
    pvalue_method : str or None
        How this p-value was found, such as "integration", "exact" or "permutation". In the far
        tail of a rank statistic it may be "splitting", or "bound" for a bound from above.
    pvalue_error : float or None
        Its estimated error. That covers the bias of an asymptotic method only in a far tail.
    pvalue_draws : int or None
        The permutations behind it, if it is simulated. Where none of them reached the statistic,
        the p-value is 1 / `pvalue_draws`, and stands for a bound.
    effect_size : float or None
        The standardized effect size that the result's `scale` names.
    ratio, ratio_low, ratio_high : float or None
        For a model on a log or logit scale, the ratio a / b that the difference stands for, and
        its interval. The result's `scale` says of what.

    Examples
    --------
    >>> import cvtables as cv
    >>> (pair,) = cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).pairs
    >>> pair.difference, round(pair.pvalue, 4), pair.significant
    (-4.0, 0.0363, True)
    """

    a: str
    b: str
    difference: float | SeldomNone
    statistic: float | SeldomNone
    critical: float | SeldomNone
    pvalue: float | SeldomNone
    low: float | SeldomNone
    high: float | SeldomNone
    significant: bool
    pvalue_method: str | None = None
    pvalue_error: float | None = None
    pvalue_draws: int | None = None
    effect_size: float | None = None
    ratio: float | SeldomNone = None
    ratio_low: float | SeldomNone = None
    ratio_high: float | SeldomNone = None

    def record(self) -> dict[str, Any]:
        """The fields by name.

        Returns
        -------
        dict
            One row of the result's CSV. It has the fields of a ratio only where there is one.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).pairs[0].record()["difference"]
        -4.0
        """
        left_out = RATIO_FIELDS if self.ratio is None else ()
        return {name: getattr(self, name) for name in self.__slots__ if name not in left_out}


@dataclass(frozen=True, repr=False)
class Findings:
    """The fields of a `Comparison`, which describes them."""

    procedure: str
    alpha: float
    omnibus: Omnibus | SeldomNone
    groups: tuple[Group, ...]
    pairs: tuple[Pair, ...]
    notes: tuple[Note, ...]
    title: str
    scale: Scale
    method: str
    lookup: CriticalValue | None
    source: str = ""
    controls: ErrorRate = "familywise"
    adjust: str | None = None
    control: str | None = None
    observations: tuple[Floats, ...] | None = field(
        default=None, compare=False, metadata=NOT_IN_JSON
    )
    second_alpha: float | None = None
    against_grand_mean: bool = field(default=False, metadata=NOT_IN_JSON)
    best: str | None = None
    variable: str = field(default="", compare=False, metadata=NOT_IN_JSON)

    @property
    def least_first(self) -> bool:
        """Whether the groups are shown from the least centre up, because that is the best."""
        return least_is_best(self.best, self.scale.centre)


def least_is_best(best: str | None, centre: Centre) -> bool:
    """Given which values are the `best`: whether the least `centre` is. The best rank is 1."""
    return best == "smallest" or (best is not None and centre == "mean_rank")
