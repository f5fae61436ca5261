"""The policy switch: a sweep along one control, the map or the trade-off, and the runner-up."""

from collections.abc import Iterator
from typing import Any

from components.shared.ideal_world import ideal_world
from components.shared.overlays import Overlay, Path, series_of
from components.shared.widgets import Children, card, choice, job, toggle
from components.switch import curve as switch_curve
from components.switch import findings, policy_map, trade_off
from components.switch.contenders import contenders, runner_up_style
from components.switch.measures import measure_titles
from epipolicy.page.features import Feature, Progress, Scene, View
from epipolicy.page.views.compare import outcome_of
from epipolicy_core.analysis.comparison import SolvedScenario, candidates, same_epidemic
from epipolicy_core.analysis.curves import Sweep
from epipolicy_core.analysis.policy_map import PolicyMap, map_key
from epipolicy_core.analysis.sweeps import step_seconds, sweep_along, sweep_key
from epipolicy_core.state.document import Document

_AXES = {
    "life_years": "Value of a life",
    "alpha": "Infection cost",
    "i_hc": "Capacity",
    "gamma_g": "Intervening",
    "beta_g": "Distancing",
    "vaccine_time": "Vaccine",
}
_NAMING_PRECISION = 5e-4


def draw(scene: Scene) -> Children:
    document, axis = scene.document, scene.document["sweep_axis"]
    marks = switch_curve.here(document, scene.results.get("government"))
    offered = document.units.real or axis == "life_years"
    axes = {name: title for name, title in _AXES.items() if offered or name != "life_years"}
    sweep = card(
        None,
        ideal_world(document),
        choice("sweep_axis", axes, "What to vary"),
        job("sweep", sweep_key(document, axis), "Solving", marks=marks),
        choice("sweep_measure", measure_titles(document)),
        kind="switch",
    )
    return [sweep, _trade_off(scene) if axis == "life_years" else _map(document)]


def _map(document: Document) -> Children:
    key = map_key(document, document["map_axis"])
    return card(
        "Which policy wins where",
        job("map", key, "Mapping", marks=policy_map.here(document)),
        choice("map_axis", {name: _AXES[name] for name in ("i_hc", "gamma_g")}),
        kind="map",
    )


def _trade_off(scene: Scene) -> Children:
    document = scene.document
    own = [
        SolvedScenario(name, scenario, outcome_of(scenario, "response"), pin)
        for name, scenario, pin in candidates(document)
        if scenario.phases and same_epidemic(scenario, document)
    ]
    marks = trade_off.marks(document, scene.results.get("government"), own)
    drawn = job("trade-off", sweep_key(document, "life_years"), "Solving", marks=marks)
    return card("Deaths against output lost", drawn, kind="map")


def draw_below(scene: Scene) -> Children:
    best = scene.results.get("government")
    return [best and contenders(scene.document, best), findings.explanation()]


def _swept(scene: Scene, axis: str, state: Any) -> Sweep:
    solve = scene.in_background
    return sweep_along(scene.document, axis, ["government"], state, solve, _NAMING_PRECISION)


def extend_trade_off(scene: Scene, state: Any) -> Progress:
    """One step of the trade-off chart. It shares the upper chart's solves through the cache."""
    sweep = _swept(scene, "life_years", state)
    drawn = trade_off.trade_off_chart(scene.document, sweep.curves["government"], sweep.searched_to)
    return Progress(drawn, sweep.state, sweep.done)


def extend_sweep(scene: Scene, state: Any) -> Progress:
    document = scene.document
    sweep = _swept(scene, document["sweep_axis"], state)
    curve = sweep.curves["government"]
    drawn = [
        findings.finding(document, curve, finished=sweep.done == 1),
        switch_curve.switch_chart(document, curve, sweep.values, sweep.searched_to),
    ]
    return Progress(drawn, sweep.state, sweep.done)


def extend_map(scene: Scene, state: Any) -> Progress:
    found = PolicyMap(scene.document, scene.document["map_axis"], state)
    found.extend(scene.in_background, step_seconds(state))
    return Progress(policy_map.map_chart(scene.document, found), found.state, found.done)


def runner_up(scene: Scene) -> Iterator[Overlay]:
    best = scene.results.get("government") if scene.document["runner_up"] else None
    if best and best.alternatives:
        yield Path(runner_up_style(scene.document, best), series_of(best.alternatives[0]))


def runner_up_toggle(scene: Scene) -> Children:
    wanted = scene.document["view"] == "switch" or scene.document["runner_up"]
    return toggle("runner_up", "Runner-up") if wanted else None


FEATURE = Feature(
    views=[View("switch", "Policy switch", 110, draw, below=draw_below)],
    jobs={"sweep": extend_sweep, "map": extend_map, "trade-off": extend_trade_off},
    overlays=[runner_up],
    plot_tools=[runner_up_toggle],
)
