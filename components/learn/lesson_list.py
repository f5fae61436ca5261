"""The lessons on offer, and what a teacher needs to add one."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from components.learn.lesson_card import present_button, step_link
from components.shared.widgets import Children, Widget, button, card, note
from epipolicy_core.lessons.lesson import Lesson
from epipolicy_core.state.document import Document


def lesson_list(document: Document, lessons: Iterable[Lesson], mistakes: Iterable[str]) -> Children:
    heading = html.Div([html.H2("Lessons"), present_button(document)], className="row spread")
    about = "Predict, move one control, and see why. Most take about five minutes."
    return card(
        None,
        heading,
        html.P(about, className="muted"),
        *(note(mistake, "error") for mistake in mistakes),
        html.Ol([html.Li(_entry(lesson)) for lesson in lessons]),
        kind="lessons",
    )


def _entry(lesson: Lesson) -> Component:
    return step_link([html.B(lesson.title), html.Small(lesson.summary)], lesson.steps[0])


def for_students() -> Children:
    about = (
        "One file holds your first prediction at each step, your score and the policies that you "
        "designed. Only this browser keeps them: the server keeps nothing."
    )
    return card("Hand in your work", html.P(about), Widget("HandIn"), kind="students")


def for_teachers(lessons: Iterable[Lesson]) -> Children:
    files = [
        button(f"{lesson.name}.toml", action="lesson-file", payload={"lesson": lesson.name})
        for lesson in lessons
    ]
    presenting = (
        "Present enlarges the page for a projector; the arrow keys or a clicker then move "
        "through the steps, and Esc ends it. Each step’s number is a link to that step. "
        "The manual’s page on teaching has a 50-minute plan and exercises."
    )
    editing: Children = [
        "Each lesson is one text file. ",
        "Download one, edit it, and put it in the folder that the server’s ",
        html.Code("EPIPOLICY_LESSONS_DIR"),
        " names. Any mistake is shown here, by file and step.",
    ]
    downloads = html.Div(files, className="row")
    return card("For teachers", html.P(presenting), html.P(editing), downloads, kind="teachers")
