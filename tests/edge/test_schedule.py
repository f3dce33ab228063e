from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
import yaml

from controllers.schedule import Calendar, LocalTime

CASES = sorted((Path(__file__).parent.parent / "cases").glob("calendar-*/case.yaml"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_a_daily_job_runs_once_whatever_the_clock_does(path):
    case = yaml.safe_load(path.read_text(encoding="utf-8"))
    zone, saved, ran = ZoneInfo(case["zone"]), None, []
    calendar = Calendar({"job": case["at"]}, zone)
    for span in case["clock"]:
        if span.get("restart"):
            calendar = Calendar({"job": case["at"]}, zone, saved)
        first, last = (datetime.fromisoformat(span[key]).timestamp() for key in ("from", "to"))
        for now in range(int(first), int(last), 20):
            ran += [datetime.fromtimestamp(now, zone).isoformat() for _ in calendar.due(now)]
        saved = calendar.save()
    assert ran == case["runs"]


@pytest.mark.parametrize("name", ["Asia/Tokyo", "Europe/Amsterdam", "Australia/Lord_Howe"])
def test_local_time_agrees_with_the_zone_through_a_change_of_offset(name):
    zone, moment = ZoneInfo(name), datetime(2026, 3, 28, tzinfo=UTC)
    local_time = LocalTime(zone)
    for _ in range(3000):
        moment += timedelta(seconds=277)
        local = moment.astimezone(zone)
        second = local.hour * 3600 + local.minute * 60 + local.second
        assert local_time.at(moment.timestamp()) == (second, local.month)
