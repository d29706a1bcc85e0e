"""Someone who goes through a study's real pages by keyboard."""

import numpy as np

from assets import palette
from engine.scenario.questions import WORKLOAD_SCALES
from engine.session.tutorial import Tutorial
from tests.windows.desktop import journal, until

DISPLAY = "--fullscreen", "--photodiode"
FRAME = np.r_[:60, 700:768]  # A page's banner and buttons. Between them, evidence may be playing.


class Participant:
    def __init__(self, desktop, folder):
        self.desktop, self.folder = desktop, folder

    def await_page(self):
        """A page has its banner where the room has the photodiode's patch."""
        until(lambda: self.desktop.pixels[25, 25, 0] == int(palette.SLATE[-2:], 16), 60)
        self.desktop.await_stillness(FRAME)

    def turn(self, *keys):
        for key in keys:
            with self.desktop.turning_page(FRAME):
                self.desktop.press(key)

    def insist(self, key, event):
        """Press until the journal has one more such event."""
        count = len(journal(self.folder, event))
        until(
            lambda: self.desktop.press(key, pause=0.3) and len(journal(self.folder, event)) > count,
            120,
        )

    def take_tutorial(self, scenario, seed):
        *steps, _ = Tutorial(scenario, seed).steps
        for step in steps:
            if step.kind == "check":
                self.turn(step.examples[0].type[0])
            self.turn("Return")
        self.desktop.press("2")
        self.turn("Return")
        self.insist("Return", "block_started")

    def play(self):
        """Say "real" until the block is over. Presses during a set-up are late ones."""
        self.insist("r", "block_ended")

    def rate(self, rating):
        self.await_page()
        for _ in WORKLOAD_SCALES:
            self.desktop.press(str(rating), "0", "Return", pause=0.08)
        self.turn("Return")
        self.choose(rating)

    def choose(self, number):
        self.desktop.press(str(number), "Return")
        self.desktop.await_stillness(FRAME)
        self.turn("Return")

    def rest(self):
        """Enter does nothing until the rest is over."""
        self.insist("Return", "block_started")
