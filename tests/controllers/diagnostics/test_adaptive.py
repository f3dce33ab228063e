import json
import random

import pytest

from controllers import orders
from controllers.adaptive.strategy import AdaptiveStrategy, Running
from controllers.diagnostics.minutes import Point
from controllers.diagnostics.oxygen import Channel
from controllers.memory import Memory
from controllers.scan import Scan
from tests.controllers.rig import Rig, plant_with

R = "reactor1"
TABLE = (1.75, 0.5)


class Bench:
    """The strategy alone, on a plant that stays as the test sets it."""

    def __init__(self, act=True, **reactor):
        self.plant = plant_with(
            reactor={"strategy": "adaptive", "adaptive": {"act": act}, **reactor}
        )
        self.channel = Channel(self.plant.reactors[R])
        self.memory, self.now_s, self.noise = Memory(), 0.0, 0.02
        self.readings, self.trusted, self.events = {"nh4": 1.39, "no3": 1.0}, True, []
        self.load, self.most_do2, self.running = 1.0, 9.0, True
        self._gauss = random.Random(0).gauss
        self.restart()

    def restart(self):
        self.memory = Memory(json.loads(json.dumps(self.memory.dump())))
        self.strategy = AdaptiveStrategy(R, self.plant, self.channel, self.memory)
        assert not self.memory.unreadable

    def scan(self):
        values = {f"{R}.{n}": v + self._gauss(0, self.noise) for n, v in self.readings.items()}
        return Scan(values, 1.0, self.now_s, 0.0, 1, self.events)

    def run(self, hours):
        for _ in range(round(12 * hours)):
            self.now_s += 300
            running = Running(self.point, 1.0) if self.running and self.trusted else None
            self.strategy.update(self.scan(), running, TABLE, do_trusted=self.trusted)

    @property
    def point(self):
        """The air and the speed that hold the pair: 4 m³/min and 33% at the table's."""
        do1, do2, channel = self.pair[0], min(self.pair[1], self.most_do2), self.channel
        air = 4.0 * channel.deficit_mg_l(TABLE[0]) / channel.deficit_mg_l(do1)
        speed = 33.0 * channel.demand(*TABLE) / channel.demand(do1, do2)
        return Point(do1, do2, self.load * air, self.load * speed)

    @property
    def do2(self):
        """Without what is added against a peak."""
        return self.strategy.state.do2

    def lab(self, nh4_mg_l, age_s=3600.0, **more):
        self.strategy.take(
            orders.LabResult(unit=R, nh4_mg_l=nh4_mg_l, age_s=age_s, **more), self.scan(), TABLE
        )

    @property
    def pair(self):
        return self.strategy.in_force or TABLE

    @property
    def status(self):
        return self.strategy.status(acting=False)


@pytest.mark.parametrize(
    ("nh4", "no3", "do2", "reason"),
    [
        (1.39, 1.0, 0.51, "settled"),
        (0.5, 1.0, 0.47, "saving-power"),
        (5.0, 1.0, 1.86, "ammonium-high"),
        (1.39, 6.0, 0.49, "nitrate-high"),
        (5.0, 4.0, 1.86, "ammonium-high"),
    ],
)
def test_do2_follows_the_nitrogen_and_falls_only_after_a_whole_day(nh4, no3, do2, reason):
    bench = Bench()
    bench.readings = {"nh4": nh4, "no3": no3}
    bench.run(23)
    assert bench.pair[1] >= 0.5
    bench.run(2.5)
    assert (bench.do2, bench.status["reason"]) == (pytest.approx(do2, abs=0.015), reason)


def test_a_peak_is_met_within_minutes_and_leaves_nothing_behind():
    bench = Bench()
    bench.readings["nh4"] = 0.8
    bench.run(25)
    before = bench.pair
    bench.readings["nh4"] = 3.0
    bench.run(0.25)
    assert bench.pair[1] > before[1] + 1.0
    assert bench.pair[0] > before[0] + 1.0  # so that it is air that rises, not the speed
    bench.readings["nh4"] = 0.8
    bench.run(1)
    assert bench.pair == pytest.approx(before, abs=0.04)


