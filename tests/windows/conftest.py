import pytest

from engine.scenario.writing import save_scenario
from tests.support import steady
from tests.windows.desktop import Desktop
from tests.windows.wayland import WaylandDesktop


@pytest.fixture
def open_desktop(tmp_path):
    opened = []

    def open_desktop(wayland=False, **size):
        folder = tmp_path / f"display{len(opened)}"
        opened.append(WaylandDesktop(**size) if wayland else Desktop(folder, **size))
        return opened[-1]

    yield open_desktop
    for each in opened:
        each.close()


@pytest.fixture
def desktop(open_desktop):
    return open_desktop()


@pytest.fixture
def run(tmp_path, data_folder):
    """The arguments for a session whose windows are two alerts and 1.2 s long."""
    save_scenario(steady(0.6, guard_seconds=0.15, period=2), tmp_path / "steady.toml")

    def run(inspections, *more):
        flags = "--seed", 11, "--direct", "--fullscreen", "--photodiode", "--out", data_folder
        return "run", tmp_path / "steady.toml", "--inspections", inspections, *flags, *more

    return run
