"""The first screen: the answer, the peak curve and the table."""

from typing import Any

from dash import html

from components.overview import peak_curve
from components.overview.summary import answer_card, summary_card
from components.shared.widgets import Children, card, job
from epipolicy.page.features import Feature, Progress, Scene, View
from epipolicy_core.analysis.deciding import deciding_axis
from epipolicy_core.analysis.outcomes import infections_measure
from epipolicy_core.analysis.sweeps import sweep_along, sweep_key
from epipolicy_core.analysis.switches import switches
from epipolicy_core.state.document import Document

_CURVES = ("government", "nash", "utilitarian")


def draw(scene: Scene) -> Children:
    document = scene.document
    marks = peak_curve.here(document, scene.results)
    curve = job("peaks", _key(document), "Solving", marks=marks, height=peak_curve.HEIGHT + 24)
    unit = infections_measure(document).unit
    beside = None if unit == "beds" else html.Small(f" {unit}", className="muted")
    return [
        answer_card(document, scene.results, known_switches(scene)),
        card([peak_curve.peak_title(document), beside], curve, kind="peaks"),
    ]


def extend_peaks(scene: Scene, state: Any) -> Progress:
    document, axis = scene.document, deciding_axis(scene.document)
    sweep = sweep_along(document, axis, _CURVES, state, scene.in_background)
    government = sweep.curves["government"]
    drawn = peak_curve.peak_chart(document, sweep.curves, sweep.values)
    main = [switch.at for switch in switches(document, government)[:1]]
    found = {"key": _key(document), "values": main}
    whole = sweep.done == 1 and not government.failures
    news = whole and scene.local.get("switches") != found
    return Progress(drawn, sweep.state, sweep.done, local={"switches": found} if news else None)


def known_switches(scene: Scene) -> list[float] | None:
    """The main switch that the peak curve found, if there is one; None until it is finished."""
    match scene.local.get("switches"):
        case {"key": known, "values": [*values]} if known == _key(scene.document):
            return [each for each in values if isinstance(each, int | float) and 1e-9 < each < 1e9]
    return None


def _key(document: Document) -> list[Any]:
    return sweep_key(document, deciding_axis(document))


def _table(scene: Scene) -> Children:
    return summary_card(scene.document, scene.outcomes)


FEATURE = Feature(
    views=[View("overview", "Overview", 100, draw, below=_table, shared=True)],
    jobs={"peaks": extend_peaks},
)
