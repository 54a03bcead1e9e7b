"""The familywise rate of Tukey's test on a mixed model's means; see docs/models.md."""

import itertools
import math
import warnings

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf

import cvtables as cv

_TRIALS = 1000
_ALPHA = 0.05
_GROUPS, _VISITS = 3, 3

# The subjects of each group, the share of later visits that are missed, and the subjects' spread.
_SCENARIOS = (
    ((2, 2, 2), 0.0, 1.0),
    ((4, 4, 4), 0.0, 1.0),
    ((4, 4, 4), 0.3, 1.0),
    ((4, 4, 4), 0.3, 0.3),
    ((2, 4, 8), 0.3, 2.0),
)


def report() -> bool:
    """Print the rates, and say whether all are within alpha plus three standard errors."""
    print("| subjects | visits missed | their spread | groups | visits | groups, at infinite df |")
    print("|" + " --- |" * 6)
    held = True
    for seed, (subjects, missed, spread) in enumerate(_SCENARIOS):
        rng = np.random.default_rng(seed)
        trials = (_errors(_trial(rng, subjects, missed, spread)) for _ in itertools.count())
        rates = np.mean(list(itertools.islice(filter(None, trials), _TRIALS)), axis=0)
        held &= rates[:2].max() <= _ALPHA + 3 * math.sqrt(_ALPHA * (1 - _ALPHA) / _TRIALS)
        cells = (", ".join(map(str, subjects)), f"{missed:.0%}", f"{spread:g}")
        print("|", " | ".join([*cells, *(f"{rate:.3f}"[1:] for rate in rates)]), "|", flush=True)
    return held


def _trial(
    rng: np.random.Generator, subjects: tuple[int, ...], missed: float, spread: float
) -> pd.DataFrame:
    subject = np.repeat(np.arange(sum(subjects)), _VISITS)
    group = np.repeat(np.arange(_GROUPS), subjects)[subject]
    visit = np.tile(np.arange(_VISITS), sum(subjects))
    y = spread * rng.normal(size=sum(subjects))[subject] + rng.normal(size=len(subject))
    frame = pd.DataFrame({"subject": subject, "group": group, "visit": visit, "y": y})
    return frame[(visit == 0) | (rng.random(len(frame)) >= missed)]


def _errors(frame: pd.DataFrame) -> list[bool]:
    """Whether each of three analyses declares a difference; nothing if a cell is empty."""
    if len(frame.groupby(["group", "visit"])) < _GROUPS * _VISITS:
        return []
    with warnings.catch_warnings(action="ignore"):
        fit = smf.mixedlm("y ~ C(group) * C(visit)", frame, groups="subject").fit()
        try:
            results = [cv.compare_model(fit, name) for name in ("group", "visit")]
            results.append(cv.compare_model(fit, "group", df=math.inf))
        except cv.DataError:  # the fit has failed
            return []
    return [any(pair.significant for pair in result.pairs) for result in results]
