"""Several scenarios on one chart, each in its own days, people and beds."""

import math
from collections.abc import Sequence
from dataclasses import replace

from components.compare.comparison import style_of
from components.shared.charts import Figure
from components.shared.landmarks import landmarks, origin_text
from components.shared.overlays import Level, Mark, Overlay, Path, Period, series_of
from components.shared.time_plots import time_figure
from epipolicy_core.analysis.comparison import SolvedScenario, common_day
from epipolicy_core.analysis.outcomes import infections_measure
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import Quantity, day_text
from solver import Result

_THIN = "A thin line in a scenario’s colour is its own capacity, or the start of its vaccinations."
_LONGEST_NAME = 20  # In a label on the chart.


def comparison_figure(
    scenarios: Sequence[SolvedScenario], base: SolvedScenario, panels: Sequence[str]
) -> tuple[Figure, str]:
    """Return the chart and its caption.

    Views of the base's epidemic keep their dates, and other scenarios start with the earliest.
    Its marks are the ones labelled, with its name unless they are everyone's.
    """
    kin = [base, *(each for each in scenarios if common_day(each.document, base.document))]
    lead = min(kin, key=lambda each: each.document["start_date"])
    dates = {each.document["start_date"] for each in kin}
    dated = all(each.document["start_date"] in dates for each in scenarios)
    axes = lead.document.edit(calendar=dated and (len(kin) > 1 or base.document["calendar"]))
    name = lead.name[:_LONGEST_NAME] + "…" * (len(lead.name) > _LONGEST_NAME)
    marks = [
        mark
        if all(_has(each.document, mark, axes) for each in scenarios)
        else replace(mark, label=f"{name}: {mark.label}", colour=style_of(lead).colour)
        for mark in landmarks(axes)
    ]
    vaccine = next((mark for mark in marks if isinstance(mark, Period)), None)
    layers = paths(scenarios, axes)
    for each in scenarios:
        own, time = each.document, each.document["vaccine_time"]
        if time and not (vaccine and _has(own, vaccine, axes)):
            start = _restated(time, "t", own, axes)
            layers.append(Period("", start, start, style_of(each).colour))
    figure = time_figure(axes, {}, layers, panels, marks)
    if len({origin_text(each.document) for each in scenarios}) > 1 or len(kin) > 1:
        title, start = figure["layout"]["xaxis"]["title"], ""
        if len(kin) > 1 and not axes.units.calendar:
            start = f". Dated scenarios count from {day_text(axes.units.date(0))}"
        title["text"] = title["text"].replace(f". {origin_text(axes)}", start)
    return figure, "" if all(isinstance(each, Path) for each in layers) else _THIN


def paths(scenarios: Sequence[SolvedScenario], axes: Document) -> list[Overlay]:
    """Return each scenario's lines, and its capacity where that is not the one of `axes`."""
    layers: list[Overlay] = []
    levels = [] if axes["constant_cost"] else [axes["i_hc"]]
    for scenario in scenarios:
        own, style = scenario.document, style_of(scenario)
        if isinstance(scenario.outcome, Result):
            layers.append(_path(scenario.outcome, scenario, axes))
        level = _restated(own["i_hc"], "i", own, axes)
        if not (own["constant_cost"] or any(_near(level, each) for each in levels)):
            levels.append(level)
            layers.append(Level("", "i", level, style.colour))  # Labels would run together.
    return layers


def _path(result: Result, scenario: SolvedScenario, axes: Document) -> Path:
    own, in_people = scenario.document, axes.units.real and _drawn_as("i", axes) == "i"
    series = result.with_aftermath() if in_people else series_of(result)
    everyone = {name: own.units.measure(_drawn_as(name, axes)).scale for name in ("s", "i")}
    lagging = {"i": None} if result.hospital and not in_people else {}
    restated = {name: _restated(values, name, own, axes) for name, values in series.items()}
    return Path(style_of(scenario), restated, everyone={**everyone, **lagging})


def _has(own: Document, mark: Mark, axes: Document) -> bool:
    """Whether a landmark of `axes` is true of another scenario too."""
    for its in landmarks(own):
        if isinstance(its, Level) and isinstance(mark, Level) and its.series == mark.series:
            return _near(_restated(its.value, its.series, own, axes), mark.value)
        if isinstance(its, Period) and isinstance(mark, Period):
            start, end = (_restated(t, "t", own, axes) for t in (its.start, its.end))
            alike = own["vaccine_share"] == axes["vaccine_share"]
            return alike and _near(start, mark.start) and _near(end, mark.end)
    return False


def _restated(values: Quantity, series: str, own: Document, axes: Document) -> Quantity:
    """Rescale values so that, drawn in the units of `axes`, they show their own days and beds."""
    ours, theirs = (each.units.measure(_drawn_as(series, axes)).scale for each in (own, axes))
    values = values * ours / theirs
    if series == "t" and (axes.units.calendar or common_day(own, axes)):
        return values + (own.units.date(0) - axes.units.date(0)).days / axes.units.infectious_days
    return values


def _drawn_as(series: str, axes: Document) -> str:
    return "beds" if series == "i" and infections_measure(axes).unit == "beds" else series


def _near(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-3)
