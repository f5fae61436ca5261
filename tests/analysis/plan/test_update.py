"""The weekly update: against the adopted plan, from the level in force, and never rewritten."""

import datetime
import functools
import itertools
import json
import math

import numpy as np
import pytest

import epipolicy
from components.plan.report import report_card, to_plain
from components.today.words import situation
from epipolicy import service
from epipolicy.commands import main
from epipolicy.page.features import Scene
from epipolicy.page.views.plan.briefing import written
from epipolicy_core.analysis.plan.adoption import current, remaining, standing
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.assumptions import Assumptions, in_force, variant_today
from epipolicy_core.files.observed import ObservedFile
from epipolicy_core.state import today
from epipolicy_core.state.fitted import keeping_deaths, with_deaths
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario, with_country, with_disease
from epipolicy_core.state.reviews import NOT_ADOPTED
from epipolicy_core.state.scenario_files import to_file
from epipolicy_core.state.units import percent
from epipolicy_core.state.uploads import series_edit

START = datetime.date(2020, 11, 1)
GERMANY = preset_scenario("covid19-germany").edit(today_date="2020-11-01", immune0=0.026)
GERMANY = GERMANY.edit(patients=2000, today_growth=math.log(2) / 10, vaccine_date="2020-12-27")


def on(day):
    return (START + datetime.timedelta(day)).isoformat()


def table(counts):
    return "date,icu_patients\n" + "".join(f"{on(day)},{n:.0f}\n" for day, n in counts.items())


def rising(last):
    return {day: 2000 * 2 ** (day / (10 if day < 0 else 14)) for day in range(-45, last + 1)}


def uploaded(document, counts):
    series = ObservedFile(table(counts).encode()).series("icu_patients", None, "occupancy")
    return current(document.edit(**series_edit(series)))


def adopted(document, key="5:4000"):
    """With level 5 and an aim of 4,000, whatever the search would choose."""
    best = advise(document, service).adopting("best")
    return best.edit(adopted_steps=[(0, 0.49)], adopted_aim=4000, adopted_as=key)


def typed(document, day, patients, growth):
    return document.edit(today_date=on(day)).edit(patients=patients, today_growth=growth)


def update(document):
    return to_plain(advise(document, service))["update"]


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


def test_a_new_count_brings_its_own_trend_unless_one_is_typed():
    week = adopted(GERMANY).edit(today_date=on(7))
    counted = week.edit(patients=1800)
    assert counted["today_growth"] == pytest.approx(math.log(0.9) / 7, rel=1e-3)
    assert counted.edit(patients=2000)["today_growth"] == 0
    assert week.edit(today_growth=0.01).edit(patients=1800)["today_growth"] == 0.01


def test_no_review_is_held_on_figures_that_only_the_date_has_left_behind():
    plain = to_plain(advise(adopted(GERMANY).edit(today_date=on(14)), service))
    assert (plain["update"]["reviews"], plain["update"]["estimated"]) == ([], True)
    assert plain["update"]["verdict"] is None
    emptied = adopted(GERMANY).edit(today_date=on(14))
    assert situation(emptied) == "The patients on 15 Nov 2020 have yet to be typed."
    assert "Today’s patients are missing" in " ".join(plain["warnings"])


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


@pytest.mark.parametrize("own_trend", [{}, {"today_growth": 0.01}])
def test_a_count_typed_before_its_date_gives_the_same_update(own_trend):
    week = current(adopted(GERMANY).edit(today_date=on(7)).edit(patients=3000))
    edits = [{"today_date": on(14)}, {"patients": 3900}, own_trend]
    for order in itertools.permutations(edits):
        later = functools.reduce(lambda each, edit: each.edit(**edit), order, week)
        growth = own_trend.get("today_growth", math.log(3900 / 3000) / 7)
        assert later["today_growth"] == pytest.approx(growth, rel=1e-3)
        assert [count[:2] for count in standing(current(later)).counts] == [
            (0, 2000),
            (7, 3000),
            (14, 3900),
        ]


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


