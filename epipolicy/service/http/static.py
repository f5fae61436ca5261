"""The page and its files, compressed once and then served from memory.

Opening the page takes some twenty requests, so these are answered before they reach Flask.
"""

import gzip
import hashlib
import threading
from collections.abc import Callable, Iterable
from typing import NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import brotli
from dash import Dash
from werkzeug.http import parse_accept_header
from werkzeug.wrappers import Response

from components import dash_adapter
from epipolicy.service.http import assets

YEAR_SECONDS = 365 * 24 * 3600
# The better first. Each takes a fifth of a second over Plotly, and Brotli's is an eighth smaller.
_ENCODERS: dict[str, Callable[[bytes], bytes]] = {
    "br": lambda content: brotli.compress(content, quality=5),
    "gzip": lambda content: gzip.compress(content, compresslevel=6, mtime=0),
}


class _Compressed(NamedTuple):
    body: bytes
    etag: str
    headers: list[tuple[str, str]]


class CompressedFiles:
    """Holds each file once in each encoding, so no run of requests can make it grow further."""

    def __init__(self, app: Dash) -> None:
        self._inner: WSGIApplication = app.server.wsgi_app
        prefix = app.config.routes_pathname_prefix
        self._bundles = prefix + dash_adapter.BUNDLES
        self._pages = {prefix + name for name in (*dash_adapter.FIXED_PAGES, "assets/icon.svg")}
        self._versioned = {prefix + assets.address(name) for name in assets.names()}
        self._files: dict[tuple[str, str], _Compressed] = {}
        self._compressing = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        name, lasting = self._identify(environ)
        accepted = parse_accept_header(environ.get("HTTP_ACCEPT_ENCODING"))
        encoding = next((each for each in _ENCODERS if accepted[each]), None)
        file = self._file(name, encoding, environ) if name and encoding else None
        if not file:
            return self._inner(environ, start)
        keeping = ("Cache-Control", f"max-age={YEAR_SECONDS}" if lasting else "no-cache")
        if file.etag in environ.get("HTTP_IF_NONE_MATCH", ""):
            start("304 Not Modified", [keeping, ("ETag", file.etag), ("Vary", "Accept-Encoding")])
            return []
        start("200 OK", [keeping, *file.headers])
        return [file.body]

    def _identify(self, environ: WSGIEnvironment) -> tuple[str | None, bool]:
        """The name to keep a reply under, and whether its address changes with its content."""
        path = environ.get("PATH_INFO", "")
        if environ["REQUEST_METHOD"] != "GET":
            return None, False
        if path.startswith(self._bundles):
            return dash_adapter.bundle_file(path)
        if path in self._versioned:
            return path, True
        return (path if path in self._pages else None), False

    def _file(self, name: str, encoding: str, environ: WSGIEnvironment) -> _Compressed | None:
        if file := self._files.get((name, encoding)):
            return file
        # Without the visitor's headers, the reply is the whole file, and suits everyone.
        plain = {key: value for key, value in environ.items() if not key.startswith("HTTP_")}
        with self._compressing:
            if (name, encoding) not in self._files:
                original = Response.from_app(self._inner, plain, buffered=True)
                if original.status_code == 200:
                    self._files[name, encoding] = _compress(original, encoding)
        return self._files.get((name, encoding))


def _compress(response: Response, encoding: str) -> _Compressed:
    body = _ENCODERS[encoding](response.get_data())
    response.set_data(body)
    response.set_etag(hashlib.sha256(body).hexdigest()[:32])
    response.content_encoding = encoding
    response.vary.add("Accept-Encoding")
    for dated in ("Accept-Ranges", "Cache-Control", "Date", "Expires", "Last-Modified"):
        response.headers.remove(dated)
    return _Compressed(body, response.headers["ETag"], response.headers.to_wsgi_list())
