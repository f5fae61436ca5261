"""Amounts with their units, as people type them: "1 year", "5.4 million", "£2m", "67,000"."""

import re
from typing import NamedTuple

from epipolicy_core.files.numbers import needs_decimal_mark, parse_number, quoted
from epipolicy_core.state.units import DAYS_A_YEAR, significant
from epipolicy_core.state.value_types import Unit
from solver import ParameterError

_PARTS = re.compile(r"(?P<before>[^\d+−.,-]*)(?P<number>.*[\d⁰¹²³⁴-⁹][.,]?)(?P<after>.*)")
_EXPONENTS = {
    **dict.fromkeys(("k", "thousand"), 3),
    **dict.fromkeys(("m", "mn", "mio", "million"), 6),
    **dict.fromkeys(("b", "bn", "billion"), 9),
    **dict.fromkeys(("tn", "trillion"), 12),
}
_DAYS = {
    **dict.fromkeys(("d", "day"), 1.0),
    **dict.fromkeys(("w", "wk", "week"), 7.0),
    **dict.fromkeys(("mo", "month"), DAYS_A_YEAR / 12),
    **dict.fromkeys(("y", "yr", "year"), DAYS_A_YEAR),
}
_WORDS: dict[str, Unit] = {
    **dict.fromkeys(_DAYS, "days"),
    **dict.fromkeys(("%", "percent"), "share"),
    **dict.fromkeys(("people", "person"), "people"),
    **dict.fromkeys(("α", "alpha"), ""),
    **dict.fromkeys(("bed", "patient"), "beds"),
    "period": "periods",
}


class Amount(NamedTuple):
    """Lengths of time are in days, and percentages are shares."""

    value: float
    unit: Unit


def read_amount(text: str, name: str, bare: Unit, currency: str) -> Amount:
    """Read a number and its unit, which is `bare` if none is written. Raises ParameterError."""
    rest, priced = _without_currency(text, currency)
    parts = _PARTS.fullmatch(" ".join(rest.split()))
    if parts is None:
        parse_number(text, name)  # For its words about what is wrong.
        raise _refusal(text, name)
    found = re.findall(r"[^\W\d]+|[^\s=]", f"{parts['before']} {parts['after']}".lower())
    words = [word.removesuffix("s") for word in found]
    if not priced and any(word in ("$", "£", "€", "¥") for word in words) and bare == "money":
        raise ParameterError(
            f"{name} is counted in {currency or 'no currency'}, and nothing is converted; got "
            f"{quoted(text)}. Change the currency too.",
            name,
        )
    sizes = [_EXPONENTS[word] for word in words if word in _EXPONENTS]
    units = [word for word in words if word not in _EXPONENTS]
    if len(sizes) > 1 or len(units) + priced > 1 or not set(units) <= _WORDS.keys():
        raise _refusal(text, name)
    unit = "money" if priced else _WORDS[units[0]] if units else bare
    if sizes and unit == "days":  # "6m" would be six million days.
        raise _refusal(text, name)
    digits = parts["number"]
    value = parse_number(digits, name, decimal=None if sizes else _decimal_mark(digits, unit))
    exponent = sum(sizes) - 2 * (unit == "share")
    if exponent:  # Rounding keeps 2.9% equal to 0.029.
        value = significant(value * 10.0**exponent, 15)
    if unit == "days" and units:
        value *= _DAYS[units[0]]
    return Amount(value, unit)


def _without_currency(text: str, currency: str) -> tuple[str, bool]:
    if not currency or any(letter.isdigit() for letter in currency):
        return text, False
    # A code such as "R" or "kr" must not be found inside "years".
    pattern = re.escape(currency)
    if currency.isalpha():
        pattern = rf"(?<![^\W\d]){pattern}(?![^\W\d])"
    rest, found = re.subn(pattern, " ", text, count=1, flags=re.IGNORECASE)
    return rest, bool(found)


def _decimal_mark(digits: str, unit: Unit) -> str | None:
    """Nobody counts people, beds or money to three decimals, so 67,000 and 67.000 are thousands."""
    if needs_decimal_mark(digits):
        if unit in ("people", "beds", "money"):
            return "." if "," in digits else ","
        if unit == "days":
            return "."
    return None


def _refusal(text: str, name: str) -> ParameterError:
    return ParameterError(f"{name} must be a number; got {quoted(text)}.", name)
