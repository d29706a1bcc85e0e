"""Two screens under Wayland, where a program can't place its windows."""

import numpy as np
import pytest

from engine import read_session
from tests.windows.desktop import journal, until

pytestmark = pytest.mark.slow

ROOM, EXPERIMENTER = "Control room – IDoS Console", "Experimenter"


def is_curtain(pixels):
    return np.mean((pixels == pixels[5, 5]).all(axis=2)) > 0.95


@pytest.mark.parametrize("screen", [1, 2])
def test_each_window_opens_on_its_own_screen(open_desktop, data_folder, screen):
    desktop = open_desktop(wayland=True, screens=2)
    desktop.start("run", "--direct", "--period", 8, "--screen", screen, "--experimenter")
    until(lambda: desktop.press("f", pause=0.3) and journal(data_folder, "answer"))
    assert desktop.titles() == [[ROOM], [EXPERIMENTER]][:: 1 if screen == 1 else -1]
    assert not is_curtain(desktop.picture(f"HEADLESS-{3 - screen}"))
    environment = read_session(next(data_folder.glob("*.jsonl"))).header.environment
    assert (environment["platform"], environment["onset_stamp"]) == (
        "wayland",
        "wayland-round-trip",
    )
    assert journal(data_folder, "layout")[0]["origin"] == "screen"

    desktop.tool("swaymsg", f"[title={EXPERIMENTER}] move to output HEADLESS-{screen}")
    until(lambda: is_curtain(desktop.picture(f"HEADLESS-{screen}")))


def test_a_room_that_never_got_the_keyboard_says_so(open_desktop, data_folder):
    desktop = open_desktop(wayland=True, screens=2)
    desktop.start("run", "--direct", "--screen", 2)
    assert not until(lambda: journal(data_folder, "focus"))[0]["focused"]
    assert desktop.titles() == [[], [ROOM]]
