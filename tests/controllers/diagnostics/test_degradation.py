"""Suspects and the steps down, on the bench, with readings that flicker as real ones do."""

import json
import random

import pytest

from controllers import orders
from controllers.memory import Memory
from controllers.plant import PlantController
from controllers.reactor.habits import Habits
from tests.controllers.rig import Rig

R = "reactor1"


class LiveRig(Rig):
    def __init__(self, **changes):
        self.gauss, self.noise = random.Random(0).gauss, {"do1": 0.02, "do2": 0.02}
        super().__init__(**changes)

    def seen(self):
        seen = super().seen()
        for probe, sd in self.noise.items():
            if (name := f"{R}.{probe}") in seen and name not in self.forced:
                seen[name] += self.gauss(0, sd)
        return seen

    def stick(self, probe):
        self.forced[f"{R}.{probe}"] = self.values[f"{R}.{probe}"]
        return self.run_until(lambda: self.suspects, 3600, 15)

    def learn(self, days):
        """As after that many healthy days at 33%, with 1.6 m³ of air for each m³."""
        memory = Memory()
        habits = Habits(R, memory)
        for minute in range(days * 1440 + 1):
            habits.learn(minute % 1440 * 60, 33.0, 3.2, 120.0)
        saved = json.loads(self.controller.save()) | memory.dump()
        self.controller = PlantController(self.plant, json.dumps(saved))

    @property
    def suspects(self):
        return self.reactor["diagnostics"]["suspects"]

    @property
    def why(self):
        return self.mode, self.reactor["reason"]


@pytest.mark.parametrize(
    ("probe", "degrade", "mode"),
    [("do2", "auto", "single-do"), ("do2", "plain", "air-ratio"), ("do1", "steps", "air-ratio")],
)
def test_a_stuck_probe_is_named_outlasts_a_restart_and_clears_itself(probe, degrade, mode):
    rig = LiveRig(reactor={"fallback": {"degrade": degrade}})
    assert rig.stick(probe) == pytest.approx(2460, abs=60)
    rig.restart(600)
    assert rig.why == (mode, f"{probe}-suspect")
    assert rig.conditions()["probe-suspect", R] == f"{probe}: stuck"
    rig.forced[f"{R}.{probe}"] += 0.1  # a jump is not life
    rig.run(900, 15)
    assert rig.suspects == {probe: "stuck"}
    rig.forced.clear()
    assert rig.run_until(lambda: rig.mode == "two-point", 900, 15) > 600
    assert rig.details("probe-cleared", "reason") == ["recovered"]


def test_a_noisy_probe_is_suspect_until_the_operator_clears_it():
    rig = LiveRig()
    clear = orders.ClearSuspect(unit=R, probe="do1")
    assert rig.order(clear) == "not-suspect"
    rig.noise["do1"] = 0.4
    rig.run_until(lambda: rig.suspects, 3600, 10)
    assert rig.suspects == {"do1": "noisy"}
    assert rig.order(clear) is None
    assert (rig.suspects, rig.mode) == ({}, "two-point")


def test_a_probe_on_hold_is_not_judged():
    rig = LiveRig()
    rig.order(orders.HoldProbe(unit=R, probe="do1", for_s=3600))
    rig.forced[f"{R}.do1"] = 8.0
    rig.run(3500, 15)
    assert not rig.suspects
    assert not rig.details("probe-test", "reason")


@pytest.mark.parametrize("who", ["shadow", "manual", "blowers-local", "forbidden"])
def test_a_stuck_probe_is_found_without_a_nudge_where_none_is_allowed(who):
    changes = {
        "shadow": {"authority": "shadow"},
        "forbidden": {"reactor": {"diagnostics": {"nudge_pct": 0}}},
    }
    rig = LiveRig(**changes.get(who, {}))
    if who == "manual":
        rig.order(orders.SetMode(unit=R, mode="manual"))
    rig.values["air1.remote"] = float(who != "blowers-local")
    rig.stick("do2")
    assert not rig.details("probe-test", "reason")


@pytest.mark.parametrize("cause", ["mix", "manual", "hold", "gap", "generator", "local"])
def test_a_nudge_gives_way_at_once(cause):
    rig = LiveRig()
    rig.forced[f"{R}.do2"] = 0.5
    rig.run_until(lambda: rig.reactor["diagnostics"]["testing"], 1500, 15)
    given = {
        "mix": [orders.Mix(unit=R)],
        "manual": [orders.SetMode(unit=R, mode="manual")],
        "hold": [orders.HoldProbe(unit=R, probe="do1", for_s=60)],
    }
    if cause == "generator":
        rig.values[f"{R}.generator1.tripped"] = 1.0
    rig.values["air1.remote"] = float(cause != "local")
    rig.scan(20 if cause == "gap" else 1, *given.get(cause, []))
    assert rig.details("probe-test", "outcome") == ["abandoned"]


def test_readings_that_have_never_moved_accuse_nobody():
    rig = Rig()
    rig.run(3600, 15)
    assert rig.mode == "two-point"
    assert not rig.details("probe-test", "reason")


@pytest.mark.parametrize(
    ("degrade", "days", "mode", "speed_pct"),
    [
        ("auto", 2, "air-ratio", 45),
        ("auto", 3, "single-do", 33),
        ("steps", 0, "single-do", 45),
        ("plain", 3, "air-ratio", 45),
    ],
)
def test_a_lost_do2_steps_down_once_the_speed_is_learned(degrade, days, mode, speed_pct):
    rig = LiveRig(reactor={"fallback": {"degrade": degrade}})
    rig.learn(days)
    rig.lost.add(f"{R}.do2")
    rig.run(150, 5)
    assert rig.why == (mode, "do2-lost")
    assert rig.speed == pytest.approx(speed_pct)


def test_the_full_fallback_uses_the_learned_air_ratio_with_a_margin():
    rig = LiveRig()
    rig.learn(3)
    rig.lost |= {f"{R}.do1", f"{R}.do2"}
    rig.run(900, 10)
    assert rig.air == pytest.approx(1.1 * 1.6 * rig.values["inflow"] / 60, rel=0.01)
    rig.lost.remove(f"{R}.do1")
    assert rig.run_until(lambda: rig.mode == "single-do", 700, 10) > 590


@pytest.mark.parametrize(("days", "air_m3_min"), [(0, 2.1 * 2), (3, 6.6)])
def test_do2_adds_air_for_a_lost_do1_once_the_plant_is_learned(days, air_m3_min):
    rig = LiveRig()
    rig.learn(days)
    rig.lost.add(f"{R}.do1")
    rig.values |= {f"{R}.do2": 0.15, "inflow": 120.0}
    rig.run(2400, 15)
    assert (rig.why, rig.air) == (("air-ratio", "do1-lost"), pytest.approx(air_m3_min, rel=0.01))
    rig.lost.add(f"{R}.do2")  # with nothing to go by, the extra air is given up
    rig.run(3600, 15)
    assert rig.air == pytest.approx(1.1 * 1.6 * 2 if days else air_m3_min, rel=0.01)


def test_do2_adds_air_to_the_ratio_while_do1_is_suspect_and_never_takes_any():
    rig = LiveRig()
    rig.stick("do1")
    rig.values[f"{R}.do2"] = 0.0
    rig.run(2400, 15)
    assert rig.air == pytest.approx(6.6)
    rig.values[f"{R}.do2"] = 1.0
    rig.run(3600, 15)
    assert rig.air == pytest.approx(2.1 * rig.values["inflow"] / 60, rel=0.01)
