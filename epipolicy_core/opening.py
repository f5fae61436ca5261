"""One way in for commands and programs: a preset's name, a link or a file, as the page opens it."""

import os
import re

from epipolicy_core.files.text import read_bytes
from epipolicy_core.lessons.links import from_any_link
from epipolicy_core.state import presets
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.scenario_files import Contents, Entry, contents_of
from epipolicy_core.state.sources import suggestion
from epipolicy_core.state.value_types import shown
from solver import ParameterError

_LINK = re.compile(r"https?://|[^?]*\?.*=", re.IGNORECASE)


def open_source(source: str | os.PathLike[str], *, as_pins: bool = False) -> Contents:
    """Return every scenario in it. A link is only read, never fetched."""
    if not isinstance(source, str | os.PathLike):
        raise ParameterError(f"Give a preset's name, a link or a file; got {shown(source)}.")
    path = os.path.expanduser(source)  # noqa: PTH111 - Path's own raises for a stray "~".
    exists = os.path.exists(path)  # noqa: PTH110 - and for a name that is too long.
    if isinstance(source, str) and not os.path.isfile(path):  # noqa: PTH113
        text = source.strip()
        if _LINK.match(text):
            return _with_pins(from_any_link(text if "=" in text else ""))
        if name := presets.preset_named(text):
            return _with_pins(presets.preset_scenario(name))
    if not exists:
        raise ParameterError(
            f"There is no file or preset called {shown(os.fspath(source))}, and it is not a link. "
            + suggestion(os.fspath(source)),
            "source",
        )
    try:
        return contents_of(read_bytes(path), path, OPENING, as_pins=as_pins)
    except ParameterError as error:
        raise ParameterError(f"{path}: {error}", error.field) from None


def _with_pins(document: Document) -> Contents:
    alone = document.with_pins([])
    return Contents([Entry.of(each) for each in (alone, *map(alone.with_scenario, document.pins))])
