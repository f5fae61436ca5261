"""How the costs α follow from the value of a life, and how that value outlasts other edits."""

import math
from collections.abc import Mapping
from typing import Any

from epipolicy_core.state.schema import EDITABLE, GOVERNMENT_COSTS, PEOPLES_COSTS
from epipolicy_core.state.stakes import Stakes
from epipolicy_core.state.units import Units, significant
from solver import ParameterError
from solver.parameters import FIELDS

Values = Mapping[str, Any]

_STAKES = {"fatality", "fatality_full", "output_per_head", "output_loss"}
_DISEASE = {"kappa_star", "infectious_days"}


def revalued(before: Values, changes: Values) -> dict[str, Any]:
    """Return the costs that give a life its newly stated value, or else the value that it had."""
    after = {**before, **changes}
    life = _stated_life(after, changes)
    moved = {name for name in _STAKES | _DISEASE if after[name] != before[name]}
    in_years, rate = before["life_typed"] is None, 1.0
    if in_years:  # Then a life is so many years of output, whatever that is.
        moved.discard("output_per_head")
    if in_years or Units.of(after).in_money:  # So is the other harm from full hospitals.
        rate = 1.0 if in_years else before["output_per_head"] / after["output_per_head"]
        before = {**before, "output_per_head": after["output_per_head"]}
    if not Units.of(after).in_money:  # α is on screen, so it is α that a new disease keeps.
        moved -= _DISEASE
    elif after["constant_cost"] != before["constant_cost"] and _counts_only_lives(before):
        moved.add("constant_cost")
    if life is None and not moved:
        return {}
    costs: dict[str, Any] = {}
    for low, high in (PEOPLES_COSTS,) if after["linked"] else (PEOPLES_COSTS, GOVERNMENT_COSTS):
        own = {"alpha_g0": before[low], "alpha_g1": before[high]}
        old, new = Stakes.of({**before, **own}), Stakes.of(after)
        wanted = life if after["linked"] or low == "alpha_g0" else None
        if wanted is not None or moved:
            value = significant(old.life_value * rate, 11) if wanted is None else wanted
            costs[low], costs[high] = _costs(old, new, value)
            if after["constant_cost"]:
                costs[high] = costs[low]
            costs[f"{low}_wanted"] = None
            if wanted is None and (cost := before[f"{low}_wanted"]) is not None:
                # A low α has pulled the value down, and the one to come back to moves too.
                cost *= rate * old.unit_cost / old.fatality * new.fatality / new.unit_cost
                costs[f"{low}_wanted"] = min(significant(cost, 12), FIELDS[low].high)
    costs = {name: cost for name, cost in costs.items() if name not in changes}
    if life is not None and after["linked"] and costs.get("alpha1", 0) > FIELDS["alpha1"].high:
        raise _too_dear(Stakes.of(before), Stakes.of(after), life)
    _check(costs, changes, life is not None, moved)
    return costs


def life_as_typed(before: Values, changes: Values) -> dict[str, Any]:
    """Return the record of a value of a life that is typed in money, or its end."""
    currency = changes.get("currency", before["currency"])
    if "life_value" in changes:
        return {"life_typed": changes["life_value"], "life_currency": currency}
    if "life_years" in changes:
        return {"life_typed": None, "life_currency": ""}
    in_use = before["life_typed"] is not None and before["life_currency"] == before["currency"]
    return {"life_currency": currency} if in_use else {}


def most_with_beds_free(values: Values, alpha1: float) -> float:
    """The highest α₀ under this α₁. With a real fatality, α₁ must count every extra death too."""
    if not Units.of(values).in_money or values["fatality"] == EDITABLE["fatality"].opening:
        return alpha1
    stakes = Stakes.of(values)
    return significant(alpha1 * stakes.fatality / stakes.fatality_full, 12)


def _stated_life(after: Values, changes: Values) -> float | None:
    if "life_value" in changes:
        return float(changes["life_value"])
    if "life_years" in changes:
        return float(changes["life_years"] * after["output_per_head"])
    return None


def _counts_only_lives(values: Values) -> bool:
    """Otherwise α was chosen by hand, and a constant cost takes that α."""
    stakes = Stakes.of(values)
    if values["constant_cost"]:
        return values["alpha_g0_wanted"] is None
    return math.isclose(stakes.alpha1 * stakes.fatality, stakes.alpha0 * stakes.fatality_full)


def _costs(old: Stakes, new: Stakes, life: float) -> tuple[float, float]:
    """α₀ and α₁ for this value of a life, with the same other harm from full hospitals."""
    low = new.fatality * life / new.unit_cost
    # Seven digits, so that a sweep's ends do not depend on where its axis last stood.
    harm = significant(old.other_harm, 7)
    high = (new.fatality_full * life + harm) / new.unit_cost
    return significant(low, 12), significant(max(low, high), 12)


def _too_dear(old: Stakes, new: Stakes, life: float) -> ParameterError:
    room = FIELDS["alpha1"].high * new.unit_cost - old.other_harm
    most = new.money_text(0.995 * room / new.fatality_full, 3)  # Rounding must not carry it past.
    return ParameterError(
        f"life_value ({EDITABLE['life_value'].label}) can be at most {most} for this country and "
        f"disease; got {new.money_text(life, 3)}.",
        "life_value",
    )


def _check(costs: Values, changes: Values, new_life: bool, moved: set[str]) -> None:
    most = FIELDS["alpha1"].high
    highest = max((cost for cost in costs.values() if cost), default=0)
    if highest > most:
        name = "life_value" if new_life else next(name for name in changes if name in moved)
        advice = "" if new_life else " Lower the value of a life, or the cost with hospitals full."
        raise ParameterError(
            f"{name} ({EDITABLE[name].label}) would make an infection cost "
            f"{math.ceil(100 * (highest / most - 1)):,}% more than can be solved.{advice}",
            name,
        )
