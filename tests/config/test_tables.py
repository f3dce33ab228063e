import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from config.errors import InputError
from config.tables import read_table, sheets
from tests.support import need_public_data

NAMES = {"flow": ["flow", "流量"], "bod": ["BOD", "influent BOD"]}
at = datetime.fromisoformat


def table(folder, text):
    (folder / "t.csv").write_text(text, encoding="utf-8", newline="")
    return read_table(folder / "t.csv", NAMES, ["flow"], timed=True)


def workbook(folder, **rows_by_sheet):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in rows_by_sheet.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(folder / "t.xlsx")
    return read_table(folder / "t.xlsx", NAMES, ["flow"], timed=True)


def contents(found):
    return list(zip(found.times(), found.numbers(found["flow"]), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        'time,flow\n2025-04-01,"1,234.5"\n2025-04-02,7',
        "sep=;\r\nTime;Flow\r\n01.04.2025;1.234,5\r\n02.04.2025;7\r\n;\r\n",
        "Flow, April\n\ndate\tflow, m3/h\n2025/4/1\t1 234,5\n2025/4/2\t7\nTotal\t1241,5\n",
        "流量月報,,\n,日付,流量\n,,(m3/h)\n,２０２５／４／１,１２３４．５\n,2025/4/2,7\n※速報値,,\n",
        "time | flow\n---|---\n2025-04-01 | 1.2345E3\ntime | flow\n# checked\n2025-04-02 | +7\n",
        ',flow\n"2025-04-01" , "1234.5" \n2025-04-02,7\n',
        "time   flow\n 2025-04-01  1234.5\n 2025-04-02  7\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, text):
    assert contents(table(tmp_path, text)) == [(at("2025-04-01"), 1234.5), (at("2025-04-02"), 7)]


@pytest.mark.parametrize(
    "heading",
    ["flow (m³/h)", "flow[m3/h]", "流量（ｍ３／ｈ）", "流量m3/h", "flow in m3/h", '"flow\n(m3/h)"'],
)
def test_a_heading_gives_its_unit(tmp_path, heading):
    assert table(tmp_path, f"time,{heading}\n2025-04-01,1\n")["flow"].unit == "m3/h"


def test_the_row_above_picks_between_two_columns_of_one_name(tmp_path):
    found = table(tmp_path, "date,flow,Effluent,Influent\n,,BOD,BOD\n2025-04-01,1,5,200\n")
    assert found.numbers(found["bod"]) == [200]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2025-04-13T21:05:00", "2025-04-13 21:05"),
        ("2025/4/13 9:05:07.5", "2025-04-13 09:05:07.5"),
        ("2025年4月13日(日) 午後9時5分", "2025-04-13 21:05"),
        ("2025年04月13日 9時", "2025-04-13 09:00"),
        ("令和7年4月13日", "2025-04-13"),
        ("令和元年5月1日", "2019-05-01"),
        ("R7.4.13 0:30", "2025-04-13 00:30"),
        ("H31/4/1", "2019-04-01"),
        ("13/04/2025 24:00", "2025-04-14"),
        ("4/13/2025 12:05 AM", "2025-04-13 00:05"),
        ("Sun, 13 Apr 2025 12:05:00 GMT", "2025-04-13 12:05Z"),
        ("April 13, 2025 9 pm", "2025-04-13 21:00"),
        ("13-Apr-25", "2025-04-13"),
        ("202504132105", "2025-04-13 21:05"),
        ("45760.375", "2025-04-13 09:00"),
        ("1744502400", "2025-04-13 00:00Z"),
        ("2025-04-13T21:05-03:30", "2025-04-14 00:35Z"),
    ],
)
def test_spellings_of_time(tmp_path, text, expected):
    assert table(tmp_path, f'time,flow\n"{text}",1\n').times() == [at(expected)]


@pytest.mark.parametrize(
    "clocks", [("9:00", "24:00"), ("9", "24"), ("900", "2400"), ("0.375", "1")]
)
def test_date_and_time_in_two_columns(tmp_path, clocks):
    found = table(tmp_path, "時刻,日付,流量\n{},2025/4/1,1\n{},,2\n".format(*clocks))
    assert found.times() == [at("2025-04-01 09:00"), at("2025-04-02")]


def test_one_late_day_settles_the_order_of_a_column(tmp_path):
    assert table(tmp_path, "date,flow\n1/4/2025,1\n13/4/2025,1\n").times()[0] == at("2025-04-01")


