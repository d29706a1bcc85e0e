"""Changing many files of a folder as one: all of them, or none."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath

from engine.files.disk import flush_file
from engine.files.output import irreplaceable, unwritable


class FolderDraft:
    """Files are named by their path within the folder, with forward slashes."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self._folder, self._scratch = folder, scratch
        self.written: dict[str, Path] = {}
        self.removed: set[str] = set()

    def write(self, name: str, text: str) -> None:
        draft = self.written.setdefault(name, self._scratch / f"{len(self.written)}.new")
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")

    def commit(self) -> None:
        """Each file is old or new at every moment, so even a kill leaves none missing."""
        for name, draft in self.written.items():
            if (self._folder / name).exists():
                flush_file(draft)
        with ExitStack() as undo:
            # Removals come first: on a disk that ignores case, a new name may be an old one.
            for number, name in enumerate([*self.removed.difference(self.written), *self.written]):
                try:
                    self._change(name, self._scratch / f"{number}.old", undo)
                except OSError as error:
                    raise irreplaceable(self._folder / name, error) from error
            undo.pop_all()

    def _change(self, name: str, backup: Path, undo: ExitStack) -> None:
        target = self._folder / name
        if name not in self.written:
            target.replace(backup)
            undo.callback(backup.replace, target)
            undo.callback(target.parent.mkdir, parents=True, exist_ok=True)
            self._prune(name)
        elif target.exists():
            shutil.copyfile(target, backup)
            self.written[name].replace(target)
            undo.callback(backup.replace, target)
        else:
            undo.callback(self._prune, name)
            target.parent.mkdir(parents=True, exist_ok=True)
            self.written[name].replace(target)
            undo.callback(target.unlink)

    def _prune(self, name: str) -> None:
        """Remove the folders around a file that it has left empty."""
        with suppress(OSError):
            for parent in PurePosixPath(name).parents[:-1]:
                (self._folder / parent).rmdir()


@contextmanager
def changing(folder: Path) -> Iterator[FolderDraft]:
    """Yield a draft, whose changes are made only if all of them can be."""
    scratch, existed = folder / f".{secrets.token_hex(6)}.draft", True
    try:
        existed = folder.exists()
        scratch.mkdir(parents=True)
        yield (draft := FolderDraft(folder, scratch))
        draft.commit()
    except OSError as error:
        raise unwritable(folder, error) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()  # Only if the draft failed, and left it empty.
