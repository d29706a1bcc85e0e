"""What `engine` exports, and the examples of its manual."""

import dataclasses
import doctest
import inspect
import re

import numpy as np
import pytest

import engine
from tests.support import ROOT, idos

MANUAL = ROOT / "docs" / "python.md"


def test_the_manuals_examples(tmp_path):
    command = re.search(r"^    idos (.*) sessions$", MANUAL.read_text("utf-8"), re.MULTILINE)[1]
    assert idos(*command.split(), tmp_path).returncode == 0
    (path,) = tmp_path.glob("*.jsonl")
    options = {"module_relative": False, "encoding": "utf-8", "verbose": False}
    result = doctest.testfile(str(MANUAL), globs={"path": path}, **options)
    assert result.attempted and not result.failed


def test_the_manual_has_every_export_and_no_other():
    headings = re.findall(r"^## `(\w+)", MANUAL.read_text("utf-8"), re.MULTILINE)
    assert sorted(headings) == sorted(engine.__all__) == dir(engine)
    assert not hasattr(engine, "plan_session")


def test_numbers_as_notebooks_have_them():
    assert engine.solve("case-study", np.arange(1, 6)).best_period == 4
    found = engine.simulate("case-study", np.int64(2), inspections=1e2, seed=np.int64(3))
    assert found == engine.simulate("case-study", 2, inspections=100, seed=3)


@pytest.mark.parametrize("bad", [{"period": 0}, {"inspections": 2.5}, {"seed": "one"}])
def test_bad_arguments_raise_input_error(bad):
    with pytest.raises(engine.InputError):
        engine.simulate("case-study", **bad)


def test_changes_are_checked_as_a_file_is():
    with pytest.raises(engine.InputError, match="Did you mean 'discount'"):
        engine.load_scenario("case-study", discont=0.5)


@pytest.mark.parametrize("name", sorted(set(engine.__all__) - {"InputError"}))
def test_each_argument_is_explained_in_its_docstring_and_in_the_manual(name):
    function, page = getattr(engine, name), MANUAL.read_text("utf-8")
    section = page.split(f"## `{name}(")[1].split("\n## ")[0].partition("\n")[2]
    for argument in inspect.signature(function).parameters:
        assert re.search(rf"{argument}[:`]", function.__doc__)
        assert argument == "scenario" or f"`{argument}`" in section


def test_each_field_of_a_result_is_explained_likewise():
    solution, page = engine.solve("case-study", 1), MANUAL.read_text("utf-8")
    simulation = engine.simulate("case-study", inspections=10)
    for result in solution, solution.at(1), engine.value_iteration("case-study", 1), simulation:
        for field in {each.name for each in dataclasses.fields(result)} - {"under"}:
            assert re.search(rf"{field}[:`]", result.__doc__) and f"`{field}`" in page, field
