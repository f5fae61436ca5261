"""Adding provinces or age groups together, without ever adding a total to its own parts."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from epipolicy_core.files.people import is_age_band, one_split
from epipolicy_core.files.regions import Groups, joined
from solver.result import Array

_TOTAL = re.compile(
    r"((grand )?total\w?|all|alle|tous|todos|both|overall|sum|summe|(ins)?gesamt|world|global"
    r"|national|nationwide|bundesgebiet|0+\+|合計|全国|)([ _](ages?|sexes|groups|regions|areas))?:?"
    r"|.*\(total\)",
    re.IGNORECASE,
)
_FEWEST = 20  # Smaller counts could add up by chance.
_MISMATCH = 0.04  # Between a total and its parts, since some people are in no group.


class Region(NamedTuple):
    """One choice of rows: a single group, or all that share the start of a name."""

    parts: tuple[str, ...]
    groups: list[int]
    divided_by: list[int]  # Positions of the keys that it is summed over.
    pruned: bool = False  # Whether groups that would count people twice were left out.


def is_total_name(part: str) -> bool:
    """Whether a region or group is named as the whole. So is one left blank."""
    return bool(_TOTAL.fullmatch(part[:60]))


def wholes(groups: Groups) -> Iterator[Region]:
    """Yield each set of groups that make up a larger one, broadest first."""
    additive = groups.additive
    for depth in range(len(additive)):
        over = additive[depth:]
        members = defaultdict(list)
        for group, parts in enumerate(groups.parts):
            members[tuple(part for at, part in enumerate(parts) if at not in over)].append(group)
        for parts, within in members.items():
            if len(within) > 1:
                yield Region(parts if depth or groups.countries else ("All", *parts), within, over)


def sum_name(parts: tuple[str, ...], number: int) -> str:
    """Return the name of a sum of so many groups."""
    return f"{joined(parts) or '(unnamed)'} (sum of {number} rows)"


def to_add(groups: Groups, region: Region, values: Array) -> list[int]:
    """Return the positions in `region.groups` whose sum is the whole.

    `values` has a row for each of those groups, and a column for each date.
    """

    def within(members: list[int], over: list[int]) -> list[int]:
        if len(members) == 1 or not over:
            return members
        by_name = defaultdict(list)
        for member in members:
            by_name[groups.parts[region.groups[member]][over[0]]].append(member)
        named = [name for name in by_name if is_total_name(name)]
        if named:
            return within(by_name[max(named, key=len)], over[1:])
        names = [*by_name]
        if over[0] in groups.people:
            names = one_split({name: values[by_name[name]].sum(axis=0) != 0 for name in names})
        parts = {name: within(by_name[name], over[1:]) for name in names}
        total = _total_among(parts, values)
        if total and over[0] in groups.people and is_age_band(total):
            total = None  # The oldest can be half of all patients.
        return parts[total] if total else [member for each in parts.values() for member in each]

    return within([*range(len(region.groups))], region.divided_by)


def _total_among(parts: dict[str, list[int]], values: Array) -> str | None:
    """Return the part that equals the rest together, date by date, if any does."""
    # Agencies give a total the code 0, and then it need not match so closely.
    zero = next((name for name in parts if not name.strip("0")), None)
    if len(parts) < (3 if zero is None else 2):
        return None
    series = {name: values[rows].sum(axis=0) for name, rows in parts.items()}
    stacked = np.array([*series.values()])
    together = stacked.sum(axis=0)
    if zero and 2.1 * series[zero].sum() >= together.sum():
        return zero
    largest = [*parts][stacked.sum(axis=1).argmax()]
    matches = np.abs(2 * series[largest] - together).sum() < _MISMATCH * series[largest].sum()
    telling = np.count_nonzero(stacked.any(axis=1)) > 2 and series[largest].sum() >= _FEWEST
    return largest if matches and telling else None
