"""Error rates, interval coverage and power of the procedures, by simulation."""

from cvtables.simulation.distributions import DISTRIBUTIONS
from cvtables.simulation.result import Simulation
from cvtables.simulation.running import simulate

__all__ = ["DISTRIBUTIONS", "Simulation", "simulate"]
