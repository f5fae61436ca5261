"""One step of a lesson: predict, try, and read why."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.design.phases import DESIGNED, editor
from components.learn.reviews import results, review
from components.shared.outcome_table import small_table
from components.shared.style import STYLES, swatch
from components.shared.widgets import Children, button, card, choice, note, sends, slider, toggle
from epipolicy_core.lessons.lesson import Lesson, Step
from epipolicy_core.lessons.progress import StepProgress
from epipolicy_core.lessons.quotable import described
from epipolicy_core.lessons.wording import Runs
from epipolicy_core.state.document import Document
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.value_types import Choice, Switch

_LETTERS = "ABCDEF"


def step_link(children: Children, step: Step, **attributes: Any) -> Component:
    """A real link, so that it can be copied, which opens the step without loading the page."""
    opens = sends(action="lesson", payload=step.position)
    return html.A(children, href=step.link, **attributes, **opens)


def stage(document: Document) -> list[Any]:
    """How far the learner has come. Back and Next say which stage they were drawn for."""
    return [document[name] for name in ("lesson", "step", "prediction")]


def present_button(document: Document) -> Component:
    presenting = document["presenting"]
    label = "Stop presenting" if presenting else "Present"
    return button(label, look="quiet", edit={"presenting": not presenting})


def lesson_card(lesson: Lesson, step: Step, now: StepProgress, following: Step | None) -> Component:
    document, done = now.numbers.document, now.done
    body = _trial(step, now) if now.begun else _question(now)
    return card(
        None,
        _heading(lesson, step, document),
        html.Div(body, className="lesson-body"),
        html.Div(_explanation(step, now) if done else None, role="status", id="why"),
        _strayed(step, now),
        _footer(document, following, done),
        kind="lesson",
    )


def _heading(lesson: Lesson, current: Step, document: Document) -> Children:
    def dot(number: int, step: Step) -> Component:
        named = {"aria-label": f"Step {number}: {step.title}"}
        here = {"aria-current": "step"} if step is current else {}
        return step_link(str(number), step, title=step.title, **named, **here)

    label: dict[str, Any] = {"aria-label": "Steps"}
    dots = html.Nav([dot(*each) for each in enumerate(lesson.steps, 1)], **label)
    tools = [button("‹ Lessons", look="quiet", name="All lessons", action="lessons"), dots]
    return [
        html.Div([*tools, present_button(document)], className="lesson-bar"),
        html.Small(lesson.title, className="muted"),
        html.H2(current.title, id="lesson-title", tabIndex=-1),
    ]


def _prose(runs: Runs) -> list[Children]:
    return [html.B(run) if solved else run for run, solved in runs]


def _question(now: StepProgress) -> list[Children]:
    options = [
        button([html.I(letter), option], look="option", edit={"prediction": number})
        for number, (letter, option) in enumerate(zip(_LETTERS, now.options, strict=False), 1)
    ]
    return [
        html.P(_prose(now.text), className="setting"),
        html.H3("Predict"),
        html.P(now.question, className="question"),
        html.Div(options, className="options"),
    ]


def _trial(step: Step, now: StepProgress) -> list[Children]:
    """The card after a prediction. What is above the control keeps its height during a drag."""
    number = now.numbers.document["prediction"] or 0
    predicted = None
    if 1 <= number <= len(step.options):
        predicted = html.P(["You said: ", now.options[number - 1]], className="said")
    task = [_control(step, now), html.Small(now.instruction)]
    trying = html.Div(task, className=f"try {'done' * now.done}", id="try", tabIndex=-1)
    return [html.P(now.question, className="question"), predicted, trying, _watched(step, now)]


def _control(step: Step, now: StepProgress) -> Children:
    if step.control == "phases":
        return editor(now.numbers.document, now.numbers.result("government"))
    if step.control == "reviews":
        return results(now.numbers) if now.done else review(now.numbers, len(step.target) - 1)
    kind = EDITABLE[step.control].kind
    if isinstance(kind, Switch):
        return toggle(step.control, step.label)
    if isinstance(kind, Choice):
        return choice(step.control, {name: name for name in kind.options}, step.label, look="menu")
    return slider(step.control, step.stops(), step.label)


def _watched(step: Step, now: StepProgress) -> Children:
    paths = {name.partition(".")[0] for name in step.watch if "." in name}

    def row(name: str) -> list[Children]:
        fact, path = described(name), name.rpartition(".")[0]
        label: list[Children] = [fact.label if fact else EDITABLE[name].label]
        style = DESIGNED if path == "design" else STYLES.get(path)
        if style and not name.startswith((f"{path}.your", f"{path}.best")):
            named = html.Span(f"{style.name}: ", className="" if len(paths) > 1 else "unseen")
            label = [swatch(style), named, *label]
        elif path and not style:
            label.insert(0, f"{path.replace('_', ' ').capitalize()}: ")
        return [label, *now.watched[name]]

    return small_table(["Before", "Now"], map(row, step.watch), "watched") if step.watch else None


def _explanation(step: Step, now: StepProgress) -> list[Children]:
    right = now.numbers.document["prediction"] == step.answer
    verdict = html.B("✓ You were right: " if right else "Answer: ")
    faults = [f"The solver disagrees with this lesson. {fault}" for fault in now.false_claims]
    return [
        html.P([verdict, now.options[step.answer - 1]], className=f"verdict {'right' * right}"),
        html.P(_prose(now.explanation), className="explanation"),
        *(note(fault, "warning") for fault in faults),
    ]


def _strayed(step: Step, now: StepProgress) -> Children:
    """Say so when the plots show something other than what the words are about."""
    if not now.strayed:
        return None
    again = button("Show it", action="lesson-answer") if now.done else None
    restart = button("Restart the step", action="lesson", payload=step.position)
    words = "The plots have moved on from the scenario that this step describes. "
    return note([words, again or restart], "warning strayed")


def _footer(document: Document, following: Step | None, done: bool) -> Children:
    onward = "Finish"
    if following:
        onward = "Next step" if following.start["step"] > 1 else "Next lesson"
    here = {"stage": stage(document)}
    forward = button(onward, look="primary", action="lesson-next", payload=here)
    if not done:
        forward = button("Show me", action="lesson-answer", payload=here)
    back = button("Back", action="lesson-back", payload=here)
    keys = html.Small("or use the ← → keys", className="muted keys")
    return html.Div([back, keys, forward], className="row spread")


def cost_note(step: Step, document: Document) -> Children:
    """What a cost is counted in, for a step that quotes one."""
    names = [*step.watch, *step.text.names, *step.explanation.names]
    if not document.units.real or not any(name.endswith("cost") for name in names):
        return None
    words = "Costs are in days of strict distancing a head: strict enough to stop growth."
    return html.Small(words, className="muted cost-note")
