import pytest
from msgspec.structs import replace

from engine.session.block import Block
from engine.session.condition import Condition
from tests.support import variant

BLOCK = Block(period=3, inspections=10)


def test_name_length_rest_and_wording_make_no_other_condition():
    other = Block(period=3, minutes=4, rest_seconds=30, name="Second")
    assert Condition.of(variant(), BLOCK) == Condition.of(variant(description="New"), other)


@pytest.mark.parametrize(
    "change", [{"period": "adaptive"}, {"pace": 2.0}, {"feedback": False}, {"practice": True}]
)
def test_whatever_shapes_the_task_makes_another(change):
    usual, other = (Condition.of(variant(), block) for block in (BLOCK, replace(BLOCK, **change)))
    assert usual != other != Condition.of(variant(unknown_cost=9), replace(BLOCK, **change))
    assert (usual.apart_from_period() == other.apart_from_period()) == ("period" in change)
    assert other.scenario.mean_gap == usual.scenario.mean_gap / other.pace
