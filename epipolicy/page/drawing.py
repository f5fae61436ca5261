"""From a scene to the parts of the page that change with it."""

import logging
from collections.abc import Collection
from functools import partial

from components.shared.plot_panel import plot_panel
from components.shared.widgets import Children, note
from components.sidebar.assumptions import cost_curve, sources
from epipolicy.page.features import Features, Scene
from epipolicy.service import Busy
from solver import ParameterError, SolverError

log = logging.getLogger(__name__)

_FOLDED = {"cost_curve": cost_curve, "sources": sources}
_FAULT = "This could not be drawn. The server’s log has the cause."


def parts(
    features: Features, scene: Scene, unfolded: Collection[str], *, plots_only: bool = False
) -> dict[str, Children]:
    """Draw each part by name. Those inside a fold are drawn only while it is open.

    Most steps of a drag ask for the time plots only, which holds if the view has them.
    """
    view, plots = features.views[scene.document["view"]], partial(_plots, features)
    beside = view.layout == "beside"
    painters = {"plots": plots if beside else None, "view": view.draw, "below": view.below}
    if scene.document["embed"]:
        painters = {"plots": plots, "view": None, "below": None}
    if plots_only and painters["plots"]:
        painters, unfolded = {"plots": plots}, ()
    drawn = {name: draw(scene.document) for name, draw in _FOLDED.items() if name in unfolded}
    for name, paint in painters.items():
        try:
            drawn[name] = paint(scene) if paint else None
        except (ParameterError, SolverError) as error:
            drawn[name] = note(str(error), "error")
        except Busy:
            raise
        except Exception:  # One part's fault must not cost the user the rest, or their edits.
            log.exception("Failed to draw the %s part of %s", name, view.name)
            drawn[name] = note(_FAULT, "error fault")
    return drawn


def _plots(features: Features, scene: Scene) -> Children:
    overlays = [layer for overlay in features.overlays for layer in overlay(scene)]
    tools = [tool(scene) for tool in features.plot_tools]
    return plot_panel(scene.document, scene.results, scene.failures, overlays, tools)
