"""What the charts of a sweep share: policies' names and colours, and marks for switches."""

from collections.abc import Sequence
from typing import Any

from components.shared.charts import HALOED, plain
from components.shared.control_axis import ControlAxis
from components.shared.marks import UNREAD, Mark, dots, label
from components.shared.style import INK, MUTED, faded
from epipolicy_core.analysis.branch_names import branch_name
from epipolicy_core.analysis.switches import Switch

FULL_HEIGHT = {"yref": "paper", "y0": 0, "y1": 1}
_MAIN_PEN = {"color": INK, "width": 1.4, "dash": "dot"}
_LESSER_PEN = {"color": MUTED, "width": 0.8, "dash": "dot"}
# A policy's tint, and a darker ink for its name.
_POLICY_COLOURS = {
    "high-peak": ("#e69f00", "#855400"),
    "over-capacity": ("#e0776a", "#9c2f22"),
    "regain": ("#e087bd", "#8f2a64"),
    "one-wave": ("#8fc866", "#3d6b1a"),
    "hold-the-line": ("#56b4e9", "#005a8f"),
    "hold-out": ("#a487e0", "#5a39a0"),
    "suppressed-indefinitely": ("#3fbf98", "#00664a"),
}


def region_name(branch: str | None) -> str:
    return "Not solved" if branch is None else plain(branch_name(branch))


def policy_tint(branch: str | None, opacity: float) -> str:
    return faded(_colours(branch)[0], opacity)


def policy_label(branch: str | None, text: str, /, **place: Any) -> Mark:
    font = {"color": _colours(branch)[1], "weight": 600}
    return {"text": text, "font": font, "showarrow": False, **place}


def switch_marks(
    found: Sequence[Switch], along: ControlAxis, span: Sequence[float]
) -> tuple[list[Mark], list[Mark]]:
    """A dotted line at every switch, and the main one's value above it."""
    if not found:
        return [], []
    lines = []
    for rank, each in enumerate(found):
        x, pen = each.at * along.scale, _LESSER_PEN if rank else _MAIN_PEN
        lines.append({"type": "line", "x0": x, "x1": x, "line": pen, **FULL_HEIGHT})
    x, text = along.position(found[0].at), plain(f"Switch: {along.text(found[0].at)}")
    share = (x - span[0]) / (span[1] - span[0])
    side = "left" if share < 0.25 else "right" if share > 0.75 else "center"
    look = {"font": {"color": "#fff", "size": 11, "weight": 600}, "bgcolor": faded(INK, 0.92)}
    return lines, [label(text, x, 1, name="switch", xanchor=side, yref="paper") | look]


def scenario_dots(name: str, x: Any, y: Any, colour: Any, size: float = 12, **look: Any) -> Mark:
    """Dots for the scenario on screen, which follow a drag over a job's chart."""
    ringed = dots(name, x, y, colour, size, line={"color": "#fff", "width": 1.8}, **look)
    return ringed | UNREAD | {"cliponaxis": False, "showlegend": False}


def named_dot(name: str, x: float, y: float, colour: str, side: str, **look: Any) -> Mark:
    words = {"mode": "markers+text", "text": [name], "textposition": side, "textfont": HALOED}
    return scenario_dots(name, [x], [y], colour, **look) | words


def _colours(branch: str | None) -> tuple[str, str]:
    return _POLICY_COLOURS.get(branch or "", ("#9aa5b1", MUTED))
