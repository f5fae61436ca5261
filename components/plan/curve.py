"""The second picture: deaths against money, with a dot for each plan and the options marked."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from components.plan.fan import COLOUR
from components.prose.advice import title
from components.prose.measures import outline
from components.shared.charts import Figure, axis, layout, plain
from components.shared.marks import UNREAD, Mark, dots, heading, label, line
from components.shared.style import INK, MUTED
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import Option
from epipolicy_core.state.stakes import approximately

_SIZES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"), (1.0, ""))
_LINEAR_UP_TO = 3  # Times the fewest deaths.
_FEWEST = 0.5  # Where no deaths are drawn on a logarithmic axis.
_WHISKER = "#b4bfca"


class Curve:
    def __init__(self, advice: Advice) -> None:
        self.advice = advice
        most = max(each.output_lost.median for each in advice.dots)
        self.size, word = max(each for each in _SIZES if max(most / 2, 1) >= each[0])
        unit = f"{advice.document['currency']} {word}".strip()
        self.title, self.right = f"Output lost ({unit})", 1.25 * (most or 1) / self.size
        tolls = [max(each.deaths.median, _FEWEST) for each in advice.dots]
        self.log = max(tolls) > _LINEAR_UP_TO * min(tolls)
        top = 1.1 * max(*tolls, *(each.deaths.high for each in advice.listed))
        self.range = [math.log10(min(tolls) / 1.6), math.log10(top)] if self.log else [0, top]

    def place(self, option: Option) -> tuple[float, float]:
        return option.output_lost.median / self.size, max(option.deaths.median, _FEWEST * self.log)

    def _dots(
        self, name: str, plans: Sequence[Option], colour: str, size: int, **look: Any
    ) -> Mark:
        x, y = map(list, zip(*map(self.place, plans), strict=True))
        return dots(name, x, y, colour, size, **look) | UNREAD

    def marker(self, option: Option) -> Mark:
        return self._dots(
            "On show", [option], COLOUR, 19, symbol="circle-open", line={"width": 2.5}
        )

    def rows(self) -> Iterator[list[Any]]:
        document = self.advice.document
        yield ["Plan", f"Output lost ({document['currency']})", "Deaths", "Total cost"]
        for each in self.advice.dots:
            figures = each.output_lost.median, each.deaths.median, each.total_cost
            yield [outline(document, each.plan), *figures]

    def figure(
        self, picked: Option | None = None, wide: float = 0.018, high: float = 0.06
    ) -> Figure:
        """A letter is `wide` and `high`, as shares of the plot."""
        advice, across, up = self.advice, list[Any](), list[Any]()
        for each in advice.listed:
            (x, y), (least, _, most) = self.place(each), each.output_lost
            across += [least / self.size, most / self.size, None, x, x, None]
            up += [
                y,
                y,
                None,
                max(each.deaths.low, _FEWEST * self.log),
                max(each.deaths.high, y),
                None,
            ]
        data = [
            line("Ranges", across, up, _WHISKER, 1) | UNREAD,
            self._dots("Plans", advice.dots, COLOUR, 6),
            self._dots("Options", advice.listed, INK, 9),
            *([self.marker(picked)] if picked else []),
        ]
        still = {"tickformat": ",~r", "fixedrange": True}
        look = layout(
            xaxis=axis(plain(self.title), range=[0, self.right], nticks=6) | still,
            yaxis=axis(range=self.range) | still | (self._log_ticks() if self.log else {}),
            annotations=[heading("Deaths"), *self._names(wide, high)],
            showlegend=False,
            margin={"l": 64, "r": 12, "t": 20, "b": 38},
        )
        return {"data": data, "layout": look}

    def _log_ticks(self) -> dict[str, Any]:
        low, high = self.range
        steps = (1, 2, 5) if high - low < 2.2 else (1, 3) if high - low < 3.5 else (1,)
        every = (step * 10**power for power in range(11) for step in steps)
        ticks = [each for each in every if low <= math.log10(each) <= high]
        return {"type": "log", "tickvals": ticks, "ticktext": [*map(approximately, ticks)]}

    def _names(self, wide: float, high: float) -> Iterator[Mark]:
        """Each option's name, at a corner of its dot that covers no name, and the fewest dots."""
        (low, top), listed, names = self.range, self.advice.listed, list[_Box]()
        places = [(x, math.log10(y) if self.log else y) for x, y in map(self.place, listed)]
        shares = [(x / self.right, (y - low) / (top - low)) for x, y in places]
        spots = [_Box(x, y - high / 2, 0) for x, y in shares]
        for each, place, (x, y), own in zip(listed, places, shares, spots, strict=True):
            name = title(self.advice, each).partition(" (")[0].removesuffix(" measures")
            width, free = wide * (len(name) + 1), list[Any]()
            for xanchor, yanchor in product(("left", "right"), ("bottom", "top")):
                left, foot = x - width * (xanchor == "right"), y - 1.2 * high * (yanchor == "top")
                box = _Box(left, foot, width)
                if -wide < left < 1.06 - width and not box.covers(names, high):
                    hidden = box.covers((spot for spot in spots if spot is not own), high)
                    free.append((hidden, box, {"xanchor": xanchor, "yanchor": yanchor}))
            if free:
                _, box, corner = min(free, key=lambda spot: spot[0])
                names.append(box)
                colour = INK if each is self.advice.leading else MUTED
                yield label(f"\u2002{name}\u2002", *place, colour, **corner)


class _Box(NamedTuple):
    """A line of text, in shares of the plot."""

    left: float
    foot: float
    width: float

    def covers(self, others: Iterable["_Box"], high: float) -> int:
        return sum(
            -other.width < other.left - self.left < self.width
            and abs(other.foot - self.foot) < high
            for other in others
        )
