"""The editors for the levels, for what was in force, and for a variant."""

import datetime

from dash import html

from components.plan.options import fold
from components.shared.widgets import Children, Widget, button, field, text_box
from epipolicy_core.analysis.plan.assumptions import in_force, variant_today
from epipolicy_core.state import today
from epipolicy_core.state.document import Document
from epipolicy_core.state.plan_settings import LEVELS_SOURCE, MOST_LEVELS, VARIANT
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.units import day_text, percent


def level_menu(
    document: Document, label: str, level: int | str, action: str, **payload: object
) -> Children:
    """`level` is the text to show if the value is on no level."""
    names = [f"{n}. {name}" for n, (name, _) in enumerate(document["levels"])]
    return Widget(
        "LevelMenu", label=label, names=names, level=level, action=action, payload=payload
    )


def _remove(name: str, action: str, index: int) -> Children:
    return button("×", look="quiet", name=f"Remove {name}", action=action, payload={"index": index})


def today_editors(document: Document) -> Children:
    """`document` starts from the figures or the fit that are on screen."""
    cells: list[Children] = []
    for index, (date, level) in enumerate(document["measures"]):
        name, text = f"change {index + 1}", day_text(datetime.date.fromisoformat(date))
        cells += [
            text_box(f"Date of {name}", text, "edit-measures", index=index, column="date"),
            level_menu(
                document, f"Level of {name}", level, "edit-measures", index=index, column="level"
            ),
            _remove(name, "remove-measures", index),
        ]
    said = "Give each date on which the level changed, for the last two months at least."
    level, since, by_plan = in_force(document)
    if today.is_set(document) and not since:
        basis = "is what the adopted plan called for" if by_plan else "fits the trend"
        said = (
            f"A guess: level {level} ({document['levels'][level][0]}) {basis}. Please correct it."
        )
    add = "Add a change" if cells else "Say what is in force"
    return html.Div(
        [
            html.H3("Measures in force"),
            html.P(said, id="in-force", className="muted"),
            html.Div(cells, className="measure-rows"),
            html.Div(button(add, action="add-measures")),
            levels_editor(document),
            _variant(document),
        ],
        className="in-force",
    )


def levels_editor(document: Document) -> Children:
    cells: list[Children] = [
        html.Span(),
        html.Small("Adds"),
        html.Small("Cuts contacts by"),
        html.Span(),
    ]
    for index, (name, cut) in [*enumerate(document["levels"])][1:]:
        cells += [
            html.B(index),
            text_box(f"Name of level {index}", name, "edit-level", index=index, column="name"),
            text_box(
                f"Cut of level {index}", percent(cut), "edit-level", index=index, column="cut"
            ),
            _remove(f"level {index}", "remove-level", index),
        ]
    usual = SETTINGS["levels"].opening
    tools = [
        button("Add a level", action="add-level", disabled=len(document["levels"]) > MOST_LEVELS),
        button(
            "Restore the defaults",
            look="quiet",
            edit={"levels": usual},
            disabled=document["levels"] == usual,
        ),
    ]
    return fold(
        "The levels",
        html.Small(
            "Each includes those below it, and its cut is of them all together.", className="help"
        ),
        html.Div(cells, className="level-rows"),
        html.Div(tools, className="row"),
        html.Small(f"The defaults: {LEVELS_SOURCE}", className="help"),
    )


def _variant(document: Document) -> Children:
    title, said = "Is a variant spreading?", "Escape from immunity is left out."
    if variant := variant_today(document):
        title = f"A variant has {percent(variant.share, 2)} of new cases"
        if percent(variant.share, 2) != percent(document["variant_share"], 2):
            date = day_text(datetime.date.fromisoformat(document["variant_date"]))
            said = f"Its share was typed for {date}, and has been carried on to today. {said}"
    boxes = html.Div([field(each.name) for each in VARIANT[:3]], className="plan-fields")
    return fold(title, boxes, html.Small(said, className="help"))
