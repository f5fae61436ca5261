"""The page's boxes: a setting written in the units on screen, and read back in the same units.

Links and files do not come this way: there, a bare number is always in the setting's own unit.
"""

import datetime
import math
import re
from typing import Any

from epipolicy_core.files.dates import is_date
from epipolicy_core.files.values import means_unset
from epipolicy_core.state.amounts import Amount, read_amount
from epipolicy_core.state.document import Document
from epipolicy_core.state.rules import RESTATED, OutOfRange
from epipolicy_core.state.schema import EDITABLE, editable
from epipolicy_core.state.stakes import approximately, with_currency
from epipolicy_core.state.units import DAYS_A_YEAR, day_text, significant
from epipolicy_core.state.value_types import Date, Number, Unit, shown, written
from solver import ParameterError

# The sliders move the model's parameters, but in real units their boxes show these.
_IN_MONEY = {"alpha": "alpha_money", "i_hc": "free_beds"}
# Settings that are one quantity. A box takes any of them, if the unit is written out.
_QUANTITIES = (
    ("alpha", "alpha_money", "alpha_days", "alpha1"),
    ("life_value", "life_years", "alpha0"),
    ("i_hc", "free_beds"),
    ("first_infected", "i0"),
    ("today_date", "start_date"),
    ("vaccine_days", "vaccine_time", "vaccine_date"),
    ("rollout_days", "rollout_time"),
)
_NO_REAL_LIMIT = 1e12  # A limit this high only keeps the arithmetic finite, so it is not quoted.
_MONTHS_OR_YEARS = re.compile(r"mo|(?<![a-z])y", re.IGNORECASE)
_NAME = re.compile(r"“[^”]*”|\b([a-z][a-z0-9_]*)\b( \([^()]*(?:\([^()]*\))?[^()]*\))?")


def texts(document: Document) -> dict[str, str]:
    """Each setting as its box shows it, in a form that can be typed back."""
    return {name: text(document, name) for name in EDITABLE}


def text(document: Document, name: str, value: Any = None) -> str:
    """A setting as its box shows it; or `value`, in the setting's own unit, as that box would."""
    setting = _on_screen(document, name)
    if name == "vaccine_days" and value is None and document.values["vaccine_date"]:
        setting = "vaccine_date"
    if value is None:
        value = document[setting]
    elif setting != name:
        value *= RESTATED[setting][1](document.stakes)
    if name == "today_growth" and value is not None:
        return _written(math.log(2) / value, "days", "") if value else "steady"
    if value and isinstance(EDITABLE[setting].kind, Date):
        return day_text(datetime.date.fromisoformat(value))
    said = _written(value, EDITABLE[setting].unit, document["currency"])
    return said.partition(" bed")[0] if name == "patients" else said


def same_quantity(name: str) -> tuple[str, ...]:
    return next((names for names in _QUANTITIES if name in names), (name,))


def read(document: Document, name: str, typed: str) -> dict[str, Any]:
    """Return the edit that this text, typed in a setting's box, asks for."""
    setting = EDITABLE[_on_screen(document, editable(name).name)]
    typed = typed.strip()
    if not isinstance(setting.kind, Number) or (
        setting.unset and means_unset(typed, setting.unset)
    ):
        return {setting.name: typed}
    dates = (each for each in (typed, f"1 {typed}") if is_date(each))  # A month is its first day.
    if "vaccine_date" in same_quantity(name) and (date := next(dates, None)):
        return {"vaccine_date": date}
    if typed == text(document, name):  # What is shown is rounded, and must not replace the value.
        return {setting.name: document[setting.name]}
    if name == "today_growth":
        return {name: _growth(typed)}
    if "vaccine_date" in same_quantity(name):
        refuse_bare_year(typed, name)
    value, unit = _amount(document, name, typed, setting.unit)
    if unit == "days" and "life_years" in same_quantity(name):
        return {"life_years": value / DAYS_A_YEAR}
    fitting = [EDITABLE[each] for each in (setting.name, *same_quantity(name)) if _fits(each, unit)]
    if not fitting:
        raise ParameterError(f"{name} cannot be given in that unit; got {shown(typed)}.", name)
    setting = fitting[0]
    if unit == "days" and value > 28 and _MONTHS_OR_YEARS.search(typed):
        value = round(value)
    kind = setting.kind
    # A restated setting's limits depend on its neighbours, and are checked with them.
    if isinstance(kind, Number) and not kind.low <= value <= kind.high:
        if setting.name in RESTATED:
            raise OutOfRange.of(setting.name, value, document.stakes)
        own = _on_screen(document, name)
        if own in RESTATED and RESTATED[own][0] == setting.name:
            raise OutOfRange.of(own, value * RESTATED[own][1](document.stakes), document.stakes)
        raise OutOfRange(setting.name, value, kind.low, kind.high)
    return {setting.name: value}


def refuse_bare_year(typed: str, name: str) -> None:
    """In a box that takes a date or a wait, "2021" could be either."""
    if re.fullmatch(r"(19|20|21)\d\d", typed := typed.strip()):
        raise ParameterError(
            f"{name} could be a year or a number of days; write “March {typed}” or “{typed} days”.",
            name,
        )


