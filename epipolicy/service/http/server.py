"""Fit a Dash app out as a service, and serve it without gunicorn."""

import logging
import mimetypes
import signal
import threading
from typing import Any

from dash import Dash
from flask import Flask, Response, redirect, request
from flask_compress import Compress
from werkzeug.serving import make_server
from werkzeug.wrappers import Response as BaseResponse

from epipolicy.service.cache import entries
from epipolicy.service.environment import settings
from epipolicy.service.http import assets
from epipolicy.service.http.guards import guard
from epipolicy.service.http.static import CompressedFiles


def dash_options() -> dict[str, Any]:
    """The arguments of Dash() that depend on how it is installed and deployed."""
    prefix, plotly = settings().prefix, assets.address(assets.PLOTLY)
    return {
        "assets_folder": str(assets.FOLDER),
        "include_assets_files": False,
        "external_stylesheets": [
            prefix + assets.address("all.css"),
            # By far the largest file, so it starts at once. assets/adapter.js runs it.
            {"id": "plotly", "rel": "preload", "as": "script", "href": prefix + plotly},
        ],
        "external_scripts": [{"type": "module", "src": prefix + assets.address("all.js")}],
        "url_base_pathname": prefix,
        "shared_storage": None,  # Replicas keep no state.
    }


def install(app: Dash) -> None:
    """Add logging, guards, compression and /healthz. Routes may be added before or after."""
    _start_logging()
    guard(app)
    app.server.wsgi_app = CompressedFiles(app)
    app.server.config.update(COMPRESS_LEVEL=1, COMPRESS_BR_LEVEL=1, COMPRESS_ZSTD_LEVEL=1)
    Compress(app.server)
    prefix = settings().prefix
    for suffix, media_type in assets.MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    # Modules run last, and the widgets must be registered before Dash draws them.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    app.server.add_url_rule(f"{prefix}assets/v/<version>/<path:name>", "asset", assets.served)
    for path in {"/healthz", f"{prefix}healthz"}:
        app.server.add_url_rule(path, "healthz", _health)
    if prefix != "/":
        for path in ("/", prefix.rstrip("/")):
            app.server.add_url_rule(path, "to_prefix", _to_prefix)


def serve(server: Flask, host: str | None = None, port: int | None = None) -> None:
    """Serve from this one process until interrupted. Works on Windows too."""
    host = host or settings().host
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # Not a line for every request.
    listener = make_server(host, settings().port if port is None else port, server, threaded=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    shown = f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{listener.port}{settings().prefix}"
    print(f"Epipolicy is at {address} (Ctrl+C stops it)", flush=True)
    warm_up(server)
    listener.serve_forever()


def warm_up(server: Flask) -> None:
    """Start on the solves that the page expects to be asked for. Call it in one worker."""
    entries.store()  # It deletes whatever has expired since the last run.
    if settings().warm_up:
        threading.Thread(target=server.extensions["warm_up"], daemon=True).start()


def _to_prefix() -> BaseResponse:
    """Names no host or scheme, which a proxy may have changed, and keeps the link's scenario."""
    query = request.query_string.decode(errors="replace")
    return redirect(settings().prefix + (query and f"?{query}"))


def _health() -> Response:
    return Response("OK\n", mimetype="text/plain", headers={"Cache-Control": "no-store"})


def _start_logging() -> None:
    log = logging.getLogger("epipolicy")
    log.setLevel(settings().log_level)
    if not log.hasHandlers():
        handler = logging.StreamHandler()
        layout = "[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s"  # As gunicorn's own.
        handler.setFormatter(logging.Formatter(layout, "%Y-%m-%d %H:%M:%S %z"))
        log.addHandler(handler)
