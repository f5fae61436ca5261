"""The policy map: where each policy wins, the boundaries, and the scenario on screen."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from components.shared.charts import chart, layout, plain
from components.shared.control_axis import ControlAxis, control_axis
from components.shared.marks import UNREAD, Mark, line
from components.shared.style import INK, STYLES
from components.shared.widgets import Children
from components.switch.regions import named_dot, policy_label, policy_tint, region_name
from epipolicy_core.analysis.curves import Stretch, by_name
from epipolicy_core.analysis.policy_map import PolicyMap, Row, joined_switches, same_policies
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import significant

SWITCH, GRADUAL = "Sudden switch", "Gradual change"
_NEAR_THE_RIGHT = 3500
_YES_NO = {True: "yes", False: "no"}
_CLEARANCE = 0.04  # In ln α: more than a drawn boundary strays from the true one.
_LEAST_NAMED = 0.04  # A region smaller than this share of the map is named in a legend.

# One policy's part of the strip between two heights: its stretch at the bottom, and at the top.
Tile = tuple[float, Stretch, float, Stretch]


def map_chart(document: Document, found: PolicyMap) -> Children:
    name, alphas, heights, rows = found.axis, found.alphas, found.heights, found.rows
    across, up = control_axis(document, "alpha"), control_axis(document, name)
    tiles = [*_tiles(rows, up)]
    by_policy: dict[str | None, list[Tile]] = defaultdict(list)
    for tile in tiles:
        by_policy[tile[1].branch].append(tile)
    size = np.ptp(np.log10(alphas)), up.position(heights[-1]) - up.position(heights[0])
    marker = math.log10(document["alpha"] or alphas[0]), up.position(document[name])
    labels = {branch: _name(own, up, size, marker) for branch, own in by_policy.items()}
    ticked: Mark = {"showgrid": False, "ticks": "outside", "ticklen": 3, "tickcolor": "#c5cdd5"}
    look = layout(
        xaxis=across.axis(alphas[0], alphas[-1], document["alpha"], **ticked),
        yaxis=up.axis(heights[0], heights[-1], document[name], **ticked),
        annotations=[label for label in labels.values() if label],
        showlegend=not all(labels.values()),
        hoverdistance=40,
        margin={"l": 54, "r": 22, "t": 8, "b": 40},
    )
    traces = [
        *(_region(branch, own) for branch, own in by_policy.items()),
        *_boundaries(rows, tiles, alphas[-1]),
        _targets(across, up, tiles, found),
    ]
    unlabelled = [region_name(branch) for branch, label in labels.items() if not label]
    for trace in traces:
        trace["showlegend"] = trace.get("name") in unlabelled
        for letter, scale in (("x", across.scale), ("y", up.scale)):
            trace[letter] = [value and significant(value * scale, 12) for value in trace[letter]]
    for label in look["annotations"]:
        label["x"] += math.log10(across.scale)
    ends = ["From α", "To α"]
    if document.units.real:
        ends = [f"{end}: {across.title}" for end in ("From", "To")]
    table = [
        [y * up.scale, region_name(name), low * across.scale, high * across.scale, _YES_NO[jump]]
        for y, stretches in rows
        for low, high, name, jump in stretches
    ]
    return chart(
        "policy-map",
        f"The best policy over: {across.title} and {up.title}",
        {"data": traces, "layout": look},
        height=None,
        rows=[[up.title, "Best policy", *ends, "Ends in a sudden switch"], *table],
        click={across.setting: "x", up.setting: "y"},
        caption="Grey parts could not be solved." if None in by_policy else "",
    )


def here(document: Document) -> list[Mark]:
    name, alpha = document["map_axis"], document["alpha"]
    # The boundary falls across one map and rises across the other: keep the words clear of it.
    places = ("top right", "bottom left") if name == "i_hc" else ("middle right", "middle left")
    x, y = (document[each] * control_axis(document, each).scale for each in ("alpha", name))
    colour, side = STYLES["government"].colour, places[alpha > _NEAR_THE_RIGHT]
    return [named_dot("You are here", x, y, colour, side)]


def _tiles(rows: Sequence[Row], up: ControlAxis) -> Iterator[Tile]:
    """Join neighbouring rows policy by policy. Rows that do not match each fill half the gap."""
    for (bottom, lower), (top, upper) in pairwise((y, by_name(row)) for y, row in rows):
        below, above = _padded(lower, upper), _padded(upper, lower)
        if same_policies(below, above):
            yield from ((bottom, a, top, b) for a, b in zip(below, above, strict=True))
        else:
            middle = (bottom * top) ** 0.5 if up.logarithmic else (bottom + top) / 2
            yield from ((bottom, stretch, middle, stretch) for stretch in below)
            yield from ((middle, stretch, top, stretch) for stretch in above)


def _padded(row: list[Stretch], other: list[Stretch]) -> list[Stretch]:
    """Give a row the one policy that it lacks, with no width, so that its region ends in a tip."""
    for at, extra in enumerate(other):
        if row and same_policies(row, other[:at] + other[at + 1 :]):
            if at < len(row):
                return [*row[:at], extra._replace(low=row[at].low, high=row[at].low), *row[at:]]
            last = row[-1]._replace(ends_in_jump=other[-2].ends_in_jump)
            return [*row[:-1], last, extra._replace(low=last.high)]
    return row


def _region(branch: str | None, tiles: Sequence[Tile]) -> Mark:
    x = [x for _, a, _, b in tiles for x in (a.low, a.high, b.high, b.low, a.low, None)]
    y = [y for bottom, _, top, _ in tiles for y in (bottom, bottom, top, top, bottom, None)]
    fill = {"fill": "toself", "fillcolor": policy_tint(branch, 0.3), "mode": "none"}
    return {"name": region_name(branch), "x": x, "y": y, **fill, **UNREAD}


def _boundaries(rows: Sequence[Row], tiles: Sequence[Tile], edge: float) -> list[Mark]:
    gradual = [
        (a.high, b.high, bottom, top)
        for bottom, a, top, b in tiles
        if min(a.high, b.high) < edge and not (a.ends_in_jump and b.ends_in_jump)
    ]
    sudden = [
        (a, b, bottom, top)
        for (bottom, lower), (top, upper) in pairwise(rows)
        for a, b in joined_switches(lower, upper)
    ]
    traces = []
    for name, colour, pieces in ((GRADUAL, "#fff", gradual), (SWITCH, INK, sudden)):
        x = [x for a, b, _, _ in pieces for x in (a, b, None)]
        y = [y for _, _, bottom, top in pieces for y in (bottom, top, None)]
        traces.append(line(name, x, y, colour, 2) | UNREAD)
    return [trace for trace in traces if trace["x"]]


def _name(
    tiles: Sequence[Tile], up: ControlAxis, size: tuple[float, float], marker: tuple[float, float]
) -> Mark | None:
    """Name a region in one of its widest parts, away from the map's edges and the marker."""
    left, right = np.log10([[a.low * b.low, a.high * b.high] for _, a, _, b in tiles]).T / 2
    bottom, top = np.array([[up.position(tile[0]), up.position(tile[2])] for tile in tiles]).T
    if (right - left) @ (top - bottom) < _LEAST_NAMED * size[0] * size[1]:
        return None
    x, y = (left + right) / 2, (bottom + top) / 2
    weights = np.cumsum((right - left) ** 3 * (top - bottom))
    middle = y[np.searchsorted(weights, weights[-1] / 2)]
    crowded = (abs(x - marker[0]) < 0.3 * size[0]) & (abs(y - marker[1]) < 0.22 * size[1])
    at = np.argmin(abs(y - middle) + crowded * size[1])
    branch = tiles[0][1].branch
    text = region_name(branch).replace(" for the", "<br>for the").replace("ed indef", "ed<br>indef")
    return policy_label(branch, text.replace(", ", ",<br>"), x=x[at], y=y[at])


