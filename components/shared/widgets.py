"""Controls and containers for any view. Their behaviour is in assets/widgets/.

A control is bound to a setting by name: it shows the document's value and sends edits to it.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.dash_adapter import Widget
from epipolicy_core.state.schema import EDITABLE

Children = Any  # Text, a component, None, or a list of these.


def element(tag: str, children: Children = None, **attributes: Any) -> Widget:
    """Any HTML or SVG element that `dash.html` lacks, with React's attribute names."""
    return Widget("Element", tag=tag, attributes=attributes, children=children)


def sends(**step: Any) -> dict[str, Any]:
    """Attributes that make a button send a step when clicked, or a form when submitted.

    A step is any of `local={...}`, `edit={...}` and `action="name"` with `payload={...}`.
    A form adds its named inputs to the payload.
    """
    return {"data-send": json.dumps(step)}


def button(
    label: Children, *, look: str = "", disabled: bool = False, name: str | None = None, **step: Any
) -> Component:
    """A button that `sends` a step. `look` is "primary" or "quiet"; `name` is read aloud."""
    attributes: dict[str, Any] = sends(**step) | ({"aria-label": name} if name else {})
    return html.Button(
        label, type="button", className=f"button {look}", disabled=disabled, **attributes
    )


def field(name: str, label: Children = None, *, explained: bool = True) -> Widget:
    """A box for typing a setting, with its help, and its error when there is one."""
    setting = EDITABLE[name]
    label, help_text = label or setting.label, setting.help if explained else ""
    return Widget("Field", name=name, label=label, help=help_text, placeholder=setting.unset)


def text_box(label: str, text: str, action: str, **payload: Any) -> Widget:
    """A box for anything that is not a setting: the action gets `payload` and the new "text"."""
    return Widget("TextBox", label=label, text=text, action=action, payload=payload)


def toggle(name: str, label: str | None = None, *, explained: bool = False) -> Widget:
    setting = EDITABLE[name]
    help_text = setting.help if explained else ""
    return Widget("Toggle", name=name, label=label or setting.label, help=help_text)


def choice(
    name: str, options: Mapping[Any, str], label: str | None = None, *, look: str = "segments"
) -> Widget:
    """One of several values. `look` is "segments", "radios" or "menu"."""
    label = label or EDITABLE[name].label
    return Widget("Choice", name=name, label=label, options=list(options.items()), look=look)


def slider(
    name: str,
    values: Sequence[float],
    label: str | None = None,
    *,
    symbol: Children = None,
    help_text: str = "",
    element_id: str | None = None,
    beyond: tuple[Sequence[float], Sequence[float]] = ((), ()),
) -> Widget:
    """A slider over `values` with a box for typing. Everything drawn follows it during a drag.

    It takes in the stops `beyond` an end, lower or higher, when its value lies there.
    """
    words = {"label": label or EDITABLE[name].label, "help": help_text, "children": symbol}
    track = {"stops": list(values), "beyond": [sorted(side) for side in beyond]}
    return Widget("Slider", name=name, sliderId=element_id, **words, **track)


def upload(label: str, action: str, *, accept: str = "", **payload: Any) -> Widget:
    """A file button. The action gets `payload`, "filename" and "base64"."""
    return Widget("Upload", label=label, action=action, accept=accept, payload=payload)


def job(
    name: str,
    key: Any,
    label: str,
    *,
    marks: Iterable[dict[str, Any]] = (),
    start: str | None = None,
    height: int = 0,
) -> Widget:
    """The place where a Job draws itself, step by step, once no slider is moving.

    `key` is plain data for all that its solves depend on: when it changes the job starts afresh.
    After any other change it takes one more step from its last state, to redraw.
    `marks` are traces added to its charts; they follow a drag. With `start`, it waits for a
    button of that label. `height` keeps its room, in pixels, until it first draws.
    """
    identity = json.dumps(key, sort_keys=True)
    return Widget(
        "Job", name=name, identity=identity, label=label, marks=[*marks], start=start, height=height
    )


def card(title: Children, *children: Children, kind: str = "") -> Component:
    heading = [html.H2(title)] if title else []
    return html.Section([*heading, *children], className=f"card {kind}")


def note(text: Children, kind: str = "info") -> Component:
    """A remark set apart. `kind` is "info", "warning" or "error"."""
    return html.P(text, className=f"note {kind}")


def table(
    caption: str,
    header: Sequence[Children],
    rows: Iterable[Sequence[Children]],
    *,
    data: Sequence[Sequence[Any]] | None = None,
    stacked: Sequence[str] | None = None,
) -> Widget:
    """A table whose first column names its rows. A short row's last cell spans the rest.

    Its CSV holds `data`, header first; or else the text on screen. One that is too wide for a
    phone is `stacked` there: each row is a block, with these names over its cells.
    """
    cells = [list(row) for row in rows]
    return Widget(
        "Table", caption=caption, header=list(header), rows=cells, data=data, stacked=stacked
    )
