"""The editors for the levels, for what was in force, and for a variant."""

import datetime

from dash import html

from components.plan.options import boxes, fold, hint_line
from components.shared.widgets import Children, Widget, button, field, text_box
from epipolicy_core.analysis.plan.assumptions import in_force, variant_today
from epipolicy_core.state import today
from epipolicy_core.state.document import Document
from epipolicy_core.state.plan_settings import LEVELS_SOURCE, MOST_LEVELS, VARIANT
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.units import day_text, percent


def level_menu(document: Document, label: str, level: int | str, action: str, row: int) -> Children:
    """`level` is the text to show if the row's value is on no level."""
    names = [f"{n}. {name}" for n, (name, _) in enumerate(document["levels"])]
    step = {"action": action, "payload": {"index": row, "column": "level"}}
    return Widget("LevelMenu", label=label, names=names, level=level, step=step)


def _remove(name: str, action: str, index: int) -> Children:
    return button("×", look="quiet", name=f"Remove {name}", action=action, payload={"index": index})


def today_editors(document: Document) -> Children:
    """`document` starts from the figures or the fit that are on screen."""
    cells: list[Children] = []
    for index, (date, level) in enumerate(document["measures"]):
        name, text = f"change {index + 1}", day_text(datetime.date.fromisoformat(date))
        cells.append(text_box(f"Date of {name}", text, "edit-measures", index=index, column="date"))
        cells.append(level_menu(document, f"Level of {name}", level, "edit-measures", index))
        cells.append(_remove(name, "remove-measures", index))
    said = "Give each date on which the level changed, for the last two months at least."
    level, since, by_plan = in_force(document)
    if today.is_set(document) and not since:
        basis = "is what the adopted plan called for" if by_plan else "fits the trend"
        said = f"A guess: level {level} ({document['levels'][level][0]}) {basis}."
    add = button("Add a change" if cells else "Say what is in force", action="add-measures")
    parts = [html.H3("Measures in force"), html.P(said, id="in-force", className="muted")]
    parts += [html.Div(cells, className="measure-rows"), html.Div(add)]
    return html.Div([*parts, levels_editor(document), _variant(document)], className="in-force")


def levels_editor(document: Document) -> Children:
    rows, usual = document["levels"], SETTINGS["levels"].opening
    cells: list[Children] = [*map(html.Small, ("", "Adds", "Cuts contacts by", ""))]
    for n, (name, cut) in [*enumerate(rows)][1:]:
        cells.append(html.B(n))
        for column, text in (("name", name), ("cut", percent(cut))):
            label = f"{column.capitalize()} of level {n}"
            cells.append(text_box(label, text, "edit-level", index=n, column=column))
        cells.append(_remove(f"level {n}", "remove-level", n))
    add = button("Add a level", action="add-level", disabled=len(rows) > MOST_LEVELS)
    restore = button("Restore the defaults", look="quiet", edit={"levels": usual})
    return fold(
        "The levels",
        hint_line("Each includes those below it, and its cut is of them all together."),
        html.Div(cells, className="level-rows"),
        html.Div([add, None if rows == usual else restore], className="row"),
        hint_line(f"The defaults: {LEVELS_SOURCE}"),
    )


def _variant(document: Document) -> Children:
    title, said = "Is a variant spreading?", "Escape from immunity is left out."
    if variant := variant_today(document):
        title = f"A variant has {percent(variant.share, 2)} of new cases"
        if percent(variant.share, 2) != percent(document["variant_share"], 2):
            date = day_text(datetime.date.fromisoformat(document["variant_date"]))
            said = f"Its share was typed for {date}, and has been carried on to today. {said}"
    return fold(title, boxes(*(field(each.name) for each in VARIANT[:3])), hint_line(said))
