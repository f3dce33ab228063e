"""The flows that a reactor gets when a basin is out, a meter dies or the sludge thins."""

import pytest

from controllers import orders
from tests.controllers.duty import R
from tests.controllers.rig import Rig, plant_with


def test_the_others_share_the_sewage_of_a_reactor_that_is_off():
    rig = Rig(plant_with("city", reactor={"pac": {"dose_ml_m3": 50, "max_l_h": 80}}))
    rig.order(orders.SetMode(unit="reactor4", mode="off"))
    rig.lost.add(f"{R}.do1")
    rig.run(1800, 10.0)
    third_m3_h = rig.values["inflow"] / 3
    assert rig.values[f"{R}.return_flow"] == pytest.approx(0.5 * third_m3_h / 60, rel=0.01)
    assert rig.commands[f"{R}.pac_cmd"] == pytest.approx(0.05 * third_m3_h, rel=0.01)
    assert rig.air == pytest.approx(2.1 * third_m3_h / 60, rel=0.01)
    rig.lost.add("inflow")
    rig.run(1800, 10.0)
    assert rig.air == pytest.approx(15 * 4 / 3, rel=0.01)


def test_return_sludge_outlives_an_inflow_meter_that_dies_at_zero():
    rig = Rig(reactor={"pac": {"dose_ml_m3": 50, "max_l_h": 8}})
    usual_m3_min = 0.5 * rig.values["inflow"] / 60
    rig.values["inflow"] = 0.0
    rig.run(3600, 10.0)
    assert rig.values[f"{R}.return_flow"] == pytest.approx(usual_m3_min, rel=0.01)
    assert rig.commands[f"{R}.pac_cmd"] == pytest.approx(0.0, abs=0.01)


def test_ammonium_raises_the_air_only_with_a_second_witness():
    rig = Rig()
    rig.values[f"{R}.nh4"] = 6.0
    air = rig.air
    rig.run(3600, 10.0)
    assert (rig.air, rig.conditions()) == (pytest.approx(air), {})
    rig.values |= {f"return1.pump{n}.tripped": 1.0 for n in (1, 2)}
    rig.run(1500, 10.0)
    assert rig.air == pytest.approx(1.4 * 4.2)
    assert ("air-raised", R) in rig.conditions()
