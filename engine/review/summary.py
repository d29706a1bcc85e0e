"""A scenario in plain words."""

from engine.phrasing import duration
from engine.scenario.scenario import Scenario
from engine.session.plan import Block, expected_minutes, plan_session, written_blocks

_ORDERS = {
    "fixed": "in the order written",
    "shuffled": "shuffled for each participant",
    "latin": "in a balanced Latin square",
}


def planned_blocks(scenario: Scenario) -> tuple[Block, ...]:
    """The blocks as they are written, or the one that a session without any would have."""
    written = tuple(written_blocks(scenario))
    return written or plan_session(scenario, participant="any", simulated=True).blocks


def summarise(scenario: Scenario) -> dict[str, list[str]]:
    """Headings, each with its lines."""
    alerts = [
        f"One every {duration(scenario.mean_gap)} on average; "
        f"{100 * scenario.feint_probability:.4g}% are feints.",
        *(
            f"{label.title}: {share:.0%}, {label.view} view, evidence {label.evidence_seconds:g} s"
            + (f" after {label.setup_seconds:g} s of set-up." if label.setup_seconds else ".")
            for label, share in zip(scenario.labels, scenario.stationary, strict=True)
        ),
    ]
    blocks = planned_blocks(scenario)
    parts = {
        "Alerts": alerts,
        "Blocks": [f"{k}. {_block(scenario, block)}" for k, block in enumerate(blocks, start=1)],
        "Study": _study(scenario, blocks),
    }
    return {heading: lines for heading, lines in parts.items() if lines}


def _block(scenario: Scenario, block: Block) -> str:
    length = duration(60 * expected_minutes(scenario, block))
    parts = [
        f"period {block.period}",
        f"{block.inspections:,} inspections in about {length}" if block.inspections else length,
        f"pace ×{block.pace:g}" if block.pace != 1 else "",
        "practice" if block.practice else "",
        "feedback" if block.feedback else "no feedback",
        f"rest {duration(block.rest_seconds)}" if block.rest_seconds else "",
    ]
    words = ", ".join(filter(None, parts))
    return f"{block.name}: {words}." if block.name else f"{words.capitalize()}."


def _study(scenario: Scenario, blocks: tuple[Block, ...]) -> list[str]:
    document, lines = scenario.document, []
    if len(blocks) > 1:
        seconds = sum(60 * expected_minutes(scenario, b) + b.rest_seconds for b in blocks)
        order = _ORDERS[document.study.order]
        lines.append(f"About {duration(seconds)} of blocks and rests, {order}.")
    extras = {
        "consent": document.study.consent,
        "a tutorial": document.study.tutorial,
        "workload ratings": document.study.workload,
        f"questions ({len(document.questions)})": document.questions,
        f"replaced texts ({len(document.text)})": document.text,
    }
    if present := [name for name, value in extras.items() if value]:
        lines.append(f"With {', '.join(present)}.")
    return lines
