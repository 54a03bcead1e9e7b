"""Every procedure: by its name in `compare`, and by the question that a user brings."""

from dataclasses import dataclass

from cvtables.messages import unknown_name
from cvtables.procedures import blocks, means, ranks
from cvtables.procedures.procedure import Procedure

PROCEDURES: dict[str, Procedure] = {
    procedure.name: procedure
    for procedure in (*means.PROCEDURES, *ranks.PROCEDURES, *blocks.PROCEDURES)
}
"""Every procedure, by name."""


def procedure_named(name: object) -> Procedure:
    """The procedure of this name.

    Parameters
    ----------
    name : str
        A key of `PROCEDURES`. Underscores serve as hyphens.

    Returns
    -------
    Procedure
        Its declaration. An unknown name is refused, with the nearest ones.

    Examples
    --------
    >>> from cvtables.procedures import procedure_named
    >>> procedure_named("games_howell").title
    'Games-Howell test'
    """
    procedure = PROCEDURES.get(name.replace("_", "-").lower()) if isinstance(name, str) else None
    if procedure is None:
        raise unknown_name("procedure", name, PROCEDURES, "procedure")
    return procedure


@dataclass(frozen=True)
class Question:
    """A question about some data, and the procedures that answer it.

    Attributes
    ----------
    text : str
        The question.
    advised : dict
        The procedures to try first, each with the data that it suits.
    others : tuple of str
        Further procedures, for special needs or to match another program.

    Examples
    --------
    >>> from cvtables.procedures import QUESTIONS
    >>> QUESTIONS[0].text, next(iter(QUESTIONS[0].advised))
    ('Which of the groups differ from one another?', 'tukey')
    """

    text: str
    advised: dict[str, str]
    others: tuple[str, ...] = ()


QUESTIONS = (
    Question(
        "Which of the groups differ from one another?",
        {
            "tukey": "normal data with equal spreads",
            "dunnett-t3": "normal data with unequal spreads",
            "steel-dwass": "data that are not normal, or are tied; similar spreads",
            "brunner-munzel": "neither normal nor of equal spread; groups of 20 or more",
        },
        (
            "max-t", "regwq", "regwf", "welsch", "hayter-fisher", "gt2", "gabriel", "tukey-b",
            "newman-keuls", "duncan", "waller-duncan", "fisher-lsd", "lsd",
            "games-howell", "tamhane-t2", "dunnett-c", "welch", "welch-bonferroni",
            "wilcoxon", "wilcoxon-bonferroni", "bws", "kruskal-mann-whitney", "median",
            "dunn", "nemenyi", "kruskal-exact", "kruskal-conservative", "conover-iman",
            "van-der-waerden",
        ),
    ),
    Question(
        "Which treatments differ from a control?",
        {
            "dunnett": "normal data with equal spreads",
            "welch": "normal data with unequal spreads; name the control",
            "steel": "data that are not normal, or are tied; similar spreads",
            "signed-rank": "blocks or repeated measures; name the control",
        },
        ("friedman-control", "eisinga"),
    ),
    Question(
        "Which of my own pairs or contrasts are not zero?",
        {
            "max-t": "contrasts that were planned",
            "scheffe": "contrasts that the data suggested",
        },
        ("bonferroni", "sidak", "brown-forsythe"),
    ),
    Question(
        "Which treatments differ, when each subject or block has them all?",
        {
            "paired-t": "normal differences",
            "signed-rank": "differences that are symmetric but not normal",
            "sign": "any differences",
        },
        ("roy-bose", "friedman-nemenyi", "friedman-conover", "eisinga", "skillings-mack",
         "durbin", "durbin-1979"),
    ),
    Question(
        "Does the response rise or fall with the dose?",
        {
            "williams": "normal data; finds the least dose with an effect",
            "jonckheere": "data that are not normal",
            "page": "ranks within blocks",
        },
    ),
    Question("Which groups could be the best?", {"hsu": "normal data with equal spreads"}),
    Question(
        "Which groups stand out from the overall mean?", {"anom": "normal data with equal spreads"}
    ),
)  # fmt: skip
"""Every procedure is under at least one of these."""
