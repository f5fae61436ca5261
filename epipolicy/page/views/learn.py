"""The Learn view: lessons that drive the dashboard, and the play button under the plots."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

import numpy as np

from components.learn.lesson_card import cost_note, lesson_card, stage
from components.learn.lesson_list import for_students, for_teachers, lesson_list
from components.learn.reviews import RULE, YOURS
from components.shared.overlays import Level, Overlay, Path, Period, Series, series_of
from components.shared.sampling import end_of_interest
from components.shared.style import INK, OTHER_COLOURS, STYLES, Style
from components.shared.widgets import Children, Widget
from epipolicy import service
from epipolicy.page.features import Download, Effect, Feature, Payload, Scene, View
from epipolicy.service.environment import settings
from epipolicy_core.analysis.exports import spreadsheet_csv
from epipolicy_core.lessons.lesson import LESSON_LOOK, LESSON_PLACE, Step
from epipolicy_core.lessons.library import Library, library
from epipolicy_core.lessons.progress import progress
from epipolicy_core.lessons.quotable import QuotedNumbers
from epipolicy_core.lessons.work import marked
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.value_types import Setting, Text, written
from epipolicy_core.state.wire import given
from solver import ParameterError, Result, SolverError
from solver.deviation import best_response
from solver.result import SCENARIOS
from solver.reuse import dependencies
from solver.rule import FORTNIGHT, incentive

YOU = Style("You", INK, "solid", 1.6)
BEST_PLAN = Style("Your best plan", OTHER_COLOURS[0], "solid", 1.6)
INFECTIONS = Style("People infected, on the scale of beds", OTHER_COLOURS[0], "dash", 2)
_UNSEEN = "rgba(0,0,0,0)"
_STUDENT = Setting("student", "Your name", Text())


def draw(scene: Scene) -> Children:
    """The current step; or the list of lessons, with the reason if that step cannot be shown."""
    document, offered = scene.document, _library()
    mistakes = [*offered.mistakes.values()]
    if name := document["lesson"]:
        try:
            step = offered.step(name, document["step"])
            now, following = progress(step, document, service), offered.neighbour(step, 1)
            card = lesson_card(offered.lesson(name), step, now, following)
            return [card, cost_note(step, document)]
        except ParameterError as error:
            mistakes.insert(0, str(error))
        except SolverError as error:
            mistakes.insert(0, f"{step.place}: {error}")
    listed = lesson_list(document, offered.lessons.values(), dict.fromkeys(mistakes))
    return [listed, for_students()]


def _library() -> Library:
    return library(settings().lessons_dir)


def _below(scene: Scene) -> Children:
    return None if _current(scene) else for_teachers(_library().lessons.values())


def _current(scene: Scene) -> Step | None:
    document = scene.document
    if document["view"] != "learn" or not document["lesson"]:
        return None
    try:
        return _library().step(document["lesson"], document["step"])
    except ParameterError:  # `draw` says why.
        return None


def lines(scene: Scene) -> Iterator[Overlay]:
    """Faint lines for the step's start, once it has been left; and the learner's own activity."""
    step, document = _current(scene), scene.document
    if step is None:
        return
    yield from _before(step, document)
    if document["prediction"] is not None and isinstance(step.target, float):
        yield from _axes_for_target(step, document)
    if lagging := scene.results.get(step.infections or ""):
        yield from _infections(lagging, document)
    if step.start["reviews"]:
        yield from _reviews(step, document)
    if crowd := scene.results.get(step.crowd or ""):
        if document["best_plan"]:
            best = best_response(crowd)
            yield Path(BEST_PLAN, {"t": best.t, "k": best.k})
        if step.control == "own_distancing" or document["own_distancing"] != 1:
            own = QuotedNumbers(document, service).own_activity(crowd)
            yield Path(YOU, {"t": crowd.t, "k": own})


def _infections(result: Result, document: Document) -> Iterator[Path]:
    """Infections on the plot of beds. While the beds' own line is hidden, the other plots too."""
    series = result.with_aftermath()
    infected = series.pop("i")
    if not document[f"show_{result.scenario}"]:
        yield Path(STYLES[result.scenario], series)
    yield Path(INFECTIONS, {"t": series["t"], "i": infected})


def _reviews(step: Step, document: Document) -> Iterator[Path]:
    """The learner's epidemic, as far as their next review. Once they are done, the rule's too."""
    moments, holding = step.moments(document, service), step.control == "reviews"
    done = not holding or step.is_done(moments)
    for whose, style in [("your", YOURS)] * holding + [("rule", RULE)] * done:
        days, beds, cuts = map(np.array, moments["now"].held(whose)[:3])
        seen = np.flatnonzero(done | (days <= FORTNIGHT * len(document["reviews"])))
        ends, starts = seen.repeat(2)[1:-1], seen.repeat(2)[:-2]  # A cut holds until the next day.
        eps = incentive(cuts[starts], document["kappa_star"])
        yield Path(style, {"t": days[ends] / document.units.days(1), "i": beds[ends], "eps": eps})