@pytest.mark.parametrize(("week_nh4", "rises"), [(1.0, False), (1.5, True)])
def test_a_heavy_hour_spends_only_the_credit_that_the_week_has_left(week_nh4, rises):
    bench = Bench()
    bench.readings["nh4"] = week_nh4
    bench.run(48)
    bench.strategy.state.do2, bench.readings["nh4"] = 1.2, 1.7
    bench.run(3)
    assert (bench.do2 > 1.2) == rises


def test_nitrate_far_over_its_target_stops_the_chase_after_ammonium():
    bench = Bench()
    bench.readings = {"nh4": 1.7, "no3": 8.0}
    bench.run(48)
    assert bench.do2 < 0.5
    assert bench.status["reason"] == "nitrate-high"


@pytest.mark.parametrize("source", ["acting", "advising", "lab"])
def test_no_nitrate_reading_takes_air_from_high_ammonium(source):
    bench = Bench(act=source != "advising")
    bench.readings = {} if source == "lab" else {"nh4": 2.5, "no3": 25.0}
    bench.run(48)
    if source == "lab":
        bench.lab(2.5, no3_mg_l=25.0)
    assert bench.do2 > 1.3 * TABLE[1]


def test_an_overloaded_reactor_is_never_advised_less_than_it_is_set_to():
    bench = Bench(act=False)
    bench.readings["nh4"], bench.most_do2 = 6.0, 0.08
    bench.run(30)
    assert bench.status["do1"] > TABLE[0]
    assert bench.status["do2"] == pytest.approx(2.5 * TABLE[1])


@pytest.mark.parametrize("cause", ["running", "trusted"])
@pytest.mark.parametrize(("hours", "kept"), [(20, True), (26, False)])
def test_a_pair_is_forgotten_after_a_day_without_do_control(cause, hours, kept):
    bench = Bench()
    bench.readings["nh4"] = 0.2
    bench.run(72)
    setattr(bench, cause, False)
    bench.run(hours)
    setattr(bench, cause, True)
    bench.run(0.1)
    assert bench.pair[1] == pytest.approx(0.12 if kept else 0.5, abs=0.02)


def test_do2_does_not_wind_up_beyond_what_the_machines_can_give():
    bench = Bench()
    bench.readings["nh4"], bench.most_do2 = 5.0, 0.6
    bench.run(72)
    assert 0.7 <= bench.do2 <= 0.75


@pytest.mark.parametrize("load", [0.6, 1.0, 1.5])
def test_do1_is_where_the_blowers_and_generators_draw_least(load):
    bench = Bench(adaptive={"act": True, "gap_max_mg_l": 3.0})
    bench.load = load
    bench.run(25)

    def kw(do1):
        bench.strategy.state.pair = do1, do2
        point = bench.point
        return 15 / 6.6 * point.air_m3_min + 7.4 * (max(point.speed_pct, 25) / 100) ** 3

    do1, do2 = bench.pair
    assert do1 == pytest.approx(min((n / 100 for n in range(120, 400)), key=kw), abs=0.03)


def test_do1_stops_short_of_a_gap_that_would_slow_the_water_too_far():
    bench = Bench()
    bench.load = 1.5
    bench.run(25)
    assert bench.pair[0] - bench.pair[1] == pytest.approx(1.6, abs=0.02)


@pytest.mark.parametrize(("nh4", "pair"), [(9, (3.2, 2.0)), (0.2, (1.5, 0.3))])
def test_the_pair_stays_within_the_engineers_limits(nh4, pair):
    table = dict.fromkeys(("high", "normal", "low"), {"do1": 1.75, "do2": 0.5})  # noqa: RUF024
    bench = Bench(limits={"do2_min": 0.3, "gap_min": 1.2}, setpoints={"table": table})
    bench.readings["nh4"], bench.load = nh4, 0.5
    bench.run(24 * 3)
    assert (bench.pair, bench.status["reason"]) == (pytest.approx(pair), "at-limit")


