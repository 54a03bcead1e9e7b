"""What `simulate` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cvtables.procedures import PROCEDURES
from cvtables.results import SeldomNone, jsonable
from cvtables.simulation.rates import RATES

if TYPE_CHECKING:
    from cvtables.tables import Table

_DECIMALS = 4
_HEADINGS = {
    "per_pair_power": "per-pair power",
    "any_pair_power": "any-pair power",
    "all_pairs_power": "all-pairs power",
    "omnibus_rate": "overall test",
    "coverage": "joint coverage",
    "per_interval_coverage": "per-interval coverage",
}


@dataclass(frozen=True, repr=False)
class Simulation:
    """A procedure's estimated rates in one scenario. A rate that is not defined there is None.

    Attributes
    ----------
    procedure, alpha, sizes, shifts, scales, distribution, df, blocks, trials, seed
        What was simulated.
    method : str
        How the critical values were found.
    comparisonwise_error, familywise_error : float or None
        How often an equal pair is declared different, and how often at least one is.
    per_pair_power, any_pair_power, all_pairs_power : float or None
        How often an unequal pair is found, at least one is, and all are.
    omnibus_rate : float or None
        How often the overall test rejects.
    gd, wd : float or None
        Rublík's rates of good and of wrong decisions: `any_pair_power` and `familywise_error`
        among the trials in which the overall test rejects.
    standard_errors : dict
        The standard error of each rate, under the rate's name.
    false_discovery_rate : float or None
        The mean share of equal pairs among those declared different, which is 0 if none is.
    coverage, per_interval_coverage : float or None
        How often all the intervals hold their true values, and how often one does.

    Examples
    --------
    >>> import cvtables as cv
    >>> result = cv.simulate("lsd", sizes=(10, 10, 10, 10))
    >>> round(result.comparisonwise_error, 2), round(result.familywise_error, 1)
    (0.05, 0.2)
    >>> result.any_pair_power is None
    True
    """

    procedure: str
    alpha: float
    method: str
    sizes: tuple[int, ...]
    shifts: tuple[float, ...]
    scales: tuple[float, ...]
    distribution: str
    df: float | None
    blocks: int | None
    trials: int
    seed: int
    comparisonwise_error: float | SeldomNone
    familywise_error: float | SeldomNone
    per_pair_power: float | SeldomNone
    any_pair_power: float | SeldomNone
    all_pairs_power: float | SeldomNone
    omnibus_rate: float | SeldomNone
    gd: float | SeldomNone
    wd: float | SeldomNone
    standard_errors: dict[str, float | SeldomNone]
    false_discovery_rate: float | SeldomNone = None
    coverage: float | SeldomNone = None
    per_interval_coverage: float | SeldomNone = None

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
        >>> cv.simulate("tukey", (5, 5), trials=100).to_dict()["sizes"]
        [5, 5]
        """
        return dict(jsonable(self))

    def to_pandas(self) -> Any:
        """The rates that are defined, as a frame.

        Returns
        -------
        pandas.DataFrame
            A row for each rate, with its estimate and standard error.

        Examples
        --------
        >>> import cvtables as cv
        >>> list(cv.simulate("tukey", (5, 5), trials=100).to_pandas().columns)
        ['rate', 'estimate', 'standard_error']
        """
        return self.table().to_pandas()

    def table(self) -> "Table":
        """The rates that are defined, one a row.

        Returns
        -------
        Table
            A table that can be rendered or saved in any format.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.simulate("tukey", (5, 5), trials=100).table().title
        "Tukey's test, simulated"
        """
        from cvtables.tables import Cell, Column, Notation, Panel, Table, fixed

        records: list[dict[str, Any]] = [
            {"rate": name, "estimate": getattr(self, name), "standard_error": error}
            for name, error in self.standard_errors.items()
            if error is not None
        ]
        rows: list[list[Cell]] = [
            [
                _HEADINGS.get(record["rate"], record["rate"].replace("_", " ")),
                fixed(record["estimate"], _DECIMALS),
                fixed(record["standard_error"], _DECIMALS),
            ]
            for record in records
        ]
        columns = [Column("rate", stub=True), Column("estimate"), Column("standard error")]
        return Table(
            f"{PROCEDURES[self.procedure].title}, simulated",
            [Panel(columns, rows)],
            self._notes(),
            records,
            Notation(f"α = {self.alpha:g}"),
        )

    def _notes(self) -> list[str]:
        def listed(name: str) -> str:
            return f"{name} {', '.join(f'{x:g}' for x in getattr(self, name))}"

        design = "; ".join(map(listed, ("sizes", "shifts", "scales")))
        return [
            f"{described_groups(self.distribution, self.df, self.blocks)}: {design}.",
            f"{self.trials:,} trials, seed {self.seed}. Critical values: {self.method}.",
            *(
                f"{name}: {RATES[name]}."
                for name in ("gd", "wd")
                if getattr(self, name) is not None
            ),
        ]


def described_groups(distribution: str, df: float | None, blocks: int | None) -> str:
    """Such as "Normal groups in 4 blocks"."""
    shape = distribution + (f" ({df:g} df)" if df else "")
    return f"{shape.capitalize()} groups" + (f" in {blocks:,} blocks" if blocks else "")
