"""What `sample_size` returns."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cvtables.results import SeldomNone, jsonable
from cvtables.simulation.rates import RATES
from cvtables.simulation.result import described_groups

if TYPE_CHECKING:
    from cvtables.tables import Table

KINDS = {
    "per-pair": "per_pair_power",
    "any-pair": "any_pair_power",
    "all-pairs": "all_pairs_power",
    "overall": "omnibus_rate",
}
"""The kinds of power, each with the rate of a simulation that it is."""

_DECIMALS = 4
_DOUBT = 2.0  # standard errors


@dataclass(frozen=True)
class Power:
    """The power with `n` a group, as so many `trials` estimate it."""

    n: int
    power: float
    standard_error: float
    trials: int


@dataclass(frozen=True, repr=False)
class SampleSize:
    """The least size of the groups at which a procedure reaches a power.

    Attributes
    ----------
    n : int
        The size of each group.
    power, standard_error : float
        The estimated power at that size.
    n_below, power_below, standard_error_below
        The same for the next smaller size, which is n - 1 unless blocks must be filled evenly. They
        are None if no smaller size is possible.
    procedure, title, alpha, kind, target, shifts, scales, distribution, df, seed
        What was asked.
    blocks : int or None
        The number of blocks at the size n.
    curve : tuple
        Each size that was tried, with its `n`, `power`, `standard_error` and `trials`.

    Examples
    --------
    >>> import cvtables as cv
    >>> found = cv.sample_size("dunnett", shifts=(0, 0, 2), power=0.9)
    >>> found.power_below < found.target <= found.power
    True
    """

    n: int
    power: float
    standard_error: float
    n_below: int | SeldomNone
    power_below: float | SeldomNone
    standard_error_below: float | SeldomNone
    procedure: str
    title: str
    alpha: float
    kind: str
    target: float
    shifts: tuple[float, ...]
    scales: tuple[float, ...]
    distribution: str
    df: float | None
    blocks: int | None
    seed: int
    curve: tuple[Power, ...]

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table().html_fragment()

    def to_dict(self) -> dict[str, Any]:
        """The fields, as the command line writes them in JSON.

        Returns
        -------
        dict
            Each field under its name.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.sample_size("tukey", shifts=(0, 0, 2), power=0.9).to_dict()["n"]
        8
        """
        return dict(jsonable(self))

    def table(self) -> "Table":
        """The power at n and at the size below.

        Returns
        -------
        Table
            A table that can be rendered or saved in any format. Its records are the whole `curve`.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.sample_size("tukey", shifts=(0, 0, 2), power=0.9).table().title
        "Tukey's test: 8 a group"
        """
        from cvtables.tables import Cell, Column, Notation, Number, Panel, Table, fixed

        rows: list[list[Cell]] = [
            [
                Number(f"{x.n:,}"),
                fixed(x.power, _DECIMALS),
                fixed(x.standard_error, _DECIMALS),
                Number(f"{x.trials:,}"),
            ]
            for x in self.curve
            if x.n in (self.n, self.n_below)
        ]
        columns = [
            Column(Notation("n"), stub=True),
            *map(Column, ("power", "standard error", "trials")),
        ]
        shifts, scales = (", ".join(f"{x:g}" for x in each) for each in (self.shifts, self.scales))
        chance = "" if self.kind == "per-pair" else "the chance that "
        groups = described_groups(self.distribution, self.df, self.blocks)
        notes = [
            f"The {self.kind} power is {chance}{RATES[KINDS[self.kind]]}.",
            f"{groups}: shifts {shifts}; scales {scales}.",
            f"The trials have the seed {self.seed}.",
        ]
        if self.n_below and self.n_below < self.n - 1:
            notes.append(f"Only multiples of {self.n - self.n_below} fill the blocks evenly.")
        doubtful = [
            x.n for x in self.curve if abs(x.power - self.target) < _DOUBT * x.standard_error
        ]
        if doubtful:
            notes.append(
                f"At n = {', '.join(map(str, doubtful))} the power is within two standard errors "
                "of the target, so more trials could move the answer a little."
            )
        return Table(
            f"{self.title}: {self.n:,} a group",
            [Panel(columns, rows)],
            notes,
            jsonable(self.curve),
            Notation(f"α = {self.alpha:g}; the least n with {self.kind} power {self.target:g}"),
        )

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Draw the power against n, at the sizes that were tried. This needs the `plot` extra.

        Parameters
        ----------
        path : str or path-like, optional
            A file that ends in .svg, .png or .pdf, in which to save the figure too.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.sample_size("tukey", shifts=(0, 0, 2), power=0.9).plot().axes[0].get_ylabel()
        'per-pair power'
        """
        from cvtables.reports import plots

        points = [(x.n, x.power, _DOUBT * x.standard_error) for x in self.curve]
        title = f"{self.title}, α = {self.alpha:g}"
        drawing = plots.figures_module().power_curve(
            title, f"{self.kind} power", points, self.n, self.target
        )
        if path is not None:
            plots.save_figure(drawing, path)
        return drawing
