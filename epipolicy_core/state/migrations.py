"""Earlier versions' links, pins and files, brought up to date. What was typed or uploaded stays."""

import datetime
import math
from collections.abc import Mapping
from typing import Any

from epipolicy_core.state.calendar import days_to_vaccine
from epipolicy_core.state.day_zero import infected_behind
from epipolicy_core.state.plan_settings import MOST_ROWS
from epipolicy_core.state.sources import COUNTRIES, DISEASES, LIFE_YEARS
from epipolicy_core.state.stakes import Stakes
from epipolicy_core.state.units import Units, significant
from epipolicy_core.state.value_types import Choice, Number, Rows, Setting, Switch, Text
from solver.parameters import FIELDS

Values = dict[str, Any]

# Presets that only stored scenarios name, and the disease and country that each was about.
RETIRED = {
    "covid-japan": ("covid19", "japan"),
    "covid-uk": ("covid19", "uk"),
    "covid-germany": ("covid19", "germany"),
    "influenza": ("flu2009", "uk"),
}
# The settings of Plan's tables of surprises, which the options' futures replaced.
_SURPRISES = ("notice_days", "stress", "stress_policy", "stress_delay", "brief_doubts")
_NUMBER = Number(0, 1e30)
# Settings that today's version lacks. They are checked as they were, and then used here or dropped.
FORMER = {
    setting.name: setting
    for setting in (
        Setting("vaccine_dated", "The vaccine's date was typed", Switch(), False),
        Setting(
            "doubt", "What may be wrong", Choice(("cost", "events", "vaccine", "most")), "cost"
        ),
        Setting(
            "adopted_reviews",
            "The adopted plan’s thresholds",
            Rows(dict.fromkeys(("day", "over", "under", "by_beds"), _NUMBER), MOST_ROWS),
            (),
        ),
        Setting(
            "observed_fans",
            "Earlier forecasts",
            Rows(dict.fromkeys(("made on", "days ahead", "low", "median", "high"), _NUMBER), 10),
            (),
        ),
        Setting("observed_fans_of", "Series of the earlier forecasts", Text(160), ""),
        *(Setting(name, "Of the tables of surprises", Text()) for name in _SURPRISES),
    )
}


def without_surprises(stated: Mapping[str, Any]) -> Values:
    """Drop those settings, whatever the version. What showed the tables now shows the options."""
    values = {name: value for name, value in stated.items() if name not in _SURPRISES}
    if str(values.get("doubt")).strip().lower() == "events":
        del values["doubt"]
        if values.get("view") == "wrong":
            values |= {"view": "plan", "plan_step": "options"}
        elif values.get("plan_step") == "what_if":
            values["plan_step"] = "options"
    return values


def with_first_defaults(stated: Mapping[str, Any]) -> Values:
    """Return what version 1 stated, with what it took for granted and version 2 does not."""
    values = {name: value for name, value in stated.items() if name not in FORMER}
    values["government_model"] = values.get("government_model") or "published"
    if values.get("observed_delay") == 0:  # Every file held this, so nobody chose it.
        del values["observed_delay"]
    inputs = _inputs_of(values.get("preset", ""))
    gained = ["admission_days", "priority_share"]
    if values.get("preset") in RETIRED and "fatality" not in values:
        gained += ["fatality", "output_per_head", "currency"]
    return {name: inputs[name] for name in gained if name in inputs} | values


def with_first_facts(values: Values, stated: Mapping[str, Any]) -> Values:
    """Store what version 1 only implied: the vaccine's date, today's patients, a typed life."""
    units, inputs = Units.of(values), _inputs_of(values["preset"])
    values = dict(values)
    if (days := days_to_vaccine(values)) is not None and not values["vaccine_date"]:
        date = (units.date(0) + datetime.timedelta(round(days))).isoformat()
        if stated.get("vaccine_dated"):
            values["vaccine_date"] = date
        elif date == inputs.get("vaccine_history") and days == inputs["vaccine_days"]:
            values["vaccine_history"] = date
    stakes = Stakes.of(values)
    ruled = "life_years" in inputs and values["preset"] not in RETIRED
    if ruled and not math.isclose(stakes.life_years, LIFE_YEARS, rel_tol=1e-6):
        values |= {"life_typed": stakes.life_value, "life_currency": values["currency"]}
    if values["today_counted"] == "beds" and values["patients"] is None:
        if values["observed"] and stated.get("observed_delay"):  # That fit found infections.
            return values | {"today_counted": "people"}
        values["patients"] = significant(units.beds(values["i0"]), 9)
        if values["admission_days"] is not None:
            most = min(FIELDS["i0"].high, 0.99 * (1 - values["immune0"]))
            values["i0"] = min(max(infected_behind(values), FIELDS["i0"].low), most)
    return values


def _inputs_of(preset: str) -> Values:
    disease, _, country = preset.partition("-")
    disease, country = RETIRED.get(preset, (disease, country or disease))
    if disease not in DISEASES or country not in COUNTRIES:
        return {}
    return DISEASES[disease].values | COUNTRIES[country].values
