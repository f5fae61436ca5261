"""A scenario's options, for Python programs."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from components.plan.report import report_card, to_plain
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.state.document import Document
from solver.display import Card, Shown

S = TypeVar("S")


class Plan(Shown, Generic[S]):
    """What `epipolicy plan` prints."""

    def __init__(self, document: Document, scenario: Callable[[Document], S]) -> None:
        self._units, self._scenario = document["units"], scenario
        self._advice = advise(document)

    def to_dict(self) -> dict[str, Any]:
        """What `epipolicy plan --json` prints."""
        return to_plain(self._advice)

    @property
    def options(self) -> dict[str, dict[str, Any]]:
        return {option["name"]: option for option in self.to_dict()["options"]}

    def adopt(self, name: str = "best") -> S:
        """The scenario with this option's plan fixed, ready to be saved."""
        return self._scenario(self._advice.adopting(name).edit(units=self._units))

    def _card(self) -> Card:
        return report_card(self._advice)
