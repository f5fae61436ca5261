"""Real diseases along an axis: every branch is found, whatever was solved before."""

import numpy as np
import pytest

from benchmarks.sampling import DISEASES, core_scenario, real_scenario, vaccine_scenario
from epipolicy_core.state.presets import preset_scenario
from solver import Parameters, solve
from solver.hospital import Hospital
from solver.notices import own_cost
from solver.reuse import with_hospital

# COVID-19 in Japan, with the UK's fatality. A life of ¥176 million makes an infection cost 253.3.
JAPAN = Parameters(
    kappa_star=2.4,
    i0=1e-6,
    i_hc=0.000492424242424,
    sigma=None,
    gamma_g=0.25,
    government_model="quadratic",
    vaccine_time=365 / 6.5,
    rollout_time=250 / 6.5,
    vaccine_share=0.72,
)
HOSPITAL = Hospital(wait=5.5 / 6.5, stay=10 / 6.5, priority_share=0.27, priority_risk=18)


def japan(millions):
    alpha = 253.305150502 * millions / 176
    return JAPAN.replace(alpha0=alpha, alpha1=1.6 * alpha)


def cases(result):
    return sorted(each.summary.total_cases for each in (result, *result.alternatives))


def test_three_ways_of_holding_out_are_all_found():
    assert cases(solve(japan(159), "government")) == pytest.approx([0.0165, 0.0255, 0.0654], 0.01)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_dearer_life_never_costs_more_deaths(direction):
    near, deaths = None, []
    for millions in (140, 150, 155, 157, 159, 161, 163, 165, 168, 176)[::direction]:
        near = solve(japan(millions), "government", near=near)
        cold = solve(japan(millions), "government")
        burden, from_cold = (with_hospital(each, HOSPITAL).burden for each in (near, cold))
        assert burden.total_cases == pytest.approx(from_cold.total_cases, rel=0.01)
        deaths.append(burden.total_cases + 0.6 * burden.cases_in_overload)
    assert (np.diff(deaths[::direction]) < 0).all()


@pytest.mark.parametrize("millions", [2.3, 2.44, 2.48])
def test_a_guess_that_nearly_ties_is_followed_to_its_cheaper_policy(millions):
    australia = preset_scenario("flu1918-australia").edit(vaccine_days=730, gamma_g=0.1)
    best = solve(australia.edit(life_value=millions * 1e6).parameters, "government")
    (stricter,) = best.alternatives
    assert own_cost(best) < 0.995 * own_cost(stricter)
    assert best.summary.total_cases > 5 * stricter.summary.total_cases


@pytest.mark.parametrize("seed", range(24))
def test_real_diseases_solve_alike_warm_and_cold(seed):
    p = real_scenario(seed)
    near = solve(p.derive(i_hc=1.3 * p.i_hc), "government")
    warm, cold = solve(p, "government", near=near), solve(p, "government")
    assert own_cost(warm) == pytest.approx(own_cost(cold), rel=1e-4)
    assert "incomplete-search" not in [note.code for note in cold.warnings]


def covid(alpha, **changes):
    return JAPAN.replace(alpha0=alpha, alpha1=1.6 * alpha, **changes)


PAPERS_VACCINE = {"vaccine_time": 70.1923, "rollout_time": 0, "vaccine_share": 1}


@pytest.mark.parametrize(
    ("p", "least"),
    [
        pytest.param(
            covid(132.985, i_hc=0.000551515, gamma_g=0.1, **PAPERS_VACCINE),
            141.19,
            id="holding out above capacity",
        ),
        pytest.param(real_scenario(1169), 89.467, id="an early rise before a slow roll-out"),
        pytest.param(real_scenario(2267), 201.435, id="a small wave from mid-epidemic"),
        pytest.param(vaccine_scenario(2179), 233.595, id="a short wait"),
        pytest.param(core_scenario(1467), 66.246, id="a wave hurried against fear"),
        pytest.param(core_scenario(1063), 183.34, id="a line far from its guess"),
    ],
)
def test_a_dearer_guess_can_lead_to_the_best_policy(p, least):
    assert own_cost(solve(p, "government")) == pytest.approx(least, rel=1e-4)


def test_a_policy_whose_incentive_jumps_is_not_lost():
    result = solve(real_scenario(1069), "government")
    assert result.summary.k_min == 0
    assert result.summary.eps_max == pytest.approx(result.eps.max(), rel=0.01)
    assert own_cost(result) < result.no_intervention.summary.government_cost


@pytest.mark.parametrize("vaccine", [True, False])
@pytest.mark.parametrize("disease", DISEASES.values(), ids=DISEASES)
def test_a_handful_of_beds_is_much_like_none(disease, vaccine):
    kappa, alpha, _, date, length, share = disease
    p = covid(alpha, kappa_star=kappa, i_hc=1e-6, rollout_time=length, vaccine_share=share)
    p = p.replace(vaccine_time=date if vaccine else None)
    few, none = (solve(each, "government") for each in (p, p.replace(alpha0=p.alpha1)))
    assert own_cost(few) == pytest.approx(own_cost(none), rel=0.005)
    assert "incomplete-search" not in [note.code for note in few.warnings]
