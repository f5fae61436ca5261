"""Real servers on loopback, for tests and benchmarks."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parents[1]
_SETTINGS = ("EPIPOLICY_", "REDIS_URL", "PORT", "WEB_CONCURRENCY")
_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=60):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.02)
    return value


def find_program(name):
    """The program's path, or None. Debian keeps nginx off an ordinary user's PATH."""
    return shutil.which(name) or shutil.which(name, path="/usr/sbin")


def chromium_options():
    """Arguments for Playwright's `chromium.launch`: the system's browser, or else its own."""
    return {
        "executable_path": find_program("chromium-headless-shell") or find_program("chromium"),
        "args": ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
    }


class Server:
    """A process that listens on `port`. It can be stopped and started again on the same one."""

    def __init__(self, command, port, folder, environment=None, cwd=ROOT):
        folder.mkdir(parents=True, exist_ok=True)
        self.command, self.port, self.cwd = [str(part) for part in command], port, cwd
        self.log_path = folder / f"{port}.log"
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(_SETTINGS)}
        self.environment = inherited | {k: str(v) for k, v in (environment or {}).items()}
        self.process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def start(self):
        with self.log_path.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.cwd,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        try:
            wait_until(self._is_up, f"{self.command} to start")
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self):
        """Ask it to stop, and return its exit status."""
        self.process.terminate()
        return self.process.wait(30)

    def kill(self):
        """End it and its children at once."""
        if self.process.poll() is None:
            if hasattr(os, "killpg"):
                os.killpg(self.process.pid, signal.SIGKILL)
            else:
                self.process.kill()
            self.process.wait()
            wait_until(lambda: not self._listens(), "the port to close")

    def answers(self):
        return self._listens()

    def _listens(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port), 1):
            return True
        return False

    def _is_up(self):
        if self.process.poll() is not None:
            raise RuntimeError(f"{self.command} ended:\n{self.log}")
        return self.answers()


class App(Server):
    """The dashboard, under gunicorn where there is one. Keywords are environment variables."""

    def __init__(self, folder, command=None, cwd=ROOT, port=None, **environment):
        port = port or environment.get("PORT") or free_port()
        usual = ["app.py"] if sys.platform == "win32" else ["-m", "gunicorn", "app:server"]
        defaults = {"PORT": port, "WEB_CONCURRENCY": 2, "EPIPOLICY_CACHE_DIR": folder / "cache"}
        defaults["EPIPOLICY_WARM_UP"] = 0
        command = command or [sys.executable, *usual]
        super().__init__(command, port, folder, defaults | environment, cwd)
        self.cache_dir = Path(self.environment["EPIPOLICY_CACHE_DIR"])
        self.url = f"http://127.0.0.1:{port}{environment.get('EPIPOLICY_PREFIX', '')}".rstrip("/")

    def answers(self):
        with suppress(OSError), _direct.open(f"{self.url}/healthz", timeout=5):
            return True
        return False

    def solves(self, **wanted):
        """The log's lines for solves that have these fields, as dicts with `name` and `pid` too."""
        lines = (line.split() for line in self.log.splitlines() if "[INFO] solve " in line)
        solves = (
            {"pid": int(words[3].strip("[]")), "name": words[6]}
            | dict(word.split("=") for word in words[7:] if "=" in word)
            for words in lines
        )
        return [fields for fields in solves if wanted.items() <= fields.items()]


class GatedApp(App):
    """A dashboard that holds up solves with alpha above 9000 while the file `gate` exists."""

    def __init__(self, folder, **environment):
        self.gate = folder / "gate"
        command = [sys.executable, "-m", "gunicorn", "tests.service.gated:server"]
        super().__init__(folder, command, GATE=self.gate, **environment)

    def held(self):
        """The worker of each solve that has been held up so far."""
        return [int(pid) for pid in re.findall(r"^held in (\d+)$", self.log, re.MULTILINE)]


class Redis(Server):
    def __init__(self, folder, *options):
        port = free_port()
        command = [find_program("redis-server"), "--bind", "127.0.0.1", "--port", port]
        super().__init__([*command, "--save", "", *options], port, folder, cwd=folder)
        self.url = f"redis://127.0.0.1:{port}/0"


class Nginx(Server):
    """deploy/nginx.conf, with loopback addresses in place of the containers' own.

    Given a `name_server`, it asks that for the replicas, which then share one port.
    """

    @staticmethod
    def can_resolve():
        said = subprocess.check_output([find_program("nginx"), "-v"], stderr=subprocess.STDOUT)
        return [int(n) for n in re.findall(rb"\d+", said)[:3]] >= [1, 27, 3]

    def __init__(self, folder, replicas, more="", name_server=None):
        port = free_port()
        site = (ROOT / "deploy/nginx.conf").read_text()
        if name_server:
            site = site.replace("127.0.0.11", "{}:{}".format(*name_server))
            site = site.replace("app:8050", f"app:{replicas[0].port}")
        else:
            (line,) = re.findall(r"server app:8050.*", site)
            fixed = [line.replace("app:8050 resolve", f"127.0.0.1:{app.port}") for app in replicas]
            site = re.sub(r"(?m)^resolver .*", "", site.replace(line, "\n".join(fixed)))
        site = site.replace("listen 8080;", f"listen 127.0.0.1:{port};\n{more}")
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        temporary = "".join(f"{kind}_temp_path {kind};\n" for kind in kinds)
        # Started by root, nginx would become a user who may not read the test's folder.
        user = "user root;" if os.geteuid() == 0 else ""
        command = [find_program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        super().__init__(command, port, folder)
        (folder / "nginx.conf").write_text(
            f"{user} daemon off; pid nginx.pid; events {{}} http {{\n{temporary}{site}}}"
        )
        self.url = replicas[0].url.replace(f":{replicas[0].port}", f":{port}")
