"""The options: one sentence, two pictures and a table. Every dot's words and fan travel at once."""

from typing import Any

from dash import html

from components.plan import fan, tables
from components.plan.curve import Curve
from components.plan.tables import Cell
from components.prose import advice as words
from components.prose import measures, update
from components.shared.charts import chart
from components.shared.widgets import Children, Widget, button, note, table
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import Option
from epipolicy_core.state import presets

_HEIGHT = 290


def options_panel(advice: Advice) -> Children:
    frame, curve = fan.Frame(advice), Curve(advice)

    def dot(option: Option) -> dict[str, Any]:
        traces, across, up = frame.own(option)
        lines = (measures.change(advice, option), measures.next_review(advice, option))
        return {
            "key": advice.key(option),
            "headline": measures.headline(advice, option),
            "words": " ".join(filter(None, lines)),
            "row": tables.row(advice, option),
            "fan": {"traces": traces, "across": across, "up": up},
            "marker": curve.marker(option),
        }

    records = tables.records(advice)
    picker = Widget(
        "PlanPicker",
        dots=[*map(dot, advice.dots)],
        listed=[*map(advice.key, advice.listed)],
        picked=advice.key(advice.picked),
        header=tables.header(advice),
        data=[[*records[0]], *([*each.values()] for each in records)],
        news=" ".join(update.against_plan(advice)),
        children=[
            chart(
                "options",
                "Patients and levels",
                frame.figure(),
                height=_HEIGHT,
                caption=frame.caption,
            ),
            chart(
                "curve",
                "Deaths against output lost",
                curve.figure(),
                height=_HEIGHT,
                rows=[*curve.rows()],
                caption="Drag along the dots to choose a plan.",
            ),
        ],
    )
    return [
        picker,
        html.Small(words.why_best(advice), className="help"),
        *_warnings(advice),
        _more(advice),
    ]


def _warnings(advice: Advice) -> list[Children]:
    guess, notes = measures.in_force_text(advice), []
    for text in words.warnings(advice):
        if text == presets.beds_doubt(advice.document):
            continue  # It stands beside the beds' own box.
        remedy = None
        if text == guess or text.startswith(update.UNRECORDED[:30]):
            remedy = button("Say what is in force", look="quiet", edit={"plan_step": "today"})
        elif "is kept, but" in text:
            remedy = button("Drop it", look="quiet", action="adopt", payload={"option": ""})
        notes.append(note([text, " ", remedy], "warning"))
    return notes


def cells(row: list[Cell]) -> list[Children]:
    return [html.Div([each.text, html.Small(each.small)]) for each in row]


def _more(advice: Advice) -> Children:
    document, option = advice.document, advice.picked
    rule = measures.rule_text(document, option.plan)
    lifted = [*map(cells, tables.level_rows(advice, option))]
    stated = measures.in_force_text(advice) if advice.in_force.since else ""
    about = (
        words.situation(document),
        stated,
        words.already_due(document),
        words.definitions(document),
    )
    return [
        fold(
            "The rule, and when each level can be lifted",
            html.P(
                f"{rule} {measures.FEW_PATIENTS}" if rule else "This plan has no reviews.",
                id="rule",
            ),
            table("When each level is lifted", tables.LEVELS_HEADER, lifted) if lifted else None,
        ),
        fold("Where this starts from", html.P(" ".join(filter(None, about)), id="situation")),
    ]


def fold(title: str, *children: Children, opened: bool = False) -> Children:
    return html.Details([html.Summary(title), *children], className="plan-fold", open=opened)
