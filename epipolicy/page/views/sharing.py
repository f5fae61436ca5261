"""Taking the page elsewhere: the code that embeds it, and the words under an exported image."""

from html import escape
from typing import Any

from components.shared.caption import SOURCE, all_inputs, in_brief
from components.shared.style import STYLES
from epipolicy.page.features import Feature, Progress, Scene
from epipolicy.service.environment import settings
from epipolicy_core.state.links import to_link
from epipolicy_core.state.presets import subject

_FRAME_HEIGHT = 700


def embed_code(scene: Scene, _: Any) -> Progress:
    """An <iframe> for a public page, and so without the pins, the title or a lesson's place."""
    private = {"name": "", "lesson": "", "step": 1, "presenting": False}
    document = scene.document.with_pins([]).edit(view="overview", embed=True, **private)
    address, title = scene.address + to_link(document), f"Epipolicy: {subject(document)}"
    code = (
        f'<iframe src="{escape(address)}" title="{escape(title)}" width="100%" '
        f'height="{_FRAME_HEIGHT}" style="border: 0" loading="lazy"></iframe>'
    )
    sites = settings().frame_ancestors
    where = (
        f"It works on this site and on {'any other' if '*' in sites else ', '.join(sites)}."
        if sites
        else "Another site can show it once this server lists it in EPIPOLICY_FRAME_ANCESTORS."
    )
    data = ", with your uploaded data" * bool(document["observed"])
    note = f"It shows the sliders and time plots{data}. {where}"
    return Progress(None, {"code": code, "note": note})


def caption(scene: Scene, _: Any) -> Progress:
    document = scene.document
    words = {"brief": in_brief(document), "inputs": all_inputs(document), "source": SOURCE}
    meanings = {style.name: style.meaning for style in STYLES.values()}
    return Progress(None, words | {"meanings": meanings})


FEATURE = Feature(jobs={"embed-code": embed_code, "caption": caption})
