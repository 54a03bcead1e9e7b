"""Error rates, interval coverage and power of the procedures, and sample sizes, by simulation."""

from cvtables.simulation.distributions import DISTRIBUTIONS
from cvtables.simulation.power import SampleSize
from cvtables.simulation.result import Simulation
from cvtables.simulation.running import simulate
from cvtables.simulation.sizing import sample_size

__all__ = ["DISTRIBUTIONS", "SampleSize", "Simulation", "sample_size", "simulate"]
