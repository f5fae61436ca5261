"""A scenario as the dashboard holds it, and its results in lives and money."""

import os
import warnings
from dataclasses import dataclass, field, fields
from typing import Any

import solver
from components.prose.aim import aim_text
from components.shared.style import STYLES
from epipolicy.notebook.plan import Plan
from epipolicy_core.analysis.exports import stakes_record
from epipolicy_core.analysis.outcomes import Quantity, outcomes
from epipolicy_core.analysis.plan.adoption import recorded
from epipolicy_core.files import saving
from epipolicy_core.opening import open_source
from epipolicy_core.state import boxes, presets
from epipolicy_core.state.document import Document
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.scenario_files import to_file
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.value_types import shown
from solver import ParameterError, Parameters, Result, grids
from solver.display import Card, Shown, remarks_on
from solver.records import Record
from solver.reuse import with_hospital
from solver.solving import check_request
from solver.sweeps import Progress

_MAIN_INPUTS = (
    *("population", "kappa_star", "infectious_days", "fatality", "free_beds", "output_per_head"),
    *("life_value", "vaccine_days", "rollout_days", "gamma_g", "government_model"),
)


def load(source: str | os.PathLike[str]) -> "Scenario":
    """Open a preset by name, a link from the dashboard, or a scenario file.

    A table of several rows gives its first, with all of them as `pins`.
    """
    contents = open_source(source, as_pins=True)
    for note in contents.notes:
        warnings.warn(note, stacklevel=2)
    return Scenario(contents.document)


@dataclass(frozen=True, repr=False)
class Scenario(Shown):
    """The model's parameters, with the country and the disease that give them real units."""

    _document: Document

    def __getitem__(self, name: str) -> Any:
        """Any setting, by its name in a link."""
        if name not in EDITABLE:
            raise KeyError(f"{shown(name)} is not one of {', '.join(EDITABLE)}.")
        return self._document[name]

    def __repr__(self) -> str:
        return f"<Scenario: {self.title}>"

    @property
    def title(self) -> str:
        return self["name"] or presets.title(self._document)

    @property
    def parameters(self) -> Parameters:
        return self._document.parameters

    @property
    def pins(self) -> dict[str, "Scenario"]:
        document = self._document.with_pins([])
        return {pin["name"]: Scenario(document.with_scenario(pin)) for pin in self._document.pins}

    def replace(self, **changes: Any) -> "Scenario":
        """Change settings as the page's controls do, so that values which depend on them follow."""
        return Scenario(self._document.edit(**changes))

    def link(self, address: str = "http://127.0.0.1:8050/") -> str:
        """The address that opens this in the dashboard."""
        return address + to_link(self._document)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that the dashboard and the command line open."""
        saving.save(os.fspath(path), to_file(recorded(self._document)).encode())

    def solve(self, scenario: str = "government") -> "ScenarioResult":
        result = solver.solve(self.parameters, scenario)
        return self._own(with_hospital(result, self._document.hospital))

    def plan(self) -> Plan["Scenario"]:
        """The options from day 0, each with its levels, its rule and what they lead to."""
        return Plan(self._document, Scenario)

    def grid(
        self,
        scenario: str = "government",
        *,
        workers: int | None = 1,
        progress: Progress | bool | None = None,
        **axes: Any,
    ) -> list[Record]:
        """As `solver.grid`, over any settings, with deaths and money in each row."""
        check_request(self.parameters, scenario)
        points = grids.combinations(axes, _checked)
        edited = [self._edited(point) for point in points]
        cases = [each.parameters if isinstance(each, Document) else each for each in edited]
        solved = grids.solve_each(cases, scenario, workers, progress)
        rows = []
        for point, each, found in zip(points, edited, solved, strict=True):
            document = each if isinstance(each, Document) else self._document
            outcome = (
                with_hospital(found, document.hospital) if isinstance(found, Result) else found
            )
            stakes = stakes_record(document, outcome)
            rows.append(point | stakes | grids.row(point, document.parameters, scenario, outcome))
        return rows

    def _edited(self, point: Record) -> Document | ParameterError:
        try:
            return self._document.edit(**point)
        except ParameterError as error:
            return error

    def _own(self, result: Result) -> "ScenarioResult":
        parts = {each.name: getattr(result, each.name) for each in fields(Result)}
        parts["alternatives"] = tuple(map(self._own, result.alternatives))
        parts["no_intervention"] = result.no_intervention and self._own(result.no_intervention)
        return ScenarioResult(**parts, _document=self._document)

    def _card(self) -> Card:
        rows = [
            [EDITABLE[name].label, name, boxes.text(self._document, name) or "none"]
            for name in _MAIN_INPUTS
        ]
        pins = [f"Pins: {', '.join(self.pins)}."] if self._document.pins else []
        return Card(self.title, rows, pins, ["Input", "Name", "Value"])


def _checked(name: str, value: Any) -> Any:
    if name not in EDITABLE:
        raise ParameterError(f"{shown(name)} cannot be varied; try {', '.join(EDITABLE)}.", name)
    return EDITABLE[name].read(value)


@dataclass(frozen=True, eq=False, repr=False)
class ScenarioResult(Result):
    """A result that knows its country. Figures are for everyone, in the scenario's currency."""

    _document: Document = field(kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"link": to_link(self._document.with_pins([]))}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "ScenarioResult":
        if "link" not in data:
            raise ParameterError("This result has no scenario; use Result.from_dict.", "link")
        return Scenario(from_link(data["link"]))._own(Result.from_dict(data))

    @property
    def deaths(self) -> float:
        return self._document.stakes.deaths(self)

    @property
    def output_lost(self) -> float:
        return self._document.stakes.output_lost(self)

    @property
    def peak_beds(self) -> float:
        return self._document.stakes.peak_beds(self)

    @property
    def days_restricted(self) -> float:
        return self._document.stakes.days_restricted(self)

    @property
    def total_cost(self) -> float:
        return self._document.stakes.total_cost(self)

    @property
    def cost_per_death_averted(self) -> float | None:
        """Against `no_intervention`; None where there is none, or deaths do not fall."""
        return self._document.stakes.cost_per_death_averted(self, self.no_intervention)

    def _card(self) -> Card:
        document = self._document.edit(units="real")
        who = STYLES[self.scenario].name if self.scenario in STYLES else "No intervention"
        title = f"{Scenario(self._document).title}. {who}: {self.branch}"
        paths = [self, self.no_intervention] if self.no_intervention else [self]
        columns = [outcomes(document, path) for path in paths]
        rows = [
            [figure.label, *(_written(column[name]) for column in columns)]
            for name, figure in columns[0].items()
            if name != "per_death" or self.no_intervention
        ]
        header = ["", who, "No intervention"] if self.no_intervention else None
        policy = f"On this path, people {aim_text(document, self)}."
        return Card(title, rows, [policy, *remarks_on(self)], header)


def _written(figure: Quantity) -> str:
    return f"{figure.text} ({figure.aside})" if figure.aside else figure.text
