"""The answer in plain sentences, worded from the figures and not from a branch's name alone."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from components.prose.aim import aim_text
from components.prose.notices import dearer
from components.shared.control_axis import control_axis
from epipolicy_core.analysis.branch_names import policy_kind
from epipolicy_core.analysis.deciding import VARIED, deciding_axis
from epipolicy_core.analysis.outcomes import load_text
from epipolicy_core.state.citation import AUTHORS
from epipolicy_core.state.document import Document
from epipolicy_core.state.stakes import RESTRICTED, Stakes
from epipolicy_core.state.units import DAYS_A_YEAR, percent, rounded
from solver import Result
from solver.model.transmission import Population
from solver.notices import under_one_person

STANDING_LINE = "A stylised model for insight, not a forecast."
TITLE = "Rational social distancing policy during epidemics with limited healthcare capacity"
CITATION = f"{AUTHORS}, “{TITLE}”"

LEAD = "In the model, the government would"
UNLIKE_PEOPLE = (
    "judge the government against this line, not Nash. The people whom it steers ignore full "
    "hospitals here, and Nash’s do not."
)

_SEVERAL_TIMES = 2
_NOTICEABLE = 0.02  # A change in activity, as a share of normal.
_LOCKDOWN = 0.01
_LONG_YEARS = 2
_SHORT_DAYS = 100  # Above capacity.
_MINOR = 0.03  # An episode with a smaller share of the whole effort goes unmentioned.
_NEAR_CAPACITY = 1.5
_ENCOURAGES = "encourages activity"


def headline(document: Document, result: Result) -> str:
    """What the policy is, in a few words that follow `LEAD`."""
    kind = policy_kind(document, result)
    if kind == "suppressed-indefinitely":
        return "Suppress the epidemic indefinitely"
    if _backfires(result):
        return "Do worse than not intervening"
    if _leaves_it_to_people(result):
        return "Leave it to people"
    if kind == "receding":
        return "Speed the epidemic’s decline"
    return _aim_for_capacity(document, result, regains=kind == "regain")


def _aim_for_capacity(document: Document, result: Result, *, regains: bool) -> str:
    p, holds_out = result.parameters, result.branch == "hold-out"
    load = 0 if document["constant_cost"] else result.burden.peak / p.i_hc
    until = "for the vaccine" if p.vaccine_time else "through the roll-out"
    if regains:
        return f"Get back within capacity, and {f'hold out {until}' if holds_out else 'stay there'}"
    if load > 1 and result.summary.peak <= 1.01 * p.i0 and not holds_out:
        return "Bring infections down, over capacity at first"
    if load > _NEAR_CAPACITY and (holds_out or result.branch == "hold-the-line"):
        return "Slow the epidemic, but exceed capacity"
    if holds_out:
        return f"Hold out {until}{', a little over capacity' * (load > 1)}"
    if document["constant_cost"]:
        return "Steer people through one wave"
    if result.branch == "hold-the-line":
        return f"Hold infections {'under' if load <= 1 else 'near'} capacity"
    if load <= 1:
        return "Let one wave pass, within capacity"
    short = document.units.days(result.burden.time_above_capacity) < _SHORT_DAYS
    return f"Accept a {'short, ' * (short and not _is_long(document, result))}high peak"


def answer(
    document: Document, results: Mapping[str, Result], switches: Sequence[float] | None = None
) -> list[str]:
    """Two paragraphs on the government's best policy: what it does, and what it saves.

    `switches` holds the main switch on the `deciding_axis`, or nothing, once that is known.
    """
    result = results.get("government")
    if result is None:
        return ["The government’s best policy could not be found for this scenario."]
    nearness = _distance_to_switch(document, result, switches)
    if document.units.real:
        return [_announcement(document, result), f"{_worth(document, result)} {nearness}".strip()]
    return [_policy(document, result), f"{_saving(result)} {nearness}".strip()]


def warnings_first(document: Document, result: Result) -> list[str]:
    """What a reader in real units must be told before the answer itself."""
    if not document.units.real:
        return []
    said, p = [], result.parameters
    if not document["constant_cost"] and result.burden.peak >= _SEVERAL_TIMES * p.i_hc:
        above = document.units.duration_text(result.burden.time_above_capacity)
        lead = "are already overwhelmed" if result.occupancy.b[0] > p.i_hc else "are overwhelmed"
        said.append(
            f"Hospitals {lead}: on this path, patients need up to {load_text(result)} the "
            f"free beds, and capacity is exceeded for {above}."
        )
    if p.vaccine_time is None:
        lasting = f", in an epidemic of {document.units.duration_text(result.summary.duration)}"
        said.append(f"This assumes that no vaccine comes{lasting * _is_long(document, result)}.")
    return said


def _is_long(document: Document, result: Result) -> bool:
    return document.units.days(result.summary.duration) > _LONG_YEARS * DAYS_A_YEAR


def cautions(document: Document, result: Result) -> list[str]:
    """Caveats that the headline leaves out."""
    said, vaccine = [], result.parameters.vaccine_time
    told_first = document.units.real and vaccine is None
    if _is_long(document, result) and not told_first:
        advice = " A vaccine date may change the answer." if vaccine is None else ""
        said.append(f"This epidemic lasts over {_LONG_YEARS} years.{advice}")
    overloaded = result.burden.time_above_capacity and not document["constant_cost"]
    halt = Population(result.parameters).halts_at
    if result.branch == "hold-out" and overloaded and result.t[result.i.argmax()] == halt:
        said.append(
            "Infections peak on the vaccine’s day: the policy eases early, counting on it to end "
            "all transmission at once."
        )
    if document.units.real and not _leaves_it_to_people(result):
        moment = document.units.moment_text
        said += [
            f"From {moment(start)} to {moment(end)} this policy encourages activity, because "
            "people would otherwise cut back by more than it wants."
            for act, start, end in _steering(result)
            if act == _ENCOURAGES
        ][:1]
    if document.units.real and (few := under_one_person(result, document["population"])):
        said += [] if few in result.warnings else [few.message]
    return said


def _leaves_it_to_people(result: Result) -> bool:
    return not _steering(result) or _saved(result) == 0


def _announcement(document: Document, result: Result) -> str:
    """The path's aim, and how far activity falls for it."""
    lowest = result.summary.k_min / result.parameters.kappa_star
    level = document.units.activity_text(result.summary.k_min)
    if _leaves_it_to_people(result):
        if 1 - lowest < RESTRICTED:
            return "Intervening gains next to nothing, and activity stays close to normal."
        return f"Intervening gains next to nothing: people cut activity to {level} by themselves."
    effort = (
        "That takes a total lockdown" if lowest < _LOCKDOWN else f"Activity goes as low as {level}"
    )
    return f"The policy would {aim_text(document, result)}. {effort}."


