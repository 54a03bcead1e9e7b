"""The families in closed form: t, chi-square, F, and Scheffé's, Bonferroni's and Šidák's t."""

from dataclasses import replace

from cvtables.families import parameters
from cvtables.families.continuous.computed import Formula, closed_form_family
from cvtables.families.family import Layout, Underlying
from cvtables.families.normal.conventions import DF_BY_COMPARISONS, DF_BY_GROUPS, T_SCALE
from cvtables.families.parameters import Arguments


def _student_t_formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import bonferroni_quantile, bonferroni_tail

    return (
        lambda alpha, df, sides: bonferroni_quantile(alpha, 1, df, sides),
        lambda t, df, sides: bonferroni_tail(t, 1, df, sides),
    )


STUDENT_T = closed_form_family(
    _student_t_formulas,
    design=(replace(parameters.DF, description="degrees of freedom"), parameters.SIDES),
    name="student-t",
    aliases=("t",),
    title="Student's t",
    symbol="t",
    signed=True,
    definition="The statistic is a standard normal over an independent estimate s of its standard "
    "deviation. At an infinite df it is the normal z.",
    scale="t: an estimate over its standard error",
    reference="Student (1908)",
    citation="Student (1908). The probable error of a mean. Biometrika 6, 1-25.",
    example={"df": 36},
    underlying=lambda cell: Underlying(
        "student-t", {"df": cell["df"], "sides": 1}, "The null density.", cell["sides"] == 2
    ),
    procedures=("lsd", "welch", "paired-t", "brunner-munzel"),
    layout=Layout(
        "df", "alpha", {"alpha": "0.2,0.1,0.05,0.02,0.01,0.002,0.001", "df": "1..30,40,60,120,inf"}
    ),
)


_MOST_DF = 1e300


def _chi_square_formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.variance_ratio import chi_square_quantile, chi_square_tail

    return chi_square_quantile, chi_square_tail


CHI_SQUARE = closed_form_family(
    _chi_square_formulas,
    design=(
        parameters.number(
            "df",
            "degrees of freedom",
            "at least 1, and finite",
            lambda df: 1 <= df <= _MOST_DF,
            "3",
        ),
    ),
    name="chi-square",
    title="Chi-square",
    symbol="χ²",
    definition="The statistic is the sum of the squares of df independent standard normals. The "
    "critical value cuts off alpha in the upper tail, so a lower point is that for 1 − alpha.",
    scale="a sum of squares, not divided by df",
    reference="Pearson (1900)",
    citation="Pearson, K. (1900). On the criterion that a given system of deviations from the "
    "probable in the case of a correlated system of variables is such that it can be reasonably "
    "supposed to have arisen from random sampling. Philosophical Magazine, Series 5, 50, 157-175.",
    example={"df": 3},
    procedures=(),
    layout=Layout(
        "df",
        "alpha",
        {
            "alpha": "0.99,0.975,0.95,0.9,0.1,0.05,0.025,0.01,0.001",
            "df": "1..30,40,50,60,70,80,90,100",
        },
    ),
)


def _f_formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.variance_ratio import f_quantile, f_tail

    return f_quantile, f_tail


F = closed_form_family(
    _f_formulas,
    design=(
        replace(parameters.DF, name="df1", description="numerator degrees of freedom", example="3"),
        replace(parameters.DF, name="df2", description="denominator degrees of freedom"),
    ),
    name="f",
    title="Variance ratio F",
    symbol="F",
    definition="The statistic is the ratio of two independent estimates of one variance, with df1 "
    "degrees of freedom in the numerator and df2 in the denominator. The critical value cuts off "
    "alpha in the upper tail.",
    scale="a ratio of mean squares",
    reference="Snedecor (1934)",
    citation="Snedecor, G. W. (1934). Calculation and Interpretation of Analysis of Variance and "
    "Covariance. Collegiate Press.",
    example={"df1": 3, "df2": 36},
    procedures=("regwf", "roy-bose"),
    layout=Layout(
        "df2", "df1", {"df1": "1..6,8,12,24,inf", "df2": "1..30,40,60,120,inf"}, digits=2
    ),
)


def _scheffe_formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import scheffe_quantile, scheffe_tail

    return scheffe_quantile, scheffe_tail


SCHEFFE = closed_form_family(
    _scheffe_formulas,
    design=(parameters.groups(10_000), parameters.DF),
    name="scheffe",
    title="Scheffé's test",
    symbol="t",
    signed=True,
    definition="The statistic is the largest absolute t of any contrast among k means. It is the "
    "root of (k − 1) times F, on k − 1 and df degrees of freedom.",
    scale=T_SCALE,
    reference="Scheffé (1953)",
    citation="Scheffé, H. (1953). A method for judging all contrasts in the analysis of variance. "
    "Biometrika 40, 87-104.",
    example={"k": 4, "df": 36},
    procedures=("scheffe", "brown-forsythe"),
    layout=DF_BY_GROUPS,
)


COMPARISONS = parameters.integer("comparisons", "number of comparisons", 1, 10**12, "6")


def _bonferroni_formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import bonferroni_quantile, bonferroni_tail

    return bonferroni_quantile, bonferroni_tail


def one_comparison(cell: Arguments) -> Underlying:
    return Underlying(
        "bonferroni",
        {"comparisons": 1, "df": cell["df"], "sides": 1},
        "The null density of one comparison’s t, which has its share of α.",
        mirrored=cell["sides"] == 2,
    )


BONFERRONI = closed_form_family(
    _bonferroni_formulas,
    design=(COMPARISONS, parameters.DF, parameters.SIDES),
    name="bonferroni",
    title="Bonferroni's t",
    symbol="t",
    signed=True,
    definition="The critical value is Student's t at the level alpha / comparisons. It holds the "
    "familywise error rate however the comparisons depend on one another.",
    scale=T_SCALE,
    reference="Dunn (1961)",
    citation="Dunn, O. J. (1961). Multiple comparisons among means. Journal of the American "
    "Statistical Association 56, 52-64.",
    example={"comparisons": 6, "df": 36},
    procedures=(
        *("bonferroni", "lsd", "fisher-lsd", "welch-bonferroni", "dunn", "conover-iman"),
        *("van-der-waerden", "paired-t", "friedman-conover", "durbin", "durbin-1979"),
    ),
    layout=DF_BY_COMPARISONS,
    underlying=one_comparison,
)


def _sidak_formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import sidak_quantile, sidak_tail

    return sidak_quantile, sidak_tail


SIDAK = closed_form_family(
    _sidak_formulas,
    design=BONFERRONI.design,
    name="sidak",
    title="Šidák's t",
    symbol="t",
    signed=True,
    definition="The critical value is Student's t at the level 1 − (1 − alpha)^(1 / comparisons), "
    "which is a little smaller than Bonferroni's.",
    scale=T_SCALE,
    reference="Šidák (1967)",
    citation="Šidák, Z. (1967). Rectangular confidence regions for the means of multivariate "
    "normal distributions. Journal of the American Statistical Association 62, 626-633.",
    example={"comparisons": 6, "df": 36},
    procedures=("sidak", "tamhane-t2"),
    layout=DF_BY_COMPARISONS,
    underlying=one_comparison,
)
