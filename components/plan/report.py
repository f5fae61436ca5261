"""The options as text and as plain data, for the command line and for notebooks."""

from typing import Any

from components.plan import tables
from components.prose import advice as words
from components.prose import measures, update
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import PARTS, RANGED, Option, Range
from solver.display import Card
from solver.rule import BAND, FEWEST, FORTNIGHT, nearest_level, thresholds


def report_card(advice: Advice) -> Card:
    document, option = advice.document, advice.picked

    def texts(cells: list[tables.Cell]) -> list[str]:
        return [cell.text + f" ({cell.small})" * bool(cell.small) for cell in cells]

    rule = measures.rule_text(document, option.plan)
    lifted = [texts(cells) for cells in tables.level_rows(advice, option)]
    remarks = [
        measures.change(advice, option),
        measures.next_review(advice, option),
        *update.against_plan(advice),
        rule and f"The rule: {rule}",
        "When each level is first lifted, and the chance that it returns:" * bool(lifted),
        *(f"  {level}: {day}; {returns}".rstrip("; ") for level, _, day, returns in lifted),
        words.why_best(advice),
        words.starting_point(advice),
        *(f"Warning: {each}" for each in words.warnings(advice)),
    ]
    rows = [texts(tables.row(advice, each)) for each in tables.shown(advice)]
    headline = measures.headline(advice, option)
    return Card(headline, rows, [*filter(None, remarks)], tables.header(advice))


def _date(advice: Advice, day: float) -> str:
    return advice.document.units.date(day / advice.document["infectious_days"]).isoformat()


def to_plain(advice: Advice) -> dict[str, Any]:
    """What `epipolicy plan --json` prints. Cuts are fractions, and dates are ISO's."""
    document, (level, since, _) = advice.document, advice.in_force
    chosen = {} if advice.names_of(advice.picked) else {"chosen": advice.picked}
    named = {**advice.options, **chosen}
    return {
        "date": _date(advice, 0),
        "currency": document["currency"],
        "levels": [{"name": name, "cut": cut} for name, cut in document["levels"]],
        "in_force": {"level": level, "since": since and since.isoformat(), "guess": not since},
        "options": [{"name": name} | _described(advice, each) for name, each in named.items()],
        "waiting": advice.waiting and _described(advice, advice.waiting),
        "update": _update(advice),
        "failures": list(advice.failures),
        "warnings": words.warnings(advice),
    }


def _described(advice: Advice, option: Option) -> dict[str, Any]:
    plan, ladder = option.plan, [cut for _, cut in advice.document["levels"]]
    last = plan.ends if plan.ends is not None else max(option.band[-1][0], plan.review + 1)
    reviews = range(plan.review, int(last), FORTNIGHT) if plan.aim else range(0)
    following, rule = None, {}
    if reviews and plan.aim:
        rule = {
            "count": "heading",
            "stricter_over": BAND * plan.aim,
            "easier_under": plan.aim / BAND,
        }
        before, source = measures.week_before(advice, option)
        down, up = thresholds(before, plan.aim) if before >= FEWEST else (None, None)
        following = {"date": _date(advice, plan.review), "week_before": before, "source": source}
        following |= {"up_above": up, "down_below": down}
    return {
        "level": option.level,
        "aim": plan.aim,
        "ends": _date(advice, plan.last_day) if plan.last_day else None,
        "schedule": [
            {"date": _date(advice, day), "cut": cut, "level": nearest_level(ladder, cut)}
            for day, cut in option.schedule
        ],
        "reviews": [{"date": _date(advice, day)} | rule for day in reviews],
        "next_review": following,
        "lifted": [
            {"level": each.level, "returns": each.returns}
            | {end: _date(advice, day) for end, day in each.day._asdict().items()}
            for each in option.lifted
        ],
        **{name: getattr(option, name)._asdict() for name in RANGED},
        "chance_over_capacity": option.chance_over_capacity,
        "days_over_capacity": option.days_over_capacity,
        "total_cost": option.total_cost,
        "cost_parts": dict(zip(PARTS, option.cost_parts, strict=True)),
        "cost_per_death_averted": tables.per_death_averted(advice, option),
        "chance_cheapest": option.chance_cheapest,
    }


def _update(advice: Advice) -> dict[str, Any] | None:
    if not ((now := advice.standing) and (option := advice.options.get("adopted"))):
        return None
    expected = now.expected and Range(*map(round, now.expected[::2]))._asdict()
    return {
        "level": option.level,
        "cut": option.plan.steps[0][1],
        "replacement": advice.replacement,
        "verdict": update.verdict(now),
        "patients": now.today.patients,
        "estimated": now.today.estimated,
        "expected": expected,
        "deaths_since": round(now.deaths),
        "reviews": [
            {"date": _date(advice, each.counted.day - now.since), "patients": each.counted.patients}
            | {"week_before": each.week_before.patients, "was": each.was, "level": each.called}
            | {"estimated": each.counted.estimated or each.week_before.estimated}
            for each in now.reviews
        ],
    }
