"""What the value in a control means, in the units that its box does not show."""

from epipolicy_core.state import presets
from epipolicy_core.state.calendar import days_to_vaccine, uptake
from epipolicy_core.state.day_zero import rollout_done
from epipolicy_core.state.document import Document
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.sources import COUNTRIES, OFFICIAL_VALUES
from epipolicy_core.state.units import count, counted, day_text, percent, rounded, spell


def readings(document: Document) -> dict[str, str]:
    p, units, full = document.parameters, document.units, percent(document.stakes.fatality_full)
    said = {
        "about": f"A model of distancing policy for {presets.subject(document)}",
        "life_value": _life(document),
        "alpha": _alpha(document),
        **{name: _cost(document, document[name]) for name in ("alpha0", "alpha_g0", "alpha_g1")},
        "i_hc": _capacity(document),
        "i0": f"{counted(units.people(p.i0), 'person', 'people').capitalize()}.",
        "first_infected": f"People infected on day 0: {percent(p.i0, 2)} of everyone.",
        "population": "" if document["beds_typed"] else "Beds follow it, until you type them.",
        "fatality_full": "" if document["fatality_full"] else f"That is {full}.",
    }
    if document["constant_cost"]:
        said["fatality_full"] = said["i_hc"]
    if presets.is_edited(document):
        said["preset"] = presets.title(document)
    return said | _vaccine(document)


def _life(document: Document) -> str:
    said = f"A value judgement: {rounded(document['life_years'], 2)} years of output a head"
    official = OFFICIAL_VALUES.get(presets.chosen_life(document) or "")
    if official and not presets.is_at_home(document, official.country):
        return f"{said}, as in {COUNTRIES[official.country].phrase}."
    return f"{said}." if document["linked"] else f"{said}, as the government counts it."


def _alpha(document: Document) -> str:
    alpha, stakes = document["alpha"], document.stakes
    if not document["linked"]:
        theirs = document["alpha_g1"]
        counted = stakes.cost_a_head_text(theirs) if document.in_money else rounded(theirs, 5)
        return f"People’s cost only: the government counts {counted}."
    if not document.in_money:
        return f"{EDITABLE['alpha'].help} {_cost(document, alpha)}"
    death = stakes.money_text(stakes.fatality_full * stakes.life_value, 3)
    if stakes.other_harm > 0:
        parts = f"{death} for the risk of death, the rest for other harm"
    else:
        parts = "The risk of death, and no other harm"
    return f"{parts} (α\u00a0=\u00a0{rounded(alpha, 3 if alpha < 1000 else 4)})."


def _cost(document: Document, cost: float) -> str:
    if document.in_money:
        return f"That is {document.stakes.cost_a_head_text(cost)}."
    days = spell(document.units.strict_days(cost))
    return f"One infection is as bad as {days} of strict distancing."


def _capacity(document: Document) -> str:
    i_hc, units = document["i_hc"], document.units
    if document["constant_cost"]:
        return "Not in use: the cost is constant."
    if document.in_money:
        people = count(units.people(i_hc))
        fills = f"Free intensive care beds: a steady {people} infected fill them."
        return presets.beds_doubt(document) or fills
    return f"{EDITABLE['i_hc'].help} That is {counted(units.beds(i_hc), 'free bed')}."


def _vaccine(document: Document) -> dict[str, str]:
    units, days = document.units, days_to_vaccine(document.values)
    if days is None:
        names = ("vaccine_pace", "rollout_days", "rollout_time", "vaccine_share", "priority_share")
        return dict.fromkeys(names, "Not in use: there is no vaccine.")
    start, length = days / units.infectious_days, document["rollout_time"]
    first = day_text(units.date(0))
    begins = f"That is {day_text(units.date(start))}, as day 0 is {first}."
    if document.values["vaccine_date"]:
        after = f"{spell(days)} after " if days else ""
        begins = f"That is {after}day 0, {first}."
    if done := rollout_done(document.values):
        begins = f"By day 0, {first}, {percent(done * document['vaccine_share'], 2)} are protected."
    ends = f"It {'ends' if done < 1 else 'ended'} on {day_text(units.date(start + length))}."
    until = f"Until {uptake(document.values):.0%} are vaccinated."
    return {
        "vaccine_days": begins,
        "rollout_days": ends if length else "All in one day.",
        "vaccinated": "" if done or not days else f"Vaccination starts in {spell(days)}.",
        "vaccine_pace": until if done < 1 else "It has ended.",
    }
