"""Plan's first step: today's state, typed or fitted."""

from collections.abc import Iterable

from components.shared.overlays import Overlay
from components.shared.widgets import Children
from components.today.chart import observed_path
from components.today.step import DEATHS, fit_card, typed_card
from epipolicy.page.features import Effect, Feature, Payload, Scene
from epipolicy_core.files.numbers import quoted
from epipolicy_core.state import boxes, fitted, today
from epipolicy_core.state.amounts import read_amount
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import observed_points, observed_series
from epipolicy_core.state.units import significant
from epipolicy_core.state.wire import given
from solver import ParameterError


def today_step(scene: Scene, extra: Children = None) -> Children:
    typing = observed_series(scene.document) is None or scene.document["today_typed"]
    return (typed_card if typing else fit_card)(scene.document, extra)


def set_deaths(scene: Scene, payload: Payload) -> Effect:
    text = given(payload, "text", str)
    amount = read_amount(text, DEATHS, "people", "")
    if amount.unit != "people" or amount.value <= 0:
        raise ParameterError(f"{DEATHS} must be a number above 0; got {quoted(text)}.", "today")
    return Effect(fitted.with_deaths(_planned(scene, payload), amount.value))


def set_beside_fit(scene: Scene, payload: Payload) -> Effect:
    """Take a box's text as true of the fit's today, which may not be day 0 yet."""
    document = fitted.from_fit(scene.document)
    edit = boxes.read(document, given(payload, "name", str), given(payload, "text", str))
    return Effect(fitted.keeping_deaths(fitted.from_fit(document.edit(**edit))))


def _planned(scene: Scene, payload: Payload) -> Document:
    return fitted.from_fit(scene.document) if given(payload, "by_fit", bool) else scene.document


def no_measures(scene: Scene, payload: Payload) -> Effect:
    r0 = today.implied_activity(_planned(scene, payload))
    if r0 is None:
        raise ParameterError("Give the doubling time first: R₀ follows from it.", "today")
    return Effect(scene.document.edit(kappa_star=significant(r0, 4)))


def plan_from_typed(scene: Scene, _: Payload) -> Effect:
    if not today.is_set(scene.document):
        message = "Give the doubling time first: it says how active people are."
        raise ParameterError(message, "today")
    return _planning(scene.document)


def plan_from_fit(scene: Scene, _: Payload) -> Effect:
    return _planning(fitted.from_fit(scene.document))


def _planning(document: Document) -> Effect:
    return Effect(fitted.keeping_deaths(document).edit(plan_step="options"))


def _overlays(scene: Scene) -> Iterable[Overlay]:
    document = scene.document
    if document["view"] == "overview" and (points := observed_points(document)):
        yield observed_path(document, points)


FEATURE = Feature(
    actions={
        "plan-from-typed": plan_from_typed,
        "plan-from-fit": plan_from_fit,
        "set-deaths": set_deaths,
        "set-beside-fit": set_beside_fit,
        "no-measures": no_measures,
    },
    overlays=[_overlays],
)
