"""The package as users get it: installed in a new environment, and run outside the checkout."""

import ast
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib import metadata
from pathlib import Path
from unittest.mock import Mock

import pytest
import requests
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import run as run_py
from solver import Parameters, solve
from tests.servers import ROOT, App, free_port
from tests.service.client import assert_answers

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OURS = ("app", "components", "epipolicy", "epipolicy_core", "solver")


def pins(name="requirements.txt"):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    pinned = [Requirement(line) for line in lines if re.match(r"\w", line)]
    return {canonicalize_name(pin.name): pin for pin in pinned}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def lend_pinned_packages(environment):
    """Link this environment's run-time packages into another, but for gunicorn."""
    target = Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    for name, pin in pins().items():
        if name != "gunicorn" and (pin.marker is None or pin.marker.evaluate()):
            package = metadata.distribution(name)
            for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
                if not (target / top).exists():
                    (target / top).symlink_to(package.locate_file(top))


@pytest.fixture(params=["wheel", "git"])
def command(request, tmp_path):
    """The `epipolicy` command of a new environment."""
    from_index = request.config.getoption("--from-index")
    offline = () if from_index else ("--no-index", "--no-build-isolation")
    if request.param == "wheel":
        build = (sys.executable, "-m", "pip", "wheel", "--no-deps", *offline)
        run(*build, "--wheel-dir", tmp_path, ROOT)
        (source,) = tmp_path.glob("epipolicy-*.whl")
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("This copy is not a Git checkout.")
    environment = tmp_path / "environment"
    venv.create(environment, with_pip=from_index, symlinks=os.name != "nt")
    programs = Path(sysconfig.get_path("scripts", "venv", {"base": environment}))
    install = (programs / "python", "-m", "pip", "install", *offline, source)
    if from_index:
        run(*install, cwd=tmp_path)
    else:
        lent = os.environ | {"PYTHONPATH": sysconfig.get_path("purelib")}
        run(*install, "--no-deps", "--ignore-installed", cwd=tmp_path, env=lent)
        lend_pinned_packages(environment)
    return programs / "epipolicy"


def test_the_installed_command_solves_and_serves(command, tmp_path):
    printed = run(command, "solve", "nash", "--alpha0", "400", "--json", cwd=tmp_path)
    expected = solve(Parameters(alpha0=400), "nash").summary.peak
    assert json.loads(printed)["summary"]["peak"] == pytest.approx(expected, rel=1e-3)

    packages = Path(sysconfig.get_path("purelib", "venv", {"base": command.parents[1]}))
    (installed,) = metadata.distributions(name="epipolicy", path=[str(packages)])
    assert run(command, "--version", cwd=tmp_path) == f"epipolicy {installed.version}\n"
    assert all((packages / name / "py.typed").exists() for name in ("epipolicy", "solver"))

    port = free_port()
    (tmp_path / "app.py").write_text("raise SystemExit('This is the user’s own program.')", "utf-8")
    with App(tmp_path, [command, "serve", "--port", port], cwd=tmp_path, port=port, PORT=0) as app:
        page = requests.get(f"{app.url}/").text
        named = re.findall(r'"/?(assets/[^"]+)', page)
        served = "".join(requests.get(f"{app.url}/{name}").text for name in named)
        for sign in ("<svg", "/* styles/base.css */", "function send(", "views/learn.js"):
            assert sign in served
        assert requests.get(f"{app.url}/_dash-layout").ok
        assert_answers(app.url, 777)
        assert app.stop() == 0
    assert "Traceback" not in app.log


def shell_lines(page):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    return [line.partition(" #")[0].strip() for line in "".join(blocks).splitlines()]


