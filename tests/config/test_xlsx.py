import pytest
from openpyxl.worksheet._reader import WorkSheetParser

from config.errors import InputError
from config.tables import xlsx
from config.tables.sheets import read_sheets
from tests.config.workbooks import with_rows

ONE = "<v>1</v></c>"


def rows_of(folder, xml):
    (folder / "t.xlsx").write_bytes(with_rows([["head"]], xml))
    (sheet,) = read_sheets(folder / "t.xlsx")
    return dict(sheet.rows[1:])


@pytest.mark.parametrize("piece_bytes", [7, 1 << 18])
@pytest.mark.parametrize(
    ("xml", "rows"),
    [
        (f'<row r="2"><c r="A2" s="0"/><c r="C2">{ONE}<c r="XFD2" /></row>', {2: ["", "", 1]}),
        (f'<row r="2"><c r="A2"/><c r="B2"/><c/><c>{ONE}<c/></row>', {2: ["", "", "", 1]}),
        (f'<row r="2"><c s="0"></c><c>{ONE}</row>', {2: ["", 1]}),
        (f'<row r="2"/><row r="5"><c/></row><row/><row><c>{ONE}</row><row/>', {7: [1]}),
        (f'<row r="2"></row>\n<row r="9">\n<c r="A9"/>\n<c r="B9">{ONE}\n</row>', {9: ["", 1]}),
        (f'<row r="2"><c>{ONE}<c r="XFD2" t="str"><v> </v></c></row>', {2: [1]}),
    ],
)
def test_empty_cells_and_rows_move_no_value(tmp_path, monkeypatch, xml, rows, piece_bytes):
    monkeypatch.setattr(xlsx, "_PIECE_BYTES", piece_bytes)
    assert rows_of(tmp_path, xml) == rows


@pytest.mark.parametrize("cells", ['<c r="XFD{0}" s="0"/>', '<c s="0"/>' * 50])
def test_formatting_alone_is_not_parsed(tmp_path, monkeypatch, cells):
    parsed, parse = [], WorkSheetParser.parse_row
    monkeypatch.setattr(
        WorkSheetParser, "parse_row", lambda own, row: parsed.append(len(row)) or parse(own, row)
    )
    empty = "".join(f'<row r="{n}">{cells.format(n)}</row>' for n in range(2, 20_000))
    assert rows_of(tmp_path, f'{empty}<row r="20000"><c>{ONE}</row>') == {20_000: [1]}
    assert sum(parsed) == 2 and len(parsed) < 100


@pytest.mark.parametrize(
    ("xml", "refusal"),
    [
        (f'<row r="2"><c r="XFD2">{ONE}</row>', ":2: sheet Sheet: more columns than the limit"),
        (f'<row r="2000000"><c>{ONE}</row>', "more rows than the limit"),
        ('<row r="2"><c r="A2"><f>1+1</f><v/></c></row>', "cell A2 has no stored result"),
        ('<row r="2"><c>', "damaged"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, monkeypatch, xml, refusal):
    monkeypatch.setattr(xlsx, "_PIECE_BYTES", 7)
    with pytest.raises(InputError, match=refusal):
        rows_of(tmp_path, xml)
