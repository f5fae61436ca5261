"""A series with a reporting glitch fits as its clean twin does, and a real turn is left alone."""

import json
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from epipolicy_core.files.kinds import Observed
from epipolicy_core.files.observed import ObservedFile
from epipolicy_core.fit import World, back_test, fit
from epipolicy_core.fit.reporting import reports

FILES = Path(__file__).with_name("glitches")
CASES = json.loads((FILES / "expected.json").read_text())
WORLD = World(5e6, infectious_days=5, bed_share=0.01)
DAY = np.arange(63)


def read(name):
    return ObservedFile((FILES / name).read_bytes()).series()


def series(kind, values):
    rows = [(date(2021, 1, 1) + timedelta(int(j)), x) for j, x in enumerate(values) if x == x]
    return Observed("Series", kind, "count", *map(tuple, zip(*rows, strict=True)))


def noisy(level, weekdays=0.0):
    random = np.random.default_rng(0)
    swing = 1 + weekdays * np.sin(2 * np.pi * DAY / 7)
    return random.poisson(level * swing * random.lognormal(0, 0.04, len(DAY))).astype(float)


def assert_twins(glitched, clean):
    found, expected = (fit(each, WORLD, until=clean.dates[-1]) for each in (glitched, clean))
    assert found.state.date == expected.state.date
    assert found.state.growth == pytest.approx(expected.state.growth, abs=0.015)
    assert found.state.i0 == pytest.approx(expected.state.i0, rel=0.25)
    assert {each.kind for each in expected.reports.glitches} <= {"batch"}
    return found


def kinds(found):
    return [each.kind for each in found.reports.glitches]


KEPT = {"definition_step.csv": date(2022, 1, 7), "weekly_batch_backlog.csv": date(2022, 10, 9)}
SOUND = ("twice_weekly", "weekly_then_daily", "census_levels_off", "surge_taken_for_step")


@pytest.mark.parametrize(
    "case", [c for c in CASES if c["clean"] and c["file"] not in KEPT], ids=lambda c: c["file"]
)
def test_a_file_with_a_glitch_fits_as_its_twin(case):
    found = assert_twins(read(case["file"]), read(case["clean"]))
    assert found.state.growth == pytest.approx(case["growth"], abs=0.01)
    assert bool(found.reports.glitches) != case["file"].startswith(SOUND)


@pytest.mark.parametrize("name", KEPT)
def test_a_jump_that_may_last_is_pointed_out_and_kept(name):
    given = read(name)
    found = fit(given, WORLD)
    assert f"jumps on {KEPT[name]}" in found.cautions[0]
    assert found.reports.mended.sum() == pytest.approx(sum(given.values))


def test_a_step_is_rescaled_once_confirmed_but_tested_as_reported():
    given = replace(read("definition_step.csv"), step=KEPT["definition_step.csv"])
    found = assert_twins(given, read("clean/definition_step.csv"))
    assert kinds(found) == ["step"]
    assert fit(given, replace(WORLD, bed_share=0.04)).cautions == ()  # It counts all wards.
    values = dict(zip(given.dates, given.values, strict=True))
    forecasts = back_test(given, WORLD, given.dates[-1], weeks=4)[14]
    assert [each.actual for each in forecasts] == [
        values[given.dates[-1] - timedelta(7 * week)] for week in range(4)
    ]


@pytest.mark.parametrize("factor", [0.7, 1.43])
@pytest.mark.parametrize("ago", [4, 10, 20])
def test_a_step_in_a_census_is_found_and_its_size_measured(factor, ago):
    clean = noisy(200 * np.exp(0.03 * DAY))
    given = series("occupancy", clean * np.where(62 - ago > DAY, 1 / factor, 1))
    ((day, kind),) = fit(given, WORLD).reports.glitches
    assert (day, kind) == (given.dates[62 - ago], "jump")
    assert_twins(replace(given, step=day), series("occupancy", clean))


@pytest.mark.parametrize("patients", [10, 30, 100, 1000, 10_000])
def test_a_clean_census_comes_through_unmended(patients):
    """Patients come and go by chance, while growth turns every few weeks."""
    random = np.random.default_rng(patients)
    for _ in range(20):
        growth = np.convolve(np.repeat(random.uniform(-0.06, 0.06, 5), 25), np.ones(7) / 7, "valid")
        admitted = np.exp(growth.cumsum() - growth.cumsum().mean()) * patients / 10
        census = [round(10 * admitted[0])]
        for mean in admitted:
            census.append(random.binomial(census[-1], 0.9) + random.poisson(mean))
        for today in (60, 90, 120):
            assert not reports(series("occupancy", census[:today]), 1).glitches


