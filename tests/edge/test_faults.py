"""An error thrown into each part around the scan: control goes on, and an alarm comes and goes."""

import json
import math
import socket
import sys
import threading
from contextlib import ExitStack, contextmanager

import httpx
import pytest

from config.alarms import Alarms
from config.errors import InputError
from config.scada import Scada
from config.web import Tls, Web
from controllers import orders
from controllers.events import Condition
from drivers.opcua.certificates import make_pair
from edge.alarms import catalogue
from edge.alarms.orders import Acknowledge, Shelve
from edge.common.datadir import FolderInUseError, claim, holding
from edge.history.store import FILE_NAME
from edge.startup.keeper import Keeper
from edge.startup.parts import start_parts
from edge.tools.repair import repair
from edge.web.server import Pages
from tests.edge.alarms.receivers import Hook, serving
from tests.edge.bench import Bench
from tests.edge.web.test_server import make_pair as make_tls_pair
from tests.support import free_port, wait_for

AT_ONCE = {"on_delay_s": 0, "off_delay_s": 0}
OURS = ("service-fault", "alarms-failed", "store-failed", "data-file-damaged")
AUTO = orders.SetMode(unit="reactor1", mode="auto")


class Thrown(Exception):
    pass


def throw(*_, **__):
    raise Thrown("thrown in")


@contextmanager
def whole_service(folder, *, port=0, unattended=True, **changes):
    """With every part that `dualdo run` starts, and short waits."""
    with ExitStack() as stack:
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        for name in (
            "startup.keeper._LOOK_EVERY_S",
            "startup.keeper._RETRY_S",
            "startup.datafiles._LOOK_EVERY_S",
            "scan.state.spare._LOOK_EVERY_S",
            "history.recorder._RETRY_S",
            "history.inbox._GATHER_S",
            "reload.reloader._LOOK_EVERY_S",
            "scada.bridge._RETRY_S",
        ):
            patch.setattr(f"edge.{name}", 0.02)
        patch.setattr("edge.web.site._CATCH_UP_EVERY_S", 0.1)
        hook = stack.enter_context(serving(Hook))
        target = {"url": f"http://127.0.0.1:{hook.port}/", "gather_s": 0}
        alarms = {"overrides": dict.fromkeys(OURS, AT_ONCE), "webhooks": {"duty": target}}
        hold = stack.enter_context(holding(folder))
        bench = stack.enter_context(Bench(folder))
        bench.stop()
        bench.start(bench.plant.model_copy(update={"alarms": Alarms(**alarms), **changes}))
        keeper = stack.enter_context(Keeper(bench.service.faults, unattended=unattended))
        bench.hook, bench.pages = hook, Pages(bench.service, "127.0.0.1", port)
        start_parts(keeper, bench.service, hold, bench.pages, None, "")
        bench.scan(12)
        yield bench


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with whole_service(tmp_path_factory.mktemp("data")) as bench:
        yield bench


@pytest.fixture
def bench(shared):
    until_quiet(shared)
    shared.events.clear()
    return shared


def told(bench):
    return {id: row["detail"] for id, row in bench.alarms.items() if id in OURS}


def until_told(bench, words):
    wait_for(lambda: bench.scan() or words in str(told(bench)), f"an alarm that says {words}", 30)


def until_quiet(bench):
    wait_for(lambda: bench.scan() or not told(bench), "the alarms to clear", 30)


def assert_in_control(bench):
    """For longer than the PLC waits for a heartbeat, every scan's commands reach it."""
    wishes, wish, beats = [], bench.service._field.wish, set()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bench.service._field, "wish", lambda new: wishes.append(new) or wish(new))
        for _ in range(5):
            bench.scan()
            signals = bench.sim.read() | bench.sim.outputs()
            beats.add(signals["reactor1.heartbeat"])
            assert all(signals[f"{unit}.supervised"] for unit in bench.plant.units)
    assert len(beats) == len(wishes) == 5
    assert len(wishes[-1]) == len(bench.plant.units)
    wanted = {tag: value for unit in wishes[-1] for tag, value in unit.values.items()}
    assert {tag: signals[tag] for tag in wanted} == pytest.approx(wanted, abs=0.11)


def page(bench, route, **options):
    return httpx.get(bench.pages.url + route, trust_env=False, timeout=30, **options)


def apply(bench):
    done = bench.service.apply(bench.service.plant.model_copy())
    bench.scan()
    return done.exception(30)


def alarm_comes_and_goes(bench):
    bench.service.add_conditions(lambda: [Condition("plant-file-rejected", "")], "test")
    bench.scan()
    bench.service.add_conditions(list, "test")
    bench.scan(3)


def order(bench):
    assert bench.order(AUTO) is None


def knock(bench):
    with socket.create_connection(("127.0.0.1", httpx.URL(bench.pages.url).port)):
        pass


def next_day(bench):
    """Past the times of pruning and of the reports."""
    for at in ("03:10", bench.plant.reports.at):
        second = int(at[:2]) * 3600 + int(at[3:]) * 60
        now, _ = bench.service._local_time.at(bench.clock.wall())
        bench.clock.wall_offset_s += (second - now) % 86400
        bench.scan(2)


