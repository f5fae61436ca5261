"""Who influences whom: the epidemic, people and the government, after the paper's Fig 1."""

from typing import Any

from components.shared.style import INK, MUTED, STYLES, faded
from components.shared.widgets import Children, element

_DESCRIPTION = (
    "The government sets an incentive for people. People set their activity, which alone drives "
    "the epidemic. The epidemic informs both people and the government."
)
_STEERS = ("Picks the incentive with the lowest cost of", "infections, distancing and intervening")
_CHOOSE = ("Each weighs their own risk against the", "burden of distancing and the incentive")
_SPREADS = ("susceptible s → infected i → recovered", "Infections cost more as hospitals fill")
_LEFT, _WIDTH, _HEIGHT, _GAP = 2, 290, 76, 62


def model_diagram() -> Children:
    government, people = STYLES["government"].colour, STYLES["nash"].colour
    top, middle, bottom = (2 + level * (_HEIGHT + _GAP) for level in range(3))
    right, half = _LEFT + _WIDTH, _HEIGHT / 2
    upright = f"translate({right + 54} {middle + half}) rotate(-90)"
    parts = [
        _box(top, government, "Government", _STEERS),
        _box(middle, people, "People", _CHOOSE),
        _box(bottom, MUTED, "Epidemic", _SPREADS),
        _arrow(f"M60 {top + _HEIGHT}", 60, middle, 0, government),
        _text(72, middle - 27, "incentive ε(t)", government, fontWeight=600),
        _arrow(f"M60 {middle + _HEIGHT}", 60, bottom, 0, people),
        _text(72, bottom - 27, "activity k(t)", "#b04d00", fontWeight=600),
        _arrow(f"M250 {bottom}", 250, middle + _HEIGHT, 180, INK),
        _text(240, bottom - 27, "informs", INK, textAnchor="end"),
        _arrow(f"M{right} {bottom + half}H{right + 36}V{top + half}", right, top + half, 90, INK),
        _text(0, 0, "informs", INK, textAnchor="middle", transform=upright),
    ]
    described: dict[str, Any] = {"role": "img", "aria-label": _DESCRIPTION}
    frame = f"0 0 {right + 64} {bottom + _HEIGHT + 2}"
    return element("svg", parts, className="model-diagram", viewBox=frame, **described)


def _box(y: float, colour: str, title: str, lines: tuple[str, str]) -> Children:
    size = {"x": _LEFT, "y": y, "width": _WIDTH, "height": _HEIGHT, "rx": 9}
    outline = element("rect", **size, fill=faded(colour, 0.08), stroke=colour, strokeWidth=1.5)
    heading = _text(_LEFT + 14, y + 24, title, INK, fontSize=16, fontWeight=650)
    body = [_text(_LEFT + 14, y + 45 + 17 * n, line, INK) for n, line in enumerate(lines)]
    return element("g", [outline, heading, *body])


def _text(x: float, y: float, words: str, colour: str, **look: Any) -> Children:
    return element("text", words, x=x, y=y, fill=colour, **{"fontSize": 12.5} | look)


def _arrow(route: str, x: float, y: float, turn: int, colour: str) -> Children:
    """A line along `route` to a head at (x, y), which points down until turned clockwise."""
    line = element("path", d=f"{route}L{x} {y}", fill="none", stroke=colour, strokeWidth=2)
    place = f"translate({x} {y}) rotate({turn})"
    return element("g", [line, element("path", d="M0 2l-6 -13h12z", fill=colour, transform=place)])
