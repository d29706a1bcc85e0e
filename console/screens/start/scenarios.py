"""The start screen's list of scenarios: the built-ins, the user's own, and any that were opened."""

from itertools import count
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from console.widgets.background import in_background
from console.widgets.basics import column, tell
from console.widgets.entries import Entry, EntryList
from engine.errors import InputError
from engine.files.words import fold
from engine.scenario.loading import DEFAULT_SCENARIO, builtin_names, load_scenario
from engine.scenario.names import save_copy, scenario_files
from engine.scenario.scenario import Scenario


class Offer(NamedTuple):
    """`source` is a built-in's name or a path, and empty for a scenario that is not saved."""

    source: str
    scenario: Scenario | InputError


class ScenarioList(QWidget):
    """`chosen` carries a Scenario, or the InputError of a file that holds none."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.list = EntryList("Scenario", wrap=True)
        self.setLayout(column(self.list))
        self._folder = Path()
        self._builtin = [_read(DEFAULT_SCENARIO)]  # The others are read once the window is up.
        self._saved: list[Offer] = []
        self._opened: list[Offer] = []
        self._show(DEFAULT_SCENARIO)
        self._announced = self.offer
        self.list.itemSelectionChanged.connect(self._announce)

    @property
    def offer(self) -> Offer:
        offer: Offer = self.list.entries[self.list.currentRow()].subject
        return offer

    def scenario(self) -> Scenario:
        """Read afresh, since its file may have been edited meanwhile."""
        source, scenario = self.offer
        if isinstance(scenario, Scenario) and not source:
            return scenario
        return load_scenario(source)

    def saved_source(self) -> str:
        """A scenario from Explore is saved first, under a name of its own."""
        if not self.offer.source:
            paths = (self._folder / f"explored-{number}.toml" for number in count(1))
            path = next(path for path in paths if not path.exists())
            save_copy(self.scenario(), path, self._folder)
            self._opened.remove(self.offer)
            self.open(path)
        return self.offer.source

    def refresh(self, folder: Path) -> None:
        self._folder = folder
        in_background(self, "", lambda _: _read_all(folder), self._take)

    def choose(self, source: str) -> None:
        if source not in (offer.source for offer in self._builtin):
            self._builtin.append(_read(source))
        self._show(source)

    def ask_for_file(self) -> None:
        kinds = "Scenarios (*.toml);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self, "Open a scenario", str(self._folder), kinds)
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        offer = _read(str(path))
        if isinstance(offer.scenario, InputError):
            tell(self, offer.scenario)
        else:
            self.add(offer)

    def add(self, offer: Offer) -> None:
        self._opened = [*(old for old in self._opened if old.source != offer.source), offer]
        self._show(offer.source)

    def _take(self, found: tuple[list[Offer], list[Offer]]) -> None:
        self._builtin, self._saved = found
        saved = {offer.source: offer for offer in self._saved}
        self._opened = [saved.get(offer.source, offer) for offer in self._opened]
        self._show(self.offer.source)

    def _show(self, source: str) -> None:
        offers = {offer.source: offer for offer in self._builtin + self._saved + self._opened}
        current = list(offers).index(source) if source in offers else 0
        self.list.fill(_told_apart([_entry(offer) for offer in offers.values()]), current)

    def _announce(self) -> None:
        """Only a real change, so that a refresh leaves what was typed for this scenario."""
        if self.offer != self._announced:
            self._announced = self.offer
            self.chosen.emit(self.offer.scenario)


def _read_all(folder: Path) -> tuple[list[Offer], list[Offer]]:
    paths = scenario_files(folder)
    return [_read(name) for name in builtin_names()], [_read(str(path)) for path in paths]


def _read(source: str) -> Offer:
    try:
        return Offer(source, load_scenario(source))
    except InputError as error:
        return Offer(source, error)


def _told_apart(entries: list[Entry]) -> list[Entry]:
    """A file that was copied by hand still has its original's name."""
    seen: set[str] = set()
    for place, entry in enumerate(entries):
        if fold(entry.title) in seen:
            file = Path(entry.subject.source).name or "not saved"
            entries[place] = entry._replace(title=f"{entry.title} ({file})")
        seen.add(fold(entry.title))
    return entries


def _entry(offer: Offer) -> Entry:
    source, scenario = offer
    if isinstance(scenario, InputError):
        cause = ": ".join(filter(None, (scenario.place, scenario.cause)))
        return Entry(offer, Path(source).name, cause, "Needs mending", flagged=True)
    description = scenario.document.description
    if source in builtin_names():
        return Entry(offer, scenario.name, description, "Study" * scenario.document.is_study)
    if not source:
        return Entry(offer, scenario.name, "As you set it in Explore.", "Not saved")
    return Entry(
        offer, scenario.name, " · ".join(filter(None, (Path(source).name, description))), "Yours"
    )