PARTS = {
    "controllers.schedule.Calendar.due": None,
    "controllers.schedule.Calendar.save": None,
    "controllers.schedule.LocalTime.at": None,
    "edge.scan.requests.Requests.take": None,
    "edge.history.recorder.Recorder.record": None,
    "edge.history.recorder.Recorder.health": None,
    "edge.history.recorder.Recorder.describe": apply,
    "edge.history.writer.Writer.write": None,
    "edge.history.writer.Writer.tidy": None,
    "edge.scan.state.spare.write": order,
    "edge.replay.recording.Recording.add": None,
    "edge.replay.recording.Recording.__init__": apply,
    "edge.replay.tape.header_bytes": apply,
    "edge.alarms.system.AlarmSystem.update": None,
    "edge.alarms.system.AlarmSystem.view": None,
    "edge.alarms.system.AlarmSystem.save": None,
    "edge.alarms.system.AlarmSystem.__init__": apply,
    "controllers.plant.PlantController.status": None,
    "controllers.plant.PlantController.conditions": None,
    "controllers.plant.PlantController.indicators": None,
    "controllers.plant.PlantController.save": None,
    "edge.common.wiring.Wiring.with_computed": None,
    "edge.common.wiring.Wiring.__init__": apply,
    "drivers.field.Field.links": None,
    "edge.scan.jobs.Jobs.follow": None,
    "edge.web.live.Live.renew": apply,
    "edge.reports.office.Office.conditions": None,
    "edge.reports.office.Office._unfiled": next_day,
    "edge.accounts.audit.AuditTrail.catch_up": None,
    "edge.web.door.Connection.__init__": knock,
    "edge.alarms.notify.Notifier.send": alarm_comes_and_goes,
    "edge.alarms.notify.Notifier.conditions": None,
    "edge.alarms.notify.Notifier.__init__": apply,
    "edge.alarms.notify._Courier._attempt": alarm_comes_and_goes,
    "edge.reload.mailbox.take_request": None,
    "edge.reload.mailbox.save_in_force": apply,
    "edge.startup.systemd.Watchdog.scanned": None,
    "edge.common.datadir.Hold.check": None,
    "edge.startup.datafiles.FileWatch.check": None,
}
"""Where the error is thrown, and what makes the service go there if a scan does not."""


@pytest.mark.parametrize("part", PARTS)
def test_an_error_in_any_part_alarms_and_control_goes_on(bench, monkeypatch, part):
    provoke = PARTS[part] or Bench.scan
    with monkeypatch.context() as patch:
        patch.setattr(part, throw)
        provoke(bench)
        wait_for(
            lambda: "thrown in" in str([bench.events, told(bench)]) or bench.scan(), "the alarm", 30
        )
        assert_in_control(bench)
    raised = {e.detail["id"] for e in bench.events if e.detail.get("transition") == "raised"}
    assert raised & set(OURS)
    if provoke in (apply, next_day):
        provoke(bench)
    until_quiet(bench)
    assert page(bench, "/api/alarms").status_code == 200


@pytest.mark.parametrize("method", ["update", "view"])
def test_a_broken_alarm_system_is_shown_sent_and_recorded(bench, monkeypatch, method):
    bench.service.add_conditions(lambda: [Condition("lab-limit", "")], "test")
    bench.scan()
    bench.hook.got.clear()
    with monkeypatch.context() as patch:
        patch.setattr(f"edge.alarms.system.AlarmSystem.{method}", throw)
        bench.scan(3)
        own, *others = page(bench, "/api/live").json()["alarms"]
        assert (own["id"], own["priority"], own["state"]) == (OURS[1], "high", "unacknowledged")
        assert own["title"]["ja"] == "警報機能の異常" and own["remedy"]["en"]
        assert "lab-limit" in [row["id"] for row in others] and own.keys() == others[0].keys()
        wait_for(lambda: OURS[1] in json.dumps(bench.hook.got), "the message")
        assert bench.order(Shelve(id=OURS[1], for_s=60, reason="noise")).interlock == OURS[0]
        assert bench.order(Acknowledge(ids=[OURS[1]])) is None
        assert bench.alarms[OURS[1]]["state"] == "acknowledged"
    bench.service.add_conditions(list, "test")
    until_quiet(bench)
    order(bench)
    journal = bench.history.events(-math.inf, math.inf, ["alarm"], limit=None)
    steps = [event.detail["transition"] for event in journal if event.detail["id"] == OURS[1]]
    assert steps[-3:] == ["raised", "acknowledged", "cleared"]


def test_an_alarm_order_that_raises_is_refused_and_the_next_is_carried_out(bench, monkeypatch):
    shelve = Shelve(id="lab-limit", for_s=30, reason="sampling")
    with monkeypatch.context() as patch:
        patch.setattr("edge.alarms.system.AlarmSystem.obey", throw)
        assert "thrown in" in str(bench.order(shelve))
        assert "alarm order: Thrown" in told(bench)["service-fault"]
        assert_in_control(bench)
    assert bench.order(shelve) is None


