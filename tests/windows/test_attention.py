"""An alert that nobody could see or answer never counts, and no input acts on the wrong page."""

import time

import pytest

from engine.scenario.writing import save_scenario
from tests.support import steady
from tests.windows.desktop import journal, until
from tests.windows.test_session import answer, exported

pytestmark = pytest.mark.slow

LONGER_THAN_A_WINDOW = 1.5


def other_window(desktop):
    from Xlib import X

    window = desktop.display.screen().root.create_window(900, 700, 90, 50, 0, X.CopyFromParent)
    window.map()
    desktop.display.sync()
    return window


def reasons(folder):
    return [pause["reason"] for pause in journal(folder, "paused")]


def inspected(folder):
    return [row["outcome"] for row in exported(folder) if row["highlighted"] == "1"]


@pytest.mark.parametrize("how", ["minimised", "on another workspace", "keyboard taken"])
def test_a_window_out_of_reach_pauses_until_the_trainee_goes_on(desktop, run, data_folder, how):
    desktop.manage_windows()
    program = desktop.start(*run(2))
    desktop.await_onset()
    ours = desktop.tool("xdotool", "getactivewindow")
    if how == "minimised":
        desktop.tool("xdotool", "windowminimize", ours)
    elif how == "on another workspace":
        desktop.tool("xdotool", "set_desktop", 1)
    else:
        other_window(desktop)
    until(lambda: reasons(data_folder))
    time.sleep(LONGER_THAN_A_WINDOW)
    desktop.tool("xdotool", "windowactivate", "--sync", ours)
    desktop.await_stillness()
    assert not journal(data_folder, "resumed")
    desktop.press("space")
    answer(desktop, "u")
    assert program.wait(30) == 0
    assert reasons(data_folder) == ["focus" if how == "keyboard taken" else "hidden"]
    assert inspected(data_folder) == ["interrupted", "unknown"]


def test_with_no_window_manager_a_lost_keyboard_pauses_and_a_click_goes_on(
    desktop, run, data_folder
):
    from Xlib import X

    desktop.start(*run(10))
    desktop.await_onset()
    other_window(desktop).set_input_focus(X.RevertToParent, X.CurrentTime)
    desktop.display.sync()
    assert until(lambda: reasons(data_folder)) == ["focus"]
    desktop.await_stillness()
    desktop.click(20, 400)
    until(lambda: len(journal(data_folder, "focus")) == 2)
    desktop.await_stillness()
    desktop.press("space")
    answer(desktop, "f")
    assert [entry["focused"] for entry in journal(data_folder, "focus")] == [False, True]
    assert until(lambda: journal(data_folder, "answer")) and reasons(data_folder) == ["focus"]


def test_the_session_waits_for_a_note_but_not_for_a_mark(open_desktop, run, data_folder):
    desktop = open_desktop(screens=2)
    desktop.manage_windows()
    program = desktop.start(*run(3, "--experimenter", "--screen", 1))
    desktop.await_onset()
    time.sleep(0.25)
    desktop.click(1366 + 1030, 730)
    desktop.press("u")
    desktop.await_onset()
    desktop.click(1366 + 300, 730)
    until(lambda: reasons(data_folder))
    desktop.press("f", "u", "r", pause=LONGER_THAN_A_WINDOW / 3)
    desktop.press("Return")
    answer(desktop, "u")
    assert program.wait(30) == 0
    assert [note["text"] for note in journal(data_folder, "note")] == ["Mark 1", "fur"]
    assert reasons(data_folder) == ["note"]
    assert inspected(data_folder) == ["unknown", "interrupted", "unknown"]


def test_each_size_of_the_window_is_recorded(desktop, run, data_folder):
    def sizes():
        return [(entry["width"], entry["height"]) for entry in journal(data_folder, "resized")]

    desktop.start(*run(10))
    until(sizes)
    [ours] = desktop.windows()
    ours.configure(width=1000, height=600)
    desktop.display.sync()
    until(lambda: len(sizes()) == 2)
    assert sizes() == [(1366, 768), (1000, 600)]


@pytest.mark.parametrize("slip", ["double click", "double Enter", "held Enter"])
def test_agreeing_does_not_also_leave_the_briefing(desktop, data_folder, tmp_path, slip):
    def stages():
        return [entry["stage"] for entry in journal(data_folder, "stage_done")]

    save_scenario(steady(0.6, study={"consent": "May we?"}), tmp_path / "study.toml")
    desktop.start("run", tmp_path / "study.toml", "--fullscreen", "--mute")
    until(lambda: desktop.pixels[25, 25, 0])
    desktop.await_stillness()
    if slip == "double click":
        for _ in range(2):
            desktop.click(1190, 730)
            time.sleep(0.15)
    elif slip == "double Enter":
        desktop.press("Right", "Return", "Return", pause=0.1)
    else:
        desktop.press("Right")
        desktop.key("Return", down=True)
        time.sleep(1.2)
        desktop.key("Return", down=False)
    until(stages)
    time.sleep(0.5)
    desktop.await_stillness()
    assert stages() == ["consent"]
    desktop.click(1190, 730)
    until(lambda: stages() == ["consent", "briefing"])