def each_week(document, *counts):
    """Type each date and then its patients, and look at the options, as the page has it."""
    for day, patients in counts:
        document = keeping_deaths(document.edit(today_date=on(day)))
        document = current(keeping_deaths(document.edit(patients=patients)))
    return document


def warned(document):
    return " ".join(to_plain(advise(document, service))["warnings"])


def test_typed_deaths_belong_to_their_week():
    matched = with_deaths(GERMANY, 1500)
    later = each_week(adopted(matched), (7, 1500), (14, 1000), (21, 600))
    assert (later["deaths_typed"], later["bed_share"]) == (None, matched["bed_share"])
    assert matched.edit(today_date=on(1))["deaths_typed"] == 1500  # A date that is corrected.
    assert matched.edit(today_date=on(7))["deaths_typed"] is None


def test_a_surge_among_few_patients_is_not_reviewed_on_an_old_fall():
    few = adopted(GERMANY.edit(patients=12, today_growth=-0.03)).edit(adopted_aim=100)
    surge = each_week(few, (7, 22), (14, 45))
    assert (update(surge)["reviews"][0]["was"], update(surge)["level"]) == (5, 7)
    assert "Type that of reported cases" in warned(surge)
    assert "doubling time" not in warned(surge.edit(today_growth=0.1))


def test_reviews_that_were_missed_lie_between_the_counts_around_them():
    later = each_week(adopted(GERMANY), (7, 1400), (14, 700), (56, 900))
    assert later["today_growth"] == pytest.approx(math.log(9 / 7) / 42, rel=1e-3)
    assert "the mean since 15 Nov 2020" in warned(later)
    for document in (later, later.edit(today_growth=0.01)):
        missed = update(document)["reviews"][1:]
        assert len(missed) == 3
        assert all(700 < each["week_before"] < each["patients"] <= 900 for each in missed)


def test_typing_after_a_file_takes_the_trend_from_the_counts_and_not_the_fit():
    by_file = uploaded(adopted(uploaded(GERMANY, rising(0))), rising(7))
    by_file = by_file.edit(measures=[("2020-09-01", 2), (on(0), 8)])
    assert current(by_file)["today_growth"] < 0  # Of infections, under the lockdown.
    later = each_week(current(by_file).edit(today_typed=True), (14, 4000))
    assert later["today_growth"] == pytest.approx(math.log(4000 / 2828) / 7, rel=1e-3)
    assert later["immune0"] > current(by_file)["immune0"]
    assert update(later)["reviews"][0]["week_before"] == round(rising(7)[7])


def test_the_same_count_twice_is_a_plateau_and_a_mistyped_date_is_taken_back():
    week = each_week(adopted(GERMANY), (7, 2500))
    flat = each_week(week, (14, 2500))
    assert (flat["today_growth"], update(flat)["reviews"][0]["estimated"]) == (0, False)
    back = week.edit(today_date=on(44)).edit(today_date=on(7))
    assert (back["patients"], back["today_growth"]) == (2500, week["today_growth"])
    assert back["immune0"] == pytest.approx(week["immune0"], rel=1e-5)
    corrected = week.edit(today_date=on(44)).edit(patients=3000).edit(today_date=on(14))
    assert corrected["today_growth"] == pytest.approx(math.log(1.2) / 7, rel=1e-3)


def test_typed_updates_carry_on_immunity_and_vaccination():
    start = adopted(GERMANY.edit(vaccinated=0.03, vaccine_pace=0.01))
    later = each_week(start, *((day, 2000) for day in range(7, 71, 7)))
    # 2,000 beds for 70 days, at ten days each, are 14,000 patients.
    infected = 14_000 / GERMANY["bed_share"] / GERMANY["population"]
    assert later["immune0"] == pytest.approx(0.026 + infected, rel=1e-3)
    assert later["vaccinated"] == pytest.approx(0.13)
    assert later.edit(today_date=on(77), immune0=0.2, vaccinated=0.1)["immune0"] == 0.2


