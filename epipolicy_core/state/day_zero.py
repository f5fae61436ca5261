"""Where the solver starts from: the doses given already, and those on their way to a bed."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from epipolicy_core.state import levels
from epipolicy_core.state.calendar import days_to_vaccine, uptake
from epipolicy_core.state.units import Units, count, significant, spell
from solver import ParameterError, Parameters
from solver.hospital import Behind, Hospital, behind
from solver.parameters import FIELDS

Values = Mapping[str, Any]

FITTED_STAGES = ("ill_early", "ill_late")
_LEAST_INFECTED = 0.008  # For each unit of b, however fast infections are said to fall.
_UNSEEN = 0.5  # With no patient, infections are taken to be the most that would round to none.


def rollout_done(values: Values) -> float:
    """P: the share of the roll-out before day 0. It is over 1 if more took it than expected."""
    days, length = days_to_vaccine(values), values["rollout_time"] * values["infectious_days"]
    if days is None or days >= 0:
        return 0.0
    if values["vaccinated"]:
        return float(values["vaccinated"] / uptake(values))
    return 1.0 if -days >= length else float(-days / length)


def after_doses(p: Parameters, done: float) -> Parameters:
    """The problem that is left once this share of the roll-out has been given, at random."""
    if not done:
        return p
    unprotected = max(1 - p.vaccine_share * done, 1e-9)
    rest: dict[str, Any] = {"vaccine_time": None}
    if done < 1:
        share = p.vaccine_share * (1 - done) / unprotected
        rest = {"rollout_time": p.rollout_time * (1 - done), "vaccine_share": share}
    return p.derive(immune0=1 - p.i0 - p.s0 * unprotected, **rest)


def hospital_of(values: Values, p: Parameters) -> Hospital | None:
    """The way to a bed and who is on it; None if beds simply follow infections."""
    empty = _empty_hospital(values)
    if not empty.stay:
        return empty if empty.priority_share and empty.priority_risk != 1 else None
    beds, patients = Units.of(values).beds(1.0), values["patients"]
    found = behind_beds(values)
    if patients:
        b = patients / beds
    elif values["today_growth"] is not None:
        b = p.i0 * _severity(values) / max(found.infected, _LEAST_INFECTED)
    else:
        return empty
    w1, w2 = b * found.early, b * found.late
    if patients is not None and all(values[name] is not None for name in FITTED_STAGES):
        w1, w2 = (values[name] / beds for name in FITTED_STAGES)
    return replace(empty, start=(w1, w2, 0.0 if patients == 0 else b))


def behind_beds(values: Values, strength: float = 1) -> Behind:
    """What lies behind typed patients and their trend, given the measures of the last weeks.

    `strength` is the power to which those are taken to have worked.
    """
    period, growth = values["infectious_days"], values["today_growth"]
    lags = tuple(period * lag for lag in _empty_hospital(values).lags)
    steady = behind(lags, period, growth or 0)
    if growth is None:
        return steady
    patients, today = values["patients"], datetime.date.fromisoformat(values["start_date"])
    i = steady.infected * patients / Units.of(values).beds(1.0) if patients else values["i0"]
    s = (1 - values["immune0"] - i) * (1 - values["vaccine_share"] * rollout_done(values))
    changes = dict(levels.changes(values, today, lambda _: levels.Trend(growth, i, s)))
    days = (today - datetime.timedelta(n) for n in reversed(range(levels.UNSEEN_DAYS)))
    return behind(lags, period, growth, tuple(changes.get(day, 1) ** strength for day in days))


def infected_behind(values: Values) -> float:
    """The share infected that leads to `patients` in beds."""
    b = (values["patients"] or _UNSEEN) / Units.of(values).beds(1.0)
    i0 = b * behind_beds(values).infected / _severity(values)
    return max(significant(i0, 12), FIELDS["i0"].low)


def check_patients(values: Values) -> None:
    """Refuse a count of patients and a trend that no epidemic in the model can have."""
    hospital, field = _empty_hospital(values), FIELDS["i0"]
    slowest = max(hospital.lags) * values["infectious_days"]
    if 1 + (values["today_growth"] or 0) * slowest <= 0:
        raise ParameterError(
            f"today_growth is too quick a fall: even with no new patients, beds would take "
            f"{spell(math.log(2) * slowest)} to halve.",
            "today_growth",
        )
    if (i0 := infected_behind(values)) > field.high:
        most = (values["patients"] or _UNSEEN) * field.high / i0
        raise ParameterError(
            f"patients can be at most {count(most)} for this population, disease and trend; got "
            f"{values['patients']:,.12g}.",
            "patients",
        )


def _empty_hospital(values: Values) -> Hospital:
    period, admission = values["infectious_days"], values["admission_days"]
    return Hospital(
        wait=0.0 if admission is None else max(admission / period - 1, 0.0),
        stay=0.0 if admission is None else values["stay_days"] / period,
        priority_share=values["priority_share"],
        priority_risk=values["priority_risk"],
        rollout_done=min(rollout_done(values), 1.0),
    )


def _severity(values: Values) -> float:
    """v on day 0: how severe a new infection is, against one before any doses."""
    hospital = _empty_hospital(values)
    if not 0 < hospital.rollout_done < 1:
        return 1.0
    whole = Parameters(**{name: values[name] for name in ("vaccine_time", "rollout_time")})
    rest = after_doses(whole.replace(vaccine_share=values["vaccine_share"]), hospital.rollout_done)
    return float(hospital.severity(rest, np.zeros(1))[0])
