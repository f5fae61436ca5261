"""The types of value that a document holds: how each is checked, read from text and written."""

import datetime
import unicodedata
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, Protocol
from urllib.parse import quote, unquote

from epipolicy_core.files.dates import parse_date
from epipolicy_core.files.numbers import parse_number, quoted
from epipolicy_core.files.values import means_unset, read_switch
from solver import ParameterError
from solver.parameters import Field

Table = tuple[tuple[Any, ...], ...]
# What a box writes beside a number, and takes a bare one to mean. A share is shown in per cent.
Unit = Literal["", "share", "days", "periods", "people", "beds", "money"]


class Kind(Protocol):
    """`check` and `read` raise ValueError for a value that is not `accepted`."""

    @property
    def accepted(self) -> str: ...

    def check(self, value: Any) -> Any: ...

    def read(self, text: str, name: str) -> Any: ...


def written(value: Any) -> str:
    """Return the shortest text that the value's kind reads back exactly."""
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return ",".join(":".join(map(_cell_text, row)) for row in value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace("e+", "e")
    return str(value)


def _cell_text(cell: Any) -> str:
    return quote(cell, safe=" ") if isinstance(cell, str) else written(cell)


def shown(value: object) -> str:
    """Return any value from outside as an error message shows it."""
    if isinstance(value, list | tuple | dict):
        return f"a list of {len(value)}"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    return quoted(written(value))


@dataclass(frozen=True)
class Number:
    low: float
    high: float
    whole: bool = False

    @property
    def accepted(self) -> str:
        return f"a {'whole ' if self.whole else ''}number from {self.low:.12g} to {self.high:.12g}"

    def check(self, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError
        if not self.low <= value <= self.high or (self.whole and value != int(value)):
            raise ValueError
        return int(value) if self.whole else float(value) + 0.0

    def read(self, text: str, name: str) -> float:
        return parse_number(text, name)


@dataclass(frozen=True)
class Choice:
    options: tuple[str, ...]

    @property
    def accepted(self) -> str:
        return "one of " + ", ".join(self.options)

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise ValueError
        return value

    def read(self, text: str, name: str) -> str:
        return text.lower()


class Switch:
    accepted = "true or false"

    def check(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValueError
        return value

    def read(self, text: str, name: str) -> bool | str:
        return read_switch(text)


@dataclass(frozen=True)
class Text:
    longest: int = 60

    @property
    def accepted(self) -> str:
        return f"one line of at most {self.longest} characters"

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or len(value) > self.longest:
            raise ValueError
        if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in value):
            raise ValueError
        return value.strip()

    def read(self, text: str, name: str) -> str:
        return text


class Date:
    accepted = "a date from 1800 to 2200, written like 2020-03-01"

    def check(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError
        date = datetime.date.fromisoformat(value)
        if not 1800 <= date.year <= 2200:
            raise ValueError
        return date.isoformat()

    def read(self, text: str, name: str) -> str:
        return parse_date(text, name).isoformat()


@dataclass(frozen=True)
class Rows:
    """A short table, written like `1:2,3:4`. A row is a list, or its cells by name."""

    columns: dict[str, Kind]
    most: int

    @property
    def accepted(self) -> str:
        columns = "; ".join(f"{name}, {kind.accepted}" for name, kind in self.columns.items())
        return f"at most {self.most} rows of {':'.join(self.columns)} ({columns})"

    def check(self, value: Any) -> Table:
        if not isinstance(value, list | tuple) or len(value) > self.most:
            raise ValueError
        return tuple(map(self._row, value))

    def _row(self, row: Any) -> tuple[Any, ...]:
        if isinstance(row, dict) and row.keys() == self.columns.keys():
            row = [row[name] for name in self.columns]
        if not isinstance(row, list | tuple):
            raise ValueError
        return tuple(
            kind.check(kind.read(str(cell), name) if isinstance(kind, Date) else cell)
            for (name, kind), cell in zip(self.columns.items(), row, strict=True)
        )

    def read(self, text: str, name: str) -> list[list[Any]]:
        def cell(kind: Kind, text: str) -> Any:
            plain = isinstance(kind, Number) and "%" not in text  # Thousands are read at a time.
            return float(text) if plain else kind.read(unquote(text).strip(), name)

        rows = (row.split(":") for row in text.split(",") if row)
        return [
            [cell(*each) for each in zip(self.columns.values(), row, strict=True)] for row in rows
        ]


class Diary(Rows):
    """Rows that start with a date, in order. No date has two."""

    @property
    def accepted(self) -> str:
        return f"{super().accepted}, each on a date of its own"

    def check(self, value: Any) -> Table:
        rows = sorted(set(super().check(value)))
        if any(first[0] == second[0] for first, second in pairwise(rows)):
            raise ValueError
        return tuple(rows)


class Ladder(Rows):
    """Rows of a name and a rising cut. The first has no cut, and may be left out."""

    @property
    def accepted(self) -> str:
        return f"{super().accepted}, each with a name and a larger cut than the last"

    def check(self, value: Any) -> Table:
        rows = super().check(value)
        if rows and rows[0][1]:
            rows = super().check([("No measures", 0), *rows])
        rising = all(lower[1] < upper[1] for lower, upper in pairwise(rows))
        if len(rows) < 2 or not rising or not all(name for name, _ in rows):
            raise ValueError
        return rows


@dataclass(frozen=True)
class Setting:
    """One named value of a document."""

    name: str
    label: str
    kind: Kind
    opening: Any = None  # Links leave values out, so these are frozen for the format version.
    help: str = ""
    unset: str | None = None  # What None means, where it is allowed.
    parameter: Field | None = None  # The solver checks its own parameters.
    unit: Unit = ""

    def check(self, value: Any) -> Any:
        """Return `value` in canonical form, or raise ParameterError."""
        if value is None and self.unset:
            return None
        if self.parameter and value is not None:
            return self.parameter.check(value)
        try:
            return self.kind.check(value)
        except ValueError:
            raise self._refusal(value) from None

    def read(self, value: Any) -> Any:
        """Like `check`, but accept text as people type it too."""
        if not isinstance(value, str):
            return self.check(value)
        text = value.strip()
        if self.unset and means_unset(text, self.unset):
            return None
        try:
            return self.check(self.kind.read(text, self.name))
        except ParameterError:
            raise
        except ValueError:
            raise self._refusal(value) from None

    def _refusal(self, value: Any) -> ParameterError:
        return ParameterError(
            f"{self.name} ({self.label}) must be {self.kind.accepted}; got {shown(value)}.",
            self.name,
        )
