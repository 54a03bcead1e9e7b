"""The words that say whether a row or a column is a treatment or a replicate.

All are in lower case and without accents, as `words_of` gives them.
"""

import re
import unicodedata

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
    "control ctrl placebo untreated vehicle sham blank kontrolle témoin contrôle testigo "
    "testemunha controllo controle контроль 对照 对照组 対照"
)
"""Words in the name of a control group."""
