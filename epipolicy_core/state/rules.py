"""How one value of a document moves others: linked costs, beds, dates and today's count."""

from collections.abc import Callable, Mapping
from typing import Any

from epipolicy_core.state import calendar, day_zero
from epipolicy_core.state.schema import ALPHAS, EDITABLE, GOVERNMENT_COSTS, PEOPLES_COSTS, SETTINGS
from epipolicy_core.state.stakes import Stakes
from epipolicy_core.state.units import Units, rounded, significant
from epipolicy_core.state.valuation import life_as_typed, most_with_beds_free, revalued
from solver import ParameterError
from solver.parameters import FIELDS

Values = dict[str, Any]

# Derived settings that are one parameter in another unit: its name, and the unit's size.
RESTATED: dict[str, tuple[str, Callable[[Stakes], float]]] = {
    "alpha_days": ("alpha1", lambda stakes: stakes.units.strict_days(1.0)),
    "alpha_money": ("alpha1", lambda stakes: stakes.unit_cost),
    "free_beds": ("i_hc", lambda stakes: stakes.units.beds(1.0)),
    "first_infected": ("i0", lambda stakes: stakes.units.people(1.0)),
    "vaccine_days": ("vaccine_time", lambda stakes: stakes.units.days(1.0)),
    "rollout_days": ("rollout_time", lambda stakes: stakes.units.days(1.0)),
}
# Today's infections rest on these, where it is patients that were counted.
_BEHIND_PATIENTS = {"patients", "today_growth", "admission_days", "stay_days", "infectious_days"}
_COUNTS = {"i0", "patients"}
_COST_PAIRS = (PEOPLES_COSTS, GOVERNMENT_COSTS)
_LINKED_TO = dict(zip(GOVERNMENT_COSTS, PEOPLES_COSTS, strict=True))


class OutOfRange(ParameterError):
    """A number beyond its limits, which a box can restate in the unit that it shows."""

    def __init__(self, name: str, value: float, low: float, high: float) -> None:
        super().__init__(
            f"{name} ({EDITABLE[name].label}) must be from {rounded(low)} to {rounded(high)} "
            f"for this population and disease; got {rounded(value, 6)}.",
            name,
        )
        self.name, self.value, self.low, self.high = name, value, low, high

    @classmethod
    def of(cls, name: str, value: float, stakes: Stakes) -> "OutOfRange":
        """For a restated setting, whose limits are its parameter's."""
        parameter, scale = RESTATED[name]
        field = FIELDS[parameter]
        return cls(name, value, field.low * scale(stakes), field.high * scale(stakes))


def consequences(before: Mapping[str, Any], changes: Values) -> Values:
    """Return the values after an edit, with everything that follows from it."""
    changes = calendar.doses_so_far(before, changes) | _with_today(changes)
    if changes.get("vaccine_date"):
        calendar.check_day_zero({**before, **changes}, changes["vaccine_date"], "vaccine_date")
    implied = (
        _implied_settings(before, changes)
        | _held_constant(before, changes)
        | _todays_count(before, changes)
    )
    stored = _as_stored(before, implied | calendar.kept_on_dates(before, changes) | changes)
    costs = revalued(before, changes | stored)
    if "alpha1" in stored and "alpha0" in costs:  # A stated α caps the cost with free beds.
        before = {**before, "alpha0": costs.pop("alpha0")}
    stored = costs | stored
    values = calendar.with_vaccine_time({**before, **stored})
    for low, high in _COST_PAIRS:
        if low not in stored and stored.keys() & {high, "constant_cost"}:
            _cap_cost_with_beds_free(values, low, high, most_with_beds_free(values, values[high]))
    if "i0" not in stored:
        values["i0"] = _infected_on_day_zero(before, values)
    return _linked(values, stored, relinking=stored.get("linked", False))


def _with_today(changes: Values) -> Values:
    if not changes.get("today_date"):
        return changes
    return {"start_date": changes["today_date"], "calendar": True} | changes


def _implied_settings(before: Mapping[str, Any], changes: Values) -> Values:
    implied = calendar.vaccine_restated(changes) | life_as_typed(before, changes)
    if changes.keys() & {"free_beds", "i_hc"}:
        implied["beds_typed"] = "free_beds" in changes
    if changes.keys() & {"bed_share", "observed_share", "first_infected"}:
        implied["deaths_typed"] = None
    ignoring = changes.get("people_ignore_overload", before["people_ignore_overload"])
    if ignoring != before["people_ignore_overload"] and before["government_model"]:
        # The paper's conditions break down when people feel the overload too.
        implied["government_model"] = "published" if ignoring else "quadratic"
    for low, high in _COST_PAIRS:
        if low in changes:
            implied[f"{low}_wanted"] = None
            if changes.get("constant_cost", before["constant_cost"]):
                implied[high] = changes[low]
    return implied


def _held_constant(before: Mapping[str, Any], changes: Values) -> Values:
    """Edits that keep beds and the vaccine's days the same when their units' sizes change."""
    old = Stakes.of(before)
    causes = {
        "free_beds": {"bed_share", "stay_days", "infectious_days"},
        "vaccine_days": {"infectious_days"},
        "rollout_days": {"infectious_days"},
    }
    if before["beds_typed"]:
        causes["free_beds"].add("population")
    if calendar.vaccine_restated(changes):
        del causes["vaccine_days"]
    if "vaccine_pace" in changes:
        del causes["rollout_days"]
    held = {}
    for name, terms in causes.items():
        parameter, scale = RESTATED[name]
        if changes.keys() & terms and parameter not in changes and before[parameter] is not None:
            held[name] = before[parameter] * scale(old)
    return held