def _targets(across: ControlAxis, up: ControlAxis, tiles: Sequence[Tile], found: PolicyMap) -> Mark:
    """Invisible points to hover and click on: slider stops, and both sides of each boundary.

    The nearest point is then always on the pointer's own side.
    """
    alphas, heights = found.alphas, found.heights
    points: dict[tuple[float, float], str] = {}
    pitch = (up.position(heights[-1]) - up.position(heights[0])) / 128
    for bottom, a, top, b in tiles:
        ends = np.log([[a.low, a.high], [b.low, b.high]])
        span, name = (up.position(bottom), up.position(top)), region_name(a.branch)
        steps = 2 + int(np.abs(ends[1] - ends[0]).max() / (_CLEARANCE / 2))
        spaced = np.geomspace if up.logarithmic else np.linspace
        steps += int((span[1] - span[0]) / pitch)
        stops = [height for height in heights[::2] if bottom <= height <= top]
        for height in [*stops, *(significant(y, 3) for y in spaced(bottom, top, steps))]:
            low, high = (np.interp(up.position(height), span, side) for side in ends.T)
            inner = low > math.log(alphas[0]) + 1e-9, high < math.log(alphas[-1]) - 1e-9
            low, high = np.exp([low + _CLEARANCE * inner[0], high - _CLEARANCE * inner[1]])
            if low > high:
                continue
            banks = [significant(x, 3) for x, own in zip((low, high), inner, strict=True) if own]
            between = [x for x in alphas[::2] if low <= x <= high] if height in stops else []
            points |= {(x, height): name for x in (*banks, *between)}
    return {
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "text": [*points.values()],
        "mode": "lines",
        "line": {"width": 0},
        "hovertemplate": f"<b>%{{text}}</b><br>{plain(across.title)}: %{{x:{across.hover_format}}}"
        f"<br>{up.title}: %{{y:{up.hover_format}}}<br><i>Click to load</i><extra></extra>",
    }
