"""The one way out for results: whole or not at all, and never over a file of the user's own."""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.files.disk import flush_file

SESSION_SIGNATURE = b'"kind":"idos-session"'
_SNIFFED_BYTES = 6_000_000  # More than the longest scenario.


class FileKind(NamedTuple):
    """A kind of output. `matches` tells by a file's first bytes whether any release wrote it."""

    name: str
    matches: Callable[[bytes], object]


class ForeignFileError(InputError):
    """Writing would replace something that is no earlier output. `force` allows it."""

    def __init__(self, path: Path, finding: str, forced: str = "replace it") -> None:
        super().__init__(
            f"{finding}. Choose another name, or give --force to {forced}.", source=path
        )
        self.question = f"{path} {finding}. {forced.capitalize()}?"


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot be written ({error.strerror}). Choose another place.", source=path)


def irreplaceable(path: Path, error: OSError) -> InputError:
    """Windows refuses in the same words a file that is protected and one that is open."""
    if not isinstance(error, PermissionError):
        return unwritable(path, error)
    return InputError(
        f"cannot be replaced ({error.strerror}), so nothing was changed. If it is open in another "
        "program, such as Excel, close that file and try again.",
        source=path,
    )


def require_replaceable(path: Path, kind: FileKind | None, force: bool = False) -> None:
    """An empty file may go, and so may an earlier output of this kind. A session never does."""
    try:
        if path.is_dir():
            raise InputError("is a folder. Give the name of a file.", source=path)
        if not path.is_file():
            return
    except OSError as error:
        raise unwritable(path, error) from error
    try:
        with path.open("rb") as file:
            start = file.read(_SNIFFED_BYTES)
    except OSError as error:
        raise irreplaceable(path, error) from error
    if SESSION_SIGNATURE in start[:400].translate(None, b" \0"):
        raise InputError("is a session, which is never replaced. Name another.", source=path)
    if start and not force and not (kind and kind.matches(start)):
        raise ForeignFileError(path, f"exists, and is not {kind.name}" if kind else "exists")


@contextmanager
def replacing(path: Path, kind: FileKind | None, force: bool = False) -> Iterator[Path]:
    """Yield a draft to write, which takes the place of `path` only if the writing succeeds."""
    require_replaceable(path, kind, force)
    target = Path(os.path.realpath(path))  # A link stays a link.
    draft = target.parent / f".{secrets.token_hex(6)}.draft"
    try:
        if path.exists() and not path.is_file():
            yield path  # A pipe or a device is written to, not replaced.
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        flush_file(draft)  # Or a power cut could leave neither the old file nor the new.
        require_replaceable(path, kind, force)  # The writing may have taken minutes.
        try:
            draft.replace(target)
        except OSError as error:
            raise irreplaceable(path, error) from error
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str, kind: FileKind | None, force: bool = False) -> None:
    with replacing(path, kind, force) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")


def free_path(folder: Path, stem: str, suffix: str) -> Path:
    """The plain name, or else the first of name-2, name-3, … that is not taken."""
    paths = (folder / f"{stem}{f'-{k}' if k > 1 else ''}{suffix}" for k in count(1))
    return next(path for path in paths if not os.path.lexists(path))
