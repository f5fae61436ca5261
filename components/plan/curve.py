"""The second picture: deaths against money, with a dot for each plan and the options marked."""

import math
from typing import Any

from components.plan.fan import COLOUR, label
from components.prose.advice import title
from components.prose.measures import outline
from components.shared.charts import Figure, axis, layout, plain
from components.shared.style import INK, MUTED
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import Option
from epipolicy_core.state.stakes import approximately

_SIZES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"), (1.0, ""))
_LINEAR_UP_TO = 8  # Times the fewest deaths.
_FEWEST = 0.5  # Where no deaths are drawn on a logarithmic axis.
_WHISKER = "#b4bfca"


class Curve:
    def __init__(self, advice: Advice) -> None:
        self.advice = advice
        most = max(each.output_lost.median for each in advice.dots)
        self.size, self.word = max(each for each in _SIZES if max(most / 2, 1) >= each[0])
        self.right = 1.25 * (most or 1) / self.size
        tolls = [max(each.deaths.median, _FEWEST) for each in advice.dots]
        self.log = max(tolls) > _LINEAR_UP_TO * min(tolls)
        highest = max(*tolls, *(each.deaths.high for each in advice.listed))
        self.range = [0, 1.05 * highest]
        if self.log:
            self.range = [math.log10(min(tolls) / 1.6), math.log10(1.1 * highest)]

    def place(self, option: Option) -> tuple[float, float]:
        return option.output_lost.median / self.size, max(option.deaths.median, _FEWEST * self.log)

    def _dots(self, name: str, options: list[Option], **marker: Any) -> dict[str, Any]:
        x, y = zip(*map(self.place, options), strict=True)
        return {
            "name": name,
            "x": [*x],
            "y": [*y],
            "mode": "markers",
            "marker": marker,
            "hoverinfo": "skip",
        }

    def marker(self, option: Option) -> dict[str, Any]:
        return self._dots(
            "On show", [option], color=COLOUR, size=19, symbol="circle-open", line={"width": 2.5}
        ) | {"meta": {"table": False}}

    def rows(self) -> list[list[Any]]:
        document = self.advice.document
        header = ["Plan", f"Output lost ({document['currency']})", "Deaths", "Total cost"]
        return [
            header,
            *(
                [
                    outline(document, each.plan),
                    each.output_lost.median,
                    each.deaths.median,
                    each.total_cost,
                ]
                for each in self.advice.dots
            ),
        ]

    def figure(self, picked: Option | None = None) -> Figure:
        advice, whiskers = self.advice, list[tuple[float | None, float | None]]()
        for each in advice.listed:
            (x, y), (least, _, most), (fewest, _, highest) = (
                self.place(each),
                each.output_lost,
                each.deaths,
            )
            whiskers += [(least / self.size, y), (most / self.size, y), (None, None)]
            whiskers += [(x, max(fewest, _FEWEST * self.log)), (x, max(highest, y)), (None, None)]
        xs, ys = zip(*whiskers, strict=True)
        ranges = {"name": "Ranges", "x": [*xs], "y": [*ys], "mode": "lines", "hoverinfo": "skip"}
        data = [
            ranges | {"line": {"color": _WHISKER, "width": 1}},
            self._dots("Plans", [*advice.dots], color=COLOUR, size=6),
            self._dots("Options", advice.listed, color=INK, size=9),
            *([self.marker(picked)] if picked else []),
        ]
        unit = f"{advice.document['currency']} {self.word}".strip()
        up: dict[str, Any] = {"tickformat": ",~r"}
        if self.log:
            low, high = self.range
            steps = (1, 2, 5) if high - low < 2.2 else (1, 3) if high - low < 3.5 else (1,)
            ticks = [
                n * 10**power
                for power in range(11)
                for n in steps
                if low <= math.log10(n) + power <= high
            ]
            up = {"type": "log", "tickvals": ticks, "ticktext": [*map(approximately, ticks)]}
        return {
            "data": data,
            "layout": layout(
                xaxis=axis(
                    plain(f"Output lost ({unit})"),
                    range=[0, self.right],
                    nticks=6,
                    tickformat=",~r",
                    fixedrange=True,
                ),
                yaxis=axis(range=self.range, fixedrange=True, **up),
                annotations=[
                    label("<b>Deaths</b>", INK, xref="paper", x=0, yref="paper", y=1),
                    *self._names(),
                ],
                showlegend=False,
                margin={"l": 64, "r": 12, "t": 20, "b": 38},
            ),
        }

    def _names(self) -> list[dict[str, Any]]:
        """Each option's name above its dot and to the right, or else below and to the left."""
        (low, high), taken, labels = self.range, list[tuple[float, float]](), []
        for each in self.advice.listed:
            x, y = self.place(each)
            y, name = math.log10(y) if self.log else y, title(self.advice, each).partition(" (")[0]
            across, up = x / self.right, (y - low) / (high - low)
            crowded = any(abs(across - a) < 0.3 and abs(up - b) < 0.06 for a, b in taken)
            left = crowded or across + 0.02 * len(name) > 1
            taken += [] if crowded else [(across, up)]
            corner = {
                "xanchor": "right" if left else "left",
                "yanchor": "top" if crowded else "bottom",
            }
            labels.append(
                label(
                    f"\u2002{name}\u2002",
                    INK if each is self.advice.leading else MUTED,
                    x=x,
                    y=y,
                    **corner,
                )
            )
        return labels
