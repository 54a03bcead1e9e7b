"""Every procedure, by its name on the command line."""

from collections.abc import Callable
from functools import partial
from typing import Any

from cvtables.messages import unknown_name
from cvtables.procedures import (
    block_ranks,
    costs,
    joint_ranks,
    normal,
    paired,
    pairwise_ranks,
    unequal_variances,
)
from cvtables.procedures.batch import Batch
from cvtables.procedures.declaration import Kind, Procedure, Scale
from cvtables.procedures.estimates import least_squares
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.plan import Plan
from cvtables.procedures.step_down import step_down

_RANKS, _SHIFT = "difference of mean ranks", "Hodges-Lehmann shift"
_T = Scale("t", "the difference over its standard error")
_Q = Scale("q", "√2 times the difference over its standard error")
_RANK_Z = Scale("z", "the difference over its null standard deviation", _RANKS, "mean_rank")
_RANK_T = Scale("t", "the difference over its residual standard error", _RANKS, "mean_rank")
_SCORE_T = Scale("t", _RANK_T.meaning, "difference of mean normal scores", "mean_rank")
_D = Scale("D", "the difference over √(1/n₁ + 1/n₂)", _RANKS, "mean_rank")
_RANGE = Scale("r", "the difference of rank sums", _RANKS, "mean_rank")
_WILCOXON = Scale("z", "the pair's standardized rank sum", _SHIFT, "median")
_W = Scale("W", "√2 times the pair's standardized rank sum", _SHIFT, "median")
_B = Scale("B", "the pair's BWS statistic, standardized if the sizes differ", _SHIFT, "median")
_MEDIAN = Scale(
    "z",
    "the standardized difference of the shares above the pair's median",
    "difference of medians",
    "median",
)
_SIGN = Scale("z", "the standardized number of positive differences", "median difference", "median")
_SIGNED_RANK = Scale("z", "the standardized sum of signed ranks", _SHIFT, "median")

_APPROXIMATE = ("auto", "asymptotic")
_COUNTED = ("auto", "exact", "asymptotic")
_ANY_LAW = ("auto", "exact", "permutation", "asymptotic")
_CHOSEN = ("pairs", "contrast", "sides")

_NOT_HELD = "This procedure does not hold the familywise error rate"
_EACH = f"{_NOT_HELD}: alpha, and each interval, is for one comparison alone."
_PARTIAL = f"{_NOT_HELD} where some groups differ and others do not."
_PROTECTED: dict[str, Any] = {"two_stage": True, "warning": _PARTIAL, "safe_groups": 3}
# Joint ranks let a third group affect a pair's test, so not even three groups are safe.
_PROTECTED_RANKS: dict[str, Any] = _PROTECTED | {"safe_groups": 2, "paper_is_asymptotic": True}


def _normal(
    name: str,
    title: str,
    rule: normal.Rule,
    scale: Scale = _T,
    intervals: bool = True,
    seconds: costs.Cost = costs.plain,
    **facts: Any,
) -> Procedure:
    from_means = partial(normal.analyse, rule, normal.Q_PER_T if scale is _Q else 1.0, intervals)

    def analyse(batch: Batch, plan: Plan) -> Outcome:
        return from_means(least_squares(batch), plan)

    return Procedure(name, title, "equal variances", scale, analyse, seconds, from_means, **facts)


def _ranges(name: str, title: str, family: str, **facts: Any) -> Procedure:
    rule, seconds = partial(step_down, family), costs.stretches(family)
    return _normal(name, title, rule, _Q, intervals=False, seconds=seconds, **facts)


def _welch(name: str, title: str, rule: unequal_variances.Rule, scale: Scale = _T) -> Procedure:
    analyse = partial(unequal_variances.analyse, rule, normal.Q_PER_T if scale is _Q else 1.0)
    return Procedure(name, title, "unequal variances", scale, analyse, costs.own_df)


def _ranks(
    kind: Kind,
    name: str,
    title: str,
    scale: Scale,
    analyse: Callable[[Batch, Plan], Outcome],
    methods: tuple[str, ...] = _APPROXIMATE,
    seconds: costs.Cost = costs.plain,
    **facts: Any,
) -> Procedure:
    return Procedure(name, title, kind, scale, analyse, seconds, methods=methods, **facts)


_joint = partial(_ranks, "joint ranks")
_pairwise = partial(_ranks, "pairwise ranks")
_blocks = partial(_ranks, "blocks")

