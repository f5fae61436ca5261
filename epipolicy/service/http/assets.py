"""The page's own scripts, styles and fonts, and Plotly."""

import hashlib
from functools import cache
from pathlib import Path

from flask import Response
from plotly.offline import get_plotlyjs, get_plotlyjs_version
from werkzeug.exceptions import NotFound

from epipolicy.service.http.bundling import joined

_PACKAGE = Path(__file__).parents[2]
_IN_WHEEL, _IN_CHECKOUT = _PACKAGE / "assets", _PACKAGE.parent / "assets"
FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT

# The load order. A later style outranks an earlier one, and a script runs after what it imports.
ORDER = {
    "all.css": ("styles/base.css", "styles/frame.css", "styles/*.css", "views/*.css"),
    "all.js": ("adapter.js", "store/*.js", "widgets/*.js", "charts/*.js", "views/*.js", "start.js"),
}
PLOTLY = "plotly.js"
# Chromium then compiles Plotly on another thread as it arrives, which halves the time to run it.
_COMPILE_AT_ONCE = "//# allFunctionsCalledOnLoad\n"
# Windows' registry may call a script text/plain, and then browsers refuse to run it.
MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


def names() -> list[str]:
    return [PLOTLY, *_own()]


def address(name: str) -> str:
    """Below the prefix. It changes with the content, so browsers may keep the file for good."""
    return f"assets/v/{get_plotlyjs_version() if name == PLOTLY else _version()}/{name}"


def served(name: str, **_: str) -> Response:
    if name not in names():
        raise NotFound
    content = _COMPILE_AT_ONCE + get_plotlyjs() if name == PLOTLY else _own()[name]
    return Response(content, mimetype=MEDIA_TYPES[Path(name).suffix])


def _in_order(bundle: str) -> dict[str, str]:
    paths = (path for pattern in ORDER[bundle] for path in sorted(FOLDER.glob(pattern)))
    return {path.relative_to(FOLDER).as_posix(): path.read_text("utf-8") for path in paths}


@cache
def _own() -> dict[str, bytes]:
    """Styles are served as one file beside `fonts/`, so they refer to `url("fonts/…")`."""
    styles = (f"/* {name} */\n{text}" for name, text in _in_order("all.css").items())
    fonts = {f"fonts/{f.name}": f.read_bytes() for f in sorted(FOLDER.glob("fonts/*.woff2"))}
    script = joined(_in_order("all.js"))
    return {"all.js": script.encode(), "all.css": "\n".join(styles).encode(), **fonts}


@cache
def _version() -> str:
    return hashlib.sha256(b"".join(_own().values())).hexdigest()[:12]
