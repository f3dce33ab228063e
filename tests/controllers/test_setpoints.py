import pytest

from config.load_modes import Pair, Setpoints, Table
from config.reactor import Geometry, SludgeYield
from controllers import orders
from controllers.memory import Memory
from controllers.reactor.load import DailyFlow
from controllers.reactor.zones import required_aerobic_m3, required_asrt_d, winter_do2
from tests.controllers.rig import Rig, plant_with

R = "reactor1"
BANDS = [
    {"start": "06:00", "mode": "normal"},
    {"start": "13:00", "mode": "high"},
    {"start": "23:00", "mode": "low"},
]


def pair(rig):
    return rig.controller.reactors[R].setpoints


def banded(**changes):
    return Rig(reactor={"strategy": "load-modes", "setpoints": {"bands": BANDS}, **changes})


def test_the_guidelines_worked_sludge_age():
    assert required_asrt_d(15.0, 1.2) == pytest.approx(9.65, abs=0.005)


def test_the_aerobic_volume_by_hand():
    terms = SludgeYield(
        soluble_bod_mg_l=80, ss_mg_l=40, bod_yield=0.5, ss_yield=1, decay_per_day=0.025
    )
    assert required_aerobic_m3(1000, 10, 2000, terms) == pytest.approx(1000 * 10 * 80 / 1.25 / 2000)


def test_winter_do2_lies_on_the_line_from_do1_to_the_end_of_the_zone():
    geometry = Geometry(volume_m3=1, length_m=100, diffuser_end_m=5, do1_at_m=10, do2_at_m=30)
    assert winter_do2(2.5, 50.0, geometry) == pytest.approx(1.5)
    assert winter_do2(2.5, 30.0, geometry) is None


def test_cold_water_raises_do2_and_so_does_a_missing_thermometer():
    cold, blind, plain = Rig(settle=False), Rig(settle=False), Rig(reactor={"winter_do2": False})
    cold.values[f"{R}.temperature"] = 17.0
    blind.lost.add(f"{R}.temperature")
    plain.lost.add(f"{R}.temperature")
    for rig in (cold, blind, plain):
        rig.run(3)
    geometry, zone_m = cold.plant.reactors[R].geometry, cold.reactor["aerobic_zone_m"]
    assert zone_m == pytest.approx(88 * 604 / 1100, rel=0.01)
    assert pair(cold) == pair(blind) == (1.75, winter_do2(1.75, zone_m, geometry))
    assert pair(cold)[1] > 0.7
    assert pair(Rig()) == pair(plain) == (1.75, 0.5)


def test_a_band_begins_on_its_minute_and_the_set_points_ramp():
    rig = banded()
    rig.second_of_day = 13 * 3600 - 2
    rig.scan()
    assert (rig.reactor["load_mode"], pair(rig)) == ("normal", (1.75, 0.5))
    rig.run(900)
    assert (rig.reactor["load_mode"], pair(rig)) == ("high", pytest.approx((2.25, 1.0)))
    rig.run(460, 10.0)
    assert pair(rig) == (2.5, 1.25)


def cold(**reactor):
    rig = Rig(settle=False, reactor=reactor)
    rig.values[f"{R}.temperature"] = 15.0
    return rig


def test_a_lower_do2_still_acts_in_winter():
    rig = cold()
    rig.run(10)
    usual = rig.reactor["do2_target"]
    share = (usual - 0.5) / (1.75 - 0.5)
    rig.order(edit(1.75, 0.2))
    assert rig.reactor["do2_target"] == pytest.approx(0.2 + (1.75 - 0.2) * share)
    assert 0.2 < rig.reactor["do2_target"] < usual


def test_the_winter_zone_follows_a_light_day_at_once_and_heavy_ones_only_if_they_last():
    rig = cold(diagnostics={"enabled": False})
    mean, zones_m = rig.values["inflow"], []
    for share, days in ((1.0, 0.01), (0.8, 1.1), (1.2, 2)):
        rig.values["inflow"] = share * mean
        for _ in range(round(days * 5760)):
            rig.controller.scan(rig.seen(), 15.0, 0.0, 1)
        rig.restart()
        zones_m.append(rig.reactor["aerobic_zone_m"])
    assert zones_m == pytest.approx([zones_m[0], 0.8 * zones_m[0], zones_m[0]], rel=0.01)
    flow = DailyFlow(R, rig.plant, Memory())
    by_day = [[flow.update(3600.0, 1.2 * mean) for _ in range(24)][-1] for _ in range(8)]
    assert by_day == pytest.approx([24 * mean] * 7 + [1.2 * 24 * mean])


def test_the_last_band_runs_over_midnight():
    rig = banded()
    rig.second_of_day = 2 * 3600
    rig.scan()
    assert rig.reactor["load_mode"] == "low"


def test_a_season_has_its_own_table():
    seasons = {"winter": {"months": [12, 1], "normal": {"do1": 1.5, "do2": 0.4}}}
    rig = Rig(reactor={"setpoints": {"seasons": seasons}})
    rig.month = 1
    rig.run(600, 10.0)
    assert pair(rig) == (1.5, 0.4)


def test_inflow_picks_the_mode_with_hysteresis_and_dwell():
    rig = banded(load_selection={"by": "inflow"})
    mean = rig.values["inflow"]
    for share, seconds, mode in (
        (1.5, 800, "normal"),
        (1.5, 300, "high"),
        (1.2, 3600, "high"),
        (1.1, 1500, "normal"),
        (0.5, 1500, "low"),
        (0.7, 3600, "low"),
    ):
        rig.values["inflow"] = share * mean
        rig.run(seconds, 10.0)
        assert rig.reactor["load_mode"] == mode
    rig.lost.add("inflow")
    rig.scan()
    assert rig.reactor["load_mode_reason"] == "time-band"


def test_a_forced_mode_lapses():
    rig = banded()
    assert rig.order(orders.ForceLoadMode(unit=R, mode="low", for_s=1e6)) == "range"
    assert rig.order(orders.ForceLoadMode(unit=R, mode="low", for_s=100)) is None
    rig.run(99)
    assert rig.reactor["load_mode"] == "low"
    rig.run(1)
    assert rig.reactor["load_mode"] == "normal"


def edit(do1, do2, revision=0):
    setpoints = Setpoints(table=Table(normal=Pair(do1=do1, do2=do2)))
    return orders.SetSetpoints(unit=R, setpoints=setpoints, revision=revision)


def test_an_edit_is_checked_recorded_and_never_overwrites_an_unseen_one():
    rig = Rig()
    assert rig.order(edit(5.0, 0.5)) == "limits"
    assert rig.order(edit(1.0, 0.9)) == "limits"
    assert rig.order(edit(2.0, 0.6)) is None
    assert '"do1": 1.75' in rig.details("order", "from")[-1]
    assert rig.order(edit(1.5, 0.4)) == "changed-meanwhile"
    rig.restart()
    rig.run(600, 10.0)
    assert pair(rig) == (2.0, 0.6)


def test_an_edit_that_new_limits_forbid_is_set_aside_and_not_lost():
    rig = Rig()
    rig.order(edit(3.5, 0.6))
    rig.restart(plant=plant_with(reactor={"limits": {"do1_max": 3.0}}))
    assert rig.reactor["do1_target"] == 1.75
    assert "DO1 3.5 is outside" in rig.conditions()["setpoints-ignored", R]
    rig.restart(plant=plant_with())
    assert rig.reactor["do1_target"] == 3.5
