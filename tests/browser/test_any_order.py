"""A seeded run of steps in the real page. tests/page/test_steps.py tries many more, unseen."""

import random

import numpy as np
import pytest

from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.state.boxes import texts
from epipolicy_core.state.links import from_link

TYPED = [("population", "65,000"), ("i_hc", "5"), ("i_hc", "many"), ("kappa_star", "2.5")]
BOXES = """() => [...document.querySelectorAll("#controls [data-setting]")]
    .map((box) => [box.dataset.setting, box.value, box.getAttribute("aria-invalid") === "true"])"""


def steps(dashboard, page):
    def undo_in_a_box():
        dashboard.box("i_hc").press("Control+z")

    return [
        *(lambda entry=entry: dashboard.type(*entry) for entry in TYPED),
        lambda: page.select_option("#disease", "flu2009"),
        lambda: (page.fill("#country", "UK"), page.press("#country", "Enter")),
        lambda: page.select_option("#life", "us"),
        lambda: dashboard.press("Reset to the preset"),
        lambda: dashboard.press("Pin this scenario"),
        lambda: page.locator("#gamma_g [role=slider]").press("ArrowRight"),
        lambda: (page.reload(), page.locator("#alpha [role=slider]").wait_for()),
        undo_in_a_box,
        undo_in_a_box,
    ]


def test_the_boxes_the_address_and_the_plots_always_agree_with_the_document(dashboard, page):
    finished = {"children": None, "state": None, "done": 1}  # Curves have tests of their own.
    page.route("**/api/job", lambda route: route.fulfill(json=finished))
    dashboard.open("?preset=flu2009-germany")
    run = steps(dashboard, page)
    random.Random(1).shuffle(run)
    for step in run:
        step()
        document = dashboard.settle().document
        assert from_link(page.url) == document
        solved = texts(document)
        for name, shown, refused in page.evaluate(BOXES):
            assert refused or shown == solved[name], name
            assert bool(page.inner_text(f"[data-control={name}] .problem")) == refused
        baseline = through_hospital(document).solved(document.parameters, "baseline")
        peak = document["population"] * baseline.burden.peak
        assert np.nanmax(dashboard.line("Baseline", "i")[1]) == pytest.approx(peak, rel=5e-3)
