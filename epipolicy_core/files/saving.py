"""Writing a file so that a failure leaves the old one as it was."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver.errors import ParameterError


def check_writable(path: str | Path, field: str) -> None:
    """Refuse, before any long work, a path to which `save` could not write."""
    path = Path(path)
    try:
        if path.is_dir() or not path.resolve().parent.is_dir():
            raise ParameterError(f"{field}: {path} is not a file in an existing folder.", field)
        if path.exists() and not os.access(path, os.W_OK):
            raise ParameterError(f"{field}: {path} is read-only; choose another name.", field)
        if not _is_stream(path):
            with _draft_of(path) as draft:
                draft.touch()
    except OSError as error:
        refusal = f"{field}: {path} cannot be written ({error.strerror})."
        raise ParameterError(refusal, field) from None


def save(path: str | Path, content: bytes) -> None:
    """Write `content` beside `path`, and put it in place only once it is whole."""
    path = Path(path)
    if _is_stream(path):
        path.write_bytes(content)
        return
    try:
        with _draft_of(path) as draft:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path.resolve())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _is_stream(path: Path) -> bool:
    """A pipe, or a device such as /dev/stdout, is written to and never replaced."""
    return path.exists() and not path.is_file()


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    draft = path.resolve().with_name(f".epipolicy-{secrets.token_hex(6)}.tmp")
    try:
        yield draft
    finally:
        if draft.exists():
            draft.unlink()
