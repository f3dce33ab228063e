"""Diagnosis and adaptive set-points on the simulated plant. benchmarks/ has the statistics."""

import pytest

from config.load_modes import Pair, Setpoints, Table
from config.loader import load_plant
from controllers import orders
from simulators.closed_loop import ClosedLoop, with_strategy
from simulators.scenario import Event, Scenario, load_scenario
from simulators.scoring import score
from simulators.trial import Trial

R = "reactor1"
HOUR_S = 3600


@pytest.fixture(scope="module")
def demo():
    return with_strategy(load_plant("demo"), "two-point")


def spoilt(plant, probe, fault, value, at_h=3, for_h=None, **options):
    event = Event(
        at_s=at_h * HOUR_S,
        for_s=for_h and for_h * HOUR_S,
        signal=f"{R}.{probe}",
        fault=fault,
        value=value,
    )
    return ClosedLoop(plant, scenario=Scenario(events=[event]), **options)


def details(loop, kind):
    return [event.detail for _, event in loop.events if event.kind == kind]


def shown(loop):
    return loop.controller.reactors[R].status()["diagnostics"]


def hours_until(loop, kind, most_h):
    """From the start of the run."""
    while not details(loop, kind):
        assert loop.elapsed_s < most_h * HOUR_S, f"no {kind} within {most_h} h"
        loop.run(300)
    return next(at_s for at_s, event in loop.events if event.kind == kind) / HOUR_S


def test_a_healthy_day_gives_true_estimates_and_passes_its_routine_test(demo):
    loop = ClosedLoop(demo)
    for _ in range(8):
        loop.run(2.5 * HOUR_S if loop.elapsed_s else 2 * HOUR_S)
        truth = loop.sim.reactor(R)
        assert shown(loop)["uptake_mg_l_h"] == pytest.approx(truth.uptake_mg_l_h, rel=0.15)
        assert shown(loop)["aerobic_share"] == pytest.approx(truth.aerobic_share, abs=0.05)
    assert shown(loop)["transfer_pct"] == pytest.approx(28, rel=0.15)
    assert details(loop, "probe-test") == [{"reason": "routine", "outcome": "passed"}]


def test_three_days_with_do2_at_zero_cost_neither_the_river_nor_power(demo):
    healthy = score(ClosedLoop(demo), 1)
    fouled = score(ClosedLoop(demo, scenario=load_scenario("do2-zero")), 3.3)
    changes = [(e["to"], e["at_s"] / HOUR_S) for e in fouled.events if e["kind"] == "mode"]
    assert changes[3] == ("single-do", pytest.approx(6.25, abs=0.05))
    assert changes[-1] == ("two-point", pytest.approx(78.2, abs=0.05))
    assert fouled.effluent.tn_max_daily <= 10
    assert fouled.aeration_kwh_per_m3 == pytest.approx(healthy.aeration_kwh_per_m3, rel=0.1)


def do2_at_zero_on_a_light_day(demo, light_from_h, *more):
    events = [
        *more,
        Event(at_s=light_from_h * HOUR_S, flow=0.3),
        Event(at_s=6 * HOUR_S, signal=f"{R}.do2", fault="stuck", value=0.0),
    ]
    fouled = score(ClosedLoop(demo, temperature_c=26, scenario=Scenario(events=events)), 1)
    assert fouled.reactors[R].hours_in_mode["single-do"] > 16
    return fouled, [e["at_s"] / HOUR_S for e in fouled.events if e["kind"] == "aeration"]


def test_without_do2_the_air_still_rests_on_a_light_day(demo):
    light = Scenario(events=[Event(at_s=0, flow=0.3)])
    healthy = score(ClosedLoop(demo, temperature_c=26, scenario=light), 1)
    fouled, rests_h = do2_at_zero_on_a_light_day(demo, 0)
    assert max(rests_h) > 12
    assert fouled.effluent.nh4_max <= 3
    assert fouled.aeration_kwh_per_m3 == pytest.approx(healthy.aeration_kwh_per_m3, rel=0.1)


def test_an_air_meter_that_reads_low_stops_no_air_that_is_needed(demo):
    meter = Event(at_s=7 * HOUR_S, signal=f"{R}.air_flow", fault="gain", value=0.5)
    busy_again = Event(at_s=7 * HOUR_S, flow=2.5)
    _, rests_h = do2_at_zero_on_a_light_day(demo, 0, meter, busy_again)
    assert rests_h[0] < 6
    assert not [hour for hour in rests_h if hour > 9]


def test_the_balance_alone_never_starts_rests_where_do2_has_called_for_none(demo):
    assert do2_at_zero_on_a_light_day(demo, 7)[1] == []


@pytest.mark.parametrize(
    ("probe", "fault", "value", "evidence", "within_h"),
    [
        ("do1", "stuck", 0.0, "zero", 1),
        ("do1", "stuck", 3.0, "stuck", 1),
        ("do1", "offset", 0.5, "offset", 24),
        ("do1", "gain", 0.6, "gain", 24),
        ("do2", "offset", 0.5, "offset", 24),
        ("do2", "gain", 0.6, "gain", 24),
    ],
)
def test_a_lying_probe_is_named(demo, probe, fault, value, evidence, within_h):
    loop = spoilt(demo, probe, fault, value, at_h=6)
    assert hours_until(loop, "probe-suspect", 6 + within_h) > 6
    assert shown(loop)["suspects"] == {probe: evidence}