def _before(step: Step, document: Document) -> Iterator[Path]:
    # Activity is drawn as a share of today's normal, which would misstate another disease's.
    same_normal = document["kappa_star"] == step.start["kappa_star"]
    for name, series in _paths(step.begun(document)):
        then, now = (dependencies(each.parameters, name) for each in (step.start, document))
        unchanged = then == now and step.begun(document).hospital == document.hospital
        if unchanged or not document[f"show_{name}"]:
            continue
        kept = {key: series[key] for key in series if same_normal or key not in ("k", "eps")}
        style = replace(STYLES[name], name=f"{STYLES[name].name}, before", dash="solid", width=1.2)
        yield Path(style, kept, opacity=0.45)


def _axes_for_target(step: Step, document: Document) -> Iterator[Overlay]:
    """Invisible marks that stretch the axes to the step's target, as they hold still in a drag."""
    for _, series in _paths(step.finished(document)):
        end = end_of_interest(series)
        yield Period("", end, end, _UNSEEN)
        yield Level("", "i", series["i"].max(), _UNSEEN)
        yield from (Level("", "eps", pick(series["eps"]), _UNSEEN) for pick in (np.min, np.max))


def _paths(document: Document) -> Iterator[tuple[str, Series]]:
    """The lines that a document shows, less any that cannot be solved."""
    for name in SCENARIOS:
        if document[f"show_{name}"]:
            with contextlib.suppress(SolverError):
                yield name, series_of(QuotedNumbers(document, service).result(name))


def open_step(scene: Scene, payload: Payload) -> Effect:
    number = SETTINGS["step"].read(payload.get("step", 1))
    return Effect(_library().step(given(payload, "lesson", str), number).begun(scene.document))


def leave(scene: Scene, _: Payload) -> Effect:
    usual = {name: OPENING[name] for name in LESSON_PLACE + LESSON_LOOK}
    return Effect(scene.document.edit(**usual))


def open_tab(scene: Scene, payload: Payload) -> Effect:
    """Change view. A lesson keeps its place, but hides lines only while it is on screen."""
    document = scene.document.edit(view=given(payload, "name", str))
    was, now = _current(scene), _current(replace(scene, document=document))
    if was and not now:
        own = {n: written(document[n]) for n in LESSON_LOOK if document[n] != was.start[n]}
        usual = {name: OPENING[name] for name in LESSON_LOOK}
        return Effect(document.edit(**usual, lesson_look=urlencode(own)))
    if now and not was:
        own = dict(parse_qsl(document["lesson_look"]))
        look = {name: own.get(name, now.start[name]) for name in LESSON_LOOK}
        return Effect(document.edit(**look, lesson_look=""))
    return Effect(document)


def show_answer(scene: Scene, payload: Payload) -> Effect:
    step, document = _current(scene), scene.document
    return Effect(step.finished(document) if step and not _is_stale(document, payload) else None)


def go_on(scene: Scene, payload: Payload) -> Effect:
    """Make the step's move; or, once it is made, go to the next step."""
    step, document = _current(scene), scene.document
    if _is_stale(document, payload):
        return Effect()
    if step is None:
        first = next(iter(_library().lessons.values()), None)
        return Effect(first.steps[0].begun(document) if first else None)
    if not step.is_done(step.moments(document, service)):
        return Effect(step.finished(document))
    following = _library().neighbour(step, 1)
    return Effect(following.begun(document)) if following else leave(scene, payload)


def go_back(scene: Scene, payload: Payload) -> Effect:
    """Return to the step's question; or, from there, to the last step's answer."""
    step, document = _current(scene), scene.document
    if step is None or _is_stale(document, payload):
        return Effect()
    if document["prediction"] is not None or step.has_moved(document):
        return Effect(step.begun(document))
    earlier = _library().neighbour(step, -1)
    return Effect(earlier.finished(document)) if earlier else leave(scene, payload)


def _is_stale(document: Document, payload: Payload) -> bool:
    """Whether the button was drawn for an earlier stage, as in a double click's second half."""
    return bool(payload.get("stage", stage(document)) != stage(document))


def hand_in(scene: Scene, payload: Payload) -> Effect:
    student = _STUDENT.check(given(payload, "student", str, ""))
    work = given(payload, "work", dict, {})
    rows = marked(student, work, scene.document, _library(), service, scene.address)
    if not rows:
        raise ParameterError("There is nothing to hand in yet: make a prediction first.", "work")
    name = "-".join(["epipolicy-work", *re.findall(r"\w+", student.lower())])
    return Effect(download=Download(f"{name}.csv", spreadsheet_csv(rows)))


def lesson_file(_: Scene, payload: Payload) -> Effect:
    lesson = _library().lesson(given(payload, "lesson", str))
    return Effect(download=Download(f"{lesson.name}.toml", lesson.source, "application/toml"))


FEATURE = Feature(
    views=[View("learn", "Learn", 300, draw, below=_below, page_title="Lessons")],
    actions={
        "tab": open_tab,
        "lesson": open_step,
        "lessons": leave,
        "lesson-answer": show_answer,
        "lesson-next": go_on,
        "lesson-back": go_back,
        "hand-in": hand_in,
        "lesson-file": lesson_file,
    },
    overlays=[lines],
    plot_tools=[lambda _: Widget("Play", name="play")],
)