@pytest.mark.parametrize("kind", ["occupancy", "daily"])
@pytest.mark.parametrize("share", [0.62, 0.3])
def test_a_partial_last_value_takes_no_good_day_with_it(kind, share):
    slowing = 3400 * np.exp(-0.0016 * np.maximum(DAY - 40, 0) ** 2 + 0.08 * (DAY - 62))
    given = series(kind, (slowing * np.where(DAY == 62, share, 1)).round())
    assert fit(given, WORLD).reports.glitches == ((given.dates[-1], "incomplete"),)


@pytest.mark.parametrize(("rise", "days"), [(0.16, 7), (0.1, 30), (0.25, 5)])
@pytest.mark.parametrize("level_days", [9, 11, 13, 18])
def test_a_census_that_levels_off_is_steady(rise, days, level_days):
    logs = np.cumsum([*[rise] * days, rise / 2, *[0] * level_days])
    values = 2000 * np.exp(logs - logs[-1] + np.random.default_rng(0).normal(0, 0.01, len(logs)))
    found = fit(series("occupancy", values), WORLD)
    assert found.state.growth == pytest.approx(0, abs=0.015)
    assert found.fan[0, 14] < 2000 < found.fan[2, 14]


@pytest.mark.parametrize(("width", "days"), [(1.5, 28), (2, 24), (3, 28), (3, 34), (5, 38)])
def test_a_census_that_bends_to_a_plateau_may_be_steady(width, days):
    noise = np.random.default_rng(0).normal(1, 0.01, days)
    values = 1500 * noise / (1 + np.exp((12 - np.arange(days)) / width))
    state = fit(series("occupancy", values.round() + 1), WORLD).state
    assert state.growth_range[0] < 0 < state.growth_range[1]
    assert abs(state.growth) < 0.05


@pytest.mark.parametrize("last", [0.64, 1.6])
def test_a_last_week_that_is_out_of_line_is_pointed_out(last):
    weekly = np.where(DAY % 7 == 6, noisy(np.where(DAY == 62, last, 1) * 7000), np.nan)
    assert "jumps on 2021-03-04" in fit(series("weekly", weekly), WORLD).cautions[0]


def test_an_older_step_is_pointed_out_but_does_not_doubt_the_trend():
    found = fit(series("occupancy", np.where(DAY < 28, 1000, 2000) + DAY), WORLD)
    assert found.reports.glitches == ((date(2021, 1, 29), "jump"),)
    assert not any("jumps" in text for text in found.cautions)


@pytest.mark.parametrize(
    ("label", "bed_share", "doubted"),
    [
        ("Daily hospital occupancy, Germany", 0.01, True),
        ("hosp_patients", 0.044, False),
        ("hospitalised in intensive care", 0.01, False),
        ("icu_patients", 0.01, False),
    ],
)
def test_all_wards_are_not_taken_for_intensive_care_in_silence(label, bed_share, doubted):
    given = replace(series("occupancy", noisy(500 + DAY)), label=label)
    cautions = fit(given, replace(WORLD, bed_share=bed_share)).cautions
    assert any("all hospital patients" in text for text in cautions) == doubted


@pytest.mark.parametrize("kind", ["daily", "weekly"])
@pytest.mark.parametrize("daily_from", [34, 48, 55])
def test_weekly_reports_that_turn_daily(kind, daily_from):
    clean = noisy(200 * np.exp(0.03 * DAY))
    given = series(kind, unlisted(clean, (daily_from > DAY) & (DAY % 7 != 6)))
    assert_twins(given, series("daily", clean))


def test_weekly_reports_are_read_as_such_before_they_turn_daily():
    found, clean = (
        fit(read(folder + "weekly_then_daily.csv"), WORLD, until=date(2022, 9, 25))
        for folder in ("", "clean/")
    )
    assert found.state.i0 == pytest.approx(clean.state.i0, rel=0.15)


def test_rolling_sums_and_weekly_samples_keep_their_stated_days():
    clean = noisy(200 * np.exp(0.03 * DAY))
    rolling = np.where(DAY < 6, np.nan, np.convolve(clean, np.ones(7))[:63])
    for hole in (0, 8, 12):
        listed = np.where((DAY > 20) & (20 + hole > DAY), np.nan, rolling)
        assert_twins(series("weekly", listed), series("daily", clean))
    assert_twins(series("daily", np.where(DAY % 7 == 6, clean, np.nan)), series("daily", clean))


def unlisted(x, silent):
    """No row for the silent days, and their counts with the next report."""
    return np.where(silent, np.nan, batched(x, silent))


def batched(x, silent):
    """Nothing on the silent days, and their counts with the next report."""
    return np.diff(np.maximum.accumulate(np.where(silent, 0, x.cumsum())), prepend=0)


