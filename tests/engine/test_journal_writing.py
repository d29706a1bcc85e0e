import errno
import os
import shutil
import sys
import threading
from types import SimpleNamespace

import pytest

from engine.errors import InputError
from engine.files import disk
from engine.journal import file as journal_file
from engine.journal import writer
from engine.journal.record import read_session
from engine.journal.writer import Journal, require_writable
from engine.session.events import Noted
from engine.session.plan import plan_session
from tests.support import steady

NOTES = [Noted(float(k), f"note {k}") for k in range(6)]


@pytest.fixture
def header():
    return plan_session(steady(1.0), participant="../Zoë: 王", started="2026-01-05T09:00:00+00:00")


def test_the_same_session_twice_makes_two_files_inside_the_folder(tmp_path, header):
    with Journal.create(tmp_path, header) as first, Journal.create(tmp_path, header) as second:
        first.append(NOTES)
    assert sorted(tmp_path.iterdir()) == sorted([first.path, second.path])
    assert read_session(first.path).events == NOTES
    assert read_session(second.path).participant == "../Zoë: 王"


def test_an_open_journal_cannot_be_taken_up_a_second_time(tmp_path, header):
    with Journal.create(tmp_path, header) as journal, pytest.raises(InputError, match="another"):
        Journal.reopen(journal.path)


def test_a_journal_torn_at_any_byte_is_taken_up_whole(tmp_path, header):
    with Journal.create(tmp_path, header) as journal:
        journal.append(NOTES[:3])
    data = journal.path.read_bytes()
    for size in range(data.index(b"\n"), len(data) + 1):
        journal.path.write_bytes(data[:size])
        reopened, contents = Journal.reopen(journal.path)
        with reopened:
            reopened.go_on()
            reopened.append(NOTES[len(contents.events) :])
        assert read_session(journal.path).events == NOTES