def _todays_count(before: Mapping[str, Any], changes: Mapping[str, Any]) -> Values:
    """Edits that base today on patients or on people infected, whichever was stated last."""
    counted: Values = {}
    if any(changes.get(name, before[name]) != before[name] for name in _BEHIND_PATIENTS):
        counted = dict.fromkeys(day_zero.FITTED_STAGES)
    # Empty beds say little about infections, so they can stand beside a count of people.
    patients = changes.get("patients")
    if patients == 0 and (before["today_counted"] == "people" or "first_infected" in changes):
        return counted | {"today_counted": "people"}
    if patients is not None:
        return counted | {"today_counted": "beds"}
    if "first_infected" in changes or (before["today_counted"] and changes.keys() & _COUNTS):
        cleared = ["patients"] * (before["patients"] != 0) + [*day_zero.FITTED_STAGES]
        return dict.fromkeys(cleared) | {"today_counted": "people"}
    return counted


def _infected_on_day_zero(before: Mapping[str, Any], after: Mapping[str, Any]) -> float:
    """Return i0 after an edit, such that today's count of patients or people is unchanged."""
    old, new = Units.of(before), Units.of(after)
    if after["today_counted"] == "beds" and after["patients"] is not None:
        if after["ill_late"] is not None:  # A fit knows more than steady growth would say.
            return float(before["i0"] * (old.beds(1.0) / new.beds(1.0)))
        was = None if before["patients"] is None else day_zero.infected_behind(before)
        if was != day_zero.infected_behind(after):
            day_zero.check_patients(after)
            return day_zero.infected_behind(after)
    elif after["today_counted"] == "people" and old.population != new.population:
        return _converted("first_infected", old.people(before["i0"]), Stakes.of(after))
    return float(before["i0"])


def reconciled(opening: Mapping[str, Any], stated: Values) -> Values:
    """Fill in stated values from the opening ones. A switch that a number contradicts goes off."""
    lives = {name: stated[name] for name in stated.keys() & {"life_value", "life_years"}}
    doses = calendar.doses_so_far(opening, stated) if stated.get("vaccinated") else {}
    stated = _as_stored(opening, doses | _with_today(stated))
    if "patients" in stated:
        stated = _todays_count(opening, stated) | stated
    stated = calendar.vaccine_restated(stated) | stated
    if lives:  # With no other harm from full hospitals, unless α is stated too.
        unvalued = {**opening, **stated, **dict.fromkeys(ALPHAS, 0.0)}
        stated = revalued(unvalued, lives) | life_as_typed(unvalued, lives) | stated
    values = calendar.with_vaccine_time({**opening, **stated})
    wait = stated.get("vaccine_time")
    if wait is not None and abs(wait - (values["vaccine_time"] or 0)) > 1e-6:
        message = "vaccine_date and vaccine_time give different days; leave one of them out."
        raise ParameterError(message, "vaccine_date")
    if stated.get("patients") is not None and "i0" not in stated:
        day_zero.check_patients(values)
        values["i0"] = day_zero.infected_behind(values)
    if "alpha0" not in stated:
        _cap_cost_with_beds_free(values, "alpha0", "alpha1", values["alpha1"])
    if values["linked"]:
        values |= {own: values[same] for own, same in _LINKED_TO.items() if own not in stated}
    if "alpha_g0" not in stated:
        _cap_cost_with_beds_free(values, "alpha_g0", "alpha_g1", values["alpha_g1"])
    values = _linked(values, stated)
    if any(values[low] != values[high] for low, high in _COST_PAIRS):
        values["constant_cost"] = False
    return values


def _cap_cost_with_beds_free(values: Values, low: str, high: str, most: float) -> None:
    """Cap the cost `low` at `most`. Its own value is kept in `*_wanted`, to return to later."""
    wanted = values[low] if values[f"{low}_wanted"] is None else values[f"{low}_wanted"]
    values[low] = most if wanted > min(most * (1 + 1e-9), values[high]) else wanted
    if values["constant_cost"]:
        values[low] = values[high]
    values[f"{low}_wanted"] = None if values[low] == wanted else wanted


def _linked(values: Values, changes: Values, relinking: bool = False) -> Values:
    """Give the government people's costs, unless it has just been given different ones."""
    pairs = _LINKED_TO.items()
    if not relinking and any(own in changes and values[own] != values[same] for own, same in pairs):
        return values | {"linked": False}
    if not values["linked"]:
        return values
    shared = {own: values[same] for own, same in pairs}
    return values | shared | {"alpha_g0_wanted": values["alpha0_wanted"]}


def _as_stored(before: Mapping[str, Any], changes: Values) -> Values:
    """Restate derived settings as the parameters that they stand for."""
    stored = {name: value for name, value in changes.items() if name in SETTINGS}
    after = {**before, **stored}
    stakes = Stakes.of(after)
    if "alpha" in changes:
        stored["alpha1"] = changes["alpha"]
    if "vaccine_pace" in changes:
        stored["rollout_time"] = calendar.rollout_time(after, changes["vaccine_pace"])
    for name, (parameter, _) in RESTATED.items():
        if name in changes:
            value = changes[name]
            stored[parameter] = None if value is None else _converted(name, value, stakes)
    return stored


def _converted(name: str, value: float, stakes: Stakes) -> float:
    parameter, scale = RESTATED[name]
    converted = significant(value / scale(stakes), 12)
    if not FIELDS[parameter].low <= converted <= FIELDS[parameter].high:
        raise OutOfRange.of(name, value, stakes)
    return converted
