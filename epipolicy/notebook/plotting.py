"""The dashboard's time plots as a Plotly figure that stands alone."""

import os
import warnings
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from components.shared.charts import Figure, unpacked
from components.shared.overlays import Path, series_of
from components.shared.style import OTHER_COLOURS, STYLES, Style
from components.shared.time_plots import PANELS, time_figure
from epipolicy.notebook.scenario import Scenario, ScenarioResult, load
from epipolicy_core.state.document import Document, stated
from epipolicy_core.state.value_types import shown
from solver import ParameterError, Parameters, Result, SolverError
from solver.reuse import with_hospital

Subject = Scenario | Parameters | Result | Iterable[Result] | str | os.PathLike[str]

_PANEL_PIXELS = 150


def plot(subject: Subject, **settings: Any) -> go.Figure:
    """Draw a scenario's behaviours, or only the results given, which must share their parameters.

    Text is opened by `load`. `settings` are the page's, such as `log_i=False` or `units="paper"`.
    """
    if isinstance(subject, str | os.PathLike):
        subject = load(subject)
    if isinstance(subject, Parameters):
        subject = Scenario(_in_model_units(subject))
    if isinstance(subject, Scenario):
        document = subject._document.edit(**settings)
        results = _solved(document)
    else:
        results = _listed(subject)
        document = _shared_document(results, settings)
    drawn = [with_hospital(result, document.hospital) for result in results]
    return _standing_alone(_figure(document, drawn))


def _in_model_units(parameters: Parameters) -> Document:
    return stated(parameters.to_dict() | {"units": "paper", "preset": ""})


def _solved(document: Document) -> list[Result]:
    results: list[Result] = []
    for name in STYLES:
        try:
            if document[f"show_{name}"]:
                results.append(Scenario(document).solve(name))
        except SolverError as error:
            warnings.warn(f"{STYLES[name].name} is not drawn. {error}", stacklevel=3)
    return results


def _listed(subject: object) -> list[Result]:
    if isinstance(subject, Mapping):
        subject = subject.values()
    results: list[Any] = list(subject) if isinstance(subject, Iterable) else [subject]
    if not results or not all(isinstance(each, Result) for each in results):
        raise ParameterError(f"plot takes a scenario, parameters or results; got {shown(subject)}.")
    return results


def _shared_document(results: list[Result], settings: dict[str, Any]) -> Document:
    """One capacity, one vaccine and one set of units are drawn, so they must be everyone's."""
    known = [each._document for each in results if isinstance(each, ScenarioResult)]
    document = known[0] if known else _in_model_units(results[0].parameters)
    counting = document.units, document.hospital
    other_units = any((each.units, each.hospital) != counting for each in known)
    document = document.edit(**settings, **{f"show_{name}": True for name in STYLES})
    if other_units or any(each.parameters != document.parameters for each in results):
        raise ParameterError("The results in one plot must share its parameters and units.")
    return document


def _figure(document: Document, results: list[Result]) -> Figure:
    usual: dict[str, Result] = {}
    others: list[Path] = []
    colours = cycle(OTHER_COLOURS)
    for result in results:
        if result.scenario in STYLES and result.scenario not in usual:
            usual[result.scenario] = result
            continue
        name = _name(result)
        if any(other.style.name == name for other in others):
            name = f"{name} {len(others) + 1}"
        others.append(Path(Style(name, next(colours)), series_of(result)))
    steered = "government" in usual or any(np.any(result.eps) for result in results)
    return time_figure(document, usual, others, [n for n in PANELS if steered or n != "eps"])


def _name(result: Result) -> str:
    if result.scenario in STYLES:
        return f"{STYLES[result.scenario].name}, {result.branch}"
    return "Response" if np.any(result.eps) else "No intervention"


def _standing_alone(drawn: Figure) -> go.Figure:
    """The page has a legend and a readout of its own, and unpacks numbers and dates itself."""
    layout = drawn["layout"]
    dated = layout["xaxis"].get("type") == "date"
    named: set[str] = set()
    for trace in drawn["data"]:
        x, y = unpacked(trace["x"]), unpacked(trace["y"])
        trace |= {"x": _dates(x) if dated else x, "y": y, "hoverinfo": "x+y+name"}
        trace |= {"legendgroup": trace["name"], "showlegend": trace["name"] not in named}
        named.add(trace["name"])
    if dated:  # Plotly would read milliseconds in the reader's time zone.
        for mark in (layout["xaxis"], *layout["shapes"], *layout["annotations"]):
            if mark.get("xref", "x") == "x":
                keys = mark.keys() & {"range", "x", "x0", "x1"}
                mark |= {key: _dates(mark[key]).tolist() for key in keys}
    panels = sum(name.startswith("yaxis") for name in layout)
    legend = {"orientation": "h", "x": 0, "yref": "container", "y": 1, "yanchor": "top"}
    layout |= {"showlegend": True, "legend": legend, "height": 100 + _PANEL_PIXELS * panels}
    layout |= {"template": "none", "margin": layout["margin"] | {"t": 60}}
    return go.Figure(drawn)


def _dates(milliseconds: Any) -> np.ndarray:
    return np.asarray(np.datetime_as_string(np.round(milliseconds).astype("datetime64[ms]"), "s"))
