"""The real controllers on the simulated plant: what the control must achieve."""

from datetime import datetime

import pytest

from config.load_modes import Pair, Setpoints, Table
from config.loader import load_plant
from controllers import orders
from simulators.closed_loop import ClosedLoop, with_strategy
from simulators.scenario import Event, Scenario
from simulators.scoring import score
from simulators.sewage import max_day, mean_day
from simulators.trial import Trial

R = "reactor1"
HOUR_S = 3600


@pytest.fixture(scope="module")
def demo():
    return with_strategy(load_plant("demo"), "two-point")


def assert_effluent_is_good(result):
    assert result.effluent.tn_max_daily <= 10
    assert result.effluent.tn_mean <= 5.7
    assert result.effluent.nh4_mean <= 2.9
    assert result.interlock_violations == result.bypassed_m3 == 0


def modes(result):
    changes = [e for e in result.events if e["kind"] == "mode" and e["from"]]
    return [(e["to"], e["at_s"]) for e in changes if "forced-mixing" not in (e["to"], e["from"])]


@pytest.mark.parametrize("temperature_c", [17, 22, 26])
def test_two_point_holds_both_dos_and_the_aerobic_zone_for_a_week(demo, temperature_c):
    result = score(ClosedLoop(demo, temperature_c=temperature_c), 7)
    reactor = result.reactors[R]
    assert reactor.do1_mae <= 0.10
    assert reactor.do2_mae <= 0.10
    assert reactor.aerobic_share_sd <= 0.04
    assert reactor.hours_in_mode["two-point"] > 160
    assert_effluent_is_good(result)


@pytest.mark.parametrize("temperature_c", [17, 22, 26])
def test_load_modes_meet_the_same_effluent_figures(demo, temperature_c):
    result = score(ClosedLoop(with_strategy(demo, "load-modes"), temperature_c=temperature_c), 7)
    assert {e["to"] for e in result.events if e["kind"] == "load-mode"} == {"high", "normal", "low"}
    assert_effluent_is_good(result)


def test_so_does_the_maximum_day(demo):
    result = score(ClosedLoop(demo, temperature_c=25, influent=max_day(demo)), 7)
    assert result.inflow_m3_d == pytest.approx(3750, rel=0.005)
    assert_effluent_is_good(result)


def test_city_runs_from_its_plant_file_alone():
    result = score(ClosedLoop(load_plant("city")), 1.1)
    assert len(result.reactors) == 4
    assert all(max(r.do1_mae, r.do2_mae) <= 0.10 for r in result.reactors.values())
    assert len({e["unit"] for e in result.events if e["kind"] == "wash"}) >= 12
    assert_effluent_is_good(result)


@pytest.mark.parametrize("temperature_c", [17, 26])
def test_a_day_without_both_probes_is_ridden_out(demo, temperature_c):
    lost = [
        Event(at_s=6 * HOUR_S, for_s=24 * HOUR_S, signal=f"{R}.{probe}", fault="no-signal")
        for probe in ("do1", "do2")
    ]
    loop = ClosedLoop(demo, temperature_c=temperature_c, scenario=Scenario(events=lost))
    result = score(loop, 2)
    assert modes(result) == [
        ("air-ratio", pytest.approx(6 * HOUR_S + 10, abs=10)),
        ("two-point", pytest.approx(30 * HOUR_S + 600, abs=10)),
    ]
    assert result.effluent.tn_max_daily <= 10
    assert loop.sim.reactor(R).do1_mg_l == pytest.approx(1.75, abs=0.1)


def test_a_third_of_the_flow_is_aerated_intermittently_within_the_cap(demo):
    result = score(ClosedLoop(demo, influent=mean_day(demo).scaled_to(2810 / 3)), 2)
    starts_s = [e["at_s"] for e in result.events if e["kind"] == "start"]
    cap = demo.reactors[R].intermittent.max_starts_per_hour
    assert result.reactors[R].hours_in_mode["intermittent"] > 6
    assert len(starts_s) > 2 * cap
    assert min(later - s for s, later in zip(starts_s, starts_s[cap:], strict=False)) >= HOUR_S
    assert_effluent_is_good(result)


@pytest.mark.parametrize("down_s", [5.0, 1800.0])
def test_a_power_cut_in_mid_wash_breaks_no_interlock_and_the_wash_is_finished(demo, down_s):
    loop = ClosedLoop(demo, start=datetime(2025, 4, 1, 13, tzinfo=demo.zone))
    loop.run(60)
    assert loop.order(orders.Wash(unit="train1.cell1")) is None
    loop.run(900)
    assert loop.controller.trains["train1"].cells[0].state.step == "rinse"
    loop.restart_controllers(down_s)
    loop.run(2400)
    washes = [event.detail for _, event in loop.events if event.kind == "wash"]
    assert [wash["volume_m3"] for wash in washes] == [pytest.approx(65.25, abs=0.5)]
    assert loop.sim.violations() == 0


def test_the_plant_runs_without_its_optional_instruments(demo):
    optional = ("temperature", "mlss", "return_flow", "nh4", "no3", "waste_flow", "local")
    tags = {name: tag for name, tag in demo.tags.items() if not name.endswith(optional)}
    loop = ClosedLoop(demo.model_copy(update={"tags": tags}), temperature_c=17)
    result = score(loop, 1)
    assert f"{R}.mlss" not in loop.values
    assert result.starts[f"{R}.waste_pump1"] > 0
    assert_effluent_is_good(result)


def test_a_lead_in_takes_away_the_first_days_false_saving_from_rests(demo):
    resting = {"setpoints": Setpoints(table=Table(normal=Pair(do1=3.0, do2=0.3)))}
    reactor = demo.reactors[R].model_copy(update={**resting, "winter_do2": False})
    plant = demo.model_copy(update={"reactors": {R: reactor}})
    first, second, third = (
        score(Trial(plant, 1, lead_in_days=days).loop(), 1) for days in (0, 1, 2)
    )
    assert second.days == 1
    assert second.aeration_kwh_per_m3 == pytest.approx(third.aeration_kwh_per_m3, rel=0.015)
    assert first.aeration_kwh_per_m3 < 0.96 * third.aeration_kwh_per_m3
