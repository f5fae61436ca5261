"""Everything that a document holds. A new row needs no new format version: old links omit it."""

from collections.abc import Iterable
from dataclasses import replace

from epipolicy_core.state.observed_settings import OBSERVED
from epipolicy_core.state.plan_settings import PLAN_QUESTIONS, PLAN_VIEW
from epipolicy_core.state.value_types import (
    Choice,
    Date,
    Kind,
    Number,
    Setting,
    Switch,
    Text,
    Unit,
    shown,
)
from solver import ParameterError, Parameters
from solver.parameters import FIELDS, Field
from solver.result import SCENARIOS

MAIN_SLIDERS = ("alpha", "i_hc", "gamma_g", "beta_g")
# The cost of an infection, with beds free and with hospitals full.
PEOPLES_COSTS, GOVERNMENT_COSTS = ("alpha0", "alpha1"), ("alpha_g0", "alpha_g1")
ALPHAS = (*PEOPLES_COSTS, *GOVERNMENT_COSTS)


# The paper's Fig 4 comparison, stated in full so that the solver's defaults cannot move old links.
_OPENING_PARAMETERS = {
    "kappa_star": 4.0,
    "i0": 3e-8,
    "alpha0": 100.0,
    "alpha1": 3000.0,
    "alpha_g0": 100.0,
    "alpha_g1": 3000.0,
    "i_hc": 0.01,
    "sigma": None,
    "beta_g": 1.0,
    "gamma_g": 0.5,
    "f": 1.0,
    "f_g": None,
    "government_model": None,
    "people_ignore_overload": True,
    "vaccine_time": None,
    "immune0": 0.0,
    "rollout_time": 0.0,
    "vaccine_share": 1.0,
}
_PARAMETER_UNITS: dict[str, Unit] = {
    **dict.fromkeys(("i_hc", "immune0", "vaccine_share"), "share"),
    **dict.fromkeys(("vaccine_time", "rollout_time"), "periods"),
}


def _parameter(field: Field) -> Setting:
    kinds: dict[str, Kind] = {
        "number": Number(field.low, field.high),
        "choice": Choice(field.choices),
        "switch": Switch(),
    }
    opening = _OPENING_PARAMETERS.get(field.name, getattr(Parameters(), field.name))
    unset = field.unset if opening is None else None
    kind, unit = kinds[field.kind], _PARAMETER_UNITS.get(field.name, "")
    return Setting(field.name, field.label, kind, opening, field.help, unset, field, unit)


_COST = Number(FIELDS["alpha1"].low, FIELDS["alpha1"].high)
_DAYS, _BEDS = Number(0, 1e6), Number(0, 1e10)
_HEADS = Number(10, 2e10, whole=True)

_COSTS = (
    Setting("linked", "People and government count the same costs", Switch(), True),
    Setting("constant_cost", "Constant cost (no capacity limit)", Switch(), False),
    Setting("alpha0_wanted", "What alpha0 comes back to", _COST, unset="itself"),
    Setting("alpha_g0_wanted", "What alpha_g0 comes back to", _COST, unset="itself"),
    # A value of a life that was typed in money outlasts other edits and the menus.
    Setting("life_typed", "The value of a life as typed", Number(0, 1e18), unset="not typed"),
    Setting("life_currency", "The currency that it was typed in", Text(5), ""),
)

