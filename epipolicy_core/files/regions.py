"""Which rows of a table belong to one series: a region, an age group, an indicator."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epipolicy_core.files.naming import hints, names_a_quantity
from epipolicy_core.files.people import splits_people
from epipolicy_core.files.tables import Indices, Table, numbered
from epipolicy_core.files.text import file_error

WHOLE_FILE = "All rows"
MOST_GROUPS = 12_000

_PLACE = r"entity|countr|region|location|province|state|land|area|nation|prefecture|county|city"
_COUNTRY = r"countr(y|ies)|entity|^nation$|^location$"
_OTHER_PLACE = r"provinc|canton|kanton|district|kreis|municip|kommun|admin|ccaa|^(dep|reg)(\b|_)"
_LEVEL = r"(area|geo\w*|region|location).?(type|level)"  # Each level holds everyone.
_PEOPLE = r"(\b|_)(age|sex)|gender|alter|geschlecht|edad"
_INDICATOR = r"^(indicator|variable|metric|measure|series)"
_SUBJECT = rf"{_INDICATOR}|^(outcome|(case.?)?type$|category$)"  # These only if they split rows.
_UNIT = r"^(units?|einheit)$"
_IDENTIFIER = re.compile(
    r"(.*[\W_])?(id|uid|code\d?|fips|lat|latitude|lon|long_?|longitude)|(id|codice|cod)[\W_].*"
    r"|(?-i:Id[A-Z].*|.*[a-z](Id|Code))|dep|reg|sexe?|gender|(cl_)?age\d*|age.?(in.)?years"
    r"|edad|idade|alter|âge|età|年齢|(case|patient).?number|((case|patient).?)?(no|nr)\.?|",
    re.IGNORECASE,
)
_MOST_NAMES = 200  # Of a key's, that are looked at.
_MOST_LABELS = 30
_MOST_CODES = 8


@dataclass(frozen=True)
class Groups:
    """The rows of a table, sorted into series by the columns `keys`, broadest first."""

    keys: list[int]
    headings: list[str]
    of_row: Indices
    parts: list[tuple[str, ...]]  # What each group has in those columns.

    def name(self, group: int) -> str:
        """Return a group's name, such as "Germany · Adults"."""
        return joined(self.parts[group]) or ("(unnamed)" if self.keys else WHOLE_FILE)

    @cached_property
    def countries(self) -> set[int]:
        """The positions of the keys that name countries. Their lists often include continents."""
        return self._keys_like(_COUNTRY)

    @cached_property
    def additive(self) -> list[int]:
        """The positions of the keys that divide a country's people, so that groups add up."""
        places = self._keys_like(f"{_PLACE}|{_OTHER_PLACE}|fips") - self._keys_like(_LEVEL)
        return sorted((places | self.people) - self.countries - self.indicators)

    @cached_property
    def people(self) -> set[int]:
        """The positions of the keys that split people by age or sex, or say which split it is."""
        split = {at for at, names in self._names if sum(map(splits_people, names)) > 1}
        return self._keys_like(_PEOPLE) | (split - self._keys_like(_PLACE))

    @cached_property
    def indicators(self) -> set[int]:
        """The positions of the keys that say what is counted."""
        named = {at for at, names in self._names if any(map(names_a_quantity, names))}
        rates = {at for at in self._keys_like(_UNIT) if _has_rate({row[at] for row in self.parts})}
        return named | rates | (self._keys_like(_SUBJECT) - self.people)

    @cached_property
    def places(self) -> set[int]:
        """The positions of the keys that may name places: all but those known to do otherwise."""
        return {*range(len(self.keys))} - self.indicators - self.people

    def subject(self, group: int) -> str:
        """Return the part of a group's name that says what is counted, not where or whom."""
        return " ".join(self.parts[group][at] for at in sorted(self.indicators))

    @property
    def _names(self) -> list[tuple[int, set[str]]]:
        return [*enumerate(map(set, zip(*self.parts[:_MOST_NAMES], strict=True)))]

    def _keys_like(self, pattern: str) -> set[int]:
        return {at for at, name in enumerate(self.headings) if _says(pattern, name)}


def joined(parts: tuple[str, ...]) -> str:
    """Return the parts of a name as one, without blanks and repeats."""
    firsts: dict[str, str] = {}
    for part in filter(None, parts):
        firsts.setdefault(part.casefold(), part)
    return " · ".join(firsts.values())


def is_identifier(name: str) -> bool:
    """Whether a column's name says that its numbers are codes or positions, and not counts."""
    return bool(_IDENTIFIER.fullmatch(name[:80]))