# fmt: off
_ALL = (
    _normal("lsd", "Least significant difference", normal.lsd, warning=_EACH),
    _normal("fisher-lsd", "Fisher's protected t tests", normal.lsd, intervals=False, **_PROTECTED),
    _normal("tukey", "Tukey's test", normal.tukey, _Q),
    _normal("scheffe", "Scheffé's test", normal.scheffe, own_options=("pairs", "contrast")),
    _normal("bonferroni", "Bonferroni's t tests", partial(normal.adjusted, "bonferroni"),
            own_options=_CHOSEN),
    _normal("sidak", "Šidák's t tests", partial(normal.adjusted, "sidak"), own_options=_CHOSEN),
    _ranges("newman-keuls", "Newman-Keuls test", "studentized-range", warning=_PARTIAL,
            safe_groups=3),
    _ranges("duncan", "Duncan's multiple range test", "duncan",
            warning=f"{_NOT_HELD}, even where no groups differ."),
    _ranges("welsch", "Welsch's step-down range test", "welsch"),
    _normal("waller-duncan", "Waller and Duncan's Bayes rule", normal.waller_duncan,
            intervals=False, own_options=("ratio",), safe_groups=0,
            warning=f"{_NOT_HELD}. Its verdicts follow from the ratio; alpha serves F alone."),
    _normal("dunnett", "Dunnett's comparisons with a control", normal.dunnett,
            seconds=costs.dunnett, own_options=("control", "sides")),

    _welch("welch-bonferroni", "Welch's t tests with Bonferroni's bound",
           unequal_variances.welch_bonferroni),
    _welch("games-howell", "Games-Howell test", unequal_variances.games_howell, _Q),
    _welch("brown-forsythe", "Brown and Forsythe's test", unequal_variances.brown_forsythe),

    _joint("kruskal-conservative", "Conservative comparisons after Kruskal-Wallis", _RANK_Z,
           joint_ranks.conservative, _ANY_LAW, costs.joint_laws("kruskal-h"),
           own_options=("rule",), two_stage=True),
    _joint("kruskal-exact", "Rublík's exact comparisons after Kruskal-Wallis", _D,
           joint_ranks.exact, _ANY_LAW, costs.joint_laws("kruskal-h", "kruskal-c2"),
           own_options=("rule",), two_stage=True),
    _joint("nemenyi", "Nemenyi's test", _RANK_Z, joint_ranks.nemenyi),
    _joint("dunn", "Dunn's test", _RANK_Z, joint_ranks.dunn),
    _joint("conover-iman", "Conover and Iman's test", _RANK_T, joint_ranks.conover_iman, _ANY_LAW,
           costs.conover_iman, **_PROTECTED_RANKS),
    _joint("van-der-waerden", "Van der Waerden's normal scores", _SCORE_T,
           joint_ranks.van_der_waerden, **_PROTECTED_RANKS),

    _pairwise("kruskal-mann-whitney", "Mann-Whitney tests after Kruskal-Wallis", _WILCOXON,
              pairwise_ranks.kruskal_mann_whitney, _COUNTED, costs.kruskal_mann_whitney,
              **_PROTECTED),
    _pairwise("wilcoxon-bonferroni", "Wilcoxon's tests with Bonferroni's bound", _WILCOXON,
              pairwise_ranks.wilcoxon_bonferroni, _COUNTED, costs.wilcoxon_bonferroni),
    _pairwise("steel-dwass", "Steel-Dwass test", _W, pairwise_ranks.steel_dwass,
              (*_ANY_LAW, "range"), costs.steel_dwass, own_options=("rule", "closure")),
    _pairwise("bws", "Baumgartner-Weiß-Schindler test", _B, pairwise_ranks.bws, _ANY_LAW,
              costs.bws, own_options=("rule", "closure")),
    _pairwise("median", "Pairwise median tests", _MEDIAN, pairwise_ranks.median,
              seconds=costs.pair_by_pair),

    _blocks("paired-t", "Paired t tests with Bonferroni's bound", _T, paired.paired_t, (),
            costs.sign),
    _blocks("sign", "Sign tests with Bonferroni's bound", _SIGN, paired.sign, _COUNTED, costs.sign),
    _blocks("signed-rank", "Signed-rank tests with Bonferroni's bound", _SIGNED_RANK,
            paired.signed_rank, _COUNTED, costs.signed_rank),
    _blocks("friedman-conover", "Conover's comparisons after Friedman's test", _RANK_T,
            block_ranks.friedman_conover, _ANY_LAW, costs.friedman_conover, **_PROTECTED_RANKS),
    _blocks("friedman-nemenyi", "Nemenyi's test in blocks", _RANGE, block_ranks.friedman_nemenyi,
            _ANY_LAW, costs.friedman_nemenyi, own_options=("rule",)),
    _blocks("durbin", "Conover's comparisons after Durbin's test", _RANK_T, block_ranks.durbin,
            **_PROTECTED_RANKS),
    _blocks("durbin-1979", "Comparisons after Durbin's test, in the 1979 form", _RANK_T,
            block_ranks.durbin_1979, **_PROTECTED_RANKS),
)
# fmt: on

PROCEDURES: dict[str, Procedure] = {procedure.name: procedure for procedure in _ALL}


def procedure_named(name: object) -> Procedure:
    """Underscores serve as hyphens."""
    procedure = PROCEDURES.get(name.replace("_", "-")) if isinstance(name, str) else None
    if procedure is None:
        raise unknown_name("procedure", name, PROCEDURES, "procedure")
    return procedure
