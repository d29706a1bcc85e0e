"""The story in words. The run's counts choose each claim, so it holds for any scenario."""

from typing import Literal, NamedTuple

from engine.session.score import Score
from engine.simulation.story import Story, Take, caught_more

# A scene is watched, and then fast-forwarded to its result.
Beat = Literal[
    "calm",
    "calm_result",
    "flood",
    "flood_result",
    "trials",
    "trials_result",
    "defence",
    "defence_result",
    "closing",
]
_NEARLY_NONE = 0.05


class Total(NamedTuple):
    """Of the closing card."""

    title: str
    score: Score


def caption(story: Story, beat: Beat) -> str:
    """The takes that the beat tells of must be over."""
    texts, staging = story.staging.flood.texts, story.staging
    strength = texts.number(staging.strength)
    match beat:
        case "calm" | "flood":
            return texts(f"story_{beat}{'_slowed' * staging.is_slowed}", times=strength)
        case "calm_result":
            most = (story.calm.score.caught or 0) > 0.5
            return _result(story.calm, "calm_most" if most else "calm_few")
        case "flood_result":
            calm, flood = story.calm.score, story.flood.score
            harm = "nearly_none" if (flood.caught or 0) < _NEARLY_NONE else "fewer"
            harm = harm if flood.hits else "none"
            return _result(story.flood, f"flood_{harm if caught_more(calm, flood) else 'harmless'}")
        case "trials":
            return texts("story_trials")
        case "trials_result":
            best = story.best_period
            shape = "none" if not best else "last" if best == max(story.trials) else "best"
            return texts(f"story_trials_{shape}", period=best)
        case "defence":
            return texts(
                f"story_defence{'_priority' * story.by_priority}", period=story.best_period
            )
        case "defence_result":
            assert story.defence
            helps = caught_more(story.defence.score, story.flood.score)
            return _result(story.defence, "defence_helps" if helps else "defence_unclear")
    best_share = max(column.score.caught or 0 for column in columns(story)[1:])
    limit = "most" if best_share < 0.5 else "some" if best_share < 1 else "none"
    attacked = all(column.score.attacks for column in columns(story))
    return texts(f"story_limit_{limit if attacked else 'none'}")


def columns(story: Story) -> list[Total]:
    texts = story.staging.flood.texts
    slowed = "_slowed" * story.staging.is_slowed
    found = [
        Total(texts(f"story_column_calm{slowed}"), story.calm.score),
        Total(texts("story_column_flood"), story.flood.score),
    ]
    if story.defence:
        key = f"story_column_defence{'_priority' * story.by_priority}"
        found.append(Total(texts(key, period=story.best_period), story.defence.score))
    return found


def _result(take: Take, key: str) -> str:
    score, texts = take.score, take.scenario.texts
    if not score.attacks:
        return texts("story_no_attacks")
    return texts(f"story_{key}", caught=score.hits, attacks=score.attacks)
