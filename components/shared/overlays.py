"""What a view may add to the time plots. Everything is in the model's own units."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from components.shared.style import MUTED, Style
from solver.result import Array, Result

Series = Mapping[str, Array]  # "t", and any of "s", "i", "k" and "eps".


@dataclass(frozen=True)
class Path:
    """Lines, usually `series_of(result)`. With `points`, markers such as observed data."""

    style: Style
    series: Series
    opacity: float = 1
    points: bool = False
    # For another population than the plot's: the plotted value of "s" and "i" that is all of it.
    # None for beds that lag infections, which are no share of anyone.
    everyone: Mapping[str, float | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Period:
    """A labelled stretch of time; a single line if it ends where it starts."""

    label: str
    start: float
    end: float
    colour: str = MUTED


@dataclass(frozen=True)
class Level:
    """A labelled horizontal line on one series' plot."""

    label: str
    series: str
    value: float
    colour: str = MUTED


Mark = Period | Level
Overlay = Path | Mark


def series_of(result: Result) -> dict[str, Array]:
    """A result as it is drawn: where it has a hospital, "i" holds the beds needed."""
    path = result.with_aftermath()
    if result.hospital is None:
        return path
    t, beds = path["t"], result.occupancy
    # Beds bend where infections do not: as they first fill, at their peak, and after the end.
    added = np.concatenate([beds.t[1:24:2], [beds.peak[0]], beds.t[beds.t > t[-1]][::6]])
    order = np.argsort(np.append(t, added), kind="stable")
    drawn = {name: np.append(path[name], np.interp(added, t, path[name]))[order] for name in path}
    drawn["t"] = np.append(t, added)[order]
    return drawn | {"i": np.interp(drawn["t"], beds.t, beds.b)}
