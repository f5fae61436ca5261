"""The page's requests. Each carries the whole document, so any replica can answer it.

`api/draw` applies the user's steps to the document and draws it; `api/job` advances slow work;
`api/ahead` draws the time plots at stops that a slider may soon pass.
"""

import base64
import datetime
import hashlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from dash import Dash
from flask import Response, request

from components.sidebar.menus import selections
from components.sidebar.readings import readings
from epipolicy.page.drawing import parts
from epipolicy.page.features import Download, Features, Scene
from epipolicy.page.recent import Drawing, recent_drawing
from epipolicy.page.steps import applied, error_text, take, with_known_view
from epipolicy.service import Busy, drag_pace_ms, keep_private, shared_step, spare_time
from epipolicy.service.environment import settings
from epipolicy_core.files.text import MAX_BYTES
from epipolicy_core.lessons.links import to_any_link
from epipolicy_core.state.boxes import texts
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.value_types import shown
from epipolicy_core.state.wire import given, to_json
from solver import ParameterError, SolverError

MOST_STEPS = 50
MOST_STOPS = 12


def add_routes(app: Dash, features: Features) -> None:
    def respond(answer: Callable[[Features, Mapping[str, Any]], str]) -> Response:
        if b'"base64"' in request.get_data():  # A file travels under this name.
            keep_private()
        return Response(answer(features, request.get_json()), mimetype="application/json")

    for name, answer in {"draw": draw, "job": advance, "ahead": draw_ahead}.items():
        path = f"{app.config.routes_pathname_prefix}api/{name}"
        app.server.add_url_rule(path, name, partial(respond, answer), methods=["POST"])


def draw(features: Features, body: Mapping[str, Any]) -> str:
    scene = _scene(body)
    steps = given(body, "steps", list, [])
    if len(steps) > MOST_STEPS:
        raise ParameterError(f"One request may hold at most {MOST_STEPS} steps.", "steps")
    outcomes = []
    for step in steps:
        try:
            effect = take(features, scene, step)
            scene = with_known_view(features, applied(scene, effect))
            outcomes.append({"message": effect.message, "download": _file(effect.download)})
        except (ParameterError, SolverError) as error:
            outcomes.append({"error": error_text(scene.document, step, error)})
    scene = with_known_view(features, scene)
    document = scene.document
    reply = {
        "document": document.to_dict(),
        "link": to_any_link(document, settings().lessons_dir),
        "local": scene.local,
        "outcomes": outcomes,
        "values": {name: document[name] for name in EDITABLE} | {"in_money": document.in_money},
        "texts": texts(document),
        "readings": readings(document),
        "pace_ms": drag_pace_ms(),
        "menus": selections(document),
        "layout": "embed" if document["embed"] else features.views[document["view"]].layout,
        "limits": {"steps": MOST_STEPS, "fileBytes": MAX_BYTES},
    }
    unfolded, plots_only = given(body, "folds", list, []), given(body, "plots_only", bool, False)
    try:
        drawn = _drawing(features, scene, unfolded, plots_only=plots_only)
    except Busy:  # The steps were taken all the same, so the address keeps up with the user.
        return to_json(reply | {"busy": True})
    return _with_parts(reply, drawn, given(body, "have", dict, {}))


def advance(features: Features, body: Mapping[str, Any]) -> str:
    name = given(body, "job", str)
    if name not in features.jobs:
        raise ParameterError(f"{shown(name)} is not a job.", "job")
    job, scene = features.jobs[name], _scene(body)
    return shared_step(body, lambda: to_json(vars(job(scene, body.get("state")))))


def draw_ahead(features: Features, body: Mapping[str, Any]) -> str:
    """For each stop, what a frame of a drag would show there; or null, if it would be refused."""
    scene, name, stops = _scene(body), given(body, "slider", str), given(body, "stops", list)
    if len(stops) > MOST_STOPS:
        raise ParameterError(f"One request may hold at most {MOST_STOPS} stops.", "stops")

    def picture(stop: Any) -> str:
        try:
            moved = applied(scene, take(features, scene, {"edit": {name: stop}}))
            moved = replace(with_known_view(features, moved), dragging=True)
        except ParameterError:
            return "null"
        boxes = {"texts": texts(moved.document), "readings": readings(moved.document)}
        with spare_time():
            return _with_parts(boxes, _drawing(features, moved, [], plots_only=True), {})

    return f"[{','.join(map(picture, stops))}]"


def _scene(body: Mapping[str, Any]) -> Scene:
    stated = body.get("document")
    return Scene(
        OPENING if stated is None else Document.from_dict(stated),
        given(body, "local", dict, {}),
        given(body, "dragging", bool, False),
        given(body, "address", str, ""),
        _date(given(body, "today", str, datetime.date.today().isoformat())),
    )


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise ParameterError(f"today must be a date; got {shown(text)}.", "today") from None


def _file(download: Download | None) -> dict[str, str] | None:
    if download is None:
        return None
    content = download.content.encode() if isinstance(download.content, str) else download.content
    encoded = base64.b64encode(content).decode()
    return {"filename": download.filename, "type": download.media_type, "base64": encoded}


def _drawing(features: Features, scene: Scene, unfolded: list[str], *, plots_only: bool) -> Drawing:
    def fresh() -> Drawing:
        drawn = parts(features, scene, unfolded, plots_only=plots_only)
        return {name: to_json(part) for name, part in drawn.items()}

    document = scene.document
    if scene.dragging or not features.views[document["view"]].shared:  # No two drags are alike.
        return fresh()
    seen = [document.to_dict(), scene.local, scene.address, str(scene.today), plots_only]
    return recent_drawing(to_json([*seen, unfolded]), fresh)


def _with_parts(reply: Mapping[str, Any], drawn: Drawing, have: Mapping[str, Any]) -> str:
    """The reply as JSON, with the parts that the browser is not showing already."""
    entries = []
    for name, text in drawn.items():
        digest = hashlib.blake2b(text.encode(), digest_size=8).hexdigest()
        if have.get(name) != digest:
            entries.append(f'"{name}":{{"digest":"{digest}","children":{text}}}')
    return f'{to_json(reply)[:-1]},"parts":{{{",".join(entries)}}}}}'