def test_a_plan_that_is_still_the_best_is_one_row():
    france = preset_scenario("covid19-france").edit(today_date="2020-10-15")
    plan = advise(france.edit(patients=1750, today_growth=math.log(2) / 14), service).adopting(
        "best"
    )
    advice = advise(plan.edit(today_date="2020-10-22", patients=2300), service)
    assert advice.options["best"] is advice.options["adopted"]
    assert advice.replacement is None


def record(document):
    """All that an update rests on, however it was reached."""
    document = current(document)
    figures = [f"{document[name]:.4g}" for name in ("today_growth", "i0", "immune0", "vaccinated")]
    return update(document)["reviews"], document["adopted_counts"], figures


def dated(document, *days):
    return functools.reduce(lambda each, day: each.edit(today_date=on(day)), days, document)


DETOURS = {
    "a late date, seen in Options": lambda d: dated(current(dated(d, 44).edit(patients=3400)), 14),
    "a date before the plan": lambda d: dated(d, -17, 14).edit(patients=3400),
    "the wrong year": lambda d: dated(d, 379, 14).edit(patients=3400),
    "on and back": lambda d: dated(dated(d, 14).edit(patients=2500), 21, 14).edit(patients=3400),
    "another country": lambda d: with_country(with_country(dated(d, 14), "france"), "germany").edit(
        patients=3400
    ),
    "another disease": lambda d: with_disease(
        with_disease(dated(d, 14), "flu1918"), "covid19"
    ).edit(patients=3400),
}


@pytest.mark.parametrize("detour", DETOURS)
def test_a_detour_leaves_the_update_as_it_would_have_been(detour):
    start = adopted(GERMANY.edit(vaccinated=0.1, vaccine_pace=0.02, measures=[(on(-60), 2)]))
    week = dated(start, 7).edit(patients=2900)
    assert record(DETOURS[detour](week)) == record(dated(week, 14).edit(patients=3400))


def test_a_saved_file_keeps_its_count_from_the_next_weeks(tmp_path):
    week = dated(adopted(GERMANY), 7).edit(patients=2900)
    epipolicy.load(to_link(week)).save(tmp_path / "plan.json")
    later = epipolicy.load(tmp_path / "plan.json").replace(patients=3400).replace(today_date=on(14))
    (review,) = later.plan().to_dict()["update"]["reviews"]
    assert (review["week_before"], review["patients"]) == (2900, 3400)


def test_people_infected_give_the_same_in_one_edit_as_in_two():
    week = each_week(adopted(GERMANY), (7, 2900))
    together = week.edit(today_date=on(14), first_infected=250_000)
    assert record(together) == record(dated(week, 14).edit(first_infected=250_000))


def test_typing_in_place_of_a_fit_starts_from_the_counts_and_their_trend():
    locked = uploaded(GERMANY.edit(measures=[(on(-60), 2), (on(1), 7)]), rising(7))
    instead = locked.edit(today_typed=True)
    assert locked["today_growth"] < 0
    assert instead["patients"] == round(rising(7)[7])
    assert instead["today_growth"] == pytest.approx(math.log(2) / 14, rel=1e-2)
    assert today.growth(instead) < 0
    assert locked.edit(patients=2900)["today_growth"] == instead["today_growth"]


def test_missing_patients_are_still_asked_for_once_the_plan_is_dropped():
    assert "Today’s patients are missing" in warned(dated(adopted(GERMANY), 14).edit(**NOT_ADOPTED))


def test_the_briefing_gives_a_variants_share_as_it_is_today():
    later = each_week(adopted(GERMANY.edit(variant_share=0.1)), (7, 2900), (14, 3400))
    share = percent(variant_today(later).share, 2)
    page = written(Scene(later), START)
    assert share != "10%"
    assert f"has {share} of new cases" in page
    assert f"{share} of cases today" in page
