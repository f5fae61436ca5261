"""docs/teaching.md: its answers, its links, its example and its list of names."""

import re

import pytest

from epipolicy import service
from epipolicy.commands import main
from epipolicy_core.lessons.library import library
from epipolicy_core.lessons.links import from_any_link
from epipolicy_core.lessons.quotable import GENERAL, MEASURES, PATHS, RETIRED_FIGURES, QuotedNumbers
from epipolicy_core.lessons.reader import STEP_KEYS
from tests.servers import ROOT

PAGE = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
ANSWERS = (ROOT / "docs/exercise-answers.md").read_text(encoding="utf-8")
LINK = re.compile(r"http://127[^)>]*")


def section(title):
    return PAGE.partition(f"## {title}\n")[2].partition("\n## ")[0]


def numbered(text):
    return re.split(r"^\d\. ", text, flags=re.MULTILINE)[1:]


def no_response(at):
    return [at().text(name) for name in ("herd_immunity", "baseline.peak", "baseline.total_cases")]


def lowest_activity(at):
    lowest = at().result("nash").summary.k_min
    return [at().text("nash.total_cases"), at().text("nash.peak"), f"{lowest:.1f}"]


def price_of_selfishness(at):
    def both(measure):
        return [at().value(f"{path}.{measure}") for path in ("nash", "utilitarian")]

    selfish, cooperative = both("cost")
    parts = [f"{cost:.0f}" for cost in both("infection_cost") + both("distancing_cost")]
    return [f"{selfish:.0f}", f"{cooperative:.0f}", f"{selfish / cooperative - 1:.0%} more", *parts]


def constant_cost(at):
    cases = at(), at(constant_cost=True)
    return [facts.text(name) for name in ("nash.total_cases", "nash.cost") for facts in cases]


def switches(at):
    return [f"{round(facts.switch, -1):.0f}" for facts in (at(), at(gamma_g=0))]


def vaccines(at):
    said = []
    for facts in (at(vaccine_days=day) for day in (730, 365, 180)):
        said += [facts.text("government.policy"), f"{facts.value('government.total_cases'):.0%}"]
    return said


def delay(at):
    beds = "government.peak_beds"
    return [at().text(beds), at().text(f"{beds}_time"), at(admission_days=None).text(beds)]


WORKINGS = [no_response, lowest_activity, price_of_selfishness, constant_cost, switches, vaccines]
WORKINGS += [delay]


@pytest.mark.parametrize(
    ("exercise", "answer", "working"),
    [*zip(numbered(section("Exercises")), numbered(ANSWERS), WORKINGS, strict=True)],
    ids=[working.__name__ for working in WORKINGS],
)
def test_the_answers_are_the_solvers(exercise, answer, working):
    document = from_any_link(LINK.search(exercise)[0])
    bold = re.findall(r"\*\*(.+?)\*\*", answer)
    assert bold == working(lambda **changes: QuotedNumbers(document.edit(**changes), service))


def test_the_plan_fills_fifty_minutes_with_links_that_open_every_lesson():
    plan = section("A 50-minute class")
    spans = [(int(a), int(b)) for a, b in re.findall(r"^\| (\d+)–(\d+) ", plan, re.MULTILINE)]
    assert [start for start, _ in spans] + [50] == [0] + [end for _, end in spans]
    opened = [from_any_link(link)["lesson"] for link in LINK.findall(plan)]
    assert [*filter(None, opened)] == [*library().lessons][1:]


def test_the_example_lesson_is_true(tmp_path):
    example = re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1]
    (tmp_path / "beds.toml").write_text(example, encoding="utf-8")
    assert main(["lessons", "check", str(tmp_path)]) == 0


def test_every_name_that_a_lesson_can_use_is_listed():
    names = (*STEP_KEYS, *PATHS, *MEASURES, *(GENERAL.keys() - RETIRED_FIGURES))
    assert [name for name in names if f"`{name}`" not in PAGE] == []
