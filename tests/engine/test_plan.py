from collections import Counter
from itertools import pairwise

import pytest

from engine.errors import InputError
from engine.scenario.loading import load_scenario
from engine.session.events import AlertShown
from engine.session.plan import expected_minutes, latin_row, plan_session, study_blocks
from engine.simulation.runs import simulated_events
from tests.support import steady, variant

BLOCKS = [
    {"period": 5, "inspections": 3, "practice": True},
    *({"period": period, "inspections": 6} for period in (1, 2, 3, 4)),
]


def study(blocks=BLOCKS, **table):
    return variant("control-room", study=table, blocks=blocks)


def periods(scenario, number):
    header = plan_session(scenario, participant="P", number=number)
    return tuple(block.period for block in header.blocks)


def alerts(scenario, number):
    header = plan_session(scenario, participant="P", number=number, simulated=True)
    shown = [e for e in simulated_events(header, scenario) if isinstance(e, AlertShown)]
    return [[(e.label, e.type) for e in shown if e.block == k] for k in range(len(header.blocks))]


@pytest.mark.parametrize("size", range(1, 13))
@pytest.mark.parametrize("first", [1, 4, 1001])
def test_any_full_round_of_a_latin_square_balances_places_and_neighbours(size, first):
    repeats = 1 + size % 2
    rows = [latin_row(size, first + k) for k in range(size * repeats)]
    conditions = range(size)
    assert all(sorted(row) == list(conditions) for row in rows)
    places = Counter(cell for row in rows for cell in enumerate(row))
    assert places == {(place, c): repeats for place in conditions for c in conditions}
    neighbours = Counter(pair for row in rows for pair in pairwise(row))
    assert neighbours == {(a, b): repeats for a in conditions for b in conditions if a != b}


def test_the_built_in_study_gives_six_participants_the_six_orders():
    scenario = load_scenario("period-study")
    orders = {periods(scenario, number)[3:] for number in range(1, 7)}
    assert len(orders) == 6
    assert all(sorted(order) == [2, 4, 10] for order in orders)


def test_a_fixed_order_is_that_of_the_file():
    assert {periods(study(), number) for number in range(1, 5)} == {(5, 1, 2, 3, 4)}


@pytest.mark.parametrize("order", ["latin", "shuffled"])
def test_practice_keeps_its_place(order):
    scenario = study([*BLOCKS[1:3], BLOCKS[0], *BLOCKS[3:]], order=order)
    assert {periods(scenario, number)[2] for number in range(1, 9)} == {5}
    assert periods(study(BLOCKS[:1], order=order), 2) == (5,)


def test_a_shuffle_is_even_and_known_beforehand():
    scenario = study(BLOCKS[1:4], order="shuffled")
    orders = Counter(
        tuple(block.period for block in study_blocks(scenario, number)) for number in range(1, 601)
    )
    assert len(orders) == 6
    assert all(70 < count < 130 for count in orders.values())
    for number in range(1, 9):
        assert periods(scenario, number) == tuple(b.period for b in study_blocks(scenario, number))


def test_participants_get_the_same_streams_or_their_own():
    same, own = study(streams="same"), study(streams="own")
    assert alerts(same, 1) == alerts(same, 2)
    assert alerts(own, 1) != alerts(own, 2)


def test_the_same_streams_go_with_a_blocks_place_and_differ_between_places():
    scenario = study(BLOCKS[1:], streams="same", order="latin")
    first, second = ([block[:6] for block in alerts(scenario, number)] for number in (1, 2))
    assert first == second
    assert len({tuple(block) for block in first}) == 4


def test_options_override_a_studys_blocks():
    scenario = load_scenario("period-study")
    short = plan_session(scenario, participant="P", inspections=2, feedback=False).blocks
    assert [(b.inspections, b.minutes, b.feedback) for b in short] == [(2, None, False)] * 6
    (single,) = plan_session(scenario, participant="P", period="adaptive").blocks
    assert single.period == "adaptive"


def test_a_plain_session_takes_about_five_minutes():
    scenario = variant("control-room", period=2)
    (block,) = plan_session(scenario, participant="P").blocks
    assert block.inspections * 2 * scenario.mean_gap == pytest.approx(300, rel=0.02)
    assert expected_minutes(scenario, block) == pytest.approx(5, rel=0.02)


def test_a_code_is_stored_in_one_form():
    assert plan_session(study(), participant=" Zoe\u0308 ").participant == "Zo\u00eb"


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ({"participant": "  "}, "is empty"),
        ({"participant": "x" * 65}, "longer than 64"),
        ({"participant": "a\nb"}, "control character"),
        ({"number": 0}, "number must be from 1"),
        ({"seed": -1}, "seed must be from 0"),
        ({"inspections": 0}, "inspections must be from 1"),
        ({"period": 0}, "a period is a whole number"),
    ],
)
def test_a_bad_plan_is_refused(plan, cause):
    with pytest.raises(InputError, match=cause):
        plan_session(study(), **{"participant": "P"} | plan)


def test_a_pace_too_fast_to_draw_is_only_for_simulations():
    scenario = study([{"inspections": 1, "pace": 1000}])
    assert plan_session(scenario, participant="P", simulated=True).blocks[0].pace == 1000
    with pytest.raises(InputError, match="screen's limit"):
        plan_session(scenario, participant="P")


RARE_LULLS = {"distribution": "lognormal", "median": 1e-22, "sigma": 10}


@pytest.mark.parametrize(
    ("gap", "block"),
    [
        (RARE_LULLS, {"minutes": 4}),
        ({"distribution": "weibull", "shape": 0.05, "scale": 1e-22}, {"minutes": 4}),
        (0.001, {"minutes": 4, "pace": 1000}),
        (0.001, {"minutes": 100_000}),
    ],
)
def test_a_block_that_would_never_end_is_refused(gap, block):
    with pytest.raises(InputError, match="past this block's limit"):
        plan_session(steady(gap, blocks=[block]), participant="model", simulated=True)


def test_a_flood_that_the_mean_gap_hides_is_not_shown_but_can_be_counted_through():
    with pytest.raises(InputError, match=r"screen's limit .* mean gap hides"):
        plan_session(steady(RARE_LULLS), participant="P01")
    header = plan_session(steady(RARE_LULLS), participant="model", inspections=5, simulated=True)
    assert header.blocks[0].inspections == 5
