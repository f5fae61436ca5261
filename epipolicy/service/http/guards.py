"""What every request passes on its way in, and what every reply carries on its way out."""

import logging
import socket
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from dash import Dash
from dash.exceptions import DependencyException
from flask import Response, abort, make_response, request
from werkzeug.exceptions import BadRequest, HTTPException, NotFound, RequestEntityTooLarge

from components.dash_adapter import replace_unused_routes
from epipolicy.service.cache.allowance import request_allowance
from epipolicy.service.cache.turns import Busy
from epipolicy.service.environment import settings
from solver import ParameterError, SolverError

log = logging.getLogger(__name__)

MOST_POSTS = 160  # At once in one process. A worker has more threads, for files and /healthz.
DEEPEST_JSON = 64


def guard(app: Dash) -> None:
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = settings().body_bytes
    server.dispatch_request = _guarded(server.dispatch_request)
    server.register_error_handler(Exception, _explain)
    replace_unused_routes(app, lambda **_: abort(404))

    # Inline scripts are all known only once the app is complete.
    headers = cache(lambda: _security_headers(app))

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(headers())
        return response


def _guarded(dispatch: Callable[[], Any]) -> Callable[[], Any]:
    """All work is asked for by POST, with a JSON object. Each route checks the values in it."""
    slots = threading.BoundedSemaphore(MOST_POSTS)

    def guarded_dispatch() -> Any:
        if request.method != "POST" or request.routing_exception:
            return dispatch()
        _check_body()
        if not slots.acquire(blocking=False):
            raise Busy
        try:
            with request_allowance(_disconnected):
                return dispatch()
        finally:
            slots.release()

    return guarded_dispatch


def _check_body() -> None:
    if request.content_encoding:
        raise BadRequest("Compressed requests are not accepted.")
    if not _fits():
        megabytes = settings().body_bytes // 2**20
        raise RequestEntityTooLarge(f"The request is larger than {megabytes} MB.")
    too_deep = BadRequest(f"The request is nested more than {DEEPEST_JSON} deep.")
    try:
        body = request.get_json()
    except RecursionError:
        raise too_deep from None
    except BadRequest:
        raise BadRequest("The request is not valid JSON.") from None
    if not isinstance(body, dict):
        raise BadRequest("The request must be a JSON object.")
    level: list[Any] = [body]
    for _ in range(DEEPEST_JSON):
        level = [
            child
            for parent in level
            if isinstance(parent, dict | list)
            for child in (parent.values() if isinstance(parent, dict) else parent)
        ]
    if level:
        raise too_deep


def _disconnected() -> bool:
    """Whether the browser has closed the connection, as it does to cancel a curve or a map."""
    connection = request.environ.get("gunicorn.socket") or request.environ.get("werkzeug.socket")
    # Another server's, one that is encrypted, or on Windows, which cannot peek without waiting.
    if type(connection) is not socket.socket or not hasattr(socket, "MSG_DONTWAIT"):
        return False
    try:
        return not connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
    except OSError as error:
        return isinstance(error, ConnectionError)


def _fits() -> bool:
    try:
        # A body of undeclared length is cut short at the limit, with no error.
        return len(request.get_data()) < settings().body_bytes
    except RequestEntityTooLarge:
        return False


def _explain(error: Exception) -> Response:
    """Turn any failure into a short JSON reply. Tracebacks go to the log alone."""
    if isinstance(error, Busy):
        return make_response(_failure(503, "busy", str(error)), {"Retry-After": "1"})
    if isinstance(error, ParameterError):
        return _failure(400, "invalid", str(error))
    if isinstance(error, SolverError):
        return _failure(422, "unsolved", str(error))
    if isinstance(error, DependencyException | FileNotFoundError) and request.method == "GET":
        error = NotFound()  # How Dash reports a script that it does not have.
    if isinstance(error, HTTPException):
        return _failure(error.code or 400, "invalid", error.description or error.name)
    log.error("Failed on %s %r", request.method, request.path, exc_info=error)
    return _failure(500, "internal", "The server could not answer this. Its log has the cause.")


def _failure(status: int, code: str, message: str) -> Response:
    return make_response({"error": code, "message": message}, status)


def _security_headers(app: Dash) -> dict[str, str]:
    policy = (
        "default-src 'self'",
        " ".join(["script-src 'self'", *app.csp_hashes()]),
        "style-src 'self' 'unsafe-inline'",  # Plotly and Dash style elements directly.
        "img-src 'self' data: blob:",  # Charts are exported through these.
        "font-src 'self' data:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        " ".join(["frame-ancestors 'self'", *settings().frame_ancestors]),
    )
    # Browsers refuse a "same-origin" page that a link in a sandboxed frame opens.
    opener = "unsafe-none" if settings().frame_ancestors else "same-origin"
    return {
        "Content-Security-Policy": "; ".join(policy),
        "Cross-Origin-Opener-Policy": opener,
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
        "Referrer-Policy": "no-referrer",  # The address holds the user's scenario.
        "X-Content-Type-Options": "nosniff",
    }
