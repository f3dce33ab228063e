"""Workbooks whose XML a test writes itself."""

import io
import zipfile

import openpyxl


def with_rows(rows, xml):
    """The rows as openpyxl writes them, and under them this XML."""
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).decode().replace("</sheetData>", f"{xml}</sheetData>")
            )
    return changed.getvalue()
