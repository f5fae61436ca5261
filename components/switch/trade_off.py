"""Deaths against output lost, as the value of a life varies."""

import math
from collections.abc import Sequence

from components.compare.comparison import style_of
from components.shared.charts import axis, chart, gaps_caption, layout, plain
from components.shared.control_axis import control_axis
from components.shared.marks import UNREAD, Mark, line
from components.shared.style import MUTED, NO_INTERVENTION, STYLES
from components.shared.widgets import Children
from components.switch.measures import figure_of, measure_of
from components.switch.regions import named_dot, region_name
from epipolicy_core.analysis.comparison import SolvedScenario
from epipolicy_core.analysis.curves import Curve, Optimum
from epipolicy_core.analysis.switches import Switch, switches
from epipolicy_core.state.document import Document
from solver import Result

BEST, JUMP = "Best policy", "Jump"
_BLUE = STYLES["government"].colour


def trade_off_chart(document: Document, curve: Curve, searched_to: float) -> Children:
    """Points beyond `searched_to` are not joined, as a jump may lie between any two of them."""
    along = control_axis(document, "life_years")
    places = {x: _place(document, found[0]) for x, found in sorted(curve.points.items()) if found}
    values: list[float | None] = []  # None breaks the line.
    for value in sorted([*curve.points, *curve.jumps]):
        values += [None] * (value > searched_to) + [value if value in places else None]

    def described(value: float) -> str:
        lines = f"A life valued at {along.text(value)}", _figures(document, *places[value])
        name = region_name(curve.points[value][0].branch)
        return "<br>".join([f"<b>{name}</b>", *map(plain, lines)])

    x, y = ([value and places[value][side] for value in values] for side in (0, 1))
    best = line(BEST, x, y, _BLUE, 2.5) | {
        "text": [value and described(value) for value in values],
        "customdata": [value and value * along.scale for value in values],
        "mode": "lines+markers",
        "marker": {"size": 4},
        "hovertemplate": "%{text}<br><i>Click to load</i><extra></extra>",
    }
    found = switches(document, curve)
    most = max((deaths for _, deaths in places.values() if math.isfinite(deaths)), default=0)
    headings = [measure_of(document, "output").heading, "Deaths"]
    ticks: Mark = {"exponentformat": "B", "nticks": 6}
    # Room below zero keeps the name of a policy with few deaths off the axis.
    room: Mark = {"autorangeoptions": {"include": -0.07 * most}, "rangemode": "normal"}
    look = layout(
        xaxis=axis(plain(headings[0]), rangemode="tozero", **ticks),
        yaxis=axis(headings[1], **room, **ticks),
        annotations=_leap_label(document, found[0], most) if found else [],
        showlegend=False,
        margin={"l": 54, "r": 36, "t": 16, "b": 40},
    )
    rows = [
        [value * along.scale, region_name(curve.points[value][0].branch), *place]
        for value, place in places.items()
    ]
    return chart(
        "trade-off",
        "Deaths against output lost, as the value of a life varies",
        {"data": [*(_leap(document, each) for each in found), best], "layout": look},
        height=None,
        rows=[[along.title, "Best policy", *headings], *rows],
        click={along.setting: "customdata"},
        caption=gaps_caption(curve.failures),
    )


def marks(document: Document, best: Result | None, own: Sequence[SolvedScenario]) -> list[Mark]:
    """The scenario on screen, no intervention, and the user's own policies."""
    found = []
    if best:
        # A policy that spares most people is dear, and so lies at the right-hand end.
        side = "middle left" if best.summary.total_cases < 0.25 else "middle right"
        found.append(_mark(document, "This scenario", best, _BLUE, "circle", side))
    if best and best.no_intervention:
        name, colour = NO_INTERVENTION.name, NO_INTERVENTION.colour
        found.append(_mark(document, name, best.no_intervention, colour, "square", "top right"))
    for scenario in own:
        if isinstance(scenario.outcome, Result):
            name = "Your phases" if scenario.pin is None else scenario.name
            colour = style_of(scenario).colour
            found.append(_mark(document, name, scenario.outcome, colour, "diamond", "top right"))
    return found


def _mark(
    document: Document, name: str, result: Result, colour: str, symbol: str, side: str
) -> Mark:
    output, deaths = _place(document, Optimum.of(result))
    hover = f"<b>{plain(name)}</b><br>{plain(_figures(document, output, deaths))}<extra></extra>"
    dot = named_dot(plain(name), output, deaths, colour, side, size=11, symbol=symbol)
    return dot | {"hoverinfo": "all", "hovertemplate": hover}


def _place(document: Document, optimum: Optimum) -> tuple[float, float]:
    return figure_of(document, optimum, "output"), figure_of(document, optimum, "deaths")


def _figures(document: Document, output: float, deaths: float) -> str:
    stakes = document.stakes
    return f"Deaths: {stakes.deaths_text(deaths)}. Output lost: {stakes.money_text(output)}."


def _leap(document: Document, switch: Switch) -> Mark:
    x, y = zip(_place(document, switch.below), _place(document, switch.above), strict=True)
    return line(JUMP, x, y, MUTED, 1.3, "dot") | UNREAD


def _leap_label(document: Document, switch: Switch, most: float) -> list[Mark]:
    """Under the curve, where no policy can lie; or well above it, where it runs along the axis."""
    x, y = (sum(_leap(document, switch)[letter]) / 2 for letter in "xy")
    if not math.isfinite(x + y):
        return []
    text = plain(f"Switch: {control_axis(document, 'life_years').text(switch.at)}")
    offset = {"ax": -70, "ay": 24} if y > 0.25 * most else {"ax": -10, "ay": -70}
    arrow = {"arrowhead": 0, "arrowwidth": 0.7, "arrowcolor": MUTED, **offset}
    return [{"text": text, "font": {"color": MUTED}, "x": x, "y": y, **arrow}]
