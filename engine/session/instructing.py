"""What an instructor may change in the block under way, as the phase that would follow."""

from typing import Any

from msgspec.structs import replace

from engine.scenario.phases import Phase
from engine.session.condition import Condition
from engine.session.plan import require_playable_phase
from engine.session.progress import BlockState


def changed_phase(block: BlockState, **changes: Any) -> Phase:
    """With another `flood`, `period` or `mimic`. One that can't be played raises InputError."""
    phase = replace(block.phase, seconds=None, **changes)
    if phase.period == block.condition.period:
        phase = replace(phase, period=None)
    require_playable_phase(block.condition, phase, on_screen=True)
    words = [
        f"flood ×{phase.flood:g}" if phase.flood > 1 else "no flood",
        "mimicked priority" * phase.mimic,
        f"period {phase.period}" * bool(phase.period),
    ]
    return replace(phase, name=", ".join(filter(None, words)))


def can_mimic(condition: Condition, phase: Phase) -> bool:
    """Whether priority tells a real attack from a feint at all."""
    feints, reals = replace(phase, mimic=False).priorities(condition.unpaced.priorities).T
    return bool((feints != reals).any())
