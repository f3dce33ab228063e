import json
import math
import random
from datetime import datetime, timedelta

import pytest
import typer
from openpyxl import Workbook
from typer.testing import CliRunner

from config.errors import InputError
from edge.cli.commands.diagnose import register
from edge.tools.diagnose.checks import findings
from edge.tools.diagnose.logged import read_log

START = datetime.fromisoformat("2025-04-01 00:00")


def rows(change=lambda minute, value: value, heading="DO2 (mg/L)", minutes=900):
    gauss = random.Random(0).gauss
    yield ["time", heading]
    for n in range(minutes):
        value = round(1 + 0.3 * math.sin(n / 100) + gauss(0, 0.02), 3)
        yield [START + timedelta(minutes=n), change(n, value)]


def saved(tmp_path, table, encoding="utf-8"):
    path = tmp_path / "log.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in table), encoding=encoding)
    return path


def found_in(path):
    log = read_log(path)
    return [
        (f.kind, (f.start - START).total_seconds() / 60, (f.end - START).total_seconds() / 60)
        for signal in log.signals
        for f in findings(log, signal)
    ]


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda n, v: v, []),
        (lambda n, v: 0.8, [("stuck", 300, 419)]),
        (lambda n, v: 0, [("zero", 300, 419)]),
        (lambda n, v: 0.01 * (n % 3), [("zero", 300, 419)]),
        (lambda n, v: v - 1.5, [("below-zero", 300, 419)]),
        (lambda n, v: 20, [("at-top", 300, 419), ("out-of-range", 300, 419)]),
        (lambda n, v: v + 0.3 * (-1) ** n, [("noisy", 300, 419)]),
        (lambda n, v: "", [("missing", 299, 420)]),
        (lambda n, v: "Bad", [("missing", 299, 420)]),
    ],
)
def test_each_fault_is_found_where_it_was_put(tmp_path, spoil, expected):
    table = rows(lambda n, v: spoil(n, v) if 300 <= n < 420 else v)
    assert found_in(saved(tmp_path, table)) == expected


def test_a_probe_that_never_moves_is_stuck(tmp_path):
    assert found_in(saved(tmp_path, rows(lambda n, v: 2))) == [("stuck", 0, 899)]


@pytest.mark.parametrize(
    ("heading", "change"),
    [
        ("DO", lambda n, v: 0 if n % 120 < 50 else v),  # intermittent aeration
        ("DO", lambda n, v: round(v * 10) / 10),  # a coarse display
        ("Air (m3/min)", lambda n, v: 0 if 300 <= n < 600 else v),  # a blower at rest
    ],
)
def test_habits_are_not_faults(tmp_path, heading, change):
    assert found_in(saved(tmp_path, rows(change, heading, 1500))) == []


def test_a_workbook_and_a_reversed_japanese_file_agree(tmp_path):
    header, *body = rows(lambda n, v: 0 if n >= 800 else v, "溶存酸素")
    book = Workbook()
    for row in (header, *body):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    text = saved(tmp_path, [["日時", header[1]], *body[::-1], body[0]], "cp932")
    assert found_in(tmp_path / "log.xlsx") == found_in(text) == [("zero", 800, 899)]
    assert read_log(text).repeated_rows == 1


def test_columns_that_are_not_measurements_are_named_and_left(tmp_path):
    header, *body = rows()
    table = [[*header, "DO2 set-point", "Running", "Remark"], *([*r, 0.5, 1, "ok"] for r in body)]
    assert list(read_log(saved(tmp_path, table)).skipped) == table[0][2:]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (list(rows(minutes=5)), "at least 12 readings"),
        ([["a", "b"], [1, 2]], "needs a column named time"),
        ([["time", "tag", "value"]] + [[START, n, n] for n in range(20)], "a column of its own"),
    ],
)
def test_a_file_that_cannot_be_judged_says_why(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        read_log(saved(tmp_path, table))


def diagnose(*arguments):
    app = typer.Typer()
    register(app)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_the_command_gives_text_json_and_a_page(tmp_path):
    path = saved(tmp_path, rows(lambda n, v: 0.8 if n >= 780 else v, "<b>DO2"))
    assert "<b>DO2: stuck" in diagnose(path, "--report", tmp_path / "page.html")
    assert "<b>DO2" not in (tmp_path / "page.html").read_text(encoding="utf-8")
    (finding,) = json.loads(diagnose(path, "--json"))["signals"]["<b>DO2"]["findings"]
    assert (finding["start"], finding["value"]) == ("2025-04-01T13:00:00", 0.8)
    with pytest.raises(InputError, match="overwrite"):
        diagnose(path, "--report", path)