def _worth(document: Document, result: Result) -> str:
    """What the policy does to deaths, and how its whole cost compares with not intervening."""
    stakes, saved, without = document.stakes, _saved(result), result.no_intervention
    if saved is None or without is None:
        return _saving(result)
    price = stakes.cost_per_death_averted(result, without) or 0
    life = stakes.money_text(stakes.life_value, 3)
    if saved > 0 and price > stakes.life_value and _pays_by_other_harm(stakes, result, without):
        return (
            f"In total it costs {_against_none(saved)}, by avoiding the other harm of full "
            "hospitals. Lives alone would not justify it: a death averted costs "
            f"{stakes.money_text(price)}, and a life is put at {life}."
        )
    told = not (_leaves_it_to_people(result) or result.branch == "suppressed-indefinitely")
    harm = ", plus other harm from overload" if stakes.other_harm > 0 else ""
    whole = f"At {life} a life{harm}, it costs {_against_none(saved)}."
    return f"{_toll(stakes, result, without)} {whole}" if told else whole


def _toll(stakes: Stakes, result: Result, without: Result) -> str:
    """The deaths that a policy averts and their price, or those that it adds and why."""
    if (price := stakes.cost_per_death_averted(result, without)) is not None:
        dear = f"Each death averted costs {stakes.money_text(price)} of output."
        return dear if price > 0 else "It saves both lives and output."
    # The same measure, reversed: the output that is kept for each death added.
    if (kept := stakes.cost_per_death_averted(without, result)) is None:
        return "It hardly changes deaths."
    added = stakes.deaths(result) - stakes.deaths(without)
    said = f"It raises deaths by {stakes.deaths_text(added)} against no intervention"
    p = result.parameters
    if _backfires(result):
        return f"{said}."
    if p.beta_g * kept > stakes.life_value:
        weight = f", which this government counts {rounded(p.beta_g)} times over" * (p.beta_g > 1)
        return f"{said}, to keep {stakes.money_text(kept * added)} of output{weight}."
    if _pays_by_other_harm(stakes, result, without):
        return f"{said}, to avoid the other harm of full hospitals."
    if p.f_g > 1:
        return f"{said}, because this government discounts what comes later."
    if result.summary.government_intervention < 0:
        return f"{said}, because the model counts its incentives as a gain."
    return f"{said}, which this government’s cost of an infection does not count in full."


