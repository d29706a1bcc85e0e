"""What a key means, and when it was pressed."""

import random
import sys

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

from console.timing.clocks import InputClock
from console.widgets.keys import decision_for, pause_key
from engine.scenario.keys import Keys

NONE, CONTROL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier


def key(code, modifiers=NONE, repeat=False):
    return QKeyEvent(QEvent.Type.KeyPress, int(code), modifiers, "", repeat)


def test_keys_can_be_remapped():
    keys = Keys(feint="left", real="p", unknown="ö")
    pressed = (Qt.Key.Key_Left, Qt.Key.Key_P, Qt.Key.Key_Odiaeresis, Qt.Key.Key_F)
    assert [decision_for(key(k), keys) for k in pressed] == ["feint", "real", "unknown", None]
    assert (pause_key(Keys()), pause_key(keys)) == ("P", "Pause")


def test_repeats_and_shortcuts_answer_nothing():
    assert decision_for(key(Qt.Key.Key_R), Keys()) == "real"
    assert decision_for(key(Qt.Key.Key_R, repeat=True), Keys()) is None
    assert decision_for(key(Qt.Key.Key_R, CONTROL), Keys()) is None


@pytest.mark.parametrize("offset", [0, 12345.678, -500.25, 2**32 / 1000 - 1030])
def test_a_press_gets_its_own_time_however_late_it_is_delivered(offset):
    clock, rng, errors = InputClock(), random.Random(1), []
    for k in range(200):
        pressed = 1000 + k * 0.3 + rng.random() / 100
        delay = 0.0003 if k < 10 or k % 2 else rng.uniform(0, 0.2)
        stamp = int((pressed + offset) * 1000) % 2**32
        errors.append(clock.time_of(stamp, pressed + delay) - pressed)
    assert max(map(abs, errors)) < (0.017 if sys.platform == "win32" else 0.0014)
