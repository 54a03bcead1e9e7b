"""What the names of columns and rows say of their roles.

The lists of words are in lower case and without accents, as `words_of` gives them.
"""

import functools
import re
import unicodedata
from collections.abc import Sequence
from enum import Enum

from cvtables.samples.cells import NARROW
from cvtables.samples.limits import MAX_COLUMNS

_LONGEST_NAME = 100
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"\d+|[^\W\d_]+|[%±]")


def words_of(name: str) -> list[str]:
    """The words and numbers of a name, in lower case and without accents: rep, 1 for "Rép_1"."""
    spaced = _CAMEL_HUMP.sub(" ", name[:_LONGEST_NAME])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return _WORD.findall(unicodedata.normalize("NFC", bare))  # Korean syllables are whole again


def _words(text: str) -> frozenset[str]:
    return frozenset(word for each in text.split() for word in words_of(each))


REPLICATES = _words(
    "rep reps repl replicate replicates replication replications replica réplicat repeat "
    "repetition repetición repetição ripetizione wiederholung wdh herhaling powtórzenie tekerrür "
    "ulangan block blocks blk bloc bloque bloco blocco blok obs observation observación "
    "beobachtung повторность повтор блок 重复 重複 反復 区组 반복"
)
"""Columns that are numbered with these are not the groups: Rep 1, Block II."""

UNITS = _words(
    "subject subj participant patient person student volunteer child animal mouse rat pig cow "
    "plant pot plot tank cage dish plate well specimen unit item case judge rater taster panelist "
    "assessor reader donor batch lot litter seed fold split dataset set task problem instance "
    "benchmark proband versuchsperson tier sujet sujeto sujeito paciente parcela parzelle"
)
"""What is measured under each treatment, and so labels a row of a wide table."""

TIMES = _words(
    "day week month year time hour session visit period tag woche jour semaine día semana"
)
"""Columns that are numbered with these are most often the groups of repeated measures."""

OCCASIONS = TIMES | _words(
    "trial run test sample measurement measure meas reading value result score experiment exp "
    "assay iteration iter round attempt site location field versuch messung probe wert essai "
    "mesure échantillon ensayo ensaio medida medición muestra amostra prova misura campione опыт "
    "проба"
)
"""Columns that are numbered with these are replicates in some tables, and groups in others."""

TREATMENTS = _words(
    "group groups grp treatment treatments treat trt condition dose dosage drug diet arm therapy "
    "variety cultivar genotype strain species breed fertilizer fertiliser nitrogen herbicide "
    "concentration conc formulation compound brand method algorithm classifier model gruppe "
    "behandlung variante sorte dosis dünger groupe traitement variété engrais grupo tratamiento "
    "tratamento variedad variedade gruppo trattamento groep behandeling perlakuan группа вариант "
    "сорт доза 处理 组别 処理 처리"
)
"""What is compared."""

ALGORITHMS = _words(
    "knn nn svm svc tree dt cart forest rf bayes nb logistic logreg lr lda qda lasso ridge mlp "
    "cnn rnn lstm gru resnet transformer bert boost boosting adaboost xgboost xgb gbm lightgbm "
    "catboost bagging arima pso ours proposed"
)
"""Methods that are compared over data sets, in tables that are printed either way round."""

WHOLES = _words(
    "all overall pooled combined total entire whole everyone alle insgesamt tous ensemble todos "
    "geral tutti ogółem celkem toplam все 总计 全体 合計 전체"
)
"""Words in the name of the summary of all groups together."""

CONTROLS = _words(
    "control ctrl ctl placebo untreated vehicle sham blank kontrolle témoin contrôle testigo "
    "testemunha controllo controle контроль 对照 对照组 対照"
)
"""Words in the name of a control group."""


class Role(Enum):
    """Each role of a column, with the names that suggest it."""

    VALUE = "value values response result outcome measurement measure score yield"
    GROUP = "group groups grp groupid groupname gruppe groupe grupo gruppo ind"
    # Often the group column, but in a wide table one of the groups: "control, treatment".
    FACTOR = (
        "treatment treatments trt treat condition factor level variety species category class "
        "type method dose drug diet arm variable month"
    )
    BLOCK = (
        "block blocks blk subject subjects subj participant patient person judge rater panelist "
        "replicate replication rep pair litter batch field site day week year date"
    )
    IDENTIFIER = (
        "id index idx row rows rownames rowname obs no nº nr num sno slno srno case unit sample "
        "run unnamed"
    )
    REMARK = "note notes comment comments remark remarks"
    TOTAL = "total totals sum mean average avg"
    # Names of groups, which head a column only in a wide table.
    GROUP_NAME = "control ctrl placebo baseline before after pre post untreated treated"


