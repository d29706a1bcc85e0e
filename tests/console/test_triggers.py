"""The trigger line, through a pseudo-terminal."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from console.live.launch import start_session
from console.options import LaunchOptions
from console.outputs import triggers as module
from console.outputs.triggers import Triggers
from console.screens.start.options import OptionsDialog, Preferences
from engine import read_session
from engine.errors import InputError
from engine.session.events import AlertShown
from engine.session.markers import CODES, marker_of
from tests.console.keyboard import bring_up, heard
from tests.support import SAMPLES, steady
from tests.windows.trigger_box import TriggerBox

HIGHLIGHTED = AlertShown(0, 0, 0, "a", "real", True, 1, 0)


@pytest.fixture
def box(tmp_path):
    box = TriggerBox(tmp_path)
    yield box
    box.unplug()


def sent(box):
    box.listen(0.05)
    return [byte for byte, _ in box.heard]


def test_the_samples_use_the_documented_codes():
    names = {marker_of(event) for sample in SAMPLES for event in read_session(sample).events}
    assert sorted(CODES[name] for name in names - {""}) == [
        1,
        2,
        3,
        4,
        5,
        10,
        11,
        20,
        21,
        30,
        31,
        32,
        40,
    ]


def test_overlapping_pulses_all_go_out_in_order_each_followed_by_zero(box):
    triggers, codes = Triggers(str(box.path), 9600), [30, 20, 20, 21, 3]
    for code in codes:
        triggers.send(code)
    triggers.close()
    assert sent(box) == [0, *np.ravel([(code, 0) for code in codes])]


def test_a_highlighted_onset_cuts_a_pulse_short_and_jumps_the_queue(box, monkeypatch):
    monkeypatch.setattr(module, "PULSE_SECONDS", 0.5)
    monkeypatch.setattr(module, "GAP_SECONDS", 0)
    triggers = Triggers(str(box.path), 9600)
    triggers.send(30)
    triggers.send(20)
    triggers.onset(HIGHLIGHTED, None)
    assert sent(box) == [0, 30, 0, 11]
    triggers.close()
    assert sent(box)[4:] == [0, 20, 0]


def test_no_pulse_begins_just_before_a_highlighted_onset(box, monkeypatch):
    monkeypatch.setattr(module, "_LONGEST_RESERVATION", 60)
    triggers = Triggers(str(box.path), 9600)
    triggers.expect(HIGHLIGHTED)
    triggers.send(30)
    assert sent(box) == [0]
    triggers.onset(HIGHLIGHTED, None)
    triggers.close()
    assert sent(box) == [0, 11, 0, 30, 0]


def test_a_missing_port_is_reported_before_anything_is_stored(qtbot, tmp_path, data_folder):
    options = LaunchOptions(triggers=str(tmp_path / "no-port"))
    with pytest.raises(InputError, match=r"trigger port .* can't be opened"):
        start_session(steady(1), data_folder, options, participant="P01")
    assert not list(data_folder.glob("*"))


def test_a_port_is_free_again_after_consent_was_declined(qtbot, box, data_folder):
    options, study = LaunchOptions(triggers=str(box.path)), steady(1, study={"consent": "Yes?"})
    window = start_session(study, data_folder, options, participant="P01")
    with pytest.raises(InputError, match="other program"):
        Triggers(str(box.path), 9600)
    window.page.declined.emit()
    Triggers(str(box.path), 9600).close()


def test_the_options_test_a_port_and_keep_it(qtbot, box, tmp_path):
    dialog = bring_up(qtbot, OptionsDialog(None, Preferences(), tmp_path))
    form, kept = dialog.triggers, heard(dialog.changed)
    for port, sign in (tmp_path / "no-port", "✕"), (box.path, "✓"):
        form.port.setEditText(str(port))
        form.test_button.click()
        qtbot.waitUntil(lambda sign=sign: form.verdict.text().startswith(sign))
    assert [code for code in sent(box) if code] == list(CODES.values())
    form.baud.setEditText("9600")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
    dialog.accept()
    assert kept == [(Preferences(triggers=str(box.path), baud=9600),)]
