"""Figs 3 and 4: how the outcome changes with the cost of an infection."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from components.paper.panels import Line, Panel, Rows, Scale
from components.paper.setting import ACTIVITY, COSTLY, PAPER, RAMP, TIME, course, steered
from components.shared.style import INK, STYLES, Style
from epipolicy_core.analysis.curves import Track
from epipolicy_core.analysis.paper.recipe import COSTS, FIG3_COSTS, FIG5_COSTS, Found, Recipe
from epipolicy_core.state.units import percent, rounded
from solver import Parameters
from solver.model.costs import infection_cost
from solver.sweeps import Vary

_COST_AXIS = Scale("Highest cost of an infection α₁", (100, 300, 1000, 3000, 10_000), True)
_PEAK_AXIS = Scale("Peak of i", (0.003, 0.01, 0.03, 0.1, 0.3), True, span=(0.002, 0.6))
_CASES_AXIS = Scale("Total cases", (0.75, 0.8, 0.85, 0.9, 0.95, 1), span=(0.74, 1))
_DURATION_AXIS = Scale("Duration (periods)", (10, 30, 100, 300, 1000), True)
_BY_ALPHA0_AXIS = Scale("Cost / α₀", (1, 3, 10, 30, 100), True, span=(0.8, 130))
_BY_ALPHA1_AXIS = Scale("Cost / α₁", (0, 0.25, 0.5, 0.75, 1), span=(0, 1.08))


def _trend(found: Found, styles: Mapping[str, Style], measure: str) -> list[Line]:
    curves = ((style, found.curves[name].best(measure)) for name, style in styles.items())
    return [Line(style, np.array(x), np.array(y)) for style, (x, y) in curves]


def _rings(found: Found, name: str, style: Style, costs: Sequence[float]) -> Line:
    points = found.curves[name].points
    solved = [cost for cost in costs if points.get(cost)]
    return Line(style, np.array(solved), np.array([points[c][0].peak for c in solved]), "rings")


def _outcomes(found: Found, styles: Mapping[str, Style], letters: str) -> list[Panel]:
    """Total cases, duration, and the cost in units of α₀ and (the paper's inset) of α₁."""
    trend = partial(_trend, found, styles)
    costs = trend("cost")
    by_alpha0 = [replace(line, y=line.y / PAPER.alpha0) for line in costs]
    by_alpha1 = [replace(line, y=line.y / line.x) for line in costs]
    return [
        Panel(letters[0], "Share ever infected", _COST_AXIS, _CASES_AXIS, trend("total_cases")),
        Panel(letters[1], "How long it lasts", _COST_AXIS, _DURATION_AXIS, trend("duration")),
        Panel(letters[2], "Total cost", _COST_AXIS, _BY_ALPHA0_AXIS, by_alpha0),
        Panel(f"{letters[2]} inset", "Cost against α₁", _COST_AXIS, _BY_ALPHA1_AXIS, by_alpha1),
    ]


def _people(cost: float, capacity: float | None) -> Parameters:
    """People who count `cost` for an infection above a capacity, or always if there is none."""
    if capacity is None:
        return PAPER.replace(alpha0=cost)
    return PAPER.replace(alpha1=cost, i_hc=capacity)


_CAPACITIES = {f"capacity {share}": share for share in (0.1, 0.03, 0.01, 0.003)}
_FIG3_VARY: dict[str, Vary] = {
    "low": lambda _: PAPER,
    "high": partial(_people, capacity=None),
    **{name: partial(_people, capacity=share) for name, share in _CAPACITIES.items()},
}
_FIG3_STYLES = {
    "low": Style("Always α₀ = 100", STYLES["baseline"].colour, "dot"),
    "high": Style("Always α₁", INK, "dash"),
    **{
        name: Style(f"Capacity {percent(share)}", colour)
        for (name, share), colour in zip(_CAPACITIES.items(), (*RAMP[:2], *RAMP[3:]), strict=True)
    },
}
_EXAMPLES = ("low", "high", "capacity 0.1")


def _cost_of_infection() -> Panel:
    high, i = FIG3_COSTS["D"], np.geomspace(1e-4, 0.4, 241)
    lines = []
    for name, style in _FIG3_STYLES.items():
        p = _FIG3_VARY[name](high)
        lines.append(Line(style, i, infection_cost(i, p.alpha0, p.alpha1, p.i_hc, p.steepness)))
    x = Scale("Infected i", (0.0001, 0.001, 0.01, 0.1), True, span=(i[0], i[-1]))
    y = Scale("Cost α(i)", (100, 200, 300, 400), span=(80, 420))
    return Panel("A", f"Cost as hospitals fill, at α₁ = {high:g}", x, y, lines)


def _example(found: Found, letter: str, clock: Scale) -> list[Panel]:
    def panel(number: int, title: str, series: str, scale: Scale) -> Panel:
        lines = [course(found, f"{letter} {n}", _FIG3_STYLES[n], series, clock) for n in _EXAMPLES]
        title += f" at α₁ = {FIG3_COSTS[letter]:g}"
        return Panel(f"{letter}{number}", title, clock, scale, lines)

    infected = Scale("Infected i", (0, 0.1, 0.2, 0.3, 0.4))
    return [panel(1, "Activity", "k", ACTIVITY), panel(2, "Infections", "i", infected)]


def _fig3_panels(found: Found) -> Rows:
    rings = [_rings(found, n, _FIG3_STYLES[n], [*FIG3_COSTS.values()]) for n in _EXAMPLES]
    rings[0] = replace(rings[0], notes=tuple(FIG3_COSTS)[: len(rings[0].x)])
    lines = [*_trend(found, _FIG3_STYLES, "peak"), *rings]
    peaks = Panel("C", "Peak infections", _COST_AXIS, _PEAK_AXIS, lines)
    return [
        [_cost_of_infection(), *_example(found, "B", Scale(TIME, (0, 5, 10, 15, 20)))],
        [peaks, *_example(found, "D", Scale(TIME, (0, 10, 20, 30, 40)))],
        _outcomes(found, _FIG3_STYLES, "EFG"),
    ]


def _fig3_findings(found: Found) -> list[str]:
    most, *_, least = _CAPACITIES
    peaks = [percent(found.results[f"{letter} {most}"].summary.peak, 2) for letter in FIG3_COSTS]
    costs = [rounded(found.curves[name].points[COSTS[-1]][0].cost) for name in (least, most)]
    shares = [percent(_CAPACITIES[name]) for name in (least, most)]
    return [
        (
            f"With capacity for {shares[1]}, people let infections reach {peaks[0]} at α₁ = "
            f"{FIG3_COSTS['B']:g}, and {peaks[1]} at α₁ = {FIG3_COSTS['D']:g}."
        ),
        (
            f"Raising capacity from {shares[0]} to {shares[1]} takes the cost at α₁ = "
            f"{rounded(COSTS[-1])} from {costs[0]} to {costs[1]}."
        ),
    ]


FIG3 = Recipe(
    "How people respond when hospitals can fill",
    "There is no government here. An infection costs α₀ = 100 while there are beds, and α₁ once "
    "they run out. If α₁ is low, people overshoot capacity (B); if it is high, they hold "
    "infections near it by themselves (D). The rings in C mark those two cases.",
    _fig3_panels,
    _fig3_findings,
    cases={
        f"{letter} {name}": (_FIG3_VARY[name](cost), "nash")
        for letter, cost in FIG3_COSTS.items()
        for name in _EXAMPLES
    },
    tracks={name: Track(vary, "nash") for name, vary in _FIG3_VARY.items()},
)

_FREE, _NASH = STYLES["government"].colour, STYLES["nash"].colour
_FIG4_STYLES = {
    "nash": Style("Nash, no limit", _NASH, "dot", 1.6),
    "nash limited": replace(STYLES["nash"], name="Nash, capacity 1%"),
    "free": Style("Cost-free government, no limit", _FREE, "dot", 1.6),
    "free limited": Style("Cost-free government, capacity 1%", _FREE, width=2.4),
    "costly": Style("Costly government, no limit", COSTLY, "dot", 1.6),
    "costly limited": Style("Costly government, capacity 1%", COSTLY, width=2.4),
}


def _fig4_panels(found: Found) -> Rows:
    in_fig5 = ("free", "free limited", "costly limited")
    rings = [_rings(found, name, _FIG4_STYLES[name], FIG5_COSTS) for name in in_fig5]
    peaks = [*_trend(found, _FIG4_STYLES, "peak"), *rings]
    total_cases, *others = _outcomes(found, _FIG4_STYLES, "BCD")
    return [[Panel("A", "Peak infections", _COST_AXIS, _PEAK_AXIS, peaks), total_cases], others]


def _fig4_findings(found: Found) -> list[str]:
    def jumps(name: str) -> str:
        places = " and ".join(rounded(jump, 4) for jump in found.curves[name].jumps)
        return f"jumps at α₁ = {places}" if places else "never jumps"

    return [
        f"With a capacity limit and no government, the peak {jumps('nash limited')}.",
        (
            f"Under a government it {jumps('free limited')} if incentives are free, and "
            f"{jumps('costly limited')} if they are costly."
        ),
    ]


FIG4 = Recipe(
    "The policy switch",
    "As an infection grows dearer, people alone lower the peak little by little. A government "
    "facing a capacity limit accepts a high peak up to a point, then changes at once to holding "
    "infections under capacity. Its people count 100 for an infection, and γ is 0 or 0.5. Costs "
    "are the government’s where there is one. The rings in A mark the cases of Fig 5.",
    _fig4_panels,
    _fig4_findings,
    tracks={
        "nash": Track(_FIG3_VARY["high"], "nash"),
        "nash limited": Track(_FIG3_VARY["capacity 0.01"], "nash"),
        **{
            f"{name}{suffix}": Track(partial(steered, limited=limited, gamma=gamma), "government")
            for name, gamma in (("free", 0.0), ("costly", 0.5))
            for suffix, limited in (("", False), (" limited", True))
        },
    },
)
