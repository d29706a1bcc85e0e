"""The report's figures, against pandas and scipy working from the exported alert table."""

import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from engine import load_scenario
from engine.exports.csv_export import write_table
from engine.journal.record import read_session
from engine.measures.blocks import block_results
from engine.measures.comparison import add_blocks, differences
from engine.measures.prediction import predict
from engine.report.sections import section_of
from tests.people import clockwork, scripted_session
from tests.support import NO_SETUP, record_session, variant


def compare(records):
    comparisons = {}
    for record in records:
        add_blocks(comparisons, record, block_results(record))
    return list(comparisons.values())


def by_definition(alerts, discount):
    inspected = alerts[alerts.highlighted == 1]
    decided = inspected[inspected.decision != "unknown"]
    said_real = (decided.decision == "real").groupby(decided.type)
    z = ((said_real.sum() + 0.5) / (said_real.size() + 1)).map(stats.norm.ppf)
    return {
        "accuracy": (decided.decision == decided.type).mean(),
        "timeout_share": inspected.response_time_s.isna().mean(),
        "severity": (inspected.decision != inspected.type).mean(),
        "d_prime": z["real"] - z["feint"],
        "criterion": -z.mean(),
        "response_time_median_s": decided.response_time_s.median(),
        "risk": alerts.cost.sum() / len(inspected) / (1 - discount),
        "cost_per_alert": alerts.cost.mean(),
    }


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Five participants, of whom the first came twice."""
    folder, scenario = tmp_path_factory.mktemp("study"), load_scenario("period-study")
    records = [
        read_session(scripted_session(folder, scenario, k, participant=f"P{k % 5}", number=k + 1))
        for k in range(6)
    ]
    write_table(records, "alerts", folder / "alerts.csv")
    groups = (
        pd.read_csv(folder / "alerts.csv").query("practice == 0").groupby(["period", "participant"])
    )
    own = pd.DataFrame({key: by_definition(rows, scenario.discount) for key, rows in groups}).T
    (comparison,) = compare(records)
    return comparison, own


def test_each_participant_counts_once_and_practice_not_at_all(study):
    comparison, own = study
    results = comparison.results()
    assert [(result.period, result.participants) for result in results] == [(1, 5), (3, 5), (6, 5)]
    for result in results:
        for measure, values in own.loc[result.period].items():
            low, high = stats.ttest_1samp(values, 0).confidence_interval()
            if measure in ("accuracy", "timeout_share", "severity"):
                low, high = max(low, 0), min(high, 1)
            assert result.estimate(measure) == approx((values.mean(), low, high), abs=1e-5)


def test_differences_are_paired(study):
    comparison, own = study
    found = differences(comparison.results(), "risk")
    assert [pair[:3] for pair in found] == [(1, 3, 5), (1, 6, 5), (3, 6, 5)]
    for pair in found:
        test = stats.ttest_rel(own.risk[pair.second], own.risk[pair.first])
        assert pair.estimate[1:] == approx(tuple(test.confidence_interval()))


def test_the_finding_claims_no_more_than_the_intervals(study):
    comparison, own = study
    best = own.risk.groupby(level=0).mean().idxmin()
    finding = section_of(comparison).finding
    assert finding.startswith(f"Observed risk was lowest at m = {best}:")
    doubts = finding.partition("apart from")[2].partition(".")[0]
    for other in {1, 3, 6} - {best}:
        unclear = stats.ttest_rel(own.risk[other], own.risk[best]).pvalue > 0.05
        assert (f"m = {other}" in doubts) == unclear


def test_scenarios_paces_and_feedback_are_never_pooled(tmp_path):
    block = {"period": 2, "inspections": 4}
    scenarios = [
        clockwork(blocks=[block, block | {"pace": 2}, block | {"feedback": False}, block]),
        clockwork(blocks=[block], unknown_cost=0.4),
    ]
    comparisons = compare(read_session(record_session(tmp_path, one)) for one in scenarios)
    assert [c.results()[0].total.inspections for c in comparisons] == [8, 4, 4, 4]
    # An alert every second, at twice the pace.
    assert section_of(comparisons[1]).load[0].rows[0][1][0][::2] == ("600", "600")


def test_predictions_worked_by_hand():
    predicted = predict(clockwork(), [2])[2]
    expected = {"accuracy": 8 / 9, "timeout_share": 0.1, "severity": 0.2, "criterion": 0}
    expected |= {"d_prime": 2 * stats.norm.ppf(8 / 9), "response_time_median_s": 1}
    expected |= {"risk": (0.5 - 2.4 + 0.5 + 0.05) / 0.5, "highlighted_per_10_min": 150}
    assert {name: predicted[name] for name in expected} == approx(expected)


def test_the_model_operator_scores_what_is_predicted(tmp_path):
    """With errors that rise and then fall, so that the time of an answer depends on the window."""
    steps = [(0.5, 0.2, 0.1), (1.5, 0.5, 0.3), (3.0, 0.8, 0.15)]
    operator = [dict(zip(("after", "correct", "incorrect"), s, strict=True)) for s in steps]
    alerts = {"correct_cost": -1, "incorrect_cost": 2, "operator": operator, "next": {"a": 1}}
    alerts["feint"] = {"gap": {"distribution": "exponential", "rate": 1}}
    alerts["real"] = {"gap": {"distribution": "exponential", "rate": 0.5}}
    scenario = variant(alerts=alerts, labels={"a": {}})
    record = read_session(record_session(tmp_path, scenario, period=2, inspections=6000))
    (result,) = compare([record])[0].results()
    for measure, predicted in predict(scenario, [2])[2].items():
        value, low, high = result.estimate(measure)
        if low is not None:
            assert predicted == approx(value, abs=0.8 * (high - low) + 1e-9), measure


def test_the_finding_gives_all_three_measures_and_says_when_they_disagree(tmp_path):
    blocks = [{"period": m, "inspections": 600} for m in (2, 4)]
    scenario = load_scenario(NO_SETUP, blocks=blocks)
    [comparison] = compare([read_session(record_session(tmp_path, scenario))])
    finding = section_of(comparison).finding
    assert finding.startswith("Observed risk was lowest at m = 4:")
    assert "of real attacks were caught" in finding and "raised a false alarm" in finding
    assert "The measures disagree: cost per minute was lowest at m = 2" in finding
    assert "the model favours m = 4 by risk, m = 2 by cost per minute" in finding
