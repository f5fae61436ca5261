"""Reading what happened: a series of beds, cases or deaths from a CSV file or a workbook."""

from datetime import date
from functools import cache, cached_property
from typing import Any

import numpy as np

from epipolicy_core.files.choosing import by_whole_parts, chosen, simplified
from epipolicy_core.files.countries import country_named, spellings
from epipolicy_core.files.kinds import DAYS_COUNTED, KINDS, SCALES, Observed, of_cases
from epipolicy_core.files.naming import hints, kind_of, relevance, scale_of
from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.observed_layout import WIDE_COLUMN, find_layout
from epipolicy_core.files.observed_values import Grid, grid_of, rough_grid
from epipolicy_core.files.periods import WEEKS
from epipolicy_core.files.regions import WHOLE_FILE
from epipolicy_core.files.sheets import Sheets
from epipolicy_core.files.sums import Region, is_total_name, sum_name, to_add, wholes
from epipolicy_core.files.tables import Indices
from epipolicy_core.files.text import file_error, format_of
from solver.errors import ParameterError
from solver.result import Array


class Unsure(ParameterError):
    """The user must state a series' "kind" or "scale", which are the keys of `doubts`."""

    def __init__(self, doubts: dict[str, str]) -> None:
        self.doubts, field = doubts, next(iter(doubts))
        super().__init__(doubts[field], field)


