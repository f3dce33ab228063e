"""The scan loop's own promises, against the virtual plant on real sockets."""

import math
import threading

import pytest

from config.devices import ModbusSerialDevice
from config.errors import InputError
from config.loader import load_plant
from controllers import orders
from controllers.events import Event
from edge.common.clock import require_virtual
from edge.history.writer import Writer
from tests.edge.bench import Bench, changed
from tests.support import wait_for

MANUAL = orders.SetMode(unit="reactor1", mode="manual")


@pytest.fixture
def bench(tmp_path):
    with Bench(tmp_path) as bench:
        yield bench


def reactor(bench):
    return bench.status["reactors"]["reactor1"]


def stored_orders(bench):
    return bench.history.events(-math.inf, math.inf, ["order"])


def test_an_order_acts_at_the_next_scan_and_is_answered_once_stored(bench, monkeypatch):
    bench.scan(5)
    disk, write = threading.Event(), Writer.write
    monkeypatch.setattr(Writer, "write", lambda *args: disk.wait(60) and write(*args))
    outcome = bench.service.submit(MANUAL, "aoki")
    assert reactor(bench)["mode"] == "two-point"
    bench.scan()
    assert reactor(bench)["mode"] == "manual"
    bench.scan(3)  # control does not wait for the disk
    assert not outcome.done()
    disk.set()
    assert (outcome.result(60).refusal, outcome.result().stored) == (None, True)
    assert [event.detail["by"] for event in stored_orders(bench)] == ["aoki"]


def test_a_cancelled_order_never_acts(bench):
    bench.scan(5)
    assert bench.service.submit(MANUAL, "aoki").cancel()
    bench.scan(3)
    assert reactor(bench)["mode"] == "two-point"
    bench.stop()
    assert stored_orders(bench) == []


def test_an_order_from_before_a_freeze_never_acts_but_a_note_is_kept(bench, monkeypatch):
    bench.scan(5)
    order, note = (bench.service.submit(item, "aoki") for item in (MANUAL, Event("note", "", {})))
    monkeypatch.setattr("edge.scan.requests._ORDER_LASTS_S", -1.0)
    bench.scan(3)
    assert order.result(60).refusal.interlock == "expired"
    assert note.result(60).stored
    assert reactor(bench)["mode"] == "two-point"


def test_an_order_that_meets_the_stop_is_refused_and_not_kept(bench):
    bench.scan(5)
    outcome = bench.service.submit(MANUAL, "aoki")
    bench.stop()
    assert outcome.result(0).refusal.interlock == "stopping"
    bench.start(bench.plant)
    bench.scan(3)
    assert reactor(bench)["operator_mode"] == "auto"


def test_a_raising_listener_or_job_alarms_and_control_goes_on(bench):
    ran = []

    def fail(what):
        ran.append(what)
        raise RuntimeError(what)

    bench.service.add_listener(lambda *_: fail("deaf"))
    bench.service.add_daily_job("chores", "13:02", lambda: fail("idle"))
    bench.scan(15)
    wait_for(lambda: "chores" in bench.service.faults.standing, "the worker to note its failure")
    bench.scan_until(lambda: "idle" in bench.alarms.get("service-fault", {}).get("detail", ""))
    assert "RuntimeError: deaf" in bench.alarms["service-fault"]["detail"]
    assert bench.sim.read()["reactor1.supervised"] == 1
    assert (ran.count("idle"), reactor(bench)["mode"]) == (1, "two-point")


def test_a_raising_source_does_not_blind_the_other_alarms(bench):
    bench.service.add_conditions(lambda: 1 / 0)
    bench.scan(5)
    bench.scan_until(lambda: "service-fault" in bench.alarms, most=20)
    assert "ZeroDivisionError" in bench.alarms["service-fault"]["detail"]


@pytest.mark.parametrize("step_s", [-7200, 7200, -20 * 365 * 86400])
def test_a_step_of_the_wall_clock_disturbs_no_timer_and_no_signal(bench, step_s):
    bench.scan(5)
    assert bench.order(orders.HoldProbe(unit="reactor1", probe="do2", for_s=600)) is None
    bench.events.clear()
    bench.clock.wall_offset_s = step_s
    bench.scan(6)
    assert reactor(bench)["held_for_s"] == {"do2": 540}
    assert not bench.service.view.frame.qualities[: len(bench.plant.tags)].any()
    assert not {event.kind for event in bench.events} & {"authority", "mode", "alarm"}


@pytest.mark.parametrize("lockstep", [True, False])
def test_the_history_marks_what_is_simulated(bench, lockstep):
    bench.stop()
    tags = {
        n: t.model_copy(update={"simulated": n == "inflow"}) for n, t in bench.plant.tags.items()
    }
    bench.clock.lockstep = lockstep
    bench.start(bench.plant.model_copy(update={"tags": tags}))
    bench.scan(2)
    bench.stop()
    marked = set(bench.history.simulated(-math.inf, math.inf))
    assert marked == (set(bench.service.units) if lockstep else {"inflow"})


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("devices.plc.host", "plc.invalid"),
        ("devices.hsf.url", "opc.tcp://hsf.invalid:4840"),
        ("devices.plc", ModbusSerialDevice(protocol="modbus-rtu", port="COM3")),
    ],
)
def test_a_shared_clock_is_refused_where_equipment_may_be_real(setting, value):
    require_virtual(demo := load_plant("demo"))
    plant = changed(demo, setting, value)
    with pytest.raises(InputError, match=f"{setting.split('.')[1]} may be real"):
        require_virtual(plant)
    marked = {name: changed(tag, "simulated", True) for name, tag in plant.tags.items()}
    require_virtual(changed(plant, "tags", marked))
