"""Rational social distancing under limited hospital capacity (Schnyder et al., 2023)."""

from solver.errors import ParameterError, SolverError
from solver.grids import grid
from solver.parameters import Parameters
from solver.replanning import replan
from solver.result import Result
from solver.solving import follow, respond, solve
from solver.sweeps import find_switches, sweep

__version__ = "3.0.0"

__all__ = [
    "ParameterError",
    "Parameters",
    "Result",
    "SolverError",
    "find_switches",
    "follow",
    "grid",
    "replan",
    "respond",
    "solve",
    "sweep",
]
