"""The options: one sentence, two pictures and a table. Every dot's words and fan travel at once."""

from functools import partial
from typing import Any

from dash import html

from components.plan import fan, tables
from components.plan.curve import Curve
from components.prose import advice as words
from components.prose import measures, update
from components.shared.charts import chart
from components.shared.widgets import Children, Widget, button, note, table
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import Option
from epipolicy_core.state import presets
from solver.records import as_rows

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

    news, why = " ".join(update.against_plan(advice)), words.why_best(advice)
    records, hint = [*tables.records(advice)], "Drag along the dots to choose a plan."
    picture = partial(chart, height=_HEIGHT)
    patients = picture("options", "Patients and levels", frame.figure(), caption=frame.caption)
    title, rows = "Deaths against output lost", [*curve.rows()]
    picker = Widget(
        "PlanPicker",
        dots=[*map(dot, advice.dots)],
        listed=[*map(advice.key, advice.listed)],
        picked=advice.key(advice.picked),
        header=tables.header(advice),
        data=as_rows(records),
        news=news,
        children=[patients, picture("curve", title, curve.figure(), rows=rows, caption=hint)],
    )
    # An update's news takes the room of the reasons, which are then folded away.
    shown, folded = (None, why) if news else (hint_line(why), "")
    return [picker, shown, *_warnings(advice), _more(advice, folded)]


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


def _more(advice: Advice, reasons: str) -> Children:
    document, option = advice.document, advice.picked
    rule = measures.rule_text(document, option.plan) or "This plan has no reviews."
    rows = tables.level_rows(advice, option)
    cells = [[html.Div([text, html.Small(small)]) for text, small in row] for row in rows]
    lifted = table("When each level is lifted", tables.LEVELS_HEADER, cells) if cells else None
    about = f"{words.starting_point(advice)} {words.definitions(document)} {reasons}"
    return [
        fold("The rule, and when each level can be lifted", html.P(rule, id="rule"), lifted),
        fold("Where this starts from", html.P(about, id="situation")),
    ]


def fold(title: str, *children: Children, opened: bool = False) -> Children:
    return html.Details([html.Summary(title), *children], className="plan-fold", open=opened)


def hint_line(text: str) -> Children:
    return html.Small(text, className="help")


def boxes(*fields: Children) -> Children:
    return html.Div([*fields], className="plan-fields")
