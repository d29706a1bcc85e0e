"""What the room is made of: parts that are repainted only when their look changes."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Generic, TypeVar

from PySide6.QtCore import QRectF

from console.room.painter import Painter
from console.room.scene import Scene
from engine.scenario.scenario import Scenario
from engine.session.condition import Condition
from engine.session.plan import Block

Look = TypeVar("Look")


@dataclass(frozen=True)
class RoomSetup:
    """What stays the same for as long as a room is open."""

    scenario: Scenario
    seed: int
    measured_blocks: tuple[int, ...] = ()  # Those that are not practice.
    badge: str = ""  # Such as "Simulated operator".
    reveal: bool = False  # The truth behind every alert, for a replay.
    photodiode: bool = False

    @cached_property
    def condition_of(self) -> Callable[[Block], Condition]:
        """Remembered, since every frame asks."""
        return lru_cache(maxsize=4)(partial(Condition.of, self.scenario))

    def tells_truth(self, scene: Scene) -> bool:
        return self.reveal or bool(scene.plan and self.condition_of(scene.plan).feedback)


class Part(ABC, Generic[Look]):
    """`paint` is given the look and nothing else of the scene, and stays inside `rect`."""

    punctual = False  # Whether it is drawn at an alert's very onset, or may wait for a frame.

    def __init__(self, rect: QRectF) -> None:
        self.rect = rect

    @abstractmethod
    def look(self, scene: Scene, t: float) -> Look | None:
        """All that decides the part's pixels at session time `t`; None if it shows nothing."""

    @abstractmethod
    def paint(self, painter: Painter, look: Look) -> None: ...