@pytest.mark.skipif(os.name == "nt", reason="The manual's commands are for a POSIX shell.")
def test_the_manuals_commands_work_after_the_readmes_set_up(tmp_path):
    checkout = tmp_path / "a checkout"
    others = (".*", "__pycache__", "node_modules", "tests", "docs", "benchmarks")
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(*others))
    venv.create(checkout / ".venv", symlinks=True)
    lend_pinned_packages(checkout / ".venv")
    shutil.copy(ROOT / "requirements.txt", checkout / ".venv/installed-requirements.txt")
    tools = tmp_path / "tools"  # pip and the build backend, which would otherwise be fetched.
    tools.mkdir()
    for name in ("pip", "hatchling", "pathspec", "pluggy", "tomlkit", "trove_classifiers"):
        (tools / name).symlink_to(Path(sysconfig.get_path("purelib"), name))
    bare = {"PATH": os.defpath, "HOME": str(tmp_path), "PYTHONPATH": str(tools)}
    bare |= {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}  # pip reads 0 as "no isolation".

    readme = shell_lines("README.md")
    set_up, activate, solving = readme[readme.index("python run.py setup") :][:3]
    lessons = [line for line in shell_lines("docs/teaching.md") if "epipolicy " in line]
    copying, checking, _, serving = lessons[:4]
    script = [set_up.replace("python", shlex.quote(sys.executable)), activate, "cd ..", solving]
    script += [copying, "rm my-lessons/[2-9]*", checking]
    printed = run("bash", "-ec", "\n".join(script), cwd=checkout, env=bare)
    assert f"run: {activate}" in printed
    assert "Chance of exceeding the beds" in printed
    assert "The rule:" in printed
    assert "claims true" in printed

    command = ["bash", "-ec", f"{activate}; cd ..; exec env {serving}"]
    with App(tmp_path, command, cwd=checkout, PATH=os.defpath) as app:
        assert_answers(app.url, 777)


@pytest.mark.parametrize("version", [(3, 10), (3, 15), (4, 0)])
@pytest.mark.parametrize(
    ("installed", "advice"), [("python3.13", "Try: python3.13 run.py"), ("", "use Docker")]
)
def test_a_python_with_no_wheels_is_refused_first(version, installed, advice, monkeypatch):
    monkeypatch.setattr(run_py, "sys", Mock(version_info=version, exit=sys.exit))
    monkeypatch.setattr(run_py, "shutil", Mock(which=lambda name: name == installed))
    monkeypatch.setattr(run_py, "serve", pytest.fail)
    with pytest.raises(SystemExit, match=rf"Python {version[0]}\.{version[1]},.*{advice}"):
        run_py.main([])


def test_the_readme_names_the_pythons_that_are_accepted():
    span = "Python {}.{} to {}.{}".format(*run_py.OLDEST_PYTHON, *run_py.NEWEST_PYTHON)
    assert span in (ROOT / "README.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("file", "declared"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements-dev.txt", PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]),
    ],
)
def test_the_pins_satisfy_what_is_declared(file, declared):
    pinned = pins(file)
    for requirement in map(Requirement, declared):
        (exact,) = pinned[canonicalize_name(requirement.name)].specifier
        assert exact.operator == "=="
        assert exact.version in requirement.specifier


def test_the_tests_run_on_the_versions_that_are_shipped():
    assert pins().items() <= pins("requirements-dev.txt").items()


def test_the_source_imports_only_what_is_installed_with_it():
    files = [ROOT / "app.py", *(file for name in OURS for file in (ROOT / name).rglob("*.py"))]
    imported = set()
    for file in files:
        tree = ast.parse(file.read_bytes())
        optional = {
            statement
            for block in ast.walk(tree)
            if isinstance(block, ast.With) and "suppress(ImportError" in ast.unparse(block.items[0])
            for statement in block.body
        }
        for node in set(ast.walk(tree)) - optional:
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert not imported & {"fcntl", "grp", "gunicorn", "pwd", "resource"}, "Not on Windows"
    providers = metadata.packages_distributions()
    for name in imported - sys.stdlib_module_names - set(OURS):
        assert {canonicalize_name(provider) for provider in providers[name]} & set(pins()), name