def grouped(table: Table, labels: list[int], numeric: list[int], days: Indices | None) -> Groups:
    """Sort rows by the `labels` that it takes, and by `numeric` columns that turn out to be codes.

    `days` is each row's date, or None where every row is a whole series.
    """
    labels = [index for index in labels if table.cells[:, index].any()][:_MOST_LABELS]

    def is_place(index: int) -> bool:
        return _says(_PLACE, table.header[index]) and not is_identifier(table.header[index])

    def rank(index: int) -> tuple[bool, bool, bool, int]:
        name = table.header[index]  # Words name a region better than codes do.
        variety = len({*map(_spelt, table.distinct([index])[:MOST_GROUPS])})
        return is_identifier(name), not is_place(index), _says(_PEOPLE, name), variety

    split = _Split(table, days)
    indicator = next((i for i in labels if _says(_INDICATOR, table.header[i])), None)
    for index in sorted(labels, key=rank):
        is_rate = _says(_UNIT, table.header[index]) and _has_rate(table.sample(index, _MOST_NAMES))
        # A place always splits the rows; a remark or a code only if dates would repeat without.
        if index == indicator or is_rate or (is_place(index) and not split.keys):
            split.add(index)
        elif is_place(index) or split.repeats:
            split.add(index, only_if="groups" if is_place(index) else "repeats")
    if days is None and labels and not split.keys:
        split.add(labels[0])
    for index in numeric[:-1][:_MOST_CODES]:
        if split.repeats and split.is_code(index):
            split.add(index, only_if="repeats")
    return split.groups()


class _Split:
    """A grouping of rows, refined by one column at a time."""

    def __init__(self, table: Table, days: Indices | None) -> None:
        self.table, self.keys = table, list[int]()
        self.of_row: Indices = np.zeros(len(table), dtype=np.int64)
        self.days = self.of_row if days is None else numbered(days)[1]
        self.repeats = self._repeats(self.of_row)

    def add(self, index: int, only_if: str = "") -> None:
        cells, which = np.unique(self.table.cells[:, index], return_inverse=True)
        _check_number(len(cells))
        spellings: dict[str, int] = {}
        same = [spellings.setdefault(_spelt(t), len(spellings)) for t in self.table.read(cells)]
        first_rows, of_row = numbered(self.of_row, np.array(same)[which])
        repeats = self._repeats(of_row)
        gains = {"groups": of_row.max() > self.of_row.max(), "repeats": repeats < self.repeats}
        if gains.get(only_if, True):
            _check_number(len(first_rows))
            self.keys, self.of_row, self.repeats = [*self.keys, index], of_row, repeats

    def is_code(self, index: int) -> bool:
        """Whether a column of numbers holds codes: each of its values recurs on most dates."""
        sizes = np.bincount(numbered(self.of_row, self.table.cells[:, index])[1])
        whole = all(cell.isalnum() for cell in self.table.sample(index, 20))
        return whole and bool(np.median(sizes) >= max(2, 0.8 * (self.days.max() + 1)))

    def groups(self) -> Groups:
        first_rows = np.unique(self.of_row, return_index=True)[1]
        order = first_rows.argsort()  # As the file has them.
        cells = self.table.cells[first_rows[order]][:, self.keys]
        known: dict[tuple[int, str], str] = {}  # Each key's first spelling of each name.

        def spelling(key: int, text: str) -> str:
            return known.setdefault((key, _spelt(text)), " ".join(text.split()))

        parts = [tuple(map(spelling, self.keys, self.table.read(row))) for row in cells]
        headings = [self.table.header[index] for index in self.keys]
        return Groups(self.keys, headings, order.argsort()[self.of_row], parts)

    def _repeats(self, of_row: Indices) -> int:
        """How many rows share their group and their date with an earlier one."""
        pairs = np.sort(of_row * (int(self.days.max()) + 1) + self.days)
        return int((pairs[1:] == pairs[:-1]).sum())


def _has_rate(units: Iterable[str]) -> bool:
    """Whether a column of units names a rate, which the names of its series must then carry."""
    return any("rate" in hints(unit) for unit in units)


def _says(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, name[:80], re.IGNORECASE))


def _spelt(text: str) -> str:
    # Other signs can tell groups apart, as in "<65" and ">65".
    return unicodedata.normalize("NFKC", " ".join(text.split())).casefold().rstrip(".")


def _check_number(groups: int) -> None:
    if groups > MOST_GROUPS:
        raise file_error(f"The file has over {MOST_GROUPS:,} regions; keep those that matter.")