_ROLES = {name: role for role in Role for name in role.value.split()}
_UNIT = re.compile(r"\s*[(\[][^(\[]*$")
_NUMBERING = re.compile(r"(?<=\w)[\s_.-]*(id|no|nr|number|#)$")
_NO_NAME = re.compile(r"|#|unnamed: ?\d+|\.\.\.\d+")
_SERIAL = re.compile(r"(.*?)[\s_.-]*(\d+|(?<![a-z])[a-z])")
# Names that programs give to any columns.
_DEFAULT_STEMS = ("v", "x", "var", "col", "column", "field")
# No name with a role is longer.
_LONGEST_ROLE = 60
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
_ROMAN_NUMERALS = _ROMAN.split()
_SPELLED = "one two three four five six first second third fourth fifth sixth"
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_GLUED_ROMAN = re.compile(r"(?<=[A-Z])(?=[IV]+$)(?<![IVX])")


@functools.lru_cache(maxsize=MAX_COLUMNS)  # each name is looked at several times
def role_of(name: str) -> Role | None:
    name = name.casefold()[:_LONGEST_ROLE].strip()
    if is_no_name(name):
        return Role.IDENTIFIER
    name = _UNIT.sub("", name).rstrip(".:")
    if role := _ROLES.get(_letters(name)):
        return role
    if role := _ROLES.get(_letters(_NUMBERING.sub("", name))):
        return role
    return Role.IDENTIFIER if re.search(r"[\s_.-]id$", name) else None


def is_no_name(name: str) -> bool:
    """Whether the name is empty, or is what pandas or R put in place of an empty one."""
    return _NO_NAME.fullmatch(name.casefold()) is not None


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name)


def has_word(name: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words_of(name))


def read_as_groups(names: Sequence[str]) -> bool:
    """Whether these read as the names of groups: a series, or with a control among them."""
    return are_serial(names) or any(role_of(name) is Role.GROUP_NAME for name in names)


def are_serial(names: Sequence[str]) -> bool:
    """Whether the names differ only in a last letter or number: A, B, C; dose 1, dose 2."""
    folded = [name.casefold()[:_LONGEST_ROLE] for name in names]
    # Two columns with a y are a variable and its response.
    if "y" in folded and len(folded) == 2:
        return False
    stems = {match[1] if (match := _SERIAL.fullmatch(name)) else None for name in folded}
    return len(stems) == 1 and stems.pop() not in (None, *_DEFAULT_STEMS)


def shared_words(names: Sequence[str]) -> list[str] | None:
    """The words that names share, if they differ only in one number, numeral or letter.

    That is ["block"] for Block I and Block II, and [] for A and B. Other names give None.
    """
    split = [words_of(_GLUED_ROMAN.sub(" ", _ORDINAL.sub("", name))) for name in names]
    if len(split) < 2 or len({len(words) for words in split}) > 1:
        return None
    places = list(zip(*split, strict=True))
    varying = [words for words in places if len(set(words)) > 1]
    if len(varying) != 1 or not all(map(_is_counter, varying[0])):
        return None
    return [words[0] for words in places if words is not varying[0]]


def _is_counter(word: str) -> bool:
    return word.isdigit() or len(word) == 1 or word in (*_ROMAN_NUMERALS, *_SPELLED.split())


def count_from_one(names: Sequence[str]) -> bool:
    """Whether the names are 1, 2, 3, ..., or 1st, 2nd, ..., or I, II, III, ..."""
    plain = (_ORDINAL.sub("", name.translate(NARROW)) for name in names)
    folded = [name.casefold().removesuffix(".0").strip("#.") for name in plain]
    counted = [str(place + 1) for place in range(len(names))]
    return len(names) > 1 and folded in (counted, _ROMAN_NUMERALS[: len(names)])
