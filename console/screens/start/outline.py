"""What a session will be like, in a few lines before it starts."""

from collections.abc import Sequence

from engine.scenario.scenario import Scenario
from engine.session.block import Block
from engine.session.condition import Condition
from engine.session.naming import block_title
from engine.session.plan import expected_minutes

_MOST_BLOCKS_LISTED = 6
_GRADING = "To pass, decide enough alerts in time, and let the evidence lead your answers."


def block_list(scenario: Scenario, blocks: Sequence[Block], feedback: bool) -> str:
    lines = []
    for place, block in enumerate(blocks[:_MOST_BLOCKS_LISTED], start=1):
        facts = [
            block_title(scenario, block),
            f"pace ×{block.pace:g}" * (block.pace != 1),
            duration(expected_minutes(scenario, block)),
            "no feedback" * (not (feedback and block.feedback)),
        ]
        lines.append(f"{place}.  {', '.join(filter(None, facts))}")
    if len(blocks) > len(lines):
        lines.append(f"…and {len(blocks) - len(lines)} more")
    return "\n".join(lines)


def shift_outline(condition: Condition) -> str:
    """It gives no phase away."""
    if condition.period is None:
        bright = "Alerts of high priority are bright."
    elif condition.period == "adaptive":
        bright = "How many alerts are bright follows from the answers."
    elif condition.period == 1:
        bright = "Every alert is bright."
    else:
        bright = f"One alert in {condition.period} is bright."
    opening = "You choose which to open." if condition.is_free else "Each opens by itself."
    return f"{bright} {opening}" + f"\n\n{_GRADING}" * bool(condition.unpaced.document.drill)


def duration(minutes: float) -> str:
    if minutes < 1:
        return f"{60 * minutes:.0f} s"
    return f"{minutes:.0f} min" if minutes < 120 else f"{minutes / 60:,.0f} hours"
