"""A finished figure as files."""

import textwrap
from collections.abc import Sequence
from html import escape

import numpy as np

from components.paper.panels import Panel, Rows, panel_figure, records
from components.paper.setting import PARAMETERS_TEXT
from components.shared.charts import FONT
from components.shared.style import INK, MUTED
from components.shared.svg import marks, plot, text
from epipolicy_core.analysis.exports import spreadsheet_csv
from epipolicy_core.analysis.paper.recipe import Reproduction
from epipolicy_core.state.citation import AUTHORS

_CREDIT = f"Recomputed by Epipolicy, after {AUTHORS}."
_WIDTH, _PANEL_HEIGHT, _MARGIN, _LINE_HEIGHT = 1140, 270, 20, 19
_LETTER_WIDTH = 6.8  # A generous average at this size, as the viewer's font is unknown.


def figure_files(number: str, work: Reproduction[Rows]) -> dict[str, str]:
    """Return the picture and its data, by file name."""
    recipe, rows = work.recipe, work.recipe.panels(work.found)
    said = " ".join([*work.findings, *work.cautions])
    caption = [recipe.about, said, f"{PARAMETERS_TEXT} {_CREDIT}"]
    return {
        f"fig{number}.svg": _sheet(f"Fig {number}. {recipe.title}", rows, caption),
        f"fig{number}.csv": spreadsheet_csv(records(rows)),
    }


def _sheet(title: str, rows: Rows, caption: Sequence[str]) -> str:
    """An SVG file with the title, a legend, the panels and the caption, from the top down."""
    parts = [text(title, _MARGIN, 32, more='font-size="18" font-weight="600"')]
    x, y = float(_MARGIN), 60
    traces = (trace for row in rows for panel in row for trace in panel_figure(panel)["data"])
    for name, trace in {each["name"]: each for each in traces if "showlegend" not in each}.items():
        room = 48 + _LETTER_WIDTH * len(name)
        if x + room > _WIDTH:
            x, y = _MARGIN, y + _LINE_HEIGHT
        parts += [marks(trace, x + np.array([0, 12, 24]), np.full(3, y - 4)), text(name, x + 31, y)]
        x += room
    y += 10
    for row in rows:
        width = (_WIDTH - _MARGIN) / len(row)
        parts += [_panel(panel, 10 + n * width, y, width) for n, panel in enumerate(row)]
        y += _PANEL_HEIGHT
    letters = int((_WIDTH - 2 * _MARGIN) / _LETTER_WIDTH)
    for line in (line for paragraph in caption for line in textwrap.wrap(paragraph, letters)):
        y += _LINE_HEIGHT
        parts.append(text(line, _MARGIN, y, colour=MUTED))
    size = f'width="{_WIDTH}" height="{y + _MARGIN}"'
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {_WIDTH} {y + _MARGIN}" '
        f'font-family="{FONT}" font-size="12.5" fill="{INK}" role="img">'
        f'<title>{escape(title)}</title><rect {size} fill="#fff"/>'
    )
    return "\n".join([opening, *parts, "</svg>\n"])


def _panel(panel: Panel, x: float, y: float, width: float) -> str:
    left, top, right, bottom = 62, 32, width - 22, _PANEL_HEIGHT - 46
    parts = [
        text(f"{panel.letter} · {panel.title}", 8, 20, more='font-weight="600"'),
        plot(panel_figure(panel), left, top, right, bottom),
        text(panel.x.title, (left + right) / 2, bottom + 34, "middle", MUTED),
        text(panel.y.title, -(top + bottom) / 2, 15, "middle", MUTED, 'transform="rotate(-90)"'),
    ]
    return f'<g transform="translate({x:g} {y:g})">{"".join(parts)}</g>'