def test_it_only_advises_until_switched_on_and_remembers_the_switch():
    bench = Bench(act=False)
    bench.readings["nh4"] = 5.0
    bench.run(72)
    assert bench.strategy.in_force is None
    assert bench.status["do2"] == pytest.approx(1.25)  # it has not wound up
    bench.strategy.switch(True)
    bench.restart()
    assert bench.pair[1] == pytest.approx(1.25)


def test_the_event_list_gets_the_advice_four_times_a_day_at_most():
    bench = Bench()
    for hour in range(48):
        bench.readings["nh4"] = 2.5 if hour % 5 else 0.5
        bench.run(1)
    assert 4 <= len(bench.events) <= 8


@pytest.mark.parametrize("failure", ["nh4-lost", "no3-lost", "stuck", "zero", "do-probe"])
def test_a_failed_probe_returns_it_to_the_table_until_it_is_mended(failure):
    bench = Bench()
    bench.readings["nh4"] = 5.0
    bench.run(13)
    readings, adapted = dict(bench.readings), bench.pair
    bench.readings.pop(failure.removesuffix("-lost"), None)
    bench.noise = 0.0 if failure in ("stuck", "zero") else 0.02
    bench.trusted = failure != "do-probe"
    if failure == "zero":
        bench.readings["nh4"] = 0.0
    bench.run(0.9)
    assert (bench.pair, bench.status["reason"]) == (TABLE, "blind")
    assert [condition.kind for condition in bench.strategy.conditions()] == ["adaptive-blind"]
    bench.readings, bench.noise, bench.trusted = readings, 0.02, True
    bench.run(0.7)
    assert bench.pair == adapted != TABLE


def test_the_lab_unmasks_a_probe_that_reads_low():
    bench = Bench()
    bench.readings["nh4"] = 0.3
    bench.run(49)
    bench.lab(0.6)
    assert (bench.status["source"], bench.pair[1]) == ("probe", pytest.approx(0.25, abs=0.01))
    bench.lab(4.0)
    bench.run(2)
    assert (bench.status["source"], bench.pair[1]) == ("lab", pytest.approx(1.0))


@pytest.mark.parametrize(("newest", "source"), [(1.6, "probe"), (4.0, "lab")])
def test_an_older_low_result_undoes_nothing_that_a_newer_high_one_did(newest, source):
    bench = Bench()
    bench.readings["nh4"] = 0.5
    bench.run(24 * 6)
    bench.lab(newest)
    bench.restart()
    bench.run(1)
    bench.lab(0.5, age_s=3 * 86400)
    bench.run(2)
    assert (bench.status["source"], bench.strategy.can_spare_air) == (source, False)


def test_without_a_probe_it_follows_the_lab_and_the_temperature_while_results_are_fresh():
    bench = Bench()
    bench.readings = {}
    bench.run(1)
    assert bench.status["reason"] == "blind"
    bench.lab(0.2)
    bench.lab(0.2)  # entered twice, it counts once
    assert bench.pair[1] == pytest.approx(0.35)
    bench.lab(6.0)  # and a correction replaces it
    assert bench.pair[1] == pytest.approx(1.0)
    bench.channel.temperature_c -= 2
    bench.run(7)
    assert bench.pair[1] == pytest.approx(1.08)
    bench.run(24 * 10)
    assert (bench.pair, bench.status["reason"]) == (TABLE, "blind")


@pytest.mark.parametrize(("running", "do2"), [(True, 0.5 * 0.7**3), (False, 0.5 * 0.7)])
def test_lab_results_build_only_on_moves_that_had_an_effect(running, do2):
    bench = Bench()
    bench.readings, bench.running = {}, running
    for _ in range(3):
        bench.lab(0.3)
        bench.run(20)
    assert bench.pair[1] == pytest.approx(do2)


def test_a_sample_from_before_the_last_move_takes_no_more_air_however_often_it_is_entered():
    bench = Bench()
    bench.readings = {}
    bench.lab(0.3, age_s=48 * 3600)
    bench.run(1)
    bench.lab(0.3, age_s=24 * 3600)
    bench.lab(0.3, age_s=24 * 3600)
    assert bench.pair[1] == pytest.approx(0.35)


