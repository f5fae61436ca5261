"""A student's work, marked: the predictions and designs that their browser has kept."""

from collections.abc import Iterator, Mapping
from typing import Any

from epipolicy_core.analysis.solvers import Solvers
from epipolicy_core.lessons.lesson import Lesson, Step
from epipolicy_core.lessons.library import Library
from epipolicy_core.lessons.quotable import QuotedNumbers
from epipolicy_core.state.document import Document
from epipolicy_core.state.links import to_link
from epipolicy_core.state.phase_editing import cell_text
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.wire import given
from solver import SolverError
from solver.phases import Phase

Row = dict[str, object]
COLUMNS = (
    *("student", "lesson", "step", "question", "prediction", "answer", "points", "out of"),
    *("design", "design score", "remark", "link"),
)
_HELPED = "Designed after seeing the answer."


def marked(
    student: str,
    work: Mapping[str, Any],
    document: Document,
    offered: Library,
    solvers: Solvers,
    address: str = "",
) -> list[list[object]]:
    """A table with a row for each step and design, then the score. Empty if nothing was done.

    `work` holds {"prediction", "phases", "helped"} by lesson and then by step. Every step of a
    lesson that was begun is marked. Designs outside the lessons are the document's and its pins',
    less those in `work["best found"]`, the {"parameters", "phases"} of each "Find the best".
    """
    steps = [
        _step(lesson, step, given(done, str(number), dict, {}), solvers, address)
        for lesson in offered.lessons.values()
        if _is_begun(done := given(work, lesson.name, dict, {}))
        for number, step in enumerate(lesson.steps, 1)
    ]
    rows = [*steps, *_own_designs(document, work, offered, solvers, address)]
    if not rows:
        return []
    right = sum(row["points"] == 1 for row in steps)
    rows.append({"lesson": "Score", "points": right, "out of": len(steps)})
    return [[*COLUMNS], *([student, *map(row.get, COLUMNS[1:])] for row in rows)]


def _is_begun(done: dict[str, Any]) -> bool:
    return any(given(done, number, dict).keys() & {"prediction", "phases"} for number in done)


def _step(lesson: Lesson, step: Step, done: dict[str, Any], solvers: Solvers, address: str) -> Row:
    number = SETTINGS["prediction"].check(done.get("prediction"))
    row: Row = {"lesson": lesson.title, "step": step.start["step"], "link": address + step.link}
    row |= {"points": int(number == step.answer), "out of": 1}
    try:
        moments = step.moments(step.start, solvers)
        options = dict(enumerate((option.text(moments) for option in step.options), 1))
        row["question"] = step.question.text(moments)
    except SolverError as error:
        return row | {"remark": str(error)}
    if number is None:  # Its answer is left out, as the step may still be to do.
        row["remark"] = "Not answered."
    else:
        row |= {"prediction": options.get(number), "answer": options[step.answer]}
        row["remark"] = None if number in options else "Went on without a prediction."
    if done.get("phases") and step.control == "phases":
        own = step.start.edit(phases=done["phases"], prediction=number)
        design = _design(own, solvers) | {"link": address + to_link(own)}
        helped = _HELPED if done.get("helped") else None
        remarks = filter(None, [row["remark"], helped, design.get("remark")])
        row |= design | {"remark": " ".join(map(str, remarks))}
    return row


def _in_lessons(work: Mapping[str, Any], offered: Library) -> Iterator[Document]:
    """Scenarios that the lessons set or mark, which must not count as own designs too."""
    for lesson in offered.lessons.values():
        for number, step in enumerate(lesson.steps, 1):
            yield from (step.start, step.finished(step.start))
            done = given(given(work, lesson.name, dict, {}), str(number), dict, {})
            if done.get("phases") and step.control == "phases":
                yield step.start.edit(phases=done["phases"])


def _own_designs(
    document: Document, work: Mapping[str, Any], offered: Library, solvers: Solvers, address: str
) -> Iterator[Row]:
    seen = [each.scenario for each in _in_lessons(work, offered)]
    searches = given(work, "best found", list, [])
    found = [SETTINGS["phases"].check(given(each, "phases", list)) for each in searches]
    searched = [given(each, "parameters", dict) for each in searches]
    named = [(f"Pin: {pin['name']}", pin) for pin in document.pins]
    for name, each in [*named, ("On screen", document.with_pins([]))]:
        if each["phases"] and each["phases"] not in found and each.scenario not in seen:
            seen.append(each.scenario)
            own = each.edit(view="overview", lesson="", step=1, prediction=None)
            scored = own.edit(view="plan", plan_step="options", units="paper")  # It has the score.
            remark = _HELPED if each.to_dict()["parameters"] in searched else None
            row: Row = {"lesson": "Own design", "question": name, "remark": remark}
            yield row | _design(own, solvers) | {"link": address + to_link(scored)}


def _design(document: Document, solvers: Solvers) -> Row:
    units = document.units
    unit = units.measure("eps").unit.replace("% of", "of") if units.real else ""
    phases = [
        f"{units.moment_text(phase.start)} to {units.moment_text(phase.end)}, incentive "
        f"{cell_text(document, phase, 'strength')}{'% ' if unit else ''}{unit}"
        for phase in map(Phase._make, document["phases"])
    ]
    row: Row = {"design": "; ".join(phases)}
    try:
        return row | {"design score": QuotedNumbers(document, solvers).text("design.score")}
    except SolverError as error:
        return row | {"remark": f"It has no score. {error}"}