@pytest.mark.parametrize(
    ("text", "flows"),
    [
        ('date,flow\n2025-04-01,"2,810"\n', [2810]),
        ("日付\t流量\n2025-04-01\t2,810\n", [2810]),
        ("date;flow;x\n2025-04-01;2,810;0,5\n", [2.81]),
        ("date;flow\n2025-04-01;2.810\n2025-04-02;1.000,5\n", [2810, 1000.5]),
        ("date\tflow\n2025-04-01\t2.810\n2025-04-02\t欠測\n2025-04-03\t−1\n", [2.81, None, -1]),
    ],
)
def test_the_table_shows_which_mark_is_decimal(tmp_path, text, flows):
    assert [flow for _, flow in contents(table(tmp_path, text))] == flows


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("", "the file is empty"),
        ("date,flow\n", ":1: cell A1: there are no rows"),
        ("Title\ndate,BOD\n2025-04-01,1\n", ":2: the header needs a column named flow or 流量"),
        ("date,flow,流量\n2025-04-01,1,2\n", "cell C1: 流量 means the same as flow in cell B1"),
        ("date,time,flow\n2025-04-01,2025-04-02,1\n", "each give the time"),
        ("date,flow\n1/4/2025,1\n", "cell A2: '1/4/2025' may have the day or the month first"),
        ("date,flow\n13/4/2025,1\n4/14/2025,1\n", "cell A3: .* month first, but cell A2"),
        ("date,flow\n25/4/1,1\n", "four-digit year"),
        ("date,flow\n2025-02-30,1\n", "not in the calendar"),
        ("date,flow\n2025-04-01 24:30,1\n", "no valid time of day"),
        ("date,flow\n2025-04-01 09:75,1\n", "no valid time of day"),
        ("date,flow\n2025-04-01,1\n,2\n", "cell A3: the date is missing"),
        ("date,flow\n2025-04-01 09:00Z,1\n2025-04-02,1\n", "some times have a UTC offset"),
        ("date\tflow\n2025-04-01\t2,810\n", "cell B2: '2,810' could have decimals or thousands"),
        ("date;flow\n2025-04-01;2.810\n", "could have decimals or thousands"),
        ("date;flow\n2025-04-01;2.5\n2025-04-02;2,5\n", "cell B3: '2,5' has another decimal mark"),
        ("date,flow\n2025-04-01,2,810\n", ":2: this row has 3 cells for 2 columns"),
        ("date,x,flow\n2025-04-01,1,2\n2025-04-02,1", ":3: this row has 2 cells"),
        ('date,flow\n2025-04-01,"1\n2025-04-02,2\n', ":2: a quote is not closed"),
        ("date,flow\n2025-04-01,<0.5\n", "cell B2: .* beyond the method's range"),
        ("date,flow\n2025-04-01,1O\n", "'1O' is not a number"),
        ("date,flow\n2025-04-01,10³\n", "is not a number"),
        ("date,flow\n2025-04-01,1e999\n", "too large"),
        ("date,flow (m3/h)\n,m3/d\n2025-04-01,1\n", "m3/d here and m3/h in the heading"),
        ("date,flow" + "," * 1000, "limit of 1,000"),
    ],
)
def test_what_is_damaged_or_ambiguous_is_refused_at_its_place(tmp_path, text, refusal):
    with pytest.raises(InputError, match=refusal):
        contents(table(tmp_path, text))


ROWS = [["date", "time", "flow"], [at("2025-04-01"), time(9), 1.234], [None, timedelta(1), "７"]]


def test_a_workbook_gives_its_one_visible_table(tmp_path):
    found = workbook(tmp_path, cover=[["Report"]], hidden=ROWS, April=[["Title"], [], *ROWS])
    assert contents(found) == [(at("2025-04-01 09:00"), 1.234), (at("2025-04-02"), 7)]


@pytest.mark.parametrize(
    ("book", "refusal"),
    [
        ({"April": ROWS, "May": ROWS}, "sheets April, May each hold"),
        ({"April": [*ROWS, [None, time(1), "=C2*2"]]}, "formula in cell C4 has no stored result"),
        ({"April": [*ROWS, [None, time(1), at("2025-01-02")]]}, "sheet April: cell C4: .* a date"),
    ],
)
def test_doubtful_workbooks_are_refused(tmp_path, book, refusal):
    with pytest.raises(InputError, match=refusal):
        contents(workbook(tmp_path, **book))


def test_other_binary_files_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "t.xlsx"
    workbook(tmp_path, April=ROWS)
    for content, refusal in ((path.read_bytes()[:900], "damaged"), (b"\xd0\xcf\x11\xe0", "xls")):
        path.write_bytes(content)
        with pytest.raises(InputError, match=refusal):
            read_table(path, NAMES)
    monkeypatch.setattr(sheets, "MAX_UNPACKED_MIB", 1)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("big.xml", bytes(2**21))
    with pytest.raises(InputError, match="unpacked, it is over the limit"):
        read_table(path, NAMES)


def test_a_real_sensor_log():
    log = read_table(need_public_data("tilburg-sensors.csv"), {}, timed=True)
    assert (len(log.rows), log.times()[1]) == (4147, at("2021-05-05 13:57"))
    assert (log.columns[2].name, log.numbers(log.columns[2])[0]) == ("DO_1", 0.308426924054938)


def test_a_first_row_of_text_is_kept_where_units_have_their_own_column(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("name,address,unit\na,D1,mg/L\nb,D2,mg/L\n", encoding="utf-8")
    table = read_table(path, {role: [role] for role in ("name", "address", "unit")})
    assert [row.values[0] for row in table.rows] == ["a", "b"]
