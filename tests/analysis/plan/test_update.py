"""The weekly update: against the adopted plan, from the level in force, and never rewritten."""

import datetime
import json
import math

import numpy as np
import pytest

from components.plan.report import report_card, to_plain
from epipolicy import service
from epipolicy.commands import main
from epipolicy_core.analysis.plan.adoption import current, remaining, standing
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.assumptions import Assumptions, in_force
from epipolicy_core.state import today
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario, with_country, with_disease
from epipolicy_core.state.scenario_files import to_file
from tests.analysis.plan.germany import (
    GERMANY,
    START,
    adopted,
    on,
    rising,
    table,
    typed,
    update,
    uploaded,
)


def test_today_is_set_against_the_adopted_fan_and_not_last_weeks_trend():
    advice = advise(GERMANY, service)
    best, plan = advice.options["best"], advice.adopting("best")
    low, _, median, _, high = (np.interp(21, best.days, row) for row in best.fan)
    verdicts = [
        update(typed(plan, 21, round(n), 0))["verdict"] for n in (0.9 * low, median, 1.1 * high)
    ]
    assert verdicts == ["far better than planned", "about as planned", "far worse than planned"]
    found = update(typed(plan, 21, round(median), 0))
    assert found["expected"]["median"] == pytest.approx(median, abs=1)
    # Each patient stays ten days, and stands for fatality ÷ bed share deaths.
    each_day = GERMANY["fatality"] / GERMANY["bed_share"] / 10
    assert found["deaths_since"] == pytest.approx(
        21 * math.sqrt(2000 * median) * each_day, rel=0.07
    )


def test_the_rule_moves_from_the_level_really_in_force():
    later = typed(adopted(GERMANY), 14, 4000, 0.03)
    assert (in_force(later).level, in_force(later).by_plan, update(later)["level"]) == (5, True, 6)
    ignored = later.edit(measures=[("2020-09-01", 2)])
    assert update(ignored)["level"] == 3
    assert report_card(advise(ignored, service)).title.startswith("Go to level 3 now")
    assert "so the rule moves from level 2" in report_card(advise(ignored, service)).text()
    assert (
        update(typed(adopted(GERMANY), 7, 3000, 0.05).edit(measures=[("2020-09-01", 2)]))["level"]
        == 5
    )
    overtaken = typed(ignored, 21, 4800, 0.02).edit(measures=[("2020-09-01", 2), (on(18), 8)])
    assert standing(overtaken).cut == 0.77


def test_typed_counts_are_kept_and_an_estimate_is_called_one():
    kept = adopted(GERMANY)
    for day, patients in ((7, 3000), (14, 3900)):
        kept = from_link(to_link(typed(kept, day, patients, 0.04)))
    (review,) = update(kept)["reviews"]
    assert review == {
        "date": on(14),
        "patients": 3900,
        "week_before": 3000,
        "was": 5,
        "level": 6,
        "estimated": False,
    }
    assert update(typed(kept, 21, 1000, -0.05))["reviews"] == [review]

    skipped = typed(adopted(GERMANY), 17, 4000, 0.02)
    (guess,) = update(skipped)["reviews"]
    assert (guess["patients"], guess["estimated"]) == (round(4000 * math.exp(-0.06)), True)
    assert "saw an estimated 3,767 patients" in report_card(advise(skipped, service)).text()
    assert update(typed(skipped, 24, 3000, -0.04))["reviews"] == [guess]


def test_an_update_leads_with_the_rule_whatever_was_last_on_show():
    advice = advise(typed(adopted(GERMANY).edit(plan_pick="none"), 7, 3000, 0.05), service)
    assert advice.picked is advice.options["adopted"]


def test_a_date_that_was_mistyped_keeps_no_count():
    corrected = adopted(GERMANY).edit(today_date=on(7)).edit(today_date=on(14))
    assert [row[0] for row in corrected["adopted_counts"]] == [0]


def test_a_review_once_held_outlasts_a_file_that_revises_its_counts():
    first = uploaded(adopted(uploaded(GERMANY, rising(0))), rising(14))
    (review,) = standing(first).reviews
    revised = uploaded(first, {day: n * (0.8 if day > 10 else 1) for day, n in rising(21).items()})
    assert standing(revised).reviews == [review]
    sent, _, unsent = to_link(revised).partition("#")
    assert ("14:4000" in sent, "14:4000" in unsent) == (False, True)
    assert (review.counted.patients, review.counted.estimated, review.called) == (4000, False, 7)


def test_another_place_or_an_older_date_neither_drops_nor_reuses_a_plan_in_silence():
    plan = adopted(GERMANY)
    for other, cause in (
        (with_country(plan, "uk"), "was for COVID-19 in Germany"),
        (with_disease(plan, "flu1918"), "was for COVID-19 in Germany"),
        (plan.edit(population=13e6), "83 million people"),
        (plan.edit(adopted_region="Germany").edit(observed_region="Bavaria"), "“Germany”"),
        (today.on_date(plan, START - datetime.timedelta(7)), "today, 25 Oct 2020, is earlier"),
    ):
        plain = to_plain(advise(other, service))
        assert (plain["update"], other["adopted_aim"]) == (None, 4000)
        assert cause in " ".join(plain["warnings"])
    assert standing(with_country(with_country(plan, "uk"), "germany"))


def test_the_rule_ends_when_vaccination_is_done_wherever_that_moves():
    later = typed(adopted(GERMANY), 28, 3000, 0)
    for date, ends in (("2020-12-27", 278), ("2021-02-07", 320)):
        moved = later.edit(vaccine_date=date)
        assert remaining(Assumptions.of(moved), standing(moved)).ends == ends


