"""A search for a class's name finds one class."""

import ast
from collections import Counter

from tests.support import ROOT


def test_no_two_classes_share_a_name():
    files = [path for package in ("engine", "console") for path in (ROOT / package).rglob("*.py")]
    nodes = (node for path in files for node in ast.parse(path.read_bytes()).body)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
