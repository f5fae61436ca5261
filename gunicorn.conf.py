"""Read by `gunicorn app:server` in this folder. Run as a script, it starts that command."""

import gc
import os
import sys
from pathlib import Path
from typing import Any

from epipolicy.service import warm_up
from epipolicy.service.environment import settings
from epipolicy.service.http.guards import MOST_POSTS

_host = settings().host
bind = f"[{_host}]:{settings().port}" if ":" in _host else f"{_host}:{settings().port}"
workers = settings().workers
# Threads mostly wait: for a turn to solve, or on a slow connection.
threads = MOST_POSTS + 16
preload_app = True
keepalive = 75  # Longer than proxies keep theirs, so that they never reuse a closed connection.
graceful_timeout = 8  # Docker kills after 10 s.

# Neither of these needs a writable root or home.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if Path("/dev/shm").is_dir() else None


def when_ready(_arbiter: object) -> None:
    # Workers then share the loaded code's memory, and no collection pauses to walk through it.
    gc.freeze()
    # A quick request needs the interpreter several times, and each time waits this long on a solve.
    sys.setswitchinterval(0.001)


def post_worker_init(worker: Any) -> None:
    if worker.age == 1:  # They share the cache, so one is enough.
        warm_up(worker.wsgi)


if __name__ == "__main__":
    # gunicorn reads this before any file, and would crash on an empty or a bad value.
    os.environ["WEB_CONCURRENCY"] = str(workers)
    os.execv(sys.executable, [sys.executable, "-m", "gunicorn", "app:server", *sys.argv[1:]])
