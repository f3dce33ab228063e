"""CSV and xlsx that Japanese Excel opens by double click, with users' text kept as text."""

import csv
import io
import math
import re
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from itertools import chain, count, islice
from pathlib import Path
from typing import IO, TYPE_CHECKING

from config.errors import InputError

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell as XlsxCell
    from openpyxl.worksheet._write_only import WriteOnlyWorksheet

Cell = str | float | bool | datetime | date | None
"""A datetime shows as its own zone's clock. NaN and None are blank."""

EXCEL_ROWS = 1_048_576
_EXCEL_COLUMNS = 16_384
_EXCEL_CHARACTERS = 32_767
_EXCEL_TITLE_CHARACTERS = 31

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What Excel would read from a CSV as a formula, number, date or truth value.
_NOT_READ_AS_TEXT = re.compile(
    rf"""[=+\-@].* | true | false | \#[a-z/0]+[!?]?
       | (?=.*\d) ([mtshr]|令和|平成|昭和|{_MONTH})?
         ([\d\s.,/:%()$¥\\e+\-年月日時分秒] | (?<=[\d\s\-]){_MONTH})+ ([ap]m)?""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
# XML cannot hold these, so xlsx has an escape for them, and for text that looks like the escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    """Read once, a row at a time."""


def save(path: Path, sheet: Sheet) -> int:
    """Write CSV or xlsx, as the name says, and return the number of rows under the header."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"Cannot tell the format of {path}; end the name in .csv or .xlsx.")
    with replacing(path) as partial, partial.open("wb") as stream:
        is_csv = path.suffix.lower() == ".csv"
        return write_csv(stream, sheet) if is_csv else write_xlsx(stream, [sheet])


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes this one's place only if all goes well."""
    try:
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=path.parent) as folder:
            yield Path(folder, path.name)
            Path(folder, path.name).replace(path)
    except OSError as error:
        hint = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from None


def write_csv(stream: IO[bytes], sheet: Sheet) -> int:
    """UTF-8 with a byte-order mark. Text that Excel would not read as text gets a leading '."""
    text = io.TextIOWrapper(stream, encoding="utf-8-sig", errors="replace", newline="")
    try:
        writer = csv.writer(text)
        rows = -1
        for row in chain([sheet.header], sheet.rows):
            writer.writerow(map(_csv_field, row))
            rows += 1
        return rows
    finally:
        text.detach()


def write_xlsx(stream: IO[bytes], sheets: Iterable[Sheet]) -> int:
    """A sheet with more rows than Excel holds goes on in another."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    try:
        rows = sum(_add_sheet(book, sheet) for sheet in sheets)
    except BaseException:
        book.save(io.BytesIO())  # the only way to make openpyxl release its scratch files
        raise
    book.save(stream)
    return rows


def _csv_field(value: Cell) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str):
        plain = unicodedata.normalize("NFKC", value).strip()
        risky = value.startswith(("\t", "\r")) or _NOT_READ_AS_TEXT.fullmatch(plain)
        return f"'{value}" if risky else value
    if isinstance(value, datetime):  # with a fraction, Excel would show only minutes and seconds
        return value.replace(tzinfo=None).isoformat(" ", "seconds")
    return str(value).upper() if isinstance(value, bool) else value


def _add_sheet(book: "Workbook", sheet: Sheet) -> int:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if len(sheet.header) > _EXCEL_COLUMNS:
        raise InputError(
            f"{len(sheet.header):,} columns are more than Excel's {_EXCEL_COLUMNS:,}; choose fewer."
        )
    title = re.sub(r"[\\/*?:\[\]\x00-\x1f]", "_", sheet.title).strip("'") or "Sheet"
    rows, written = iter(sheet.rows), 0
    for number in count(1):
        first = list(islice(rows, min(50, EXCEL_ROWS - 1)))
        if number > 1 and not first:
            break
        suffix = f" ({number})" if number > 1 else ""
        page = book.create_sheet(title[: _EXCEL_TITLE_CHARACTERS - len(suffix)] + suffix)
        page.freeze_panes = "B2"
        for column in range(len(sheet.header)):
            cells = (row[column] for row in [sheet.header, *first] if column < len(row))
            width = min(max(map(_width, cells)), 60) + 2
            page.column_dimensions[get_column_letter(column + 1)].width = width
        header = [_text_cell(page, name) for name in sheet.header]
        for cell in header:
            cell.font = Font(name="Calibri", size=11, bold=True)
        page.append(header)
        for row in islice(chain(first, rows), EXCEL_ROWS - 1):
            page.append([_xlsx_cell(page, value) for value in row])
            written += 1
    return written


def _xlsx_cell(page: "WriteOnlyWorksheet", value: Cell) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str):
        return _text_cell(page, value)
    return value.replace(tzinfo=None) if isinstance(value, datetime) else value


def _text_cell(page: "WriteOnlyWorksheet", text: str) -> "XlsxCell":
    from openpyxl.cell import WriteOnlyCell

    escaped = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    cell = WriteOnlyCell(page, escaped[:_EXCEL_CHARACTERS])
    cell.data_type = "s"  # openpyxl takes a leading = for a formula
    cell.quotePrefix = True  # and so would Excel, once the cell is edited
    return cell


def _width(value: Cell) -> int:
    if isinstance(value, str):
        return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in value)
    return 19 if isinstance(value, datetime) else min(len(str(value)), 14)
