import datetime
import html
import math
import os
import re
import subprocess
import sys

import pytest

from components.prose.what_if import most_telling
from epipolicy import service
from epipolicy.commands import main
from epipolicy.page.features import Scene
from epipolicy.page.views.plan.briefing import written
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.surprises import what_if
from epipolicy_core.files.observed import ObservedFile
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.fitted import from_fit
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.scenario_files import to_file
from epipolicy_core.state.uploads import series_edit
from solver.hospital import unavoidable
from tests.servers import ROOT

ADDRESS = "https://example.org/"
GERMANY = preset_scenario("covid19-germany").edit(today_date="2020-11-01", immune0=0.026)
GERMANY = GERMANY.edit(patients=2080, today_growth=math.log(2) / 9.9, vaccine_date="2020-12-27")
PAPER = OPENING.edit(units="paper")


def briefing(document):
    return written(Scene(document, address=ADDRESS), datetime.date.today())


def sheets_of(text):
    return [
        " ".join(html.unescape(re.sub("<[^>]*>", " ", sheet)).split())
        for sheet in re.split("<section[^>]*>", text)[1:]
    ]


def sheets(document):
    return sheets_of(briefing(document))


def patients(day):
    """They double every ten days, and reach 2,000 on 1 November."""
    return round(2000 * 2 ** (day / 10))


def series(last_day):
    days = {n: datetime.date(2020, 11, 1) + datetime.timedelta(n) for n in range(-45, last_day + 1)}
    return "date,icu_patients\n" + "".join(f"{day},{patients(n)}\n" for n, day in days.items())


def fitted_to(last_day, until=None):
    upload = ObservedFile(series(last_day).encode()).series("icu_patients", None, "occupancy")
    document = preset_scenario("covid19-germany").edit(**series_edit(upload))
    return from_fit(document.edit(observed_until=until))


def test_a_plan_without_a_vaccine_says_what_one_would_change():
    front, _ = sheets(GERMANY.edit(vaccine_time=None, fatality=0.01))
    assert front.startswith("A plan for COVID-19 in Germany")
    assert "If a vaccine comes on 1 Nov 2021, the best first step would be level" in front


def test_todays_patients_are_those_that_were_counted():
    front, back = sheets(fitted_to(1))
    assert f"and {patients(1):,} patients are in intensive care" in front
    assert "Patients in intensive care" not in back
    assert "Patients in intensive care" in sheets(GERMANY)[1]


@pytest.mark.parametrize("document", [GERMANY, PAPER])
def test_both_pages_are_in_a_ministers_words(document):
    front, back = sheets(document)
    assert not re.search("[α-ωΑ-Ω₀]|Nash|equilibri|[a-z]_[a-z]", front)
    assert not re.search("quadratic|published|÷ capacity|[α-ω]", back)
    for wanted in (
        "aim for about",
        "The rule",
        "Chance of exceeding the beds",
        "most change the advice",
    ):
        assert wanted in front
    for wanted in (
        "Stay at home",
        "Sharma et al.",
        "Assumptions and sources",
        "waning",
        "shielding by age",
    ):
        assert wanted in back
    assert ("ignore full hospitals" in back) == (document is PAPER)


def test_it_names_the_users_epidemic_and_what_can_no_longer_be_prevented():
    document = GERMANY.edit(disease_name="Disease X", country_name="Ruritania", name="Week 44")
    front, back = sheets(document)
    time, peak = unavoidable(document.hospital, document.parameters).peak
    beds, date = round(document.units.beds(peak), -2), document.units.moment_text(time)
    assert beds > 2080
    assert f"patients would rise to about {beds:,.0f} on {date}" in back
    assert re.search("Disease X.* in Ruritania", front)


def test_page_one_has_the_plan_on_show_and_its_surprises():
    document = GERMANY.edit(plan_pick="safer", vaccine_latest="2021-07-01")
    advice, front = advise(document, service), sheets(document)[0]
    assert f"aim for about {advice.options['safer'].plan.aim:,.0f} patients" in front
    told = most_telling(advice, what_if(advice, service))
    assert len(told) == 3
    assert all(each in front for each in told)


def test_what_followed_today_is_drawn_but_changes_no_sentence():
    replayed, live = sheets(fitted_to(20, "2020-11-01")), sheets(fitted_to(0))
    assert "What followed" in replayed[0]
    for mark, side in (("Patients, nine in ten", 0), ("This plan is ringed", 2)):
        assert replayed[0].partition(mark)[side][:700] == live[0].partition(mark)[side][:700]
    assert not re.search(f"{patients(20):,}|over capacity on", replayed[1])


def test_it_starts_from_the_fit_that_today_shows():
    assert "On 8 Nov 2020" in sheets(fitted_to(7, "2020-11-01").edit(observed_until=None))[0]


def test_pins_with_phases_are_compared_on_their_phases():
    mild, hard = (
        PAPER.edit(name=name, phases=[(6, 20, strength)])
        for name, strength in (("Mild", -1), ("Hard", -3.7))
    )
    *_, compared = sheets(PAPER.with_pins([mild, hard]))
    assert "With “Hard” instead of “Mild”" in compared
    assert "the same epidemic" not in compared
    assert "more beds" not in compared


def test_the_command_line_writes_the_pages_briefing(tmp_path, capsys):
    document = GERMANY.edit(name="Week 44 <b>")
    saved, output = tmp_path / "plan.json", tmp_path / "briefing.html"
    saved.write_text(to_file(document), encoding="utf-8")
    # In a process of its own, whose cache is empty.
    command = ["-m", "epipolicy", "briefing", saved, "--output", output, "--address", ADDRESS]
    fresh = os.environ | {"EPIPOLICY_CACHE_DIR": str(tmp_path / "cache")}
    subprocess.run([sys.executable, *command], check=True, env=fresh, cwd=ROOT)
    assert output.read_text(encoding="utf-8") == briefing(document)
    assert "<h1>Week 44 &lt;b&gt;</h1>" in output.read_text(encoding="utf-8")

    for flags, cause in (
        (["--output", str(saved)], "is the input"),
        (["--output", str(output), "--data", str(output)], "is the input"),
        (["--output", str(tmp_path / "no" / "b.html")], "existing folder"),
        (["--output", str(output), "--address", "javascript:go()"], "--address must be"),
    ):
        assert main(["briefing", str(saved), *flags]) == 2
        assert cause in capsys.readouterr().err


@pytest.mark.parametrize("adopted", ["safer", None])
def test_a_weekly_update_leads_with_what_the_rule_calls_for(adopted, tmp_path):
    document = fitted_to(0)
    advice = advise(document, service)
    option = advice.options[adopted or "best"]
    saved, data, output = (tmp_path / name for name in ("plan.json", "icu.csv", "briefing.html"))
    saved.write_text(to_file(advice.adopting(adopted) if adopted else document), "utf-8")
    data.write_text(series(16), "utf-8")
    command = ["briefing", str(saved), "--data", str(data), "--output", str(output)]
    assert main([*command, "--measures", "2020-09-01:2"]) == 0
    front = sheets_of(output.read_text("utf-8"))[0]
    assert patients(14) ** 7 / patients(7) ** 6 > 8 * option.plan.aim
    assert f"Go to level 4 now, and aim for about {option.plan.aim:,.0f} patients" in front
    assert f"The review of 15 Nov 2020 saw {patients(14):,} patients" in front
    assert "Things are far worse than planned" in front
    assert "A new plan is now clearly better: level" in front
