import codecs
import csv
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from config.errors import InputError
from edge.common import spreadsheet
from edge.common.spreadsheet import Sheet, save

MISREAD = ["=1+1", "+81", "-DO", "@SUM(A1)", "＝1+1", " =A1", "\t=1", "007", "1-2", "1E5", "１２"]
MISREAD += ["3/4", "4月1日", "R6.4.1", "12:30", "(5)", "TRUE", "#N/A", "Mar-1", "1 mar", "50%"]
PLAIN = ["溶存酸素 m³/h ①", 'a,"b"\nc', "reactor1.do1", "1号池", "Mars", "e", "2 pumps"]
MOMENT = datetime(2026, 4, 1, 9, 0, 1, 500_000, ZoneInfo("Asia/Tokyo"))


def test_csv_has_a_byte_order_mark_and_guards_only_what_excel_would_misread(tmp_path):
    path = tmp_path / "out.CSV"
    assert save(path, Sheet("", MISREAD, [PLAIN, [MOMENT, -1.5, float("nan"), None, True]])) == 2
    assert path.read_bytes().startswith(codecs.BOM_UTF8)
    assert path.read_bytes().endswith(b"\r\n2026-04-01 09:00:01,-1.5,,,TRUE\r\n")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[:2] == [[f"'{text}" for text in MISREAD], PLAIN]


def test_xlsx_keeps_text_as_text_and_numbers_and_times_as_such(tmp_path):
    texts = [*MISREAD, *PLAIN, "bell\x07"]
    rows = [texts, [MOMENT, -1.5, float("inf"), True]]
    save(tmp_path / "out.xlsx", Sheet("日報 4/1", texts, rows))
    page = load_workbook(tmp_path / "out.xlsx")["日報 4_1"]
    for row in (page[1], page[2]):
        assert [(unescape(cell.value), cell.data_type) for cell in row] == [(t, "s") for t in texts]
    assert [cell.value for cell in page[3][:4]] == [MOMENT.replace(tzinfo=None), -1.5, None, True]
    assert page.column_dimensions["A"].width > 19


@pytest.mark.parametrize(("rows", "pages"), [(0, 1), (4, 2), (5, 3)])
def test_xlsx_goes_on_in_further_sheets(tmp_path, monkeypatch, rows, pages):
    monkeypatch.setattr(spreadsheet, "EXCEL_ROWS", 3)
    assert save(tmp_path / "out.xlsx", Sheet("s", ["n"], ([n] for n in range(rows)))) == rows
    book = load_workbook(tmp_path / "out.xlsx")
    assert len(book.sheetnames) == pages
    assert [n for page in book for (n,) in list(page.values)[1:]] == list(range(rows))


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_failure_half_way_leaves_the_old_file(tmp_path, name):
    def rows():
        yield from [[1]] * 99
        raise InputError("damaged")

    (tmp_path / name).write_bytes(b"old")
    with pytest.raises(InputError, match="damaged"):
        save(tmp_path / name, Sheet("s", ["n"], rows()))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
