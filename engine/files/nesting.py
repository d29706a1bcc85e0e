"""JSON that is nested without end would overflow the stack of whatever reads or copies it."""

import re
from itertools import accumulate

from engine import limits

_STRINGS = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NO_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def is_too_deep(json: bytes) -> bool:
    if json.count(b"[") + json.count(b"{") <= limits.MAX_NESTING:
        return False
    brackets = _STRINGS.sub(b"", json).translate(None, _NO_BRACKETS)
    depths = accumulate(1 if bracket in b"[{" else -1 for bracket in brackets)
    return any(depth > limits.MAX_NESTING for depth in depths)