_WORLD = (
    Setting("preset", "Preset last chosen", Text(), "fig4"),
    Setting("population", "Population", _HEADS, 10_000_000, unit="people"),
    Setting("infectious_days", "Infectious period", Number(0.5, 60), 5.0, unit="days"),
    Setting("bed_share", "Infections needing a bed", Number(1e-5, 1), 0.01, unit="share"),
    Setting("stay_days", "Length of stay", Number(0.5, 120), 10.0, unit="days"),
    Setting(
        "beds_typed", "Free beds were typed, so they outlast a new population", Switch(), False
    ),
    Setting("start_date", "Date of day 0", Date(), "2020-01-01"),
    Setting(
        "admission_days",
        "Time from infection to a bed",
        Number(0, 90),
        unset="no delay",
        unit="days",
    ),
    Setting("vaccine_date", "Vaccination starts", Date(), unset="no date"),
    Setting("vaccine_wait", "The wait that gave the vaccine its date", _DAYS, unset="it was typed"),
    Setting("vaccine_history", "The vaccine’s date in a replay", Date(), unset="no history"),
    Setting("vaccine_due", "The vaccine’s assumed date, once past", Date(), unset="not past"),
    Setting("vaccinated", "Vaccinated so far", Number(0, 1), 0.0, unit="share"),
    Setting("priority_share", "Vaccinated first", Number(0, 0.99), 0.0, unit="share"),
    Setting("priority_risk", "Risk of those first, against the rest", Number(1, 1000), 1.0),
    Setting("disease_name", "Name of the disease", Text(40), ""),
    Setting("country_name", "Name of the country", Text(40), ""),
    Setting("fatality", "Deaths when beds are free", Number(1e-6, 0.5), 0.001, unit="share"),
    Setting(
        "fatality_full",
        "Deaths when hospitals are full",
        Number(1e-6, 1),
        unset="1.6 times that",
        unit="share",
    ),
    Setting("currency", "Currency", Text(5), "$"),
    Setting("output_per_head", "Output a head a year", Number(1, 1e12), 50_000.0, unit="money"),
    Setting("output_loss", "Output lost in a total lockdown", Number(0.01, 2), 0.46, unit="share"),
)

_QUESTIONS = (
    *PLAN_QUESTIONS,
    *OBSERVED,
    # It is stored as growth a day, but its box shows a doubling time.
    Setting("today_growth", "Doubling time", Number(-5, 5), unset="a new epidemic"),
    Setting(
        "patients", "Patients in intensive care", Number(0, 1e12), unset="not counted", unit="beds"
    ),
    Setting("deaths_typed", "Deaths in the last week", Number(1e-9, 1e10), unset="not typed"),
    # The two waits before a bed, on the scale of beds. Only a fit knows them.
    Setting("ill_early", "On the way to a bed, early", _BEDS, unset="as after steady growth"),
    Setting("ill_late", "On the way to a bed, late", _BEDS, unset="as after steady growth"),
    Setting(
        "today_counted", "What was counted on day 0", Choice(("beds", "people")), unset="neither"
    ),
)

_VIEW = (
    Setting("view", "View", Text(), "overview"),
    Setting("name", "Scenario name", Text(), ""),
    Setting("set_aside", "The scenario that a paper’s figure replaced", Text(600_000), ""),
    Setting("units", "Units", Choice(("real", "paper")), "real"),
    Setting("calendar", "Show calendar dates", Switch(), False),
    Setting("log_i", "Logarithmic infections", Switch(), True),
    Setting("span", "Time shown", Choice(("all", "early")), "all"),
    *(Setting(f"show_{name}", f"Show {name}", Switch(), True) for name in SCENARIOS),
    Setting("runner_up", "Show the runner-up policy", Switch(), False),
    Setting("show_pins", "Show pinned scenarios", Switch(), True),
    Setting(
        "sweep_axis", "Against", Choice((*MAIN_SLIDERS, "vaccine_time", "life_years")), "alpha"
    ),
    Setting(
        "sweep_measure",
        "Measure",
        Choice(("peak", "total_cases", "duration", "cost", "deaths", "output")),
        "peak",
    ),
    Setting("map_axis", "Map axis", Choice(("i_hc", "gamma_g")), "i_hc"),
    Setting("figure", "Figure of the paper", Choice(("2", "3", "4", "5")), "2"),
    Setting("base", "Pin to compare against", Text(), ""),
    Setting("compared", "Behaviour to compare", Choice((*SCENARIOS, "response")), "government"),
    Setting("lesson", "Lesson", Text(), ""),
    Setting("step", "Step of the lesson", Number(1, 99, whole=True), 1),
    # An option's number, or 0 for going on without one.
    Setting("prediction", "Prediction", Number(0, 9, whole=True), unset="not made"),
    Setting(
        "lesson_look", "The lesson’s lines and scales, while another tab is open", Text(200), ""
    ),
    Setting("own_distancing", "Your distancing, relative to everyone else’s", Number(0, 5), 1.0),
    Setting("best_plan", "Show your best plan", Switch(), False),
    Setting("reviews", "The levels that you chose at a lesson’s reviews", Text(60), ""),
    Setting("presenting", "Presenting mode", Switch(), False),
    Setting("embed", "Only the sliders and plots", Switch(), False),
    *PLAN_VIEW,
)

