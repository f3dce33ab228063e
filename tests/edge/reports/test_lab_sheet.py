"""Lab sheets as labs lay them out."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from config.errors import InputError
from edge.reports.lab_sheet import read_lab_sheet

BOTH = {"1 influent bod 210", "1 effluent bod <0.5", "1 effluent tn 4.2"}


def read(path, content=None, point=None, encoding="utf-8"):
    if content:
        path = path / "lab.csv"
        path.write_bytes(content.encode(encoding))
    found = read_lab_sheet(path, point, ZoneInfo("Asia/Tokyo"), date(2025, 4, 30))
    return {f"{r.day.day} {r.point} {r.analyte} {r.text}" for r in found.results}, found.ignored


@pytest.mark.parametrize(
    "content",
    [
        "date,Influent BOD,Effluent BOD (mg/L),T-N effluent\n2025-04-01,210,<0.5,4.2\n",
        "date,BOD (influent),BOD (effluent),effluent TN\n2025-03-31T16:00Z,210,< 0.5,4.2\n",
        "date,note,raw BOD,放流BOD,放流TN,備考\n2025-04-01,a,210,<0.5,4.2,b\n",
        "date;point;BOD;T-N\n2025-04-01;influent;210;-\n2025-04-01;Effluent;<0,5;4,2\n",
        "水質試験結果\n\n採水日,流入水,放流水,\n,BOD,BOD,全窒素\n,mg/L,mg/L,mg/L\n"
        "令和7年4月1日,２１０,0.5未満,4.2\n平均,210,0.5,4.2\n",
        ",放流水,,流入水\n採水日,T-N,BOD,BOD\n2025/4/1,4.2,＜0.5,210\n",
    ],
)
def test_each_layout_gives_the_same_results(tmp_path, content):
    assert read(tmp_path, content, encoding="cp932") == (BOTH, [])


def test_the_sheets_own_point_wins_over_the_one_chosen(tmp_path):
    content = ",Influent,,Sludge\ndate,BOD,SS,T-N\n2025-04-01,210,190,900\n"
    found = {"1 influent bod 210", "1 influent ss 190"}
    assert read(tmp_path, content, "effluent") == (found, ["Sludge T-N"])


def test_a_plain_sheet_takes_the_point_chosen(tmp_path):
    content = "date,pH,T-P,MLSS,colour\n2025-04-02,6.9,N.D.,2100,grey\n"
    found = {"2 effluent ph 6.9", "2 effluent tp ND", "2 reactor mlss 2100"}
    assert read(tmp_path, content, "effluent") == (found, ["colour"])


def test_a_workbook_with_a_sheet_for_each_point(tmp_path):
    book, day = openpyxl.Workbook(), datetime.fromisoformat("2025-04-01")
    for title, row in (("流入水", [day, 210]), ("放流水", [day, "<0.5", 4.2])):
        sheet = book.create_sheet(title)
        sheet.append(["採水日", "BOD", "T-N"])
        sheet.append(row)
    book.save(tmp_path / "lab.xlsx")
    assert read(tmp_path / "lab.xlsx") == (BOTH, [])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("date,BOD\n2025-04-01,3\n", "B1: nothing says where"),
        ("date,effluent T-P (ug/L)\n2025-04-01,300\n", "give it in mg/L"),
        ("date,effluent BOD\n2025-04-01,3\n2025-04-01,4\n", "B3.*one result a day"),
        ("date,effluent BOD\n2025-05-01,3\n", "B2.*today"),
        ("date,effluent BOD\n2025-04-01,-3\n", "between 0 and"),
        ("date,effluent BOD\n2025-04-01,>100\n", "B2"),
        ("date,effluent BOD\n2025-04-01,\n", "no results"),
        ("date,point,BOD\n2025-04-01,river,3\n", "no sampling point"),
        ("Effluent\ndate,point,BOD\n2025-04-01,influent,210\n", "B3.*BOD under effluent"),
        ("date,point,effluent BOD\n2025-04-01,raw,210\n", "B2.*in one place"),
        ("date,colour\n2025-04-01,grey\n", "needs a column named BOD"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_place(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, content)
