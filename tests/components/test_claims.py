"""Each claim in the answer is read back and checked on its path, over realistic scenarios."""

import calendar
import datetime
import math
import random
import re

import numpy as np
import pytest

from components.prose import answer as words
from epipolicy_core.analysis.branch_names import policy_name
from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.state.links import from_link
from epipolicy_core.state.presets import preset_scenario
from solver import ParameterError
from tests.presets import PRESETS

REAL = [name for name, preset in PRESETS.items() if preset.country != "example"]
MONTHS = list(calendar.month_name)


def drawn(seed):
    draw = random.Random(seed)
    while True:
        document = preset_scenario(draw.choice(REAL))
        edit = {
            "life_years": draw.choice([5, 15, 40, 60]),
            "gamma_g": draw.choice([0.1, 0.25, 0.5]),
            "beta_g": 3.5 if seed % 7 == 0 else 1,
        }
        edit["vaccine_days"] = draw.choice([None, 0, 60, 180, 365, 540])
        if seed % 2:
            edit |= {"today_date": "2027-01-04", "today_growth": draw.uniform(-0.04, 0.08)}
            edit |= {"patients": document["free_beds"] * draw.choice([0.05, 0.3, 1, 3])}
            edit["immune0"] = draw.uniform(0, 0.4)
        elif seed % 10 == 0:
            edit |= {"rollout_days": 0, "vaccine_share": 1}
        try:
            return document.edit(**edit)
        except ParameterError:
            continue


def days_meant(document, text):
    """The first and the last day that "mid-May 2027" or "about day 430" can mean."""
    if text.startswith("about day"):
        day = float(text.split()[-1].replace(",", ""))
        return 0.94 * day - 1, 1.06 * day + 1
    part, month, year = re.fullmatch(r"(early|mid|late)[ -](\w+) (\d+)", text).groups()
    first = datetime.date(int(year), MONTHS.index(month), {"early": 1, "mid": 11, "late": 21}[part])
    start = (first - document.units.date(0)).days
    return start - 0.5, start + 10.5


def check_aim(document, best, aim):
    path = best.with_aftermath()
    days, x, since = document.units.days(path["t"]), np.log(path["i"]), (0, 0)
    for clause in re.split(r", (?!and )(?:then )?", aim):
        told = re.search(r"until (.*)", clause)
        until = days_meant(document, told[1]) if told else (days[-1], days[-1])
        ends = [np.interp(np.linspace(*span, 30), days, x) for span in (since, until)]
        # Whichever day a vague date means, these days are inside the stage.
        inside = np.interp(np.linspace(since[1], max(until[0], since[1]), 200), days, x)
        if "level" in clause:
            assert np.ptp(inside) < math.log(2), clause
        elif "rise" in clause:
            assert ends[1].max() > ends[0].min() + math.log(1.5), clause
            assert (np.maximum.accumulate(inside) - inside).max() < math.log(3), clause
        else:
            assert re.search("down|fade|end the epidemic", clause), clause
            assert ends[1].min() < ends[0].max(), clause
            assert (inside - np.minimum.accumulate(inside)).max() < math.log(3), clause
        if "vaccin" in clause:
            assert since[1] >= 0.9 * document["vaccine_days"], clause
            assert ("end the epidemic" in clause) == (document["rollout_days"] == 0), clause
        since = until


def check_capacity(document, best, headline):
    t, _, b, _ = best.occupancy
    load = b / best.parameters.i_hc
    if headline.startswith("Get back"):
        assert load.max() > 1 > load[document.units.days(t) > 100].max(initial=0)
    elif re.search("(over|exceed|near) capacity|[Hh]igh peak", headline):
        assert load.max() > 1
    elif re.search("capacity|Hold", headline):
        assert load.max() <= 1


def check_deaths(document, best, worth):
    stakes, without = document.stakes, best.no_intervention
    added = stakes.deaths(best) - stakes.deaths(without)
    if added > max(1, 0.01 * stakes.deaths(without)):
        assert f"It raises deaths by {stakes.deaths_text(added)} " in worth
    elif "It raises" in worth:
        assert added > 0
    if price := re.search(r"death averted costs (.+?)( of output|, and)", worth):
        spent = stakes.output_lost(best) - stakes.output_lost(without)
        assert price[1] == stakes.money_text(spent / -added)


def check(document):
    best = through_hospital(document).solved(document.parameters, "government")
    said, worth = words.answer(document, {"government": best})
    stakes, lowest = document.stakes, 100 * best.k.min() / document["kappa_star"]
    if aim := re.match(r"The policy would (.*?)\. ", said):
        check_aim(document, best, aim[1])
    if level := re.search(r"(\d+)% of normal", said):
        assert float(level[1]) == pytest.approx(lowest, abs=1)
    else:
        assert lowest < 1.5 if "total lockdown" in said else lowest > 94.5
    for name in (words.headline(document, best), policy_name(document, best)):
        check_capacity(document, best, name)
    if saved := re.search(r"([\d.]+)% less than not intervening", worth):
        share = 1 - stakes.total_cost(best) / stakes.total_cost(best.no_intervention)
        assert float(saved[1]) == pytest.approx(100 * share, rel=0.05)
    check_deaths(document, best, worth)
    first = " ".join(words.warnings_first(document, best))
    assert ("overwhelmed" in first) == (stakes.peak_beds(best) >= 2 * document["free_beds"])
    assert ("no vaccine" in first) == (document["vaccine_days"] is None)
    if "already overwhelmed" in first:
        assert document["patients"] > document["free_beds"]
    if "at once" in " ".join(words.cautions(document, best)):
        assert document["rollout_days"] == 0
    return said


@pytest.mark.parametrize("seed", range(240))
def test_the_answer_is_true_of_its_path(seed):
    check(drawn(seed))


def test_a_path_that_begins_with_a_cut_is_not_told_as_a_rise():
    link = "?preset=covid19-uk&today_date=2021-02-15&patients=2900&today_growth=-0.0347"
    assert check(from_link(f"{link}&immune0=0.35")).startswith(
        "The policy would bring infections down"
    )


def test_a_roll_out_is_not_counted_on_to_end_transmission_at_once():
    check(from_link("?preset=covid19-uk&first_infected=136000&vaccine_days=0"))
