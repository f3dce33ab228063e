"""What would end a start by hand is an alarm under `--last-good`, and is tried again."""

import logging
import socket
import sqlite3
import sys
from contextlib import closing

import pytest

from config.errors import InputError
from config.history import History
from edge.common.datadir import FolderInUseError, claim, holding
from edge.history.recorder import Recorder
from edge.history.store import FILE_NAME
from edge.startup.logs import logging_to
from simulators.virtual_plc.bench import on_free_ports, save_copy
from tests.edge.history.making import MIDNIGHT, frame, recorder
from tests.edge.history.mock_influx import TOKEN, MockInflux
from tests.edge.web.stage import on_modbus
from tests.support import wait_for
from tests.system.rig import Service

IMPATIENT = [
    sys.executable,
    "-c",
    "import runpy, edge.startup.keeper as k; k._RETRY_S = k._LOOK_EVERY_S = 0.05;"
    "runpy.run_module('edge', run_name='__main__')",
]


def unattended(folder, influxdb=None):
    return Recorder(
        folder, plant_name="a", settings=History(), influxdb=influxdb, units={}, unattended=True
    )


def test_the_command_scans_without_its_port_and_takes_it_when_it_can(tmp_path):
    save_copy(on_free_ports(on_modbus()), tmp_path / "plant.yaml")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        options = "--last-good", "--port", taken.getsockname()[1], "--data-dir", "data"
        with Service(tmp_path, "run", "plant.yaml", *options, command=IMPATIENT) as service:
            service.wait_for((tmp_path / "data" / "control-state.json").exists, "a scan")
            assert "is in use" in service.stderr and not service.stdout
            taken.close()
            details = [row["detail"] for row in service.get("/api/alarms")["alarms"]]
            assert any("pages: Port" in detail for detail in details)
            assert service.terminate() == 0


def test_a_folder_that_cannot_be_made_is_taken_later_but_one_in_use_never(tmp_path):
    (folder := tmp_path / "data").touch()
    with holding(folder, unattended=True) as hold:
        with pytest.raises(InputError, match="is a file"):
            hold.check()
        folder.unlink()
        hold.check()
        with pytest.raises(FolderInUseError), holding(folder, unattended=True):
            pass
    with claim(folder) as claimed:
        assert claimed == folder


def test_a_later_history_is_left_alone_and_gives_its_state(tmp_path):
    with recorder(tmp_path) as history:
        history.record(frame(MIDNIGHT, [1, 2, 3]), [], {"state": "7"})
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as db:
        db.execute("PRAGMA user_version = 99")
    before = (tmp_path / FILE_NAME).read_bytes()
    with unattended(tmp_path) as history:
        assert history.load("state") == "7"
        assert "upgrade dualdo" in history.health().store_error
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_influxdb_gets_the_backlog_once_its_secret_is_there(tmp_path):
    with MockInflux() as server:
        own = server.settings("v2")
        secret = tmp_path / "token"
        settings = own.model_copy(update={"token_env": None, "token_file": secret})
        with unattended(tmp_path, settings) as history:
            history.record(frame(MIDNIGHT, [1, 2, 3]), []).result(60)
            assert str(secret) in history.health().influx_error
            secret.write_text(TOKEN, encoding="utf-8")
            history.record(frame(MIDNIGHT + 1, [1, 2, 3]), [])
            wait_for(lambda: len(server.points()) == 6, "the backlog")
            assert history.health().influx_error is None


def test_a_log_that_could_not_be_opened_is_tried_again(tmp_path):
    with logging_to(folder := tmp_path / "data"):
        folder.mkdir()
        logging.getLogger("edge").info("second try")
    assert "second try" in (folder / "logs" / "dualdo.log").read_text(encoding="utf-8")