def _pays_by_other_harm(stakes: Stakes, result: Result, without: Result) -> bool:
    """Whether the saving would be lost if full hospitals did no harm but deaths."""
    spared = without.burden.cases_in_overload - result.burden.cases_in_overload
    saving = stakes.total_cost(without) - stakes.total_cost(result)
    return stakes.other_harm > 0 and stakes.units.people(spared) * stakes.other_harm > saving


def _steering(result: Result) -> list[tuple[str, float, float]]:
    """The policy's main episodes in order: what it does, from when and until when."""
    push = result.eps / (2 * result.parameters.kappa_star)
    sign = np.sign(push) * (np.abs(push) > _NOTICEABLE)
    runs = np.split(np.arange(len(sign)), np.flatnonzero(np.diff(sign)) + 1)
    runs = [run for run in runs if sign[run[0]]]
    efforts = [abs(float(np.trapezoid(push[run], result.t[run]))) for run in runs]
    least = _MINOR * sum(efforts)
    main = [run for run, effort in zip(runs, efforts, strict=True) if effort > least]

    def crossing(inside: int, outside: int) -> float:
        """When the push becomes noticeable, wherever the samples happen to lie."""
        pair = [min(max(outside, 0), len(push) - 1), inside]
        return float(np.interp(_NOTICEABLE, sign[inside] * push[pair], result.t[pair]))

    episodes = []
    for direction, alike in groupby(main, key=lambda run: sign[run[0]]):
        first, last = np.concatenate([*alike])[[0, -1]]
        act = "rewards distancing" if direction < 0 else _ENCOURAGES
        episodes.append((act, crossing(first, first - 1), crossing(last, last + 1)))
    return episodes


def _policy(document: Document, result: Result) -> str:
    units, summary = document.units, result.summary
    lowest = f"activity falls to {units.activity_text(summary.k_min)}"
    if summary.k_min < _LOCKDOWN * result.parameters.kappa_star:
        when = units.moment_text(float(result.t[result.k.argmin()]))
        lowest = f"activity falls to a total lockdown at {when}"
    elif summary.k_min > 0.995 * result.parameters.kappa_star:
        lowest = "activity stays normal"
    steering = _steering(result)
    policy = "The policy found" if _backfires(result) else "The best policy"
    if not steering:
        return f"{policy} hardly intervenes, and {lowest}."
    acts = []
    for act, start, end in steering:
        endless = result.branch == "suppressed-indefinitely" and end == result.t[-1]
        until = "on" if endless else f"to {units.moment_text(end)}"
        acts.append(f"{act} from {units.moment_text(start)} {until}")
    return f"{policy} {', then '.join(acts)}; {lowest}."


def _saved(result: Result) -> float | None:
    """The share of the cost of not intervening that the policy saves; zero if too small to tell."""
    if result.no_intervention is None:
        return None
    cost, without = (each.burden.government_cost for each in (result, result.no_intervention))
    return 0 if without <= 0 or abs(cost - without) <= 5e-4 * without else 1 - cost / without


def _backfires(result: Result) -> bool:
    return (_saved(result) or 0) < 0


def _saving(result: Result) -> str:
    saved = _saved(result)
    if saved is None:
        return "What it saves against no intervention could not be found."
    return f"It costs the government {_against_none(saved)}."


def _against_none(saved: float) -> str:
    side = f"{percent(abs(saved), 2)} {'less' if saved > 0 else 'more'} than"
    return f"{side if saved else 'the same as'} not intervening"


def _distance_to_switch(
    document: Document, result: Result, switches: Sequence[float] | None
) -> str:
    """A sentence on the main switch, or else on the nearest rival."""
    axis = deciding_axis(document)
    if _backfires(result):
        return ""
    if switches:
        return f"Its main switch is at {control_axis(document, axis).named(switches[0])}."
    if document.units.real and any(each.code == "near-tie" for each in result.warnings):
        return ""  # The warning says it.
    if result.alternatives:
        best, rival = (each.burden.government_cost for each in (result, result.alternatives[0]))
        return f"The next best policy is {dearer(rival, best)}."
    if switches == []:
        return f"It has no sudden switch as the {VARIED[axis]} varies."
    return ""
