"""Lesson files as teachers write them, with their mistakes."""

import json
import re
from pathlib import Path

import pytest

from epipolicy import service
from epipolicy.commands import main
from epipolicy.page.features import Scene
from epipolicy_core.lessons import library as shelf
from epipolicy_core.lessons.links import from_any_link, to_any_link
from epipolicy_core.lessons.progress import progress
from epipolicy_core.lessons.reader import read_lesson
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import to_link
from solver import ParameterError

SAMPLE = Path(__file__).with_name("lesson_version1.toml")
TEXT = SAMPLE.read_text(encoding="utf-8")


def written(folder, text, name="mine.toml", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def edited(old, new):
    assert old in TEXT
    return TEXT.replace(old, new, 1)


def test_the_first_format_is_read():
    first, second = read_lesson(SAMPLE).steps
    assert (first.start["alpha0"], first.start["kappa_star"], first.target) == (400, 3, 2)
    assert (first.start["start_date"], first.start["show_nash"]) == ("2020-03-01", False)
    assert (second.start["kappa_star"], second.start["i0"]) == (4, 1e-4)
    moments = first.moments(first.start, service)
    # The peak is 1 − (1 + ln R0) / R0: 30.0% at 3, and 15.3% at 2.
    assert first.text.text(moments) == "The peak is 30%."
    assert first.explanation.text(moments) == "It is 15%, or 49% less."
    assert first.instruction(moments) == "Drag all the way left, from 3 to 2."
    assert second.text.text(moments) == "Now {people} choose."


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT.replace("\n", "\r\n"), "utf-8-sig"),
        (TEXT, "utf-16"),
        (TEXT.replace(" = ", "\u00a0=\u00a0", 5), "utf-8"),
        (TEXT.replace("[[step]]", "[[Step]]").replace("move =", "  MOVE ="), "utf-8"),
        (edited("[[step]]", "[[ Step ]]  # The first."), "utf-8"),
        (edited("to = 2", 'to = " 2,0 "').replace("answer = 1", 'answer = "1"'), "utf-8"),
        (edited('["baseline"]', '"Baseline"').replace("{after.", "{ After."), "utf-8"),
    ],
)
def test_other_ways_of_saving_and_typing_give_the_same_lesson(tmp_path, text, encoding):
    assert read_lesson(written(tmp_path, text, SAMPLE.name, encoding)).steps == (
        read_lesson(SAMPLE).steps
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 5", ": version .*from 1 to 4"),
        ("[[step]]", "[[steps]]", ": “steps” is not known here. Did you mean step"),
        ("[[step]]", "[step]", ": This is not valid TOML.*line 25"),
        ('[[step]]\ntitle = "Fear"', "[[Step]]", ", step 2: title is missing"),
        ("kappa_star = 3 }", "kappa_star = 3", ": This is not valid TOML.*line 12"),
        ('"It stays"]', '"It stays]', ": This is not valid TOML.*line 15"),
        ('preset = "fig2"', 'preset = "fig9"', ": scenario: preset: preset “fig9” is unknown"),
        ('["baseline"]', '["basline"]', ": scenario: show: .*Did you mean baseline"),
        ("kappa_star = 3", "kapa_star = 3", ", step 1: scenario: .*Did you mean kappa_star"),
        ("kappa_star = 3", "kappa_star = nan", ", step 1: scenario: kappa_star .*1.1 to 8"),
        ("kappa_star = 3", "alpha0 = 10, alpha = 20", ", step 1: scenario: "),
        ("kappa_star = 3", 'view = "files"', ", step 1: scenario: “view” is not known"),
        ('"0.01%"', "0.01%", ": This is not valid TOML.*line 27"),
        ('"Fear"', "“Fear”", ": This is not valid TOML.*line 26"),
        ('"Fear"', '""', ", step 2: title: Expected some text"),
        ('question = "Is', 'queston = "Is', ", step 2: .*Did you mean question"),
        ("answer = 2\n", "", ", step 2: answer is missing"),
        ("answer = 2", "answer = 3", ", step 2: answer .* from 1 to 2"),
        ('["No", "Yes"]', '["No"]', ", step 2: options: Give 2 to 6"),
        ('"show_nash"', '"name"', ", step 2: move: “name” is not a control"),
        ("to = 2", "to = 3", ", step 1: to: kappa_star starts at this value"),
        ("to = 2", "to = 20", ", step 1: to: kappa_star .*1.1 to 8"),
        ('move = "kappa_star"', 'move = "vaccine_time"', ", step 1: to: .*needs a number"),
        ('["baseline.peak"]', '["switch"]', ", step 1: watch: switch is too slow"),
        ("{now.nash.peak}", "{now.nash.peek}", ", step 2: explanation: .*mean nash.peak"),
        ("{now.nash.peak}", "{nash.peak}", ", step 2: explanation: .*must start with before"),
        ("{now.nash.peak}", "{now.nash.peak", ", step 2: explanation: A { has no partner"),
        ("{now.nash.peak}", "{now.nash.peak.real}", ", step 2: explanation: .*is not a figure"),
        ("{now.nash.peak}", "{now.nash.peak * 2}", ", step 2: explanation: .*is not a figure"),
        ("{now.nash.peak}", "{now.nash.policy vs now.alpha}", ", step 2: .*not a number"),
        ("peak < 10%", "peak <= 10%", ", step 2: claims: .*must look like A < B"),
        ("peak < 10%", "peak < 1 + 1", ", step 2: claims: .*must be a number"),
        ("peak < 10%", "peak < max(1, 2)", ", step 2: claims: .*must start with before"),
        ("peak < 10%", "peak = 10%", ", step 2: claims: .*go together"),
        ("= equilibrium", "= hold-line", ", step 2: claims: .*Did you mean hold-the-line"),
        ("to = true", "to = " + "[" * 9000, ": The file is nested too deeply"),
        ("to = true", "to" + ".a" * 20_000 + " = 1", ": The file is nested too deeply"),
        ("Flip it.", "x" * 60_000, ": A lesson may have at most"),
    ],
    ids=lambda value: value[:24],
)
def test_a_mistake_is_reported_by_file_and_step(tmp_path, old, new, message):
    with pytest.raises(ParameterError, match=rf"^mine\.toml{message}"):
        read_lesson(written(tmp_path, edited(old, new)))


