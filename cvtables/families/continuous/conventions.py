"""The scales and the printed rows that the normal-theory families share."""

from cvtables.families.display import Layout

Q_SCALE = "q: a difference of means over the standard error of one mean; divide by √2 for t or z"
T_SCALE = "t: a difference of means over the standard error of that difference"

CLASSICAL_ROWS = "1..20,24,30,40,60,120,inf"
CLASSICAL_ROWS_FROM_5 = "5..20,24,30,40,60,120,inf"

DF_BY_GROUPS = Layout("df", "k", {"k": "2..10", "df": CLASSICAL_ROWS})
DF_BY_COMPARISONS = Layout(
    "df", "comparisons", {"comparisons": "1..6,10,15,21,28", "df": CLASSICAL_ROWS}
)
