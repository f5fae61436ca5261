"""Real diseases along an axis: every branch is found, whatever was solved before."""

import numpy as np
import pytest

from benchmarks.sampling import real_scenario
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


@pytest.mark.parametrize("seed", range(24))
def test_real_diseases_solve_alike_warm_and_cold(seed):
    p = real_scenario(seed)
    near = solve(p.derive(i_hc=1.3 * p.i_hc), "government")
    warm, cold = solve(p, "government", near=near), solve(p, "government")
    assert own_cost(warm) == pytest.approx(own_cost(cold), rel=1e-4)
    assert "incomplete-search" not in [note.code for note in cold.warnings]