def test_a_setting_is_quoted_without_the_unit_that_its_box_shows(tmp_path):
    words = "{before.free_beds} beds, for {before.stay_days} days"
    step = read_lesson(
        written(tmp_path, edited("The peak is {before.baseline.peak}.", words))
    ).steps[0]
    assert step.text.text(step.moments(step.start, service)) == "2,000 beds, for 10 days"


def test_a_heading_inside_a_text_is_only_text(tmp_path):
    path = written(tmp_path, edited("It is {after.baseline.peak},", "[[Steps]]\n[ # {{"))
    assert read_lesson(path).steps[0].explanation.pieces[0] == "[[Steps]] [ # "


# What each preset changed of the opening scenario in release 1.1, for both of its formats.
RELEASED_PRESETS = json.loads(SAMPLE.with_name("former_presets.json").read_text("utf-8"))


@pytest.mark.parametrize("name", RELEASED_PRESETS)
def test_an_older_lesson_keeps_the_numbers_of_the_preset_that_it_names(tmp_path, name):
    text = edited('"fig2"', f'"{name}"').replace("start_date = 2020-03-01", "")
    start = read_lesson(written(tmp_path, text.replace('i0 = "0.01%"', ""))).steps[1].start
    then = OPENING.scenario | {"government_model": "published"} | RELEASED_PRESETS[name]
    assert start.scenario == then
    assert start.hospital is None


def test_a_lesson_as_release_1_1_shipped_it_says_what_it_said_then(capsys):
    lesson = SAMPLE.with_name("lesson_version2.toml")
    assert main(["lessons", "check", "--script", str(lesson)]) == 0
    assert capsys.readouterr().out == lesson.with_suffix(".txt").read_text("utf-8")