class ObservedFile:
    """A file of observations: the columns and regions that it offers, and any one series.

    `told` are the fields of a `Form`, such as `encoding` or `date_order`.
    """

    def __init__(self, data: bytes, filename: str = "", **told: Any) -> None:
        if format_of(filename) == "json":
            raise file_error("A series is read from a table, not from JSON; save it as .csv.")
        sheets = Sheets(data, filename, **told)
        self.sheets, self._decimal = sheets.names, sheets.form.decimal
        try:
            self.sheet, self._layout = sheets.first(lambda each: find_layout(each, sheets.form))
        except ParameterError as error:
            if error.field == "file" and sheets.how_read:
                advice = "If that is wrong, state its encoding or its separator."
                raise file_error(f"{error} {sheets.how_read} {advice}") from None
            raise
        self.columns, self.weeks = list(self._layout.columns), self._layout.weeks
        self._totals: dict[str, tuple[tuple[str, ...], str]] = {}  # Filled by `_regions`.
        self.numbers_days = self._layout.unit == "day"

    @property
    def regions(self) -> list[str]:
        """The names of the file's groups of rows, and of the sums that can be made of them."""
        return sorted(self._regions) if self.columns == [WIDE_COLUMN] else list(self._regions)

    @cached_property
    def ranked_columns(self) -> list[str]:
        """The columns, with those that best show where an epidemic stands first."""
        return sorted(self.columns, key=relevance, reverse=True)

    def likely_region(self, country: str = "") -> tuple[str, bool]:
        """Return the region to offer first, and whether it can be taken without asking.

        It is the total of `country`, or else of the file. Another country is never taken unasked.
        Among indicators that serve equally well there is no favourite, and the region is "".
        """
        groups, names = self._layout.groups, spellings(country)
        # "DE" is Delaware too, so a code counts only in a column of countries.
        places = {(at, parts[at]) for at in groups.places for parts in groups.parts}
        places = {(at, part) for at, part in places if len(part) > 3 or at in groups.countries}
        known = {part for _, part in places if simplified(part) in names}
        regions = {name: each for name, each in self._regions.items() if known & {*each.parts}}
        sizes, ranks = self._rough.sum(axis=1).tolist(), cache(relevance)

        def merit(name: str) -> tuple[int, int, float]:
            parts, members, *_ = self._regions[name]
            totals = sum(map(is_total_name, parts))
            return ranks(groups.subject(members[0])), totals, sum(sizes[at] for at in members)

        keys = groups.places if country else groups.countries
        several = len({tuple(parts[at] for at in keys) for parts in groups.parts}) > 1
        sure = bool(known) or not (several or (country and groups.countries))
        best = max(regions or self._regions, key=merit)
        subjects = {groups.subject(at) for at in range(len(groups.parts))}
        tied = sum(ranks(each) == merit(best)[0] for each in subjects) > 1
        return ("", False) if tied else (best, sure)

    def subject(self, column: str, region: str | None) -> str:
        """Return a series' own name: its column's and its indicator's, and never its place's."""
        indicator = self._layout.groups.subject(self._region(region)[1].groups[0])
        return f"{indicator} {'' if column == WIDE_COLUMN else column}".strip()

    def preview(self, column: str, region: str) -> tuple[Indices, Array]:
        """Return the days, as ordinals, and the values of a series whose kind is not yet known."""
        grid = self._parts(column, region)
        totals, known = grid.summed()
        return grid.days[known], totals[known]

    def series(
        self,
        column: str | None = None,
        region: str | None = None,
        kind: str | None = None,
        *,
        scale: str | None = None,
    ) -> Observed:
        """Return one series. A column or region may be left out only if there is no choice.

        Raises Unsure if `kind` or `scale` is left out and the series' name does not settle it.
        """
        column = chosen("column", column, self.columns)
        title, rows = self._region(region)
        name = self.subject(column, title)
        days, values, stated, in_percent, notes = grid = self._parts(column, title, scale)
        totals, known = grid.summed()
        # A group adds nothing before its first row. After that, a sum of levels needs its rows.
        whole = known & (stated | ~np.logical_or.accumulate(stated, axis=1)).all(axis=0)
        nearly = grid.all_in()
        too_few = f"{quoted(column)} has under two values for {quoted(title)}."
        if (usable := known | nearly).sum() < 2:
            raise file_error(" ".join([too_few, *notes]))

        shown = whole if 2 * whole.sum() > usable.sum() else usable
        guessed = kind_of(name, days[shown], totals[shown])
        kind, why_kind = (chosen("kind", kind, KINDS), "") if kind else guessed
        cells = values[~np.isnan(values)]
        guessed = scale_of(name, self._layout.table.title, kind, cells, in_percent)
        scale, why_scale = (chosen("scale", scale, SCALES), "") if scale else guessed
        subject = quoted(name) if name else "The series"
        doubts = {"kind": why_kind, "scale": why_scale}
        if why_kind or why_scale:
            raise Unsure({key: f"{subject} {why}" for key, why in doubts.items() if why})
        if in_percent and scale not in ("percent", "share"):
            raise ParameterError(f"{quoted(column)} has percent signs, so is no count.", "scale")

        counted = DAYS_COUNTED.get(of_cases(kind))
        kept = nearly if counted else whole
        lacking = " The sum needs a row from each of its parts." * bool((known & ~kept).any())
        if kept.sum() < 2:
            raise file_error(too_few + lacking)
        dates, totals = tuple(map(date.fromordinal, days[kept].tolist())), totals[kept]
        if not counted and totals.min() < 0:
            raise ParameterError(
                f"{quoted(column)} is {totals.min():g} on {dates[totals.argmin()]}; only new cases "
                "or deaths can be negative. Leave the cell empty if it is unknown.",
                "kind",
            )
        # A file with days of one or two cases, and never a zero or a blank, leaves its zeros out.
        omits = counted == 1 and known.all() and totals.all() and not (totals % 1).any()
        omits = bool(omits and totals.min() <= 2 and np.diff(days).min() < 7)
        notes += self._notes(name, kind, days, omits)
        if left_out := int((~kept).sum()):
            notes.insert(0, f"Dates with no value were left out: {left_out}.{lacking}")
        if zeroed := int((kept & ~known).sum()):
            notes.append(f"On {zeroed:,} of the dates, small parts with no value were left out.")
        if rows.pruned or len(values) < len(rows.groups):
            notes.append("Some rows hold the same people as others, and were left out of the sum.")
        if len(values) > 1 and (country := self._country_among(rows)):
            notes.append(f"{quoted(country)} was added to the rest. If it is the total, choose it.")
        scale = "share" if in_percent else scale  # Percent signs have been applied.
        place = self.sheet, column, "" if title == WHOLE_FILE else title
        label = label_of(column, title)
        return Observed(label, kind, scale, dates, (*totals.tolist(),), (*notes,), *place, omits)

    def _parts(self, column: str, region: str, scale: str | None = None) -> Grid:
        """Return the values of the groups that add up to a region."""
        rows = self._region(region)[1]
        grid = grid_of(self._layout, column, rows.groups, self._decimal)
        added = to_add(self._layout.groups, rows, np.nan_to_num(grid.values))
        is_rate = grid.in_percent or "rate" in hints(self.subject(column, region))
        if len(added) > 1 and (is_rate or scale not in (None, "count")):
            message = f"{quoted(column)} is a rate, so regions cannot be added. Choose one."
            raise ParameterError(message, "region")
        return grid._replace(values=grid.values[added], stated=grid.stated[added])

    @cached_property
    def _rough(self) -> Array:
        return rough_grid(self._layout, self.ranked_columns[0])

    @cached_property
    def _regions(self) -> dict[str, Region]:
        """The sums and the single groups, by name. A total in the file stands in for its sum."""
        groups, sums, seen = self._layout.groups, {}, set()
        for region in wholes(groups):
            parts, every, over, _ = region
            try:
                added = to_add(groups, region, self._rough[every])
            except ParameterError:  # The cause is given if this sum is chosen.
                added = [*range(len(every))]
            members = [every[at] for at in added]
            if len(members) == 1:
                self._totals[sum_name(parts, 1)] = parts, groups.name(members[0])
            elif parts not in seen:
                pruned = len(members) < len(every)
                sums[sum_name(parts, len(members))] = Region(parts, members, over, pruned)
            seen.add(parts)
        singles = (Region(parts, [at], []) for at, parts in enumerate(groups.parts))
        return sums | {groups.name(at): each for at, each in enumerate(singles)}

    def _region(self, wanted: str | None) -> tuple[str, Region]:
        regions = self._regions
        if wanted and wanted not in regions:
            every = {name: (each.parts, name) for name, each in regions.items()} | self._totals
            matches = by_whole_parts(wanted, {name: parts for name, (parts, _) in every.items()})
            # A part of a name means one of the file's own rows, before it means a sum of them.
            key = simplified(wanted)
            own = {n for n, each in regions.items() if not each.divided_by and key in simplified(n)}
            titles = sorted({every[name][1] for name in matches} or own) or [*regions]
            is_one = len(titles) == 1 and (matches or own or wanted == WHOLE_FILE)
            wanted = titles[0] if is_one else chosen("region", wanted, titles)
        name = chosen("region", wanted, regions)
        return name, regions[name]

    def _country_among(self, rows: Region) -> str | None:
        """Return a sum's largest place if it has a country's name, as some provinces do."""
        parts = self._layout.groups.parts[rows.groups[self._rough[rows.groups].sum(1).argmax()]]
        names = (parts[at] for at in rows.divided_by)
        return next((name for name in names if len(name) > 3 and country_named(name)), None)

    def _notes(self, name: str, kind: str, days: Indices, omits_zeros: bool) -> list[str]:
        notes, gaps = list(self._layout.notes[:3]), np.diff(days)
        if of_cases(kind) == "daily" and gaps.min() >= 7:
            notes.append("The dates are a week or more apart; are these counts for a week?")
        elif of_cases(kind) == "daily" and (absent := int((gaps - 1).sum())):
            taken = ", taken as zero" if omits_zeros else ". The next count may include such days"
            notes.append(f"{absent:,} {'day has' if absent == 1 else 'days have'} no row{taken}.")
        elif of_cases(kind) == "weekly" and {*(days % 7)} == {1}:
            notes.append("Each count was taken to cover the week that ends on its date, a Monday.")
        if "admitted" in hints(name) and kind != "occupancy":
            notes.append("For admissions, set the share reported to the share that is admitted.")
        if self.weeks:
            notes.append(f"Weeks were read as {WEEKS[self.weeks]}, and dated by that day.")
        if len(self.sheets) > 1:
            notes.append(f"This is the sheet {quoted(self.sheet)}, one of {len(self.sheets)}.")
        return notes


def label_of(column: str, region: str) -> str:
    """Return the name under which a series is shown."""
    named = (each for each in (column, region) if each not in (WIDE_COLUMN, WHOLE_FILE))
    return ", ".join(named) or "Observed"
