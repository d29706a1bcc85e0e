"""A journal's open file: claimed against other consoles, and able to tell if it was changed."""

import os
import sys
from io import FileIO
from pathlib import Path

from engine.files.disk import flush_to_disk


class JournalFile:
    """`append` has a handle of its own, and may be called while another thread does the rest.

    Windows' C runtime locks a handle for as long as it is flushed, which can be most of a second.
    """

    def __init__(self, path: Path, create: bool) -> None:
        """Raises BlockingIOError if another console has the file."""
        self.path = path
        self._appender = FileIO(path, "x" if create else "r+")  # No session overwrites another.
        try:
            _claim(self._appender)
            self._keeper = FileIO(path, "r+")
        except OSError:
            self._appender.close()
            raise
        # Some network drives number a file anew each time that it is opened.
        self._has_identity = os.path.sameopenfile(self._appender.fileno(), self._keeper.fileno())

    def append(self, data: bytes) -> None:
        _write_all(self._appender, data)

    def append_from(self, size: int) -> None:
        """Drop whatever lies past `size`, and go on there."""
        self._appender.seek(self._appender.truncate(size))

    def read(self, start: int = 0) -> bytes:
        self._keeper.seek(start)
        return self._keeper.readall()

    def overwrite(self, data: bytes) -> None:
        """From the start, and cutting nothing, so that a kill meanwhile makes nothing worse."""
        self._keeper.seek(0)
        _write_all(self._keeper, data)

    def flush(self) -> None:
        flush_to_disk(self._keeper.fileno())

    def is_at_path(self) -> bool:
        """False once the file has been moved, deleted, or replaced by another."""
        try:
            found = self.path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return False
        return not self._has_identity or os.path.samestat(found, os.fstat(self._keeper.fileno()))

    def close(self) -> None:
        try:
            self._keeper.close()
        finally:
            self._appender.close()


def _write_all(file: FileIO, data: bytes) -> None:
    while data:
        data = data[file.write(data) :]


def _claim(file: FileIO) -> None:
    """Until the file is closed or the process dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(2**31 - 2)  # Windows locks bar readers, so lock a byte far past the end.
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError) as error:
        raise BlockingIOError(error.errno, "It is open in another console") from error
    except OSError:
        pass  # Some network drives have no locks at all, which is no reason to refuse a session.
    finally:
        file.seek(0)
