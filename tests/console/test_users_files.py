"""An output replaces only an empty file or an earlier output of its kind, unless it is forced."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from console.cli import build_app
from console.commands import doctor
from engine.errors import InputError
from engine.files.output import ForeignFileError
from engine.scenario.loading import builtin_text
from tests.support import DATA, contents, link

SESSION = DATA / "sessions" / "format-1.jsonl"
RELEASED = DATA / "outputs-1.0"
# Each command, and an output of it that release 1.0 wrote.
COMMANDS = {
    "export": (["export", SESSION, "--out"], DATA / "sessions" / "format-1.blocks.csv"),
    "dictionary": (["export", "--table", "dictionary", "--out"], RELEASED / "dictionary.csv"),
    "report": (["report", SESSION, "--out"], RELEASED / "report.html"),
    "advise": (["advise", SESSION, "--save-scenario"], RELEASED / "fitted.toml"),
    "import": (
        ["import", "log.csv", "--time", "t", "--label", "l", "--time-unit", "s", "--out"],
        RELEASED / "imported.toml",
    ),
    "doctor": (["doctor", "--out"], RELEASED / "doctor.json"),
}


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(doctor, "_check_desktop", lambda screen: [])
    monkeypatch.setattr("console.doctor.machine._DEADLINES", 2)
    Path("log.csv").write_text("t,l\n0,a\n3,b\n7,a\n9,b\n")


def run(*arguments):
    result = CliRunner().invoke(build_app(), list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize("name", COMMANDS)
def test_a_users_file_stays_unless_forced_and_a_session_always(name):
    (command, _), out = COMMANDS[name], Path("study.json")
    others = [path.read_bytes() for other, (_, path) in COMMANDS.items() if other != name]
    others = [data for data in others if not (name in ("export", "dictionary") and data[0] == 0xEF)]
    for data in builtin_text("period-study").encode(), b"participant,age\n", b"\0", *others:
        out.write_bytes(data)
        with pytest.raises(ForeignFileError, match="--force"):
            run(*command, out)
        assert out.read_bytes() == data
    run(*command, out, "--force")
    assert out.read_bytes() != data
    shutil.copy(SESSION, out)
    with pytest.raises(InputError, match="never replaced"):
        run(*command, out, "--force")


@pytest.mark.parametrize("name", COMMANDS)
def test_an_empty_file_and_earlier_outputs_are_replaced(name):
    (command, released), out = COMMANDS[name], Path("out.json")
    earlier = released.read_bytes()
    # Scenarios and pages have Windows' line ends when they are written there.
    for data in b"", earlier + b" ", earlier.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n") + b" ":
        out.write_bytes(data)
        run(*command, out)
        assert out.read_bytes() != data
    run(*command, out)


def test_advice_does_not_rewrite_the_scenario_that_it_was_given():
    Path("study.toml").write_text(text := builtin_text("period-study"), encoding="utf-8")
    with pytest.raises(ForeignFileError):
        run("advise", SESSION, "--scenario", "study.toml", "--save-scenario", "study.toml")
    assert Path("study.toml").read_text(encoding="utf-8") == text


def test_an_output_that_the_user_has_built_on_is_theirs():
    run("export", SESSION, "--semicolons", "--out", table := Path("a.csv"))
    run("export", SESSION, "--out", table)
    table.write_bytes(table.read_bytes().replace(b"simulated", b"simulated,my_coding", 1))
    study = Path("study.toml")
    study.write_bytes((RELEASED / "imported.toml").read_bytes() + b"[[blocks]]\nminutes = 4\n")
    for name, out in ("export", table), ("import", study):
        with pytest.raises(ForeignFileError):
            run(*COMMANDS[name][0], out)


@pytest.mark.slow
def test_figures_replace_earlier_figures_and_nothing_else():
    shutil.copytree(RELEASED / "figures", out := Path("figures"), copy_function=shutil.copyfile)
    command = "figures", "--inspections", 20, "--out", out
    for name in "td-kc-6.png", "td-kc-6.svg", "td-kc-6.csv":
        (out / name).write_text("mine")
        before = contents(out)
        with pytest.raises(ForeignFileError, match=name):
            run(*command)
        assert contents(out) == before
        (out / name).unlink()
    run(*command)
    (out / "td-kc-6.csv").write_text("mine")
    with pytest.raises(ForeignFileError, match=r"td-kc-6\.csv"):  # And none of the 32 before it.
        run(*command)


def test_a_link_to_an_output_stays_a_link(tmp_path):
    run("export", SESSION, "--out", "real.csv")
    link(Path("link.csv"), tmp_path / "real.csv")
    run("export", SESSION, "--table", "blocks", "--out", "link.csv")
    assert Path("link.csv").is_symlink() and b"block_name" in Path("real.csv").read_bytes()


def test_a_table_that_is_open_elsewhere_stays_whole(held_open):
    run("export", SESSION, "--out", out := Path("a.csv"))
    before = contents(Path())
    with held_open(out), pytest.raises(InputError, match=r"a\.csv: .* close that file"):
        run("export", SESSION, "--table", "blocks", "--out", out)
    assert contents(Path()) == before