# Other ways to state a parameter. They can be read and edited, but are not stored.
_DERIVED = (
    Setting("alpha", FIELDS["alpha1"].label, _COST),
    Setting(
        "alpha_days",
        "Days of strict distancing as bad as one infection",
        Number(0, 1e10),
        unit="days",
    ),
    Setting("alpha_money", FIELDS["alpha1"].label, Number(0, 1e18), unit="money"),
    Setting("life_value", "Value of a life", Number(0, 1e18), unit="money"),
    Setting("life_years", "Value of a life, in years of output a head", Number(0, 1e6)),
    Setting("free_beds", "Free intensive care beds", Number(0, 1e10), unit="beds"),
    Setting("vaccine_days", "Vaccination starts", Number(0, 1e6), unset="no vaccine", unit="days"),
    Setting(
        "vaccine_pace", "Vaccinated each week", Number(0, 10), unset="all at once", unit="share"
    ),
    Setting("first_infected", FIELDS["i0"].label, Number(0, 1e11), unit="people"),
    Setting("today_date", "Date", Date(), unset="today"),
    Setting("rollout_days", "Roll-out takes", Number(0, 1e6), unit="days"),
)

# What the page says under a control.
_HELP = {
    "linked": "Turn off to give the government its own cost of an infection.",
    "constant_cost": (
        "An infection costs the same however full the hospitals are, as in the paper's Fig 2."
    ),
    "population": "People in the country or region.",
    "infectious_days": (
        "The model's unit of time: about the gap between one infection and the next."
    ),
    "bed_share": "Share of all infections that need intensive care.",
    "stay_days": "Days in that bed.",
    "start_date": "Such as 1 Nov 2020, or “today”.",
    "admission_days": "With none, beds follow infections at once, as in the paper.",
    "priority_share": "The share of people who are most at risk, such as those over 65.",
    "priority_risk": (
        "How many times as likely they are to need a bed or to die. 1 gives them no priority."
    ),
    "country_name": "Or of a region or a town.",
    "fatality": "Share of all infections that are fatal while hospitals have room.",
    "fatality_full": (
        "The share rises smoothly from about half full, and is halfway here at capacity."
    ),
    "currency": "A symbol or a code. Nothing is converted.",
    "output_per_head": "GDP per person.",
    "output_loss": (
        "Cutting activity by half loses a quarter of this. It rests on one month's data, and "
        "lost output is not all that distancing costs."
    ),
    "today_growth": "Of the patients, in days. Negative if halving, or “steady”.",
    "patients": "With this disease, on day 0.",
    "alpha": FIELDS["alpha1"].help,
    "alpha_money": "α in money: the risk of death, and any other harm from full hospitals.",
    "free_beds": "Beds left for the epidemic: all beds, less those usually occupied.",
    "vaccine_days": "A date, past or future, or a time from day 0 such as “1 year”.",
    "today_date": "Such as 1 Nov 2020.",
    "rollout_days": "From the first dose to the last, at a steady pace.",
}


def _explained(rows: Iterable[Setting]) -> tuple[Setting, ...]:
    return tuple(replace(row, help=_HELP.get(row.name, row.help)) for row in rows)


SECTIONS = {
    "parameters": tuple(map(_parameter, FIELDS.values())),
    "costs": _explained(_COSTS),
    "world": _explained(_WORLD),
    "questions": _explained(_QUESTIONS),
    "view": _explained(_VIEW),
}
SETTINGS = {setting.name: setting for section in SECTIONS.values() for setting in section}

# What a pin holds: everything but how it is being looked at.
SCENARIO_NAMES = tuple(name for name, row in SETTINGS.items() if row not in SECTIONS["view"])
# The uploaded series, which outlasts a change of scenario.
UPLOAD = tuple(name for name in SCENARIO_NAMES if name.startswith("observed"))

DERIVED = {setting.name: setting for setting in _explained(_DERIVED)}
EDITABLE = SETTINGS | DERIVED


def editable(name: str) -> Setting:
    """Look up a name that came from outside, or refuse it."""
    if name not in EDITABLE:
        raise ParameterError(f"{shown(name)} is not a parameter or a setting.", name)
    return EDITABLE[name]