def test_lessons_as_shipped_in_the_third_format_keep_their_inputs_and_stay_true():
    folder = SAMPLE.with_name("version3")
    released = json.loads((folder / "inputs.json").read_text("utf-8"))  # After each step's move.
    steps = {s.place: s for path in shelf.lesson_files(folder) for s in read_lesson(path).steps}
    assert steps.keys() == released.keys()
    for place, step in steps.items():
        done, then = step.finished(step.start), released[place]
        h, solved = done.hospital, done.parameters.to_dict()
        hospital = [*h.lags, *h.start, h.priority_share, h.priority_risk] if h else []
        assert hospital == pytest.approx(then.pop("hospital"), rel=1e-9)
        for name, value in then.items():
            now = solved[name] if name in solved else done[name]
            assert now == (pytest.approx(value, rel=1e-9) if isinstance(value, float) else value)
    assert main(["lessons", "check", str(folder)]) == 0


@pytest.mark.parametrize("version", [1, 2, 3])
def test_lessons_without_a_preset_are_the_same_in_every_format(tmp_path, version):
    for lesson in [*shelf.library().lessons.values()][1:8]:
        older = read_lesson(
            written(tmp_path, lesson.source.replace("version = 4", f"version = {version}"))
        )
        for then, now in zip(older.steps, lesson.steps, strict=True):
            assert (then.start.parameters, then.start.hospital) == (now.start.parameters, None)


def test_an_older_lessons_life_keeps_its_value_in_money(tmp_path):
    text = edited('"fig2"', '"covid19-uk"').replace("kappa_star = 3", "output_per_head = 7000")
    start = read_lesson(written(tmp_path, text)).steps[0].start
    assert start["life_value"] == pytest.approx(40 * 33_000)


def test_a_lessons_figures_are_the_pages():
    step = shelf.library().step("9-lockdown", 1)
    quoted, stakes = step.moments(step.start, service)["before"], step.start.stakes
    shown = Scene(step.start).results["government"]
    assert quoted.value("government.peak_beds") == stakes.peak_beds(shown) > 1.5 * 2000
    assert quoted.value("government.deaths") == stakes.deaths(shown)
    assert quoted.value("government.government_cost") == shown.burden.government_cost


def test_the_command_copies_lessons_without_overwriting_edits(tmp_path):
    mine = written(tmp_path, TEXT, "1-overshoot.toml")
    assert main(["lessons", "copy", str(tmp_path)]) == 0
    assert len([*tmp_path.iterdir()]) == len(shelf.library().lessons)
    assert mine.read_text(encoding="utf-8") == TEXT


def test_the_command_checks_claims_against_the_solver(tmp_path, capsys):
    assert main(["lessons", "check", "--script", str(SAMPLE)]) == 0
    assert "  * It halves\n  - It stays\n" in capsys.readouterr().out
    text = edited("to = 2", "to = 2.5").replace("now.nash", "now.runner_up")
    written(tmp_path, text.replace("= equilibrium", "= hold-out"))
    assert main(["lessons", "check", str(tmp_path)]) == 2
    assert re.fullmatch(
        r"mine.toml, step 1: .* is false: its sides are 0.2335 and 0.1502.\n"
        r"mine.toml, step 2: .* is false: the policy is equilibrium.\n"
        r"mine.toml, step 2: This scenario has no runner_up.\n",
        capsys.readouterr().err,
    )


def test_a_teachers_folder_adds_and_replaces_lessons_and_a_bad_file_costs_no_other(tmp_path):
    folder = tmp_path
    built_in = [*shelf.library().lessons]
    for name in ("2-nash.toml", "12 My Class.TOML", ".#hidden.toml", "notes.txt"):
        written(folder, TEXT, name)
    for name in ("broken.toml", "a b.toml", "a-b.toml"):
        written(folder, "title = 1", name)
    offered = shelf.library(folder)
    assert [*offered.lessons] == [*built_in, "12-my-class"]
    assert offered.lessons["2-nash"].title == "Masks – a naïve view"
    assert offered.mistakes == {
        "a-b": "a b.toml and a-b.toml would have the same link; rename one.",
        "broken": "broken.toml: step is missing.",
    }