@pytest.mark.parametrize(
    "part", ["controllers.plant.PlantController.save", "edge.history.recorder.Recorder.record"]
)
def test_an_order_that_could_not_be_saved_is_not_called_stored(bench, monkeypatch, part):
    monkeypatch.setattr(part, throw)
    outcome = bench.service.submit(AUTO, "aoki")
    bench.scan()
    assert (outcome.result(30).refusal, outcome.result().stored) == (None, False)


def test_what_cannot_be_read_is_not_shown_as_live_or_as_mended(bench, monkeypatch):
    bench.service.add_conditions(lambda: [Condition("lab-limit", "")], "test")
    bench.scan_until(lambda: "lab-limit" in bench.alarms)
    names = bench.service.view.frame.names
    bench.service.add_conditions(throw, "test")
    for method in ("status", "indicators"):
        monkeypatch.setattr(f"controllers.plant.PlantController.{method}", throw)
    bench.scan(5)
    frame = bench.service.view.frame
    assert bench.status["reactors"] == {"reactor1": {"failure": "Thrown: thrown in"}}
    assert frame.names is names and math.isnan(frame.values[names.index("reactor1.air_demand")])
    assert "lab-limit" in bench.alarms
    bench.service.add_conditions(list, "test")


def test_a_follower_that_failed_is_tried_again(bench):
    mended = threading.Event()
    bench.service.add_follower(lambda: mended.is_set() or throw(), "test follower")
    apply(bench)
    until_told(bench, "test follower: Thrown")
    mended.set()
    until_quiet(bench)
    assert not bench.service.faults.standing


def test_a_scan_that_raises_an_alarm_opens_no_file(tmp_path):
    opened, scanning = [], []
    sys.addaudithook(
        lambda event, args: (
            event == "open" and threading.get_ident() in scanning and opened.append(args[0])
        )
    )
    catalogue.entries.cache_clear()
    with whole_service(tmp_path) as bench:
        scanning.append(threading.get_ident())
        alarm_comes_and_goes(bench)
        order(bench)
        scanning.clear()
    assert opened == []


def test_parts_that_cannot_start_are_alarms_until_they_can(tmp_path):
    tls = Tls(certificate=tmp_path / "own.crt", key=tmp_path / "own.key")
    public, private = tmp_path / "scada.der", tmp_path / "scada.key"
    scada = Scada(port=free_port(), certificate=public, private_key=private, trusted=public)
    with ExitStack() as taken:
        port = taken.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
        with whole_service(tmp_path / "data", port=port, web=Web(tls=tls), scada=scada) as bench:
            until_told(bench, "pages: web.tls: cannot read")
            until_told(bench, "scada: ")
            wait_for(lambda: "web.tls" in json.dumps(bench.hook.got), "the person on call")
            make_tls_pair(tmp_path, "own")
            until_told(bench, f"pages: Port {port} is in use")
            assert_in_control(bench)
            taken.close()
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr("edge.scada.bridge.Bridge._serve", throw)
                make_pair(public, private, uri="urn:test:server", host="localhost", days=9)
                until_told(bench, "scada: Thrown")
                assert_in_control(bench)
            until_quiet(bench)
            assert page(bench, "/api/alarms", verify=False).status_code == 200


def test_started_by_hand_a_busy_port_is_one_clear_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        service = whole_service(tmp_path, port=taken.getsockname()[1], unattended=False)
        with pytest.raises(InputError, match="is in use"), service:
            pass


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not delete an open file")
def test_a_deleted_data_folder_is_made_again_with_its_lock_and_state(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    (folder / "demo.txt").touch()
    with whole_service(folder) as bench:
        assert bench.order(orders.SetMode(unit="reactor1", mode="off")) is None
        folder.rename(tmp_path / "gone")
        names = ["dualdo.lock", FILE_NAME, "control-state.json", "plant-in-force.json", "demo.txt"]
        wait_for(lambda: bench.scan() or all((folder / n).exists() for n in names), "the files")
        bench.scan_until(lambda: "store-damaged" in bench.alarms)
        with pytest.raises(FolderInUseError), claim(folder):
            pass
    with Bench(folder) as bench:
        bench.scan()
        assert bench.status["reactors"]["reactor1"]["operator_mode"] == "off"


def test_damaged_accounts_alarm_on_a_page_that_still_loads_until_they_are_repaired(tmp_path):
    with whole_service(tmp_path) as bench:
        for name in ("accounts.sqlite", "audit.sqlite"):
            (tmp_path / name).write_bytes(b"junk" * 2000)
            until_told(bench, f"{name}: it is damaged")
        session = page(bench, "/api/session", headers={"Authorization": "Bearer old"})
        assert (session.status_code, session.json()["user"]) == (200, None)
        assert "data-file-damaged" in page(bench, "/api/alarms").text
        assert_in_control(bench)
        assert len([line for line in repair(tmp_path, None) if line.startswith("Made")]) == 2
        until_quiet(bench)
        assert page(bench, "/api/audit").status_code == 200
