"""Pinned scenarios: named, overlaid, and set against a base."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from dash import html

from components.compare.chart import comparison_figure, paths
from components.compare.comparison import (
    BEHAVIOURS,
    behaviour_in,
    cautions,
    differences_table,
    remarks,
    style_of,
)
from components.shared.charts import chart
from components.shared.ideal_world import ideal_world
from components.shared.overlays import Overlay
from components.shared.plot_panel import scale_switch
from components.shared.style import STYLES, labelled
from components.shared.widgets import (
    Children,
    button,
    card,
    choice,
    element,
    note,
    sends,
    text_box,
    toggle,
)
from epipolicy import service
from epipolicy.page.features import Effect, Feature, Payload, Scene, View
from epipolicy_core.analysis.comparison import (
    SolvedScenario,
    base_of,
    behaviour_of,
    candidates,
    columns_of,
    in_words,
)
from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.state.document import MOST_PINS, Document
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.value_types import shown
from epipolicy_core.state.wire import given
from solver import ParameterError, SolverError
from solver.phases import schedule
from solver.result import Outcome

_PANELS = ("i", "k", "eps")
_MOST_SENTENCES = 2  # Any more differences are left to the table.


def outcome_of(document: Document, behaviour: str) -> Outcome:
    """Solve one of the four scenarios, or the response to the document's phases."""
    solvers = through_hospital(document, service)
    try:
        if behaviour == "response":
            return solvers.responded(document.parameters, *schedule(document.phases))
        return solvers.solved(document.parameters, behaviour)
    except SolverError as error:
        return error


def compared_scenarios(document: Document) -> list[SolvedScenario]:
    """Solve the behaviour being compared, for the pins and the scenario on screen."""
    return [
        SolvedScenario(name, each, outcome_of(each, behaviour_of(each)), pin)
        for name, each, pin in candidates(document)
    ]


def draw(scene: Scene) -> Children:
    document = scene.document
    scenarios = compared_scenarios(document)
    return [_pins_card(document), _results(document, scenarios) if len(scenarios) > 1 else None]


def _pins_card(document: Document) -> Children:
    names = str([pin["name"] for pin in document.pins])  # A new key empties the box.
    box = element(
        "input",
        type="text",
        name="name",
        key=names,
        placeholder="Name this scenario",
        maxLength=60,
        autoComplete="off",
        **{"aria-label": "Name of the new pin"},
    )
    pin_it = html.Button("Pin it", className="button primary")
    form = html.Form([box, pin_it], className="row", **sends(action="pin"))
    doubling = button("Try twice the beds", action="double-beds")
    hint = (
        "Pin this scenario, then move a slider or change an assumption: the two appear side by "
        f"side. Up to {MOST_PINS} pins are kept in this browser and travel in the link."
    )
    heading = [html.H2("Compare scenarios"), html.Div([form, doubling], className="row")]
    surplus = note(f"The first {MOST_PINS} pins are compared. Remove some to see the rest.")
    return card(
        None,
        html.Div(heading, className="row spread"),
        html.P(hint, className="muted") if len(candidates(document)) < 2 else None,
        html.Ul([_pin_row(document, pin) for pin in document.pins], className="pins"),
        surplus if len(document.pins) > MOST_PINS else None,
        ideal_world(document),
    )


def _pin_row(document: Document, pin: Document) -> Children:
    name = pin["name"]
    quiet = partial(button, look="quiet", payload={"name": name})
    opener = quiet("Open", name=f"Open {name}", action="open-pin")
    if document.shows(pin):
        opener = quiet("On screen", name=f"{name} is on screen", action="open-pin", disabled=True)
    remover = quiet("×", name=f"Remove {name}", action="remove-pin")
    return html.Li([text_box(f"Rename {name}", name, "rename-pin", name=name), opener, remover])