def test_a_recalibrated_probe_is_cleared_by_a_test_despite_restarts(demo):
    loop = spoilt(demo, "do2", "gain", 0.6, at_h=6, for_h=5)
    loop.run(7.2 * HOUR_S)
    loop.restart_controllers(120)
    hours_until(loop, "probe-suspect", 11)
    loop.restart_controllers(5)
    assert hours_until(loop, "probe-cleared", 16) > 11
    assert details(loop, "probe-cleared") == [{"probe": "do2", "reason": "test"}]


def test_fouled_diffusers_are_not_blamed_on_a_probe(demo):
    event = Event(at_s=14 * HOUR_S, unit=R, fault="fouled-diffuser", value=0.7)
    loop = ClosedLoop(demo, scenario=Scenario(events=[event]))
    loop.run(44 * HOUR_S)
    assert [condition.kind for condition in loop.controller.conditions()] == ["diffuser-fouling"]
    assert not details(loop, "probe-suspect")


def test_a_one_second_scan_finds_the_same_at_the_same_time(demo):
    fine, coarse = (spoilt(demo, "do2", "stuck", 0.0, 1.5, step_s=step_s) for step_s in (1, 10))
    hours = hours_until(fine, "probe-suspect", 2.5)
    assert hours_until(coarse, "probe-suspect", 2.5) == pytest.approx(hours, abs=0.02)


def test_on_a_shared_header_only_the_lying_reactor_is_accused():
    loop = spoilt(load_plant("city"), "do2", "gain", 0.6, at_h=6)
    hours_until(loop, "probe-suspect", 30)
    accused = [(e.unit, e.detail["probe"]) for _, e in loop.events if e.kind == "probe-suspect"]
    assert accused == [(R, "do2")]


def started_at(demo, strategy, do1, do2, **options):
    setpoints = Setpoints(table=Table(normal=Pair(do1=do1, do2=do2)))
    reactor = demo.reactors[R].model_copy(update={"setpoints": setpoints})
    plant = with_strategy(demo.model_copy(update={"reactors": {R: reactor}}), strategy)
    return ClosedLoop(plant, temperature_c=26, **options)


def next_day(loop):
    """The blowers' and generators' kWh, and the effluent's mean and peak NH4-N."""
    before, used_before, peak = loop.sim.reactor(R), loop.sim.aeration_kwh(), 0.0
    for _ in range(48):
        loop.run(1800)
        after = loop.sim.reactor(R)
        peak = max(peak, after.effluent_nh4_mg_l)
    nh4_g, m3 = after.effluent_nh4_g - before.effluent_nh4_g, after.effluent_m3 - before.effluent_m3
    return loop.sim.aeration_kwh() - used_before, nh4_g / m3, peak


def test_adaptive_climbs_out_of_set_points_that_are_too_low_to_near_the_least_power(demo):
    loop = started_at(demo, "adaptive", 0.9, 0.1)
    assert loop.sim.reactor(R).effluent_nh4_mg_l > 3
    loop.run(36 * HOUR_S)
    kwh, mean, peak = next_day(loop)
    assert loop.controller.reactors[R].status()["adaptive"]["acting"]
    assert mean <= 1.5
    assert peak <= 3
    least_kwh, at_the_limit, _ = next_day(started_at(demo, "two-point", 1.7, 0.2))
    assert at_the_limit == pytest.approx(1.5, abs=0.1)
    assert kwh <= 1.03 * least_kwh


def test_adaptive_holds_the_peak_of_a_sudden_load_that_its_pair_alone_would_not(demo):
    heavy = Scenario(events=[Event(at_s=6 * HOUR_S, load=1.3)])
    fixed, adapted = (
        next_day(started_at(demo, strategy, 1.7, 0.2, scenario=heavy))[2]
        for strategy in ("two-point", "adaptive")
    )
    assert adapted <= 3 < fixed


def rests_since(loop, hour):
    stops = [at_s for at_s, e in loop.events if e.kind == "aeration" and not e.detail["on"]]
    return [at_s for at_s in stops if at_s > hour * HOUR_S]


def test_adaptive_rests_the_air_on_a_light_load_but_not_against_the_operator_or_a_heavy_one(demo):
    light = Event(at_s=0, for_s=54 * HOUR_S, flow=0.6, load=0.6)
    lying = [
        Event(at_s=54 * HOUR_S, load=1.5),
        Event(at_s=54 * HOUR_S, signal=f"{R}.nh4", fault="gain", value=0.02),
    ]
    loop = started_at(demo, "adaptive", 1.3, 0.1, scenario=Scenario(events=[light, *lying]))
    loop.run(HOUR_S)
    loop.order(orders.LabResult(unit=R, nh4_mg_l=1.0))
    loop.run(23 * HOUR_S)
    assert not rests_since(loop, 0)
    assert next_day(loop)[2] <= 1.5
    assert len(rests_since(loop, 24)) >= 3

    for forced in ("normal", None):
        loop.order(orders.ForceLoadMode(unit=R, mode=forced))
        loop.run(60)
        assert loop.controller.reactors[R]._oversight.can_spare_air == (forced is None)

    loop.run(18 * HOUR_S)
    assert loop.controller.reactors[R].status()["adaptive"]["acting"]
    assert not rests_since(loop, 56)


def test_adaptive_leaves_a_long_loop_steady_and_its_probes_trusted():
    trial, _ = Trial(with_strategy(load_plant("city"), "adaptive"), 1.5).fed_from("year")
    result = score(trial.loop(), trial.days)
    assert max(reactor.do1_mae for reactor in result.reactors.values()) <= 0.1
    assert "probe-suspect" not in [event["kind"] for event in result.events]
