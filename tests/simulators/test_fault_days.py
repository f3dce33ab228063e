"""Days with several faults, on which dualdo must do no worse than the PLC's fallback."""

from collections import Counter

import pytest

from config.loader import load_plant
from controllers import orders
from controllers.reactor import hunger
from simulators.closed_loop import ClosedLoop, with_strategy
from simulators.fault_days import MARGIN_MG_L, FaultDay, draw, run
from simulators.scenario import Event, Scenario
from simulators.scoring import score

R = "reactor1"
HOUR_S = 3600


@pytest.fixture(scope="module")
def demo():
    return load_plant("demo")


def lying(*faults):
    events = [Event(at_s=5 * HOUR_S, signal=s, fault=f, value=v) for s, f, v in faults]
    return FaultDay(1, 22.0, events, [])


@pytest.mark.parametrize(("name", "seed"), [*(("demo", n) for n in range(8)), ("city", 0)])
def test_a_sample_of_the_benchmark(name, seed):
    plant = load_plant(name)
    outcome = run(plant, draw(plant, seed))
    assert outcome.violations == 0
    assert outcome.ordered or outcome.excess <= MARGIN_MG_L


def test_the_days_draw_on_every_kind_of_fault_and_few_are_excused(demo):
    days = [draw(demo, seed) for seed in range(2000)]
    faults = {event.fault for day in days for event in day.events}
    assert faults >= {"no-signal", "stuck", "gain", "tripped", "local", "link-lost"}
    kinds = Counter(act.order and act.order.kind for day in days for act in day.acts)
    assert len(kinds) == 15
    assert kinds["set-mode"] < len(days) / 20
    assert draw(demo, 7) == days[7]


@pytest.mark.parametrize(
    "faults",
    [
        [(f"{R}.do1", "offset", 1.5)],
        [(f"{R}.do1", "offset", 1.2), (f"{R}.nh4", "no-signal", None)],
        [(f"{R}.do1", "no-signal", None), ("inflow", "stuck", 0.0)],
        [(f"{R}.do1", "no-signal", None), (f"{R}.air_flow", "gain", 2.4)],
    ],
)
def test_an_instrument_that_takes_the_air_away_is_overruled(demo, faults):
    assert run(demo, lying(*faults)).excess <= MARGIN_MG_L


def test_the_margin_is_passed_without_that_guard(demo, monkeypatch):
    monkeypatch.setattr(hunger.Hunger, "least_air_m3_min", lambda *_, **__: 0.0)
    assert run(demo, lying((f"{R}.do1", "offset", 1.5))).excess > 5 * MARGIN_MG_L


def test_a_blower_that_goes_blind_and_then_trips_costs_no_air(demo):
    roles = ("running", "tripped", "speed")
    events = [Event(at_s=28200, signal=f"air1.blower1.{r}", fault="no-signal") for r in roles]
    events.append(Event(at_s=8 * HOUR_S, equipment="air1.blower1", fault="tripped"))
    result = score(ClosedLoop(demo, scenario=Scenario(events=events)), 1)
    starts = [(e["unit"], e["at_s"]) for e in result.events if e["kind"] == "start"]
    assert starts == [("air1.blower2", pytest.approx(28200, abs=60))]
    assert result.effluent.nh4_max < 2


def test_a_light_cold_plant_gets_a_zone_for_its_own_load(demo):
    light = Scenario(events=[Event(at_s=0, flow=0.6), Event(at_s=0, temperature=15)])
    effluent = score(ClosedLoop(with_strategy(demo, "two-point"), scenario=light), 8).effluent
    assert effluent.tn_mean <= 3.5
    assert effluent.nh4_mean <= 1.5


def test_the_other_basins_take_the_sewage_of_one_that_is_isolated():
    shut = Scenario(events=[Event(at_s=0, unit="reactor4", fault="isolated")])
    loop = ClosedLoop(load_plant("city"), scenario=shut)
    loop.run(60)
    assert loop.order(orders.SetMode(unit="reactor4", mode="off")) is None
    loop.run(2 * HOUR_S)
    third_m3_min = loop.sim.site().inflow_m3_h / 3 / 60
    assert loop.sim.reactor("reactor4").effluent_m3_h == 0.0
    assert loop.sim.reactor(R).return_m3_min == pytest.approx(0.5 * third_m3_min, rel=0.05)
    assert loop.sim.reactor(R).do1_mg_l == pytest.approx(1.75, abs=0.1)
