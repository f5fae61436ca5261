"""What the method needs from a problem, and the form of its answers."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class NoConvergenceError(Exception):
    """The iteration gave up; the message says why."""


class OutOfTimeError(Exception):
    """The deadline passed."""


@dataclass(frozen=True)
class Path:
    """Values y, shape (n, 2N + 1), at the ends (even) and middles (odd) of N intervals."""

    t: Array
    y: Array

    @property
    def intervals(self) -> int:
        return len(self.t) // 2

    def at(self, t: Array) -> Array:
        """Interpolate with each interval's parabola, which needs no equations to hold."""
        nodes = self.t[::2]
        j = np.searchsorted(nodes[1:-1], t, side="right")
        u = (t - nodes[j]) / (nodes[j + 1] - nodes[j])
        y0, ym, y1 = self.y[:, 2 * j], self.y[:, 2 * j + 1], self.y[:, 2 * j + 2]
        return y0 + u * ((y1 - y0) + (1 - u) * (4 * ym - 2 * (y0 + y1)))


class Cubic:
    """A solved path's collocation polynomial, accurate to fourth order between the nodes."""

    def __init__(self, problem: "Problem", path: Path) -> None:
        self._nodes = path.t[::2]
        self._h = self._nodes[1:] - self._nodes[:-1]
        y = path.y[:, ::2]
        f = problem.rates(self._nodes, y)
        rise, m0, m1 = y[:, 1:] - y[:, :-1], self._h * f[:, :-1], self._h * f[:, 1:]
        self._terms = np.array([y[:, :-1], m0, 3 * rise - 2 * m0 - m1, m0 + m1 - 2 * rise])

    def __call__(self, t: Array) -> Array:
        j = self._nodes[1:-1].searchsorted(t, side="right")
        u = (t - self._nodes[j]) / self._h[j]
        c0, c1, c2, c3 = self._terms.take(j, axis=2)
        return c0 + u * (c1 + u * (c2 + u * c3))


def with_middles(values: Array) -> Array:
    """Insert the mean of each neighbouring pair along the last axis."""
    out = np.empty((*values.shape[:-1], 2 * values.shape[-1] - 1))
    out[..., ::2] = values
    out[..., 1::2] = (values[..., :-1] + values[..., 1:]) / 2
    return out


class Problem(Protocol):
    """y' = f(t, y), with the first components known at the start and the rest at the end."""

    @property
    def start(self) -> Array:
        """Initial values of the leading components."""

    @property
    def corners(self) -> Array:
        """Times at which f is not smooth. The mesh always has a node at each."""

    @property
    def fixed_times(self) -> Array:
        """The corners, and the final time if it is given; if not, it moves with the solution."""

    @property
    def autonomous(self) -> NDArray[np.bool_]:
        """Whether f is independent of t, before, between and after the corners."""

    def rates(self, t: Array, y: Array) -> Array:
        """Return f for y of shape (n, ..., len(t))."""

    def terminal_values(self, y: list[float]) -> list[float]:
        """The terminal conditions: what the trailing components must equal, given the final y."""

    def step_weights(self, y: Array) -> Array:
        """Scale steps in the leading components: 1 / the change over which f is near linear."""

    def mesh_weights(self, t: Array, y: Array) -> Array:
        """Weigh leading components for the moving mesh, whose nodes keep the weighted values."""

    def regularisation(self, t: Array, y: Array) -> Array:
        """Return a term, shape (points, n, n), that is added to ∂f/∂y to damp a Newton step."""

    def monitor(self, y: Array) -> Array:
        """The mesh's monitor functions: rows that may change by about 1 across an interval."""

    def observables(self, t: Array, y: Array) -> Array:
        """Return rows, scaled to about 1, that the mesh must resolve."""

    def extend_horizon(self, path: Path) -> Path | None:
        """Return a longer guess if the final time is too early, else None."""