def _growth(typed: str) -> float:
    """Read "10", "2 weeks", "-20", "halving every 20 days" or "steady" as growth a day."""
    words, name = typed.lower(), "today_growth"
    if words in ("steady", "flat"):
        return 0.0
    time = re.sub(r"^(doubling|halving) *(every|in)?", "", words) or typed
    days, unit = read_amount(time, name, "days", "")
    if unit != "days" or not 1 <= abs(days) <= 1e5:
        raise ParameterError(
            f"{name} must be days, such as 10 or -20, or “steady”; got {shown(typed)}.", name
        )
    return math.log(2) / (-abs(days) if words.startswith("halving") else days)


def explained(document: Document, error: ParameterError, name: str | None = None) -> str:
    """An error in the page's own labels and units. It leads with the box `name`, if given."""
    quantity = same_quantity(name) if name else ()
    label = EDITABLE[name].label if name else ""
    if isinstance(error, OutOfRange):
        unit, currency = EDITABLE[error.name].unit, document["currency"]
        low, high, got = (
            _written(each, unit, currency) for each in (*_inside(error, unit), error.value)
        )
        if error.high >= _NO_REAL_LIMIT and error.name in {*quantity} - RESTATED.keys():
            small = "must be above zero" if error.low else "cannot be negative"
            return f"{label} {'is too large' if error.value > error.high else small}."
        if error.name in quantity:
            here = " for this country and disease" if error.name in RESTATED else ""
            return f"{label} must be from {low} to {high}{here}; got {got}."
        other = EDITABLE[_box_of(error.name)].label
        said = f"{other} would have to be from {low} to {high}, and is {got}."
        return f"{label} does not fit the other inputs. {said} Change that too." if name else said

    def relabel(match: re.Match[str]) -> str:
        word, aside = match[1], match[2] or ""
        leads = match.start() == 0 and word == error.field
        if word not in EDITABLE or not (leads or not word.isalpha()):
            return match[0]
        own = EDITABLE[word].label
        aside = "" if aside == f" ({own})" else aside
        own = label if leads and word in quantity else own
        return (own if leads else f"“{own}”") + aside

    said = _NAME.sub(relabel, str(error))
    return said if said.startswith(label) else f"{label} does not fit the other inputs. {said}"


def _on_screen(document: Document, name: str) -> str:
    return _IN_MONEY.get(name, name) if document.in_money else name


def _amount(document: Document, name: str, typed: str, bare: Unit) -> Amount:
    quantity = same_quantity(name)
    # Elsewhere the currency "E" would be found in 1e-6.
    priced = any(EDITABLE[each].unit == "money" for each in quantity)
    try:
        return read_amount(typed, name, bare, document["currency"] if priced else "")
    except ParameterError:
        if "vaccine_date" not in quantity:
            raise
        raise ParameterError(
            f"{name} needs a date or a wait, such as 1 March 2021 or 6 months; got {shown(typed)}.",
            name,
        ) from None


def _box_of(name: str) -> str:
    return next((box for box, real in _IN_MONEY.items() if real == name), name)


def _fits(name: str, unit: Unit) -> bool:
    """A plain number can be written as a percentage too, unless it is a cost or a life."""
    plain = not EDITABLE[name].unit and not name.startswith(("alpha", "life", "vaccine"))
    return EDITABLE[name].unit == unit or (unit == "share" and plain)


def _inside(error: OutOfRange, unit: Unit) -> tuple[float, float]:
    """The limits, rounded inwards so that each is accepted if it is typed."""
    if error.name not in RESTATED:
        return error.low, error.high

    def step(limit: float) -> float:
        size = 10.0 ** (math.floor(math.log10(limit)) - 2) if limit else 1.0
        return max(size, 1.0) if unit == "beds" and error.high >= 10 else size

    low, high = step(error.low), step(error.high)
    return math.ceil(error.low / low - 1e-9) * low, math.floor(error.high / high + 1e-9) * high


def _written(value: object, unit: Unit, currency: str) -> str:
    if value is None or isinstance(value, tuple):
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return written(value)
    match unit if abs(value) < 1e15 else "":
        case "share":
            return f"{_plain(100 * value, 3 if value < 1e-3 else 4)}%"
        case "money":
            return with_currency(_counted(value), currency)
        case "people":
            short = significant(value, 3) == value
            return _counted(value) if short or value < 1e6 else f"{value:,.0f}"
        case "beds" | "days":
            figure = f"{value:,.0f}" if abs(value) >= 100 else _plain(value, 3)
            return f"{figure} {unit.removesuffix('s') if figure == '1' else unit}"
    if 100_000 <= value < 1e15:  # Spaces, because here a comma may be a decimal mark.
        return f"{value:,.0f}".replace(",", " ")
    return _plain(value, 6)


def _counted(value: float) -> str:
    if round(value) >= 1e6:
        return approximately(value, 3)
    return f"{value:,.0f}" if value >= 100 else _plain(value, 3)


def _plain(value: float, digits: int) -> str:
    return f"{value:.{digits}g}".replace("e-0", "e-")
