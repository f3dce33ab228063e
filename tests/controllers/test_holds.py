"""A probe's hold warns before it ends, and control resumes only on a believable reading."""

import pytest

from controllers import orders
from tests.controllers.rig import Rig

R = "reactor1"
IN_AIR = 8.5


def held(probe, reading, for_s=900):
    rig = Rig()
    assert rig.order(orders.HoldProbe(unit=R, probe=probe, for_s=for_s)) is None
    rig.forced[f"{R}.{probe}"] = reading
    return rig


def test_it_warns_five_minutes_before_and_takes_more_time():
    rig = held("do1", IN_AIR)
    air = rig.air
    assert rig.run_until(lambda: ("hold-ending", R) in rig.conditions(), 900) == 600
    assert rig.order(orders.HoldProbe(unit=R, probe="do1", for_s=3600)) is None
    rig.run(3000, 10.0)
    assert (rig.mode, rig.air, rig.conditions()) == ("two-point", pytest.approx(air), {})


@pytest.mark.parametrize(("probe", "reading"), [("do1", IN_AIR), ("do1", 0.0), ("do2", 2.5)])
@pytest.mark.parametrize("released", [False, True])
def test_no_loop_acts_on_a_probe_that_is_out_of_the_water(probe, reading, released):
    rig = held(probe, reading)
    if released:
        rig.order(orders.HoldProbe(unit=R, probe=probe, for_s=0))
    rig.run(1000, 5.0)
    rig.restart()
    rig.run(3600, 10.0)
    assert (rig.mode, rig.reactor["awaited_probes"]) == ("air-ratio", [probe])
    assert rig.air == pytest.approx(2.1 * rig.values["inflow"] / 60, rel=0.01)
    assert rig.conditions()["do-fault", R] == f"{probe}-lost"
    rig.forced.clear()
    assert rig.run_until(lambda: rig.mode == "two-point", 900, 5.0) >= 600


def test_a_believable_reading_is_used_at_once():
    rig = held("do1", 1.2)
    air = rig.air
    rig.run(1200, 5.0)
    assert (rig.details("mode", "to"), rig.air > air) == ([], True)


def test_the_operator_can_vouch_for_a_high_reading_but_not_for_none():
    rig = held("do1", float("nan"), for_s=60)
    rig.run(120)
    assert rig.order(orders.Resume(unit=R)) == "do1-lost"
    rig.forced[f"{R}.do1"] = 6.0
    rig.run(120)
    assert rig.order(orders.Resume(unit=R)) is None
    rig.run(60)
    assert rig.mode == "two-point"