def test_a_short_link_gives_its_step_and_a_full_link_gives_itself():
    document = from_any_link("https://example.org/?Lesson=2-Nash&step=3&units=paper&alpha=150")
    assert (document["view"], document["kappa_star"], document["show_baseline"]) == (
        "learn",
        2,
        False,
    )
    assert (document["units"], document["alpha0"], document["alpha1"]) == ("paper", 150, 150)
    shown = document.edit(show_baseline=True, log_i=True)
    assert from_any_link(to_link(shown)) == shown


def test_a_reload_shows_a_teachers_edit_and_keeps_the_learners_move(tmp_path):
    written(tmp_path, TEXT)
    step = shelf.library(tmp_path).step("mine", 1)
    document = step.finished(step.start.pinned("Mine").edit(units="paper", prediction=2))
    link, strayed = (to_any_link(each, tmp_path) for each in (document, document.edit(i_hc=0.2)))
    assert from_any_link(link, tmp_path) == document

    written(tmp_path, edited("kappa_star = 3", "kappa_star = 3, gamma_g = 0.125"))
    assert from_any_link(link, tmp_path) == document.edit(gamma_g=0.125)
    assert from_any_link(strayed, tmp_path) == document.edit(i_hc=0.2)


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("?lesson=nine", "lesson must be one of 0-one-disease"),
        ("?lesson=2-nash&step=9", "1 to 5"),
        ("?lesson=2-nash&alpha=1&alpha=2", "given twice"),
    ],
)
def test_a_link_to_no_step_says_so(link, message):
    with pytest.raises(ParameterError, match=message):
        from_any_link(link)


def test_a_lesson_still_quotes_the_retired_settings_that_it_states(tmp_path):
    path = tmp_path / "old.toml"
    path.write_text(
        'version = 2\ntitle = "Old"\nscenario = { notice_days = 21.5 }\n[[step]]\ntitle = "A"\n'
        'text = "{before.notice_days}, {now.notice_days}, {after.notice_days}, '
        '{after.stress_delay}"\nquestion = "C"\noptions = ["D", "E"]\nanswer = 1\n'
        'explanation = "F"\nmove = "notice_days"\nto = 30\nwatch = ["notice_days"]\n'
        'claims = ["after.notice_days > before.notice_days"]\n'
    )
    (step,) = read_lesson(path).steps
    moments = step.moments(step.start, service)
    assert step.text.text(moments) == "21.5, 21.5, 30, 14"
    assert step.false_claims(moments) == []
    done = progress(step, step.finished(step.start), service)
    assert done.watched == {"notice_days": ("21.5", "30")}


@pytest.mark.parametrize("move", ['"notice_days"\nto = 30', '"doubt"\nto = "events"'])
def test_a_lesson_that_names_retired_settings_opens(move, tmp_path):
    path = tmp_path / "old.toml"
    path.write_text(
        'version = 2\ntitle = "Old"\nscenario = { stress = "r0", doubt = "events", alpha = 900 }\n'
        '[[step]]\ntitle = "A"\ntext = "B"\nquestion = "C"\noptions = ["D", "E"]\nanswer = 1\n'
        f'explanation = "F"\nmove = {move}\n'
    )
    (step,) = read_lesson(path).steps
    assert step.start["alpha"] == 900
    assert step.start.edit(**{step.control: step.target}).scenario == step.start.scenario


@pytest.mark.parametrize(
    ("dated", "first_dose"),
    [("start_date = 2021-03-01", "2020-12-31"), ("vaccine_date = 2019-12-01", "2019-12-01")],
)
def test_an_older_lesson_still_counts_doses_given_before_day_0(tmp_path, dated, first_dose):
    text = edited('"fig2"', '"covid19-uk"').replace("start_date = 2020-03-01", dated)
    start = (
        read_lesson(written(tmp_path, text.replace("version = 1", "version = 3"))).steps[0].start
    )
    assert (start["vaccine_date"], start["calendar"]) == (first_dose, False)
    assert start.parameters.immune0 > 0.05


def test_a_lesson_can_start_from_any_country(tmp_path):
    text = edited('"fig2"', '"COVID19-France"').replace("version = 1", "version = 4")
    assert read_lesson(written(tmp_path, text)).steps[0].start["currency"] == "€"
