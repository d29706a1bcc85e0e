"""`idos export` and `idos report`, as a user runs them."""

import shutil

import pandas as pd
import pytest

from console.commands.export import TableName
from engine.exports.dictionary import data_tables
from tests.people import clockwork, eventful_script
from tests.support import idos, record_session


@pytest.fixture
def session(tmp_path):
    script = eventful_script(participant="Zoë")
    script.do("end", script.now, "complete")
    return script.save(tmp_path / "données 1")


def test_folders_from_two_computers_are_merged(session, tmp_path):
    other = eventful_script(participant="P02").save(tmp_path / "laptop")
    shutil.copy(session, other.parent / "copy.jsonl")
    record_session(other.parent, clockwork(), inspections=2)
    out = tmp_path / "new" / "all.csv"
    result = idos("export", session.parent, other.parent, "--format", "csv", "--out", out)
    assert result.stdout == f"Wrote 20 rows from 2 sessions to {out}\n"
    assert all(word in result.stderr for word in ("counted once", "unfinished", "simulated"))
    assert pd.read_csv(out).participant.value_counts().to_dict() == {"Zoë": 10, "P02": 10}

    flags = "--table", "blocks", "--semicolons", "--include-simulated"
    assert "(1 simulated)" in idos("export", tmp_path, "--out", out, *flags).stdout
    assert sorted(pd.read_csv(out, sep=";", decimal=",").simulated) == [0, 0, 1]


def test_bids_and_the_dictionary(session, tmp_path):
    assert idos("export", session, "--format", "BIDS", "--out", tmp_path / "bids").returncode == 0
    assert (tmp_path / "bids" / "participants.tsv").is_file()
    assert idos("export", "--table", "dictionary", "--out", tmp_path / "d.csv").returncode == 0
    assert {*pd.read_csv(tmp_path / "d.csv").table, "dictionary"} == set(TableName)
    assert set(data_tables()) < set(TableName)


def test_a_report_lands_in_the_working_folder(session):
    result = idos("report", ".", cwd=session.parent)
    assert (result.stdout, result.stderr) == ("Wrote a report on 1 session to report.html\n", "")
    assert "Zoë" in session.with_name("report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["export", "report"])
def test_a_session_is_never_replaced(session, command):
    before = session.read_bytes()
    result = idos(command, session, "--out", session)
    assert result.returncode == 2 and "never replaced" in result.stderr
    assert session.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "nothing to export"),
        (["."], "no sessions here"),
        (["missing.jsonl"], "missing.jsonl: cannot be read"),
        ([".", "--format", "bids", "--table", "blocks"], "--table is for CSV"),
    ],
)
def test_bad_input_gives_one_message(tmp_path, arguments, cause):
    result = idos("export", *arguments, "--out", "out", cwd=tmp_path)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr and not list(tmp_path.iterdir())
