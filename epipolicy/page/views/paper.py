"""The paper's figures, recomputed."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.paper.figures import FIGURES
from components.paper.files import figure_files
from components.paper.on_page import paper_figure
from components.paper.setting import PARAMETERS_TEXT
from components.shared.widgets import Children, button, card, choice, job
from epipolicy.page.features import Download, Effect, Feature, Progress, Scene, View, in_background
from epipolicy_core.analysis.paper.recipe import Reproduction
from epipolicy_core.analysis.sweeps import step_seconds
from epipolicy_core.state.value_types import Choice, Setting
from solver import ParameterError

_TABS = {"2": "Behaviours", "3": "Full hospitals", "4": "The switch", "5": "The policies"}
_MEDIA_TYPES = {"svg": "image/svg+xml", "csv": "text/csv"}
_KIND = Setting("kind", "Kind of file", Choice(tuple(_MEDIA_TYPES)))


def draw(scene: Scene) -> Children:
    number = scene.document["figure"]
    recipe = FIGURES[number]
    edit, preset = {"view": "switch" if number == "4" else "overview"}, {"name": f"fig{number}"}
    explore = button("Explore this scenario", edit=edit, action="preset", payload=preset)
    tabs = choice("figure", {name: f"Fig {name} · {title}" for name, title in _TABS.items()})
    remark = (
        "Solved here, not copied from the paper. These figures keep its units and parameters "
        f"whatever the sliders say: {PARAMETERS_TEXT}"
    )
    return card(
        None,
        html.Div([tabs, explore], className="row spread"),
        html.H2(f"Fig {number}. {recipe.title}"),
        html.P(recipe.about, className="about"),
        job("paper", number, "Solving", height=480),
        html.Small(remark, className="muted"),
        kind="paper",
    )


def extend_figure(scene: Scene, state: Any) -> Progress:
    number = scene.document["figure"]
    work = Reproduction(FIGURES[number], state)
    work.extend(in_background, step_seconds(state))
    drawn = paper_figure(number, work)
    if work.done == 1:
        saves = [_save_button(kind, work.state) for kind in _MEDIA_TYPES]
        drawn.append(html.Div(saves, className="row saves"))
    return Progress(drawn, work.state, work.done)


def _save_button(kind: str, state: Any) -> Children:
    payload = {"kind": kind, "state": state}
    return button(f"Whole figure as {kind.upper()}", action="paper-file", payload=payload)


def save_figure(scene: Scene, payload: Mapping[str, Any]) -> Effect:
    """Write the finished figure from its job's last state, as the command line would."""
    number, kind = scene.document["figure"], _KIND.check(payload.get("kind"))
    work = Reproduction(FIGURES[number], payload.get("state"))
    if work.done < 1:
        raise ParameterError(f"Fig {number} is still being solved.", "state")
    work.extend(in_background, seconds=0)
    name = f"fig{number}.{kind}"
    return Effect(download=Download(name, figure_files(number, work)[name], _MEDIA_TYPES[kind]))


FEATURE = Feature(
    views=[View("paper", "Paper", 320, draw, layout="full", inside="learn")],
    jobs={"paper": extend_figure},
    actions={"paper-file": save_figure},
)
