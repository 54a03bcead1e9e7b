"""How far Fisher's protected t test can exceed its level."""

import math

from cvtables.families.normal import closed_forms, studentized_range
from cvtables.families.parameters import ALPHA, DF


def protected_t_error_rate(alpha: float = 0.05, *, k: int, df: float = math.inf) -> float:
    """The largest familywise error rate of t tests that follow a significant F test.

    It is reached where one mean is so far from the k - 1 others that F always rejects. For
    unequal groups it is an upper bound.

    Parameters
    ----------
    alpha : float, default 0.05
        The level of the F test, and of each t test.
    k : int
        The number of groups.
    df : float, default inf
        The error degrees of freedom.

    Returns
    -------
    float
        The chance of declaring at least one pair of equal means different.

    References
    ----------
    Hayter, A. J. (1986). The maximum familywise error rate of Fisher's least significant
    difference test. Journal of the American Statistical Association 81, 1000-1004.

    Examples
    --------
    >>> import cvtables as cv
    >>> round(cv.protected_t_error_rate(0.05, k=10), 5)
    0.57159
    """
    alpha, df = ALPHA.check(alpha), DF.check(df)
    k = studentized_range.FAMILY.critical_parameters["k"].check(k)
    if k <= 3:
        return float(alpha)
    t = closed_forms.BONFERRONI.critical(alpha, comparisons=1, df=df).value
    return float(studentized_range.FAMILY.pvalue(math.sqrt(2) * t, k=k - 1, df=df))
