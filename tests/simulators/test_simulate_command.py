import json

import pytest

from tests.support import dualdo, need_public_data


def simulate(*args):
    done = dualdo("simulate", *args, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_public_influent_is_scaled_to_the_plant_and_says_so():
    result = simulate("--days", 14, "--influent", need_public_data("bsm1-dry-influent.csv"))
    assert result["inflow_m3_d"] == pytest.approx(2810, rel=0.005)
    assert result["influent"]["flow_scale"] == pytest.approx(2810 / 18446, rel=0.001)
    assert "scaled" in result["influent"]["note"]
    assert set(result["effluent"]) >= {"tn_mean", "tn_max_daily", "nh4_mean", "nh4_max"}
    assert result["washes"] >= 13


def test_zero_flows_and_storms_give_finite_results():
    # The command refuses to print NaN, so a result at all is a finite one.
    result = simulate("--days", 10, "--influent", need_public_data("tilburg-influent.csv"))
    assert result["interlock_violations"] == 0
    assert 0 < result["kwh_per_m3"] < 1


def test_a_scenario_shows_in_the_events_and_the_report_and_a_seed_repeats_it(tmp_path):
    scenario, report = tmp_path / "fault.yaml", tmp_path / "report.html"
    scenario.write_text("events:\n- {at: 1h, for: 1h, signal: reactor1.do2, fault: no-signal}\n")
    args = ("--days", 0.15, "--scenario", scenario, "--seed", 3)
    result = simulate(*args, "--report", report)
    changes = [(e["to"], e["at_s"]) for e in result["events"] if e["kind"] == "mode"]
    assert changes == [("two-point", 0), ("air-ratio", 3610), ("two-point", 7790)]
    assert result == simulate(*args)
    page = report.read_text(encoding="utf-8")
    for caption in ("True DO at the probes", "DO around the loop", "Head loss", "do2-lost"):
        assert caption in page


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (("--days", "nan"), "--days must be above 0"),
        (("--temperature", 80), "--temperature must be 1 to 40"),
        (("--step", 7), "divide a minute"),
        (("--report", "no/such/folder/r.html"), "Cannot write the report"),
    ],
)
def test_bad_options_are_refused_before_the_run(args, cause):
    done = dualdo("simulate", *args)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_compare_gives_every_strategy_the_same_search(tmp_path):
    report = tmp_path / "compare.html"
    quick = ("--days", 0.1, "--lead-in", 0, "--runs", 10)
    done = dualdo("compare", *quick, "--report", report, "--json")
    assert done.returncode == 0, done.stderr
    strategies = json.loads(done.stdout)["strategies"]
    assert list(strategies) == ["two-point", "load-modes", "single-do", "air-ratio"]
    for name, tuned in strategies.items():
        assert (tuned["runs"], len(tuned["settings"])) == (10, 2)
        assert tuned["at_heavier_flow"]["inflow_m3_d"] == pytest.approx(1.25 * tuned["inflow_m3_d"])
        assert f"{name}, in reactor1" in report.read_text(encoding="utf-8")
    assert "air-ratio" in strategies["air-ratio"]["reactors"]["reactor1"]["hours_in_mode"]
