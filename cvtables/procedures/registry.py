"""Every procedure, by its name in `compare`."""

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
