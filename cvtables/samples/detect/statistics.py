"""Summary statistics as they are printed: their names, and cells such as "41.3 ± 5.2"."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from cvtables.samples.cells import MINUS_SIGNS, Cell, is_number
from cvtables.samples.detect.names import words_of
from cvtables.samples.limits import MAX_COLUMNS
from cvtables.samples.options import SPREADS

_MEAN = (
    "means?|average|avg|ave|lsmeans?|emmean|[xy] ?bar|mittelwerte?|mittel|mw|durchschnitt|"
    "moyennes?|moy|medias?|promedio|gemiddelde?|srednia|prumer|medel(?:varde)?|gennemsnit|keskiarvo|"
    "ortalama|rata rata|среднее|средняя|平均[值値数]?|均[值数]|평균"
)
_STANDARD = "(?:standard|stand|std|st)"
# The kinds are tried in this order, so that "CI of the mean" and "SE of the mean" are no means.
_NAMES = {
    "other": (
        r"ci|lcl|ucl|confidence|(?:lower|upper) (?:bound|limit|cl|quartile)|min|minimum|max|"
        r"maximum|median[ae]?|iqr|quartile|[13] (?:st|rd) qu|percentile|cv|rsd|coefficient|"
        r"sum|медиана|中位数|(?:geometric|trimmed|harmonic) mean|(?:mean|n) (?:rank|miss|missing)|"
        r"null count|skew|skewness|kurtosis"
    ),
    "se": (
        rf"(?:{_STANDARD} ?err(?:or)?s?|s ?e ?m|s ?e|standard ?fehler|standaard ?fout|erreur type|"
        r"erreur standard|error (?:estandar|tipico)|erro padrao|errore standard|desv error|"
        rf"стандартная ошибка|标准误差?|標準誤差|표준 ?오차)(?: (?:of )?(?:the )?(?:{_MEAN}))?"
    ),
    "sd": (
        rf"{_STANDARD} ?dev(?:iation)?s?|s ?ds?|std|sigma|(?:standard|std) ?abw(?:eichung)?|stabw|"
        r"ecart ?type|desv(?:iacion)?(?: (?:estandar|tipica|est|tip))?|desvio(?: padrao)?|"
        r"deviazione standard|dev st|standaard ?(?:deviatie|afwijking)|odchylenie standardowe|"
        r"standardavvikelse|standart sapma|(?:стандартное|ст) откл(?:онение)?|标准差|標準偏差|"
        r"표준 ?편차|simpangan baku"
    ),
    "variance": r"variances?|var(?! \d)|varianz|varianza|variancia|variantie|дисперсия|方差|分散",
    "mean": _MEAN,
    "size": (
        r"n ?obs|n(?! \d)|counts?|cnt|(?:sample|group) sizes?|(?:number|no) of \w+|anzahl|"
        r"effectifs?|cantidad|recuento|aantal|antal|liczba|количество|样本量|例数|標本数"
    ),
}
_PATTERNS = {kind: re.compile(rf"(?<!\S)(?:{names})(?!\S)") for kind, names in _NAMES.items()}
# These have other meanings too, so they count only as a whole name, and beside plainer ones.
_DOUBTFUL = {
    "other": r"\d+ %|q [13]|lower|upper|range|mode|mad|missing|df|ss",
    "mean": "m|μ|mu|x|estimate",
    "sd": "s|s ?i|σ|deviation|de|dp|dt|et|ds",
    "se": "ee|ep|es",
    "variance": "s 2|σ 2",
    "size": "sizes?|obs|observations|cases|number|num|no|len|length|freq|frequency|reps|r|"
    "replicates|valid|nombre|numero|ns|n ?i|subjects|patients|participants|animals",
}
_X_BAR = re.compile("[xXyY][\u0304\u0305]|[ȳȲ]")


_NUMBER = rf"[-+{MINUS_SIGNS}]?[\d.,]++(?:[eE][-+]?\d++)?"
# Letters or stars may follow, to mark the groups that differ.
_MARKS = r"(?: ?(?:[a-h]{1,4}|[A-H]{1,4}|[*†‡#ᵃᵇᶜᵈᵉᶠ]{1,4}))?"
_SIZE = re.compile(r"[(\[,;]? ?\b[nN] ?= ?(\d++) ?[)\]]?")
_MEAN_AND_SPREAD = re.compile(
    rf"(?P<mean>{_NUMBER}){_MARKS} ?"
    rf"(?:(?:±|\+/?[-−]) ?(?P<after>{_NUMBER})|\((?:± ?)?(?P<inside>{_NUMBER})\)){_MARKS}"
    rf"(?: ?\((?:[nN] ?= ?)?(?P<size>\d++)\))?{_MARKS}"
)
_SIGNS = frozenset("±+(")
_LONGEST_CELL = 80


@dataclass(frozen=True)
class Statistic:
    """What a name says that its row or column holds.

    `kind` is "mean", "sd", "se", "variance", "size" or "other". `subject` is the rest of the name:
    "weight" for "Mean weight". `plain` is false for a name such as "M" or "size".
    """

    kind: str
    subject: str = ""
    plain: bool = True


@functools.lru_cache(maxsize=MAX_COLUMNS)  # each name is looked at several times
def statistic_of(name: str) -> Statistic | None:
    text = " ".join(words_of(_X_BAR.sub("xbar", name)))
    for kind, pattern in _PATTERNS.items():
        if match := pattern.search(text):
            return Statistic(
                kind, " ".join(f"{text[: match.start()]} {text[match.end() :]}".split())
            )
    for kind, names in _DOUBTFUL.items():
        if re.fullmatch(names, text):
            return Statistic(kind, plain=False)
    return None


def is_statistic(name: str) -> bool:
    """Whether the whole name is plainly that of a statistic."""
    statistic = statistic_of(name)
    return statistic is not None and statistic.plain and not statistic.subject


def make_a_summary(statistics: Sequence[Statistic | None]) -> bool:
    """Whether these are the statistics that a summary has: a mean with a spread or a size."""
    kinds = {each.kind for each in statistics if each is not None}
    plain = {each.kind for each in statistics if each is not None and each.plain}
    if "mean" in plain:
        return "size" in plain or not kinds.isdisjoint(SPREADS)
    return not plain.isdisjoint(SPREADS) and ("mean" in kinds or "size" in plain)


def are_the_three(statistics: Sequence[Statistic | None]) -> bool:
    """Whether these are just a mean, a spread and a size, however tersely named: M, s, n."""
    kinds = ["spread" if s and s.kind in SPREADS else s.kind if s else "" for s in statistics]
    return sorted(kinds) == ["mean", "size", "spread"]


def _are_centre_and_others(names: Sequence[str]) -> bool:
    """As in "Min, Median, Max". But "Mean, Median, Mode" are also ways to impute."""
    kinds = {each.kind for each in map(statistic_of, names) if each is not None}
    words = {word for name in names for word in words_of(name)}
    has_centre = "mean" in kinds or "median" in words or "n" in names
    return len(names) > 2 and has_centre and "other" in kinds and "mode" not in words


def label_summary_rows(labels: Sequence[str]) -> bool:
    """Whether rows with these labels are a summary, and not data with statistics at their foot."""
    statistics = [statistic_of(label) for label in labels]
    known = [each is not None for each in statistics]
    if len(set(filter(None, labels))) < sum(map(bool, labels)) or not any(known[:2]):
        return False
    has_size = any(each is not None and each.kind == "size" for each in statistics)
    if all(map(is_statistic, labels)) and len(labels) > 1 and has_size:  # median, IQR and n
        return True
    if all(known) and _are_centre_and_others(labels):
        return True
    mostly_known = 2 * sum(known) >= len(known)
    return mostly_known and (make_a_summary(statistics) or are_the_three(statistics))


def split_mean(cell: Cell) -> tuple[str, str, str] | None:
    """The mean, the spread and the size (or "") that the cell holds, if it is such a cell."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_CELL or _SIGNS.isdisjoint(cell):
        return None
    match = _MEAN_AND_SPREAD.fullmatch(" ".join(cell.split()))
    if match is None:
        return None
    mean, spread = match["mean"], match["after"] or match["inside"]
    return (mean, spread, match["size"] or "") if is_number(mean) and is_number(spread) else None


def leading_number(cell: Cell) -> Cell:
    """The mean of a cell that holds one with its spread. Any other cell stays as it is."""
    parts = split_mean(cell)
    return cell if parts is None else parts[0]


def holds_number(cell: Cell) -> bool:
    return is_number(cell) or split_mean(cell) is not None


def split_size(name: str) -> tuple[str, str]:
    """A name such as "sham (n = 12)" as "sham" and "12". The size is "" if it has none."""
    match = _SIZE.search(name)
    if match is None:
        return name, ""
    return " ".join(f"{name[: match.start()]} {name[match.end() :]}".split()), match[1]
