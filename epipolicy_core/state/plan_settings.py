"""The settings of Plan: levels, what is in force, own phases, ranges and the adopted plan."""

from epipolicy_core.state.value_types import (
    Choice,
    Date,
    Diary,
    Ladder,
    Number,
    Rows,
    Setting,
    Switch,
    Text,
)
from solver.parameters import FIELDS
from solver.phases import LATEST, STRONGEST

_COST = Number(FIELDS["alpha1"].low, FIELDS["alpha1"].high)
_TIME = Number(-LATEST, LATEST)  # A phase keeps its dates, so it can lie before day 0.
MOST_ROWS = 1600  # Weekly, for 30 years.
_DAY, _CUT = Number(0, 7 * MOST_ROWS, whole=True), Number(-1e6, 1e6, whole=True)

MOST_LEVELS, STRICTEST = 20, 0.95
_SHARE, _COUNT = Number(-1000, 1000), Number(0, 1e12)

# Each level includes those below it, and their effects on R multiply.
_LEVELS = (
    ("No measures", 0.0),
    ("Masks in most public places", 0.12),
    ("Night clubs shut", 0.23),
    ("Restaurants, bars and leisure venues shut", 0.34),
    ("A night curfew", 0.42),
    ("Other non-essential shops and services shut", 0.49),
    ("Gatherings kept very small", 0.56),
    ("Gatherings banned, and schools and universities shut", 0.65),
    ("Stay at home", 0.77),
)
LEVELS_SOURCE = (
    "The cuts are estimates for COVID-19 in Europe, and may be far out for influenza or elsewhere. "
    "Levels 1 to 7 are from Sharma et al., Nature Communications, 2021, against the behaviour of "
    "August 2020; level 6 is assumed to be half of a ban. Level 8, as in spring 2020, is from "
    "Brauner et al., Science, 2021. Their order is assumed."
)

MEASURES = (
    Setting(
        "levels",
        "Levels of measures",
        Ladder({"name": Text(80), "cut": Number(0, STRICTEST)}, most=MOST_LEVELS + 1),
        _LEVELS,
    ),
    Setting(
        "measures",
        "Measures in force",
        Diary({"date": Date(), "level": Number(0, MOST_LEVELS, whole=True)}, most=500),
        (),
    ),
)
VARIANT = (
    Setting("variant_share", "Its share of new cases", Number(0, 1), 0.0, unit="share"),
    Setting(
        "variant_advantage",
        "How much faster it spreads",
        Number(0, 5),
        0.5,
        "Alpha’s advantage was 43% to 90% (Davies et al., Science, 2021).",
        unit="share",
    ),
    Setting(
        "variant_severity",
        "Its severity, against the old strain’s",
        Number(0.1, 10),
        1.0,
        "How many times as likely it is to need a bed or to kill.",
    ),
    Setting("variant_date", "Date of the variant’s share", Date(), unset="day 0"),
)

# Days count from the adoption.
ADOPTION = (
    Setting("adopted_on", "Date on which a plan was adopted", Date(), unset="none adopted"),
    Setting("adopted_as", "Option that was adopted", Text(), ""),
    Setting("adopted_for", "Preset that it was adopted for", Text(), ""),
    Setting("adopted_region", "Region of its series", Text(200), ""),
    Setting("adopted_people", "Population that it was adopted for", _COUNT, unset="unknown"),
    Setting("adopted_from", "The cut before it", Number(0, 1), unset="unknown"),
    Setting("adopted_steps", "Its dated cuts", Rows({"day": _DAY, "cut": _SHARE}, MOST_ROWS), ()),
    Setting("adopted_aim", "Its aim", Number(0.5, 1e12), unset="it has no rule"),
    Setting("adopted_review", "Day of its first review", _DAY, 14),
    Setting("adopted_ends", "Day on which its rule ends", _DAY, unset="with the epidemic"),
    Setting(
        "adopted_fan",
        "The patients that it expected",
        Rows({"day": _DAY} | dict.fromkeys(("5%", "25%", "50%", "75%", "95%"), _COUNT), 100),
        (),
    ),
    Setting("adopted_deaths", "The deaths that it expected", _COUNT, unset="unknown"),
    # The source is 1 for an estimate, plus 2 if the count was typed and so has a trend behind it.
    Setting(
        "adopted_counts",
        "Patients since then",
        Rows(
            {"day": Number(-7, _DAY.high, whole=True), "patients": _COUNT}
            | {"growth": Number(-10, 10), "source": Number(0, 3, whole=True)},
            MOST_ROWS,
        ),
        (),
    ),
    Setting(
        "adopted_held",
        "The cut before and after each past review",
        Rows({"day": _DAY, "was": Number(0, 1), "called": Number(0, 1)}, MOST_ROWS),
        (),
    ),
    Setting("adopted_own_trend", "Today’s doubling time was typed for today", Switch(), False),
    # A plan that version 2 adopted keeps its schedule, so that the page can say how it was read.
    Setting("adopted_as_phases", "Its schedule became the phases", Switch(), False),
    Setting(
        "adopted_cuts", "Its schedule, in points", Rows({"day": _DAY, "cut": _CUT}, MOST_ROWS), ()
    ),
)

RANGES = (
    Setting("fatality_range", "Fatality", Number(1, 10), 1.5),
    Setting("output_range", "Output lost to distancing", Number(1, 10), 1.5),
    Setting("intervening_range", "Cost of intervening", Number(1, 10), 2.0),
)

PLAN_QUESTIONS = (
    *MEASURES,
    *VARIANT,
    Setting("today_typed", "Today’s figures are typed, even if there is a series", Switch(), False),
    Setting(
        "cost_margin",
        "Extra cost accepted for fewer deaths",
        Number(0, 1),
        0.05,
        "The best plan has the fewest deaths within this much of the least total cost.",
        unit="share",
    ),
    Setting(
        "own_aim",
        "Then follow the rule, aiming for",
        Number(1, 1e12),
        unset="no rule",
        unit="beds",
    ),
    Setting("extra_beds", "More beds", Number(1, 1e10), unset="a tenth", unit="beds"),
    Setting(
        "phases",
        "Policy phases",
        Rows(
            {"start": _TIME, "end": _TIME, "strength": Number(-STRONGEST, STRONGEST)},
            most=MOST_ROWS,
        ),
        (),
    ),
    Setting(
        "regret_low",
        "Lowest plausible cost of an infection",
        Number(0, _COST.high - 1),
        unset="α ÷ 3",
    ),
    Setting(
        "regret_high",
        "Highest plausible cost of an infection",
        Number(1, _COST.high),
        unset="α × 3",
    ),
    Setting("life_low", "Lowest value of a life", Number(0, 1e18), unset="a third", unit="money"),
    Setting("life_high", "Highest value of a life", Number(0, 1e18), unset="treble", unit="money"),
    Setting("vaccine_earliest", "Earliest date of the vaccine", Date(), unset="half the wait"),
    Setting("vaccine_latest", "Latest date of the vaccine", Date(), unset="half as long again"),
    Setting("stress_r0", "How much faster it may spread", Number(0, 0.5), 0.1, unit="share"),
    *RANGES,
    *ADOPTION,
)

PLAN_VIEW = (
    Setting("search_phases", "Phases to find", Number(1, 3, whole=True), 2),
    Setting(
        "plan_step",
        "Step of the plan",
        Choice(("today", "options", "what_if", "briefing")),
        "today",
    ),
    Setting("plan_pick", "Plan on show", Text(), ""),
)
