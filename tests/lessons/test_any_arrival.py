"""Every lesson is true whatever the student arrives with, and in whichever units they read it."""

import pytest

from epipolicy import service
from epipolicy.page.features import Scene
from epipolicy_core.lessons.library import library
from epipolicy_core.lessons.links import from_any_link
from epipolicy_core.lessons.progress import progress
from epipolicy_core.state.presets import preset_scenario

LESSONS = library().lessons
STEPS = [step for lesson in LESSONS.values() for step in lesson.steps]
ARRIVALS = [
    "?kappa_star=3&units=paper",
    "?preset=flu1918-japan&calendar=true&span=early&show_government=false&runner_up=true",
    "?preset=covid19-us&patients=900&today_growth=0.05&life_value=9e6&view=plan&phases=1:5:-2",
    "?linked=false&alpha_g1=900&own_distancing=3&best_plan=true&prediction=2&embed=true",
]
every_step = pytest.mark.parametrize("step", STEPS, ids=lambda step: step.place)


@every_step
def test_a_step_opens_the_same_from_anywhere(step):
    other = next(each for each in STEPS if each.start["lesson"] != step.start["lesson"])
    for arrival in [*map(from_any_link, ARRIVALS), other.start.edit(units="paper", calendar=True)]:
        assert step.begun(arrival) == step.start


@every_step
def test_a_steps_claims_and_figures_are_the_same_in_any_units(step):
    done = step.finished(step.start)
    usual = step.moments(done, service)
    for view in [{}, {"units": "paper"}, {"calendar": True, "log_i": True, "span": "early"}]:
        document = done.edit(**view)
        now, moments = progress(step, document, service), step.moments(document, service)
        assert (now.done, now.strayed, now.false_claims) == (True, False, [])
        for name in (*step.watch, *step.explanation.names):
            assert moments["after"].value(name) == usual["after"].value(name)


@pytest.mark.parametrize("preset", ["covid19-germany", "flu1918-uk", "example"])
def test_units_change_no_result_on_the_page(preset):
    real = preset_scenario(preset).edit(patients=2000, today_growth=0.0693, vaccine_days=60)
    in_real, in_papers = (Scene(each).results for each in (real, real.edit(units="paper")))
    for behaviour, result in in_real.items():
        other = in_papers[behaviour]
        assert (other.branch, other.burden) == (result.branch, result.burden)


def test_units_chosen_inside_a_lesson_last_through_it():
    first, second, *_ = LESSONS["2-nash"].steps
    own = first.start.pinned("Mine").edit(units="paper", kappa_star=6)
    assert second.begun(own) == second.start.edit(units="paper").with_pins(own.pins)


@pytest.mark.parametrize("edit", [{"population": 5e6}, {"currency": "$"}, {"stay_days": 20}])
def test_a_change_to_anything_that_the_words_rest_on_is_pointed_out(edit):
    step = LESSONS["8-lives"].steps[1]
    assert progress(step, step.finished(step.start).edit(**edit), service).strayed