def test_the_days_without_a_probe_are_no_credit_when_one_comes():
    bench = Bench()
    bench.readings = {}
    bench.lab(1.2, age_s=9 * 86400)
    bench.run(30)
    bench.readings = {"nh4": 1.4}
    bench.run(3)
    assert bench.status["nh4_mean_mg_l"] == pytest.approx(1.4, abs=0.02)


def test_the_orders_reach_the_set_points_and_a_forced_mode_comes_first():
    lab, on = orders.LabResult(unit=R, nh4_mg_l=6.0), orders.SetAdaptive(unit=R, on=True)
    assert Rig().order(on) == Rig().order(lab) == "not-adaptive"
    rig = Rig(reactor={"strategy": "adaptive"})
    assert rig.order(orders.LabResult(unit=R, nh4_mg_l=-1.0)) == "range"
    assert rig.order(lab) is None
    assert (rig.reactor["do2_target"], rig.reactor["adaptive"]["do2"]) == (0.5, 1.0)
    rig.order(on)
    assert (rig.reactor["do2_target"], rig.reactor["adaptive"]["acting"]) == (1.0, True)
    rig.order(orders.ForceLoadMode(unit=R, mode="high"))
    assert (rig.reactor["do2_target"], rig.reactor["adaptive"]["acting"]) == (1.25, False)


@pytest.mark.parametrize(("authority", "recorded"), [("control", True), ("shadow", False)])
def test_a_pair_that_has_no_effect_is_not_built_on(authority, recorded):
    rig = Rig(authority=authority, reactor={"strategy": "adaptive", "adaptive": {"act": True}})
    rig.values |= {f"{R}.nh4": 5.0, f"{R}.no3": 1.0}
    rig.run(120, 15)
    assert bool(json.loads(rig.controller.save())[f"{R}.adaptive.week"]["this_hour"]) == recorded


@pytest.mark.parametrize(
    ("nh4", "targets", "spare"),
    [
        (0.8, {}, True),
        (1.0, {}, False),
        (0.8, {"nh4_mean_mg_l": 1.0}, False),
        (0.8, {"nh4_peak_mg_l": 2.0}, False),
    ],
)
def test_air_is_spared_only_at_the_least_do2_with_little_ammonium(nh4, targets, spare):
    bench = Bench(adaptive={"act": True, **targets})
    bench.readings["nh4"] = 0.2
    bench.lab(0.3)
    bench.run(60)
    assert not bench.strategy.can_spare_air  # DO2 can still fall
    bench.run(36)
    bench.readings["nh4"] = nh4
    bench.run(0.2)
    assert (bench.do2, bench.strategy.can_spare_air) == (0.1, spare)


def test_air_is_spared_only_while_the_labs_latest_result_is_fresh_and_low():
    bench = Bench()
    bench.readings["nh4"] = 0.5

    def spared_after(hours):
        bench.run(hours)
        return bench.strategy.can_spare_air

    assert not spared_after(24 * 6)
    assert bench.do2 == 0.1
    bench.lab(0.6, age_s=9 * 86400)
    bench.restart()
    assert spared_after(23)
    assert not spared_after(2)
    bench.lab(1.4)
    assert spared_after(0.1)
    bench.lab(1.6)  # too near the probe to contradict it
    assert not spared_after(0.1)
    assert bench.status["source"] == "probe"


@pytest.mark.parametrize("source", ["probe-lost", "lab", "higher-limit"])
def test_no_air_is_spared_without_the_probe_or_against_the_engineers_limit(source):
    table = dict.fromkeys(("high", "normal", "low"), {"do1": 1.75, "do2": 0.5})  # noqa: RUF024
    least = 0.15 if source == "higher-limit" else 0.1
    bench = Bench(limits={"do2_min": least}, setpoints={"table": table})
    bench.readings = {} if source == "lab" else {"nh4": 0.2}
    for _ in range(6):
        bench.lab(0.2)
        bench.run(20)
    if source == "probe-lost":
        bench.readings = {}
        bench.run(0.2)
    assert (bench.do2, bench.strategy.can_spare_air) == (least, False)