def test_the_command_agrees_with_the_page_and_can_save_the_record(tmp_path, capsys):
    plan = adopted(uploaded(GERMANY, rising(0)))
    saved, data, kept = (tmp_path / name for name in ("plan.json", "icu.csv", "next.json"))
    saved.write_text(to_file(plan), "utf-8")
    data.write_text(table(rising(16)), "utf-8")
    measures = ["--measures", f"2020-09-01:2,{on(2)}:4"]
    assert (
        main(["plan", str(saved), "--data", str(data), *measures, "--json", "--save", str(kept)])
        == 0
    )
    plain = json.loads(capsys.readouterr().out)
    on_page = uploaded(plan.edit(measures=measures[1]), rising(16))
    assert plain["update"] == update(on_page)
    assert (plain["update"]["level"], plain["update"]["verdict"]) == (
        6,
        "somewhat worse than planned",
    )
    assert main(["plan", str(kept), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == plain
    assert main(["plan", str(saved), "--save", str(saved)]) == 2


@pytest.mark.parametrize("stated", [True, False])
def test_with_a_variant_that_nobody_declared_the_weekly_updates_tighten_in_time(stated):
    """The world is a separate one: R is 1.45 under level 2, and a strain 60% faster takes over."""
    cuts = [cut for _, cut in GERMANY["levels"]]
    history, g = rising(0), math.log(2) / 10
    b = 2000.0
    w2 = b * (1 + 10 * g)
    w1 = w2 * (1 + 2.75 * g)
    i, odds = w1 * (1 + 2.75 * g), math.log(1e-3)
    document = adopted(uploaded(GERMANY.edit(vaccine_date="2021-06-01"), history))
    rows, levels = [("2020-09-01", 2), (on(0), 5)], [5]
    for day in range(1, 183):
        for _ in range(10):
            old = (1 + 6.5 * g) * ((1 - cuts[levels[-1]]) / 0.77) ** 0.8
            growth, odds = (
                (old * (1 + 0.6 / (1 + math.exp(-odds))) - 1) / 6.5,
                odds + 0.06 * old / 6.5,
            )
            i, w1, w2, b = (
                i * math.exp(growth / 10),
                w1 + (i - w1) / 27.5,
                w2 + (w1 - w2) / 27.5,
                b + (w2 - b) / 100,
            )
        history[day] = b
        if day % 7 == 0:
            document = uploaded(document.edit(measures=rows * stated), history)
            levels.append(cuts.index(standing(document).cut))
            rows.append((on(day), levels[-1]))
    weekly, moves = np.array([history[day] for day in range(0, 183, 7)]), np.diff(levels)
    rises = np.diff(weekly) > 0
    turned = 5 + rises[5:].argmax()  # The week in which the variant first shows in the beds.
    assert odds > 4
    assert moves[turned : turned + 4].max() > 0
    assert not (moves < 0)[rises].any()
    # Only level 8 can hold this strain. It is reached, and the patients halve from their peak.
    assert levels[-1] == 8
    assert weekly[-1] < weekly.max() / 2 < 2 * 4000


def test_a_review_says_when_no_level_is_stricter_and_when_the_rule_has_ended():
    top = typed(adopted(GERMANY), 14, 6000, 0.08).edit(measures=[(on(-60), 2), (on(1), 8)])
    said = report_card(advise(top, service)).text()
    assert "staying at level 8, since there is none stricter" in said
    over = typed(adopted(GERMANY), 400, 50, -0.02).edit(vaccinated=0.9)
    said = report_card(advise(over, service)).text()
    assert "the rule has ended" in said
    assert "The review of" not in said


def test_a_plan_that_asked_for_no_change_is_not_asked_for_one():
    steady = typed(adopted(GERMANY), 7, 2100, 0).edit(measures=[("2020-09-01", 5)])
    assert "No change of level" not in " ".join(to_plain(advise(steady, service))["warnings"])


def moves(document):
    names = [name for name, _ in document["levels"]]
    return [(names[each.was], names[each.called]) for each in standing(current(document)).reviews]


@pytest.mark.parametrize("by_file", [False, True])
def test_a_past_review_outlasts_new_levels_and_corrected_measures(by_file):
    def at(document, day):
        count = round(rising(day)[day])
        return uploaded(document, rising(day)) if by_file else typed(document, day, count, 0.05)

    held = at(at(adopted(uploaded(GERMANY, rising(0)) if by_file else GERMANY), 7), 14)
    later, corrected = from_link(to_link(at(held, 21))), [("2020-09-01", 2)]
    finer = [*GERMANY["levels"][:6], ("Gyms shut", 0.52), *GERMANY["levels"][6:]]
    rerated = [(name, 0.9 * cut) for name, cut in GERMANY["levels"]]
    for edit in ({"levels": finer}, {"levels": rerated}, {"measures": corrected}):
        assert moves(later.edit(**edit)) == moves(held)
    # Until the next update, the level in force can still be corrected.
    assert moves(held.edit(measures=corrected))[0][0] == "Night clubs shut"
    assert moves(at(later.edit(measures=corrected), 28))[1][0] == "Night clubs shut"


def test_a_plan_that_is_still_the_best_is_one_row():
    france = preset_scenario("covid19-france").edit(today_date="2020-10-15")
    plan = advise(france.edit(patients=1750, today_growth=math.log(2) / 14), service).adopting(
        "best"
    )
    advice = advise(plan.edit(today_date="2020-10-22", patients=2300), service)
    assert advice.options["best"] is advice.options["adopted"]
    assert advice.replacement is None