def test_what_a_full_disk_refused_moves_to_the_new_folder(tmp_path, header, monkeypatch):
    def fill_up(file, data):
        file.write(data[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    with Journal.create(tmp_path / "full", header) as journal:
        journal.append(NOTES[:2])
        with monkeypatch.context() as patch:
            patch.setattr(journal_file, "_write_all", fill_up)
            journal.append(NOTES[2:3])
            journal.append(NOTES[3:4])
            with pytest.raises(InputError, match="No space left"):
                journal.move_to(tmp_path / "also full")
        assert journal.fault.errno == errno.ENOSPC
        journal.move_to(tmp_path / "roomy")
        journal.append(NOTES[4:])
    assert list(tmp_path.rglob("*.jsonl")) == [journal.path]
    assert read_session(journal.path).events == NOTES


def save_as_editors_do(path, data=None):
    (draft := path.with_name("draft")).write_bytes(path.read_bytes() if data is None else data)
    draft.replace(path)


def lines_of(path, count):
    return b"".join(path.read_bytes().splitlines(keepends=True)[:count])


def zero_a_byte(path):
    with path.open("r+b") as file:
        file.seek(50)
        file.write(b"\0")


MISHAPS = {
    "copied over": ("replaced", save_as_editors_do),
    "replaced by an older copy": ("replaced", lambda p: save_as_editors_do(p, lines_of(p, 2))),
    "moved": ("removed", lambda path: path.rename(path.with_name("moved"))),
    "deleted": ("removed", lambda path: path.unlink()),
    "folder deleted": ("removed", lambda path: shutil.rmtree(path.parent)),
    "rolled back": ("changed", lambda path: path.write_bytes(lines_of(path, 2))),
    "cut": ("changed", lambda path: os.truncate(path, path.stat().st_size - 9)),
    "emptied": ("changed", lambda path: os.truncate(path, 0)),
    "a byte lost": ("changed", zero_a_byte),
}


@pytest.mark.parametrize("meanwhile", [0, 2])
@pytest.mark.parametrize("how", MISHAPS)
def test_a_journal_is_restored_whatever_another_program_does(tmp_path, header, how, meanwhile):
    mishap, befall = MISHAPS[how]
    if sys.platform == "win32" and mishap != "changed":
        pytest.skip("Windows lets nobody replace or remove an open file")
    with Journal.create(tmp_path / "sessions", header) as journal:
        journal.append(NOTES[:3])
        journal.sync()
        assert not journal.restorations
        befall(journal.path)
        journal.append(NOTES[3 : 3 + meanwhile])
        journal.sync()
        assert read_session(journal.path).events == NOTES[: 3 + meanwhile]
        journal.append(NOTES[3 + meanwhile :])
        with pytest.raises(InputError, match="another console"):
            Journal.reopen(journal.path)
    assert (list(journal.restorations), journal.fault) == ([(mishap, None)], None)
    assert read_session(journal.path).events == NOTES


def test_what_someone_else_put_in_its_place_is_kept(tmp_path, header):
    with Journal.create(tmp_path, header) as journal:
        journal.path.write_text("my shopping list")
        journal.sync()
        journal.append(NOTES)
    assert journal.restorations[0].kept.read_text() == "my shopping list"
    assert read_session(journal.path).events == NOTES


def test_a_long_journal_is_compared_whole_at_its_end(tmp_path, header, monkeypatch):
    monkeypatch.setattr(writer, "_RECENT_BYTES", 70)
    with Journal.create(tmp_path, header) as journal:
        for note in NOTES:
            journal.append([note])
            journal.sync()
        zero_a_byte(journal.path)
    assert len(journal.restorations) == 1 and read_session(journal.path).events == NOTES


def test_lines_that_come_during_a_restoration_are_not_lost(tmp_path, header, monkeypatch):
    monkeypatch.setattr(writer, "_RECENT_BYTES", 2000)
    notes = [Noted(float(k), f"note {k}") for k in range(3000)]
    with Journal.create(tmp_path, header) as journal:
        appending = threading.Thread(target=lambda: [journal.append([note]) for note in notes])
        appending.start()
        while appending.is_alive() or not journal.restorations:
            os.truncate(journal.path, 100)
            if sys.platform != "win32":
                save_as_editors_do(journal.path)
            journal.sync()
    assert read_session(journal.path).events == notes
    assert list(tmp_path.iterdir()) == [journal.path]


def test_appending_during_a_sync_is_no_mishap(tmp_path, header):
    with Journal.create(tmp_path, header) as journal:
        appending = threading.Thread(target=lambda: [journal.append(NOTES) for _ in range(3000)])
        appending.start()
        while appending.is_alive():
            journal.sync()
    assert not journal.restorations


def test_a_journal_without_a_copy_reports_the_change(tmp_path, header):
    with Journal.create(tmp_path, header, rescuable=False) as journal:
        os.truncate(journal.path, 10)
        journal.append(NOTES)
    assert journal.fault.strerror == "another program changed it"


def test_a_flush_holds_up_no_append_and_shares_no_handle_with_it(tmp_path, header, monkeypatch):
    flushed, written, write_all = [], [], journal_file._write_all

    def slow_flush(descriptor):
        flushed.append(descriptor)
        appending = threading.Thread(target=journal.append, args=[NOTES])
        appending.start()
        appending.join(10)
        assert not appending.is_alive()

    def note_handle(file, data):
        written.append(file.fileno())
        write_all(file, data)

    monkeypatch.setattr(journal_file, "flush_to_disk", slow_flush)
    monkeypatch.setattr(journal_file, "_write_all", note_handle)
    with Journal.create(tmp_path, header) as journal:
        journal.sync()
    assert flushed and written and not {*flushed} & {*written}


@pytest.mark.parametrize("supported", [True, False])
def test_on_macos_a_flush_gets_past_the_drives_cache(monkeypatch, supported):
    calls = []

    def control(descriptor, command):
        calls.append((descriptor, command))
        if not supported:
            raise OSError(errno.ENOTSUP, "Operation not supported")

    monkeypatch.setattr(disk, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setitem(sys.modules, "fcntl", SimpleNamespace(fcntl=control, F_FULLFSYNC=51))
    monkeypatch.setattr(disk.os, "fsync", calls.append)
    disk.flush_to_disk(7)
    assert calls == [(7, 51)] + [7] * (not supported)


def test_an_unwritable_folder_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        require_writable(tmp_path / "file" / "folder")