@pytest.mark.parametrize(
    ("kind", "spoil"),
    [
        ("daily", lambda x: batched(x, DAY % 7 > 4)),
        ("daily", lambda x: unlisted(x, DAY % 7 > 4)),
        ("daily", lambda x: unlisted(x, DAY % 2 == 1)),
        ("daily", lambda x: unlisted(x, ~np.isin(DAY % 7, (1, 3, 6)))),
        ("daily", lambda x: batched(x, (DAY > 30) & (DAY % 7 != 3))),
        ("daily", lambda x: batched(x, DAY % 7 != 6)),
        ("daily", lambda x: np.where(DAY % 9 == 4, np.nan, x)),
        ("daily", lambda x: x * np.where(DAY == 62, 5, 1)),
        ("daily", lambda x: x * np.where(DAY > 60, 4, 1)),
        ("daily", lambda x: x * np.where((DAY > 59) & (DAY < 62), 4, 1)),
        ("daily", lambda x: x * np.append(np.ones(57), [0.95, 0.9, 0.8, 0.6, 0.4, 0.2])),
        ("cumulative", lambda x: x - 0.12 * x[58] * (DAY >= 58)),
        ("cumulative", lambda x: x * np.where(DAY == 60, 10, 1)),
        ("cumulative", lambda x: x * np.where(DAY == 62, 0.1, 1)),
        ("cumulative", lambda x: x * (DAY % 7 != 4) * (DAY % 7 != 5)),
        ("cumulative", lambda x: np.minimum(x, x[58])),
        ("occupancy", lambda x: np.where(DAY > 58, x[58], x)),
        ("occupancy", lambda x: x * np.where(DAY > 60, 0.6, 1)),
        ("occupancy", lambda x: x * np.where((DAY > 54) & (DAY < 60), 0.6, 1)),
    ],
)
def test_other_glitches_of_those_kinds(kind, spoil):
    clean = noisy(200 * np.exp(0.03 * DAY), 0 if kind == "occupancy" else 0.25)
    clean = clean.cumsum() if kind == "cumulative" else clean
    assert_twins(series(kind, spoil(clean)), series(kind, clean))


@pytest.mark.parametrize("growth", [-0.04, 0.03])
def test_a_missed_week_that_is_reported_with_the_next(growth):
    clean = np.full(63, np.nan)
    clean[6::7] = noisy(2000 * np.exp(growth * DAY)).reshape(-1, 7).sum(axis=1)
    late = clean.copy()
    late[55], late[62] = 0, clean[55] + clean[62]
    found = assert_twins(series("weekly", late), series("weekly", clean))
    assert [each.kind for each in found.reports.glitches] == ["batch", "batch"]


def test_every_weekend_is_seen_in_its_monday_while_cases_fall():
    clean = noisy(4000 * np.exp(-0.05 * DAY)) * np.tile([0.9, 1.15, 1.15, 1.1, 1.1, 0.85, 0.75], 9)
    found = assert_twins(series("daily", batched(clean, DAY % 7 > 4)), series("daily", clean))
    assert {each.kind for each in found.reports.glitches[:-2]} == {"batch"}


@pytest.mark.parametrize("kind", ["occupancy", "daily"])
@pytest.mark.parametrize("ago", [2, 4, 7, 12])
def test_a_sharp_real_turn_is_no_glitch(kind, ago):
    turn = 62 - ago
    level = 3000 * np.exp(np.minimum(0.06 * (DAY - turn), -0.04 * (DAY - turn)))
    assert not fit(series(kind, noisy(level)), WORLD).reports.glitches


@pytest.mark.parametrize(
    ("last", "found"),
    [
        ([0.8, 0.35], ["incomplete", "incomplete"]),
        ([0.6, 0.3], []),  # A lockdown.
        ([1, 4], ["jump"]),  # An outbreak, which is kept.
    ],
)
def test_the_last_two_weeks(last, found):
    weeks = np.full(63, np.nan)
    weeks[::7] = 2000 * 1.15 ** np.arange(9) * np.append(np.ones(7), last)
    assert [each.kind for each in fit(series("weekly", weeks), WORLD).reports.glitches] == found


def test_zeros_among_small_counts_are_real():
    counts = noisy(np.full(63, 1.2))
    found = fit(series("deaths", counts), replace(WORLD, fatality=0.01))
    assert (counts == 0).sum() > 5
    assert not found.reports.glitches


def test_glitches_can_be_put_back():
    found = fit(read("reports_paused.csv"), WORLD, mend=False)
    assert not found.reports.glitches
    assert found.state.growth < 0.02


def test_a_step_in_counts_is_named():
    found = fit(series("daily", noisy(np.where(DAY < 50, 1000, 1600))), WORLD)
    assert "jumps on 2021-02-20. If that is a late report, a backlog or a" in found.cautions[0]


@pytest.mark.parametrize("since", [None, date(2022, 11, 12)])
def test_reinfections_are_named_and_fitted(since):
    found = fit(read("reinfections.csv"), WORLD, since=since)
    assert found.state.growth == pytest.approx(0.015, abs=0.005)
    assert 0.3 < found.state.immune0 < 0.8
    assert "reinfections" in found.cautions[0]
