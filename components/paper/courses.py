"""Figs 2 and 5: whole epidemics through time."""

from dataclasses import replace

import numpy as np

from components.paper.panels import Line, Panel, Rows, Scale
from components.paper.setting import ACTIVITY, COSTLY, PAPER, RAMP, TIME, course, steered
from components.shared.style import INK, STYLES, Style
from epipolicy_core.analysis.paper.closed_form import constant_cost_nash
from epipolicy_core.analysis.paper.recipe import FIG5_COSTS, Found, Recipe
from epipolicy_core.state.units import percent, rounded
from solver.result import Array

_FIG2 = PAPER.replace(alpha0=400)
_FIG2_CLOCK = Scale(TIME, (0, 10, 20, 30, 40, 50))
_FIG2_STYLES = {
    "baseline": STYLES["baseline"],
    "free": Style("Government, cost-free (γ = 0)", STYLES["government"].colour, width=3.4),
    "utilitarian": replace(STYLES["utilitarian"], colour="#35d6a4"),  # Lighter, to show on blue.
    "costly": Style("Government, costly (γ = 0.5)", COSTLY),
    "nash": STYLES["nash"],
}
_DOTS = Style("Nash, closed form", INK)


def _closed_form() -> dict[str, Array]:
    times = np.arange(0.0, _FIG2_CLOCK.ends[1] + 1)
    return constant_cost_nash(_FIG2.alpha0, _FIG2.kappa_star, _FIG2.i0, times)


def _fig2_panels(found: Found) -> Rows:
    exact = _closed_form()

    def panel(letter: str, title: str, series: str, scale: Scale) -> Panel:
        lines = [course(found, n, style, series, _FIG2_CLOCK) for n, style in _FIG2_STYLES.items()]
        dots = Line(_DOTS, exact["t"], exact[series], "dots")
        return Panel(letter, title, _FIG2_CLOCK, scale, [*lines, dots])

    incentive = Scale("Incentive ε", (-4, 0, 4, 8, 12, 16), span=(-4, 17))
    susceptible = Scale("Susceptible s", (0, 0.25, 0.5, 0.75, 1), span=(0, 1.04))
    infected = Scale("Infected i", (0, 0.1, 0.2, 0.3, 0.4), span=(0, 0.42))
    return [
        [
            panel("A", "How active people are", "k", ACTIVITY),
            panel("B", "The incentive: below zero rewards distancing", "eps", incentive),
        ],
        [
            panel("C", "Share never infected", "s", susceptible),
            panel("D", "Share infected at once", "i", infected),
        ],
    ]


def _fig2_findings(found: Found) -> list[str]:
    free, best, nash = (found.results[name] for name in ("free", "utilitarian", "nash"))
    exact = _closed_form()
    miss = np.abs(np.interp(exact["t"], nash.t, nash.i) - exact["i"]).max() / nash.summary.peak
    costs = [rounded(each.summary.individual_cost, 4) for each in (free, best, nash)]
    return [
        (
            f"With cost-free incentives the epidemic costs people {costs[0]}. The best that "
            f"cooperation can do is {costs[1]}; left to themselves they pay {costs[2]}."
        ),
        f"The Nash line in D misses the dots by at most {percent(miss, 1)} of its peak.",
    ]


FIG2 = Recipe(
    "Four ways to behave, with no capacity limit",
    "Every infection costs α = 400, however many there are. People who look after themselves "
    "flatten the wave but drag it out. A government whose incentives are free does better, by "
    "first encouraging activity and then rewarding distancing. The dots come from a formula, as a "
    "check on the solver.",
    _fig2_panels,
    _fig2_findings,
    cases={
        "baseline": (_FIG2, "baseline"),
        "nash": (_FIG2, "nash"),
        "utilitarian": (_FIG2, "utilitarian"),
        "free": (_FIG2, "government"),
        "costly": (_FIG2.replace(gamma_g=0.5), "government"),
    },
)

# Each column's name, whether capacity is limited, γ, and its time axis.
_FIG5_COLUMNS = (
    ("No limit, cost-free", False, 0.0, Scale(TIME, (0, 10, 20, 30, 40))),
    ("Capacity 1%, cost-free", True, 0.0, Scale(TIME, (0, 50, 100, 150, 200))),
    ("Capacity 1%, costly", True, 0.5, Scale(TIME, (0, 50, 100, 150, 200))),
)
_FIG5_ROWS = (
    ("ABC", "eps", Scale("Incentive ε", (-8, -4, 0, 4), span=(-8.5, 4))),
    ("DEF", "k", ACTIVITY),
    ("GHI", "i", Scale("Infected i", (0, 0.005, 0.01, 0.03, 0.1, 0.4), linear_up_to=0.01)),
)


def _fig5_panels(found: Found) -> Rows:
    styles = {
        cost: Style(f"Government’s cost {rounded(cost)}", colour, width=1.8)
        for cost, colour in zip(FIG5_COSTS, RAMP, strict=True)
    }
    rows: list[list[Panel]] = []
    for letters, series, scale in _FIG5_ROWS:
        rows.append([])
        for letter, (column, *_, clock) in zip(letters, _FIG5_COLUMNS, strict=True):
            lines = [course(found, f"{column} {c}", styles[c], series, clock) for c in FIG5_COSTS]
            rows[-1].append(Panel(letter, column, clock, scale, lines))
    return rows


def _fig5_findings(found: Found) -> list[str]:
    def peaks(column: str) -> dict[float, float]:
        return {cost: found.results[f"{column} {cost}"].summary.peak for cost in FIG5_COSTS}

    def held(column: str) -> str:
        costs = [rounded(cost) for cost, peak in peaks(column).items() if peak < PAPER.i_hc]
        return " and ".join(costs) or "none of these"

    unlimited, free, costly = (column for column, *_ in _FIG5_COLUMNS)
    low, high = (percent(end(peaks(unlimited).values()), 2) for end in (min, max))
    return [
        f"With no limit, the peak stays between {low} and {high} at all five costs.",
        (
            f"With a limit, infections are held under it at costs of {held(free)} if incentives "
            f"are free, and at {held(costly)} if they are costly."
        ),
    ]


FIG5 = Recipe(
    "The policies on either side of the switch",
    "The government’s incentive (A to C), the activity that it brings about (D to F) and "
    "infections (G to I), while people themselves count 100 for an infection. The last three axes "
    "are linear up to 0.01, which is capacity, and logarithmic above. The five costs are our own.",
    _fig5_panels,
    _fig5_findings,
    cases={
        f"{column} {cost}": (steered(cost, limited=limited, gamma=gamma), "government")
        for column, limited, gamma, _ in _FIG5_COLUMNS
        for cost in FIG5_COSTS
    },
)
