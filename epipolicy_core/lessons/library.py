"""The lessons on offer: those that ship, and a teacher's own, read again whenever they change."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from epipolicy_core.lessons.lesson import Lesson, Step
from epipolicy_core.lessons.reader import lesson_name, read_lesson
from epipolicy_core.state.value_types import shown
from solver import ParameterError

BUILT_IN = Path(__file__).parent / "files"


@dataclass(frozen=True)
class Library:
    lessons: dict[str, Lesson] = field(default_factory=dict)
    mistakes: dict[str, str] = field(default_factory=dict)  # By the name of the lesson.

    def lesson(self, name: str) -> Lesson:
        if name not in self.lessons:
            unknown = f"lesson must be one of {', '.join(self.lessons)}; got {shown(name)}."
            raise ParameterError(self.mistakes.get(name, unknown), "lesson")
        return self.lessons[name]

    def step(self, name: str, number: int) -> Step:
        steps = self.lesson(name).steps
        if not 1 <= number <= len(steps):
            raise ParameterError(f"step must be from 1 to {len(steps)}; got {number}.", "step")
        return steps[number - 1]

    def neighbour(self, step: Step, offset: int) -> Step | None:
        """The step before or after, running on from one lesson to the next."""
        steps = [each for lesson in self.lessons.values() for each in lesson.steps]
        at = [each.link for each in steps].index(step.link) + offset
        return steps[at] if 0 <= at < len(steps) else None


def library(folder: Path | None = None) -> Library:
    """A file in a teacher's `folder` takes the place of a built-in lesson of the same name."""
    found, paths = Library(), _by_name(BUILT_IN)
    if folder:
        try:
            paths |= _by_name(folder)
        except OSError as error:
            found.mistakes[""] = f"EPIPOLICY_LESSONS_DIR cannot be read: {error.strerror}."
    for name in sorted(paths, key=_naturally):
        read = _current(paths[name])
        if isinstance(read, Lesson):
            found.lessons[name] = read
        else:
            found.mistakes[name] = read
    return found


def lesson_files(folder: Path) -> list[Path]:
    """The folder's TOML files, less the hidden and lock files that editors leave."""
    visible = (path for path in folder.iterdir() if not path.name.startswith((".", "~")))
    return sorted(path for path in visible if path.suffix.lower() == ".toml")


def _by_name(folder: Path) -> dict[str, list[Path]]:
    named: dict[str, list[Path]] = {}
    for path in lesson_files(folder):
        named.setdefault(lesson_name(path), []).append(path)
    return named


def _naturally(name: str) -> tuple[float, str]:
    number = re.match("[0-9]+", name)
    return (int(number[0]) if number else float("inf"), name)


def _current(paths: list[Path]) -> Lesson | str:
    path, *namesakes = paths
    if namesakes:
        return f"{path.name} and {namesakes[0].name} would have the same link; rename one."
    try:
        status = path.stat()
    except OSError as error:
        return f"{path.name}: {error.strerror}."
    return _read(path, (status.st_mtime_ns, status.st_ctime_ns, status.st_size))


@lru_cache(maxsize=256)
def _read(path: Path, _version: tuple[int, ...]) -> Lesson | str:
    try:
        return read_lesson(path)
    except ParameterError as error:
        return str(error)
