"""Solving the opening page's slider stops at start-up, whenever the server is idle."""

import logging
from contextlib import suppress

from epipolicy.page.features import Features, Scene
from epipolicy.page.steps import take
from epipolicy.service import Busy, spare_time
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.schema import MAIN_SLIDERS
from epipolicy_core.state.stops import slider_stops

log = logging.getLogger(__name__)


def solve_opening_stops(features: Features) -> None:
    bare_address = {"action": "open-link", "payload": {"link": ""}}
    opening = take(features, Scene(OPENING), bare_address).document or OPENING
    for name in MAIN_SLIDERS:
        for stop in slider_stops(name):
            _solve(opening.edit(**{name: stop}))
    log.info("Warmed up: every stop of the opening page is solved.")


def _solve(document: Document) -> None:
    while True:
        with suppress(Busy), spare_time(warming=True):
            Scene(document).outcomes  # noqa: B018 - asking solves them.
            return
