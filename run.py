"""Set Epipolicy up in .venv, then serve or test it. Needs only Python 3.11 to 3.14.

python run.py               serve the dashboard
python run.py setup         only set up, for the `epipolicy` command or a notebook
python run.py test [ARGS]   run the tests; ARGS go to pytest
python run.py pin           rewrite requirements*.txt from pyproject.toml; --upgrade moves them on
"""

from __future__ import annotations  # So that an old Python gets as far as being told.

import os
import platform
import shlex
import shutil
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
ACTIVATE = r".venv\Scripts\activate" if os.name == "nt" else "source .venv/bin/activate"

# The pinned numpy and scipy have wheels for these, and building them takes compilers and an hour.
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 14)

# Programs that the tests start, and the package that holds each.
CHROMIUM = "chromium-headless-shell"  # It opens a page a quarter sooner than the whole browser.
BROWSERS = (CHROMIUM, "firefox-esr")
# npm is for .ci/run, which checks the scripts too.
APT_PACKAGES = {name: name for name in (*BROWSERS, "redis-server", "nginx", "npm")}
BREW_PACKAGES = {"redis-server": "redis", "nginx": "nginx"}


def call(*command: str) -> None:
    """Run a command in the checkout, and exit with its status if it fails."""
    print("+", shlex.join(command), flush=True)
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(status)


def check_python() -> None:
    if OLDEST_PYTHON <= sys.version_info[:2] <= NEWEST_PYTHON:
        return
    (major, oldest), newest = OLDEST_PYTHON, NEWEST_PYTHON[1]
    others = (f"python{major}.{minor}" for minor in range(newest, oldest - 1, -1))
    other = next(filter(shutil.which, others), None)
    sys.exit(
        f"This is Python {sys.version_info[0]}.{sys.version_info[1]}, and Epipolicy needs "
        f"{major}.{oldest} to {major}.{newest}: its pinned numpy and scipy have no builds for "
        "others. " + (f"Try: {other} run.py" if other else "Install one of those, or use Docker.")
    )


def install_python_packages(requirements: str) -> None:
    if not Path(PYTHON).exists():
        print(f"Creating {VENV}", flush=True)
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit):
            shutil.rmtree(VENV, ignore_errors=True)
            sys.exit("This Python cannot create environments. On Debian, install python3-venv.")
    wanted, installed = (ROOT / requirements).read_bytes(), VENV / f"installed-{requirements}"
    if not installed.exists() or installed.read_bytes() != wanted:
        call(PYTHON, "-m", "pip", "install", "--quiet", "-r", requirements)
        installed.write_bytes(wanted)
    # Editable, so that the command and `import epipolicy` follow the checkout as it changes.
    if not shutil.which("epipolicy", path=Path(PYTHON).parent):
        call(PYTHON, "-m", "pip", "install", "--quiet", "--no-deps", "--editable", ".")


def set_up() -> None:
    install_python_packages("requirements.txt")
    print(f"For the epipolicy command in a terminal, run: {ACTIVATE}", flush=True)


def missing(packages: dict[str, str]) -> list[str]:
    path = os.environ.get("PATH", "") + os.pathsep + "/usr/sbin"
    return [package for name, package in packages.items() if not shutil.which(name, path=path)]


def install_test_programs() -> None:
    if shutil.which("apt-get"):
        install_with_apt()
    elif shutil.which("brew") and (packages := missing(BREW_PACKAGES)):
        call("brew", "install", *packages)
    if packages := missing(BREW_PACKAGES):
        print(f"Install {' and '.join(packages)} to run the tests of replicas too.", flush=True)


def install_with_apt() -> None:
    packages = missing(APT_PACKAGES)
    if platform.freedesktop_os_release()["ID"] != "debian":
        # Ubuntu and its kin have browsers only as snaps, which the tests cannot drive.
        packages = [package for package in packages if package not in BROWSERS]
    if packages:
        sudo = () if os.geteuid() == 0 else ("sudo",)
        apt = (*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq")
        call(*apt, "update")
        call(*apt, "install", "--yes", "--no-install-recommends", *packages)


def serve() -> None:
    set_up()
    if os.name == "nt":
        call(PYTHON, "app.py")
    else:
        os.execv(PYTHON, [PYTHON, str(ROOT / "app.py")])  # So that signals reach the server.


def run_tests(arguments: list[str]) -> None:
    with ThreadPoolExecutor(1) as beside:
        programs = beside.submit(install_test_programs)
        install_python_packages("requirements-dev.txt")
        programs.result()
    if not (shutil.which(CHROMIUM) or shutil.which("chromium")):
        call(PYTHON, "-m", "playwright", "install", "--with-deps", "chromium")
    # Three keep two cores busy, since tests often wait for a server.
    call(PYTHON, "-m", "pytest", "--numprocesses=3", "--dist=loadfile", *arguments)


def pin(arguments: list[str]) -> None:
    install_python_packages("requirements-dev.txt")
    uv = (PYTHON, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet", "--universal")
    uv_options = ("--python-version=3.11", "--custom-compile-command=python run.py pin", *arguments)
    call(*uv, *uv_options, "--output-file=requirements.txt")
    development = ("--extra=dev", "--constraints=requirements.txt", "--no-annotate")
    call(*uv, *uv_options, *development, "--output-file=requirements-dev.txt")


def main(arguments: list[str]) -> None:
    check_python()
    if not arguments:
        serve()
    elif arguments == ["setup"]:
        set_up()
    elif arguments[0] == "test":
        run_tests(arguments[1:])
    elif arguments[0] == "pin":
        pin(arguments[1:])
    elif arguments[0] in ("-h", "--help"):
        print(__doc__)
    else:
        sys.exit(f"Unknown command {arguments[0]!r}.\n\n{__doc__}")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
