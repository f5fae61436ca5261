"""Compare's words, table, chart and exports give the same figures, whatever is pinned."""

import csv
import io
import random
import re

import numpy as np
import pytest

from components.compare.chart import comparison_figure
from components.compare.comparison import exact_rows, figure_lines
from components.shared.charts import on_date_axis, unpacked
from epipolicy.page.features import Scene
from epipolicy.page.views import compare, files
from epipolicy_core.analysis.comparison import base_of, columns_of, in_words
from epipolicy_core.state.presets import preset_scenario

UK = preset_scenario("covid19-uk")
AUTUMN = [
    UK.edit(today_date=date, patients=patients, today_growth=growth, immune0=immune)
    for date, patients, growth, immune in (
        ("2020-10-01", 330, 0.06, 0.06),
        ("2020-11-01", 1000, 0.03, 0.08),
        ("2020-12-15", 1330, 0.01, 0.11),
    )
]
# Few solves serve many scenarios, since a country's size and money change no parameter.
SOLVED = [
    *AUTUMN,
    AUTUMN[1].edit(free_beds=3000),
    AUTUMN[2].edit(life_years=10),
    UK,
    preset_scenario("example"),
    preset_scenario("flu1918-japan"),
]


def seeded(seed):
    """Two to four pins and a scenario on screen, with any of them as the base."""
    choose = random.Random(seed)
    *pins, shown = (
        each.restated(output_per_head=each["output_per_head"] * choose.uniform(0.5, 2))
        if choose.random() < 0.2
        else each.restated(currency=choose.choice([each["currency"]] * 5 + ["kr"]))
        for each in choose.sample(SOLVED, choose.randint(3, 5))
    )
    document = shown.with_pins(each.edit(name=f"Pin {n}") for n, each in enumerate(pins))
    return document.edit(
        view="compare",
        name="On screen",
        base=choose.choice(["", "Pin 1", "On screen"]),
        compared=choose.choice(["government", "government", "nash"]),
        calendar=choose.random() < 0.5,
    )


def compared(document):
    scenarios = compare.compared_scenarios(document)
    base = base_of(document, scenarios)
    return scenarios, base, columns_of(scenarios, base)


def number(text):
    """A figure as the page writes it: "8,800", "£1.3 billion" or "under 1"."""
    digits, size = re.search(r"([\d,.]+)(?: (m|b|tr)illion)?", text).groups()
    return float(digits.replace(",", "")) * {None: 1, "m": 1e6, "b": 1e9, "tr": 1e12}[size]


def summary(document):
    content = files.export(Scene(document), {"table": "summary"}).download.content
    rows = csv.DictReader(io.StringIO(content[1:]))
    return {(row["name"], row["scenario"], row["Counted from"]): row for row in rows}


@pytest.mark.parametrize("seed", range(60))
def test_words_table_chart_and_exports_agree(seed):
    document = seeded(seed)
    scenarios, base, columns = compared(document)
    shown = {line.label: line for line in figure_lines(columns)}
    exact = {row[0].partition(" (")[0]: row[1:] for row in exact_rows(columns)}
    rows, figure = summary(document), comparison_figure(scenarios, base, ["i"])[0]
    for place, column in enumerate(columns):
        name, own, *_ = column.scenario
        row = rows[name, document["compared"], exact["Counted from"][place]]
        money = own["currency"]
        units = {"Deaths": "people", "Output lost": money, "Peak beds": "beds", "Total cost": money}
        for label, unit in units.items():
            assert float(row[f"{label} ({unit})"]) == exact[label][place]
            written = number(shown[label].texts[place])
            assert written == pytest.approx(exact[label][place], rel=0.05, abs=1)

        (trace,) = (each for each in figure["data"] if each["name"] == name)
        x, beds = unpacked(trace["x"]), unpacked(trace["y"])
        day_zero, later = x[np.isfinite(beds)][0], (column.day - own.units.date(0)).days
        if figure["layout"]["xaxis"]["type"] == "date":
            assert day_zero == pytest.approx(on_date_axis(own.units.date(0), 0), abs=4e7)
            later *= 86_400_000
        start = day_zero + later
        peak = max(np.nanmax(beds[x >= start]), np.interp(start, x, beds))
        assert peak == pytest.approx(exact["Peak beds"][place], rel=0.01)

        if column.base:
            at = columns.index(column.base)
            before, after = (shown["Deaths"].texts[each] for each in (at, place))
            rise = exact["Deaths"][place] > exact["Deaths"][at]
            change = shown["Deaths"].changes[place]
            assert change == "same" or change.startswith("−") != rise
            words = in_words(column)
            if "deaths are" in words or "same epidemic" in words:
                assert number(before) == pytest.approx(number(after), rel=0.1)
            else:
                assert f"deaths {'rise' if rise else 'fall'} from {before} to {after}" in words


@pytest.mark.parametrize("seed", range(60, 80))
def test_a_difference_depends_on_those_two_alone(seed):
    _, base, columns = compared(seeded(seed))
    others = [column for column in columns if column.base]
    together = {row[0].partition(" (")[0]: row[-len(others) :] for row in exact_rows(columns)}
    for place, column in enumerate(others):
        pair = columns_of([base, column.scenario], base)
        assert in_words(pair[1]) == in_words(column)
        alone = {row[0].partition(" (")[0]: row[-1] for row in exact_rows(pair)}
        for label in ("Deaths", "Output lost", "Peak beds", "Days restricted", "Total cost"):
            assert alone[label] == together[label][place]


@pytest.mark.parametrize("units", ["real", "paper"])
def test_an_undated_scenario_on_screen_leaves_dated_pins_on_their_common_days(units):
    pins = [each.edit(name=name) for each, name in zip(AUTUMN, ("Oct", "Nov", "Dec"), strict=True)]
    *_, columns = compared(preset_scenario("example").with_pins(pins).edit(units=units))
    assert [(each.scenario.name, each.counted_from) for each in columns] == [
        *[("Oct", "1 Oct 2020"), ("On screen", "day 0")],
        *[("Oct", "1 Nov 2020"), ("Nov", "1 Nov 2020")],
        *[("Oct", "15 Dec 2020"), ("Dec", "15 Dec 2020")],
    ]
    infected = [each.figures["total"].value for each in columns[::2]]
    assert infected[0] > infected[1] > infected[2]
