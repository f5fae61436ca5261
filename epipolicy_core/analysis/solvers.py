"""The solving functions that an analysis is given: cached on the page, and direct elsewhere."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import solver
from epipolicy_core.state.document import Document
from solver import Parameters, Result
from solver.hospital import Hospital
from solver.result import Array
from solver.reuse import with_hospital

Series = Sequence[float] | Array


class Solvers(Protocol):
    """Work in the `background` may be kept waiting while time plots are solved."""

    def solved(self, parameters: Parameters, scenario: str, *, background: bool = ...) -> Result:
        """As `solver.solve`."""

    def responded(self, parameters: Parameters, t: Series, eps: Series) -> Result:
        """As `solver.respond`."""

    def remembered(
        self, name: str, key: Any, compute: Callable[[], Any], *, background: bool = ...
    ) -> Any:
        """What `compute` returns, which is plain data and depends on `key` alone."""


class Uncached:
    """Solves everything afresh, for commands and programs."""

    def solved(self, parameters: Parameters, scenario: str, **_: bool) -> Result:
        return solver.solve(parameters, scenario)

    def responded(self, parameters: Parameters, t: Series, eps: Series) -> Result:
        return solver.respond(parameters, t, eps)

    def remembered(self, name: str, key: Any, compute: Callable[[], Any], **_: bool) -> Any:
        return compute()


def through_hospital(document: Document, solvers: Solvers | None = None) -> Solvers:
    """Solvers whose results count beds as the document does, and are ranked by that cost."""
    return _ThroughHospital(solvers or Uncached(), document.hospital)


@dataclass(frozen=True)
class _ThroughHospital:
    inner: Solvers
    hospital: Hospital | None

    def solved(self, parameters: Parameters, scenario: str, **how: bool) -> Result:
        return with_hospital(self.inner.solved(parameters, scenario, **how), self.hospital)

    def responded(self, parameters: Parameters, t: Series, eps: Series) -> Result:
        return with_hospital(self.inner.responded(parameters, t, eps), self.hospital)

    def remembered(self, name: str, key: Any, compute: Callable[[], Any], **how: bool) -> Any:
        return self.inner.remembered(name, key, compute, **how)