def _results(document: Document, scenarios: list[SolvedScenario]) -> Children:
    base, behaviour = base_of(document, scenarios), behaviour_in(scenarios)
    # The base goes by its stored value, which may be empty, or name the scenario on screen.
    bases = {document["base"] if each is base else each.name: each.name for each in scenarios}
    designed = document["compared"] == "response" or any(o.document["phases"] for o in scenarios)
    offered = BEHAVIOURS if designed else STYLES
    tools = [
        choice("compared", {name: style.name for name, style in offered.items()}),
        choice("base", bases, "Against", look="menu"),
    ]
    columns = columns_of(scenarios, base)
    others = [each for each in columns if each.base]
    said = [in_words(each) for each in others if len(others) <= _MOST_SENTENCES] + remarks(columns)
    numbers = card(
        None,
        html.Div(tools, className="row spread"),
        html.Div([html.P(text) for text in said], id="differences"),
        html.Div([note(text, "warning") for text in cautions(scenarios)]),
        differences_table(columns),
        kind=f"of-{min(len(columns), 4)}",
    )
    title = f"Scenarios compared ({behaviour.name}: {behaviour.meaning})"
    figure, caption = comparison_figure(scenarios, base, _PANELS)
    lines = card(
        title,
        html.Div([labelled(style_of(each)) for each in scenarios], className="legend-added"),
        chart("comparison", title, figure, height=480, caption=caption),
        scale_switch(),
    )
    return html.Div([numbers, lines], className="comparison")


def _overlays(scene: Scene) -> Iterable[Overlay]:
    """The pins on Overview's time plots. One that is on screen is drawn there already."""
    document = scene.document
    if not (document.pins and document["show_pins"] and document["view"] == "overview"):
        return []
    named = [
        each._replace(name=f"{each.name} ({BEHAVIOURS[behaviour_of(each.document)].name})")
        for each in compared_scenarios(document)
        if not document.shows(each.document)
    ]
    return paths(named, document)


def _plot_tool(scene: Scene) -> Children:
    offered = scene.document.pins and scene.document["view"] == "overview"
    return toggle("show_pins", "Pins") if offered else None


def _pin_named(document: Document, payload: Payload) -> Document:
    name = given(payload, "name", str)
    for pin in document.pins:
        if pin["name"] == name:
            return pin
    raise ParameterError(f"There is no pin named {shown(name)}.", "name")


def open_pin(scene: Scene, payload: Payload) -> Effect:
    pin = _pin_named(scene.document, payload)
    replaced = pin["observed"] and scene.document["observed"] not in ((), pin["observed"])
    message = "This pin has a data file of its own. Undo brings yours back." if replaced else ""
    return Effect(scene.document.showing(pin), message)


def remove_pin(scene: Scene, payload: Payload) -> Effect:
    document = scene.document
    gone = _pin_named(document, payload)
    document = document.with_pins(pin for pin in document.pins if pin is not gone)
    if document["base"] == gone["name"]:
        document = document.edit(base="")
    return Effect(document, f"Removed “{gone['name']}”. Undo brings it back.")


def rename_pin(scene: Scene, payload: Payload) -> Effect:
    document = scene.document
    old = _pin_named(document, payload)
    name = SETTINGS["name"].read(given(payload, "text", str))
    if not name:
        raise ParameterError("A pin needs a name.", "name")
    if any(pin["name"] == name for pin in document.pins if pin is not old):
        raise ParameterError(f"Another pin is named {shown(name)} already.", "name")
    new = replace(old, values={**old.values, "name": name})
    document = document.with_pins(new if pin is old else pin for pin in document.pins)
    return Effect(document.edit(base=name) if document["base"] == old["name"] else document)


def double_beds(scene: Scene, _: Payload) -> Effect:
    """Pin the scenario as it is and with twice the capacity, and stay on the first."""
    document = scene.document
    if document["constant_cost"]:
        raise ParameterError("Beds do not matter while the cost is constant.", "constant_cost")
    doubled = document.edit(free_beds=2 * document["free_beds"])
    for scenario, name in ((document, "Beds as they are"), (doubled, "Twice the beds")):
        if not any(pin.scenario == scenario.scenario for pin in document.pins):
            document = document.with_pins(scenario.with_pins(document.pins).pinned(name).pins)
    return Effect(document)


FEATURE = Feature(
    views=[View("compare", "Compare", 210, draw, "wide")],
    actions={
        "open-pin": open_pin,
        "remove-pin": remove_pin,
        "rename-pin": rename_pin,
        "double-beds": double_beds,
    },
    overlays=[_overlays],
    plot_tools=[_plot_tool],
)
