"""The words of the notes on the error rate. They are the same in every interface."""

from cvtables.procedures.batch import Batch
from cvtables.procedures.cautions.checks import EITHER, causes, safer_procedures
from cvtables.procedures.cautions.situation import Situation


def rate_notes(situation: Situation) -> tuple[str, ...]:
    """The procedure's own warning, the first cause that the data give, and a safer procedure."""
    warning = situation.procedure.error_control(situation.plan, situation.k)[1]
    found = [cause for cause, failed in causes(situation).items() if failed[0]]
    notes = [warning] if warning else []
    if found:
        notes.append(f"The familywise error rate can be well above α here: {found[0]}.")
    if not notes:
        return ()
    safer = safer_procedures(situation)[0]
    advice = f"A safer procedure for these data is {safer}."
    if safer == EITHER:
        advice = (
            "With groups so small no procedure is sure to hold it. The safest is steel-dwass if "
            "the spreads are equal, and dunnett-c if the data are normal."
        )
    elif safer == situation.procedure.name:
        advice = (
            "No procedure is sure to hold it on such data. This one is safe for groups that are "
            "alike; brunner-munzel allows for unequal spreads, in larger or less tied groups."
        )
    elif safer == "steel-dwass" and not isinstance(situation.data, Batch):
        advice = f"A safer procedure is {safer}, which needs the observations."
    return (*notes[:-1], f"{notes[-1]} {advice}")
