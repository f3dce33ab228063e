"""Reads the lab's own sheet: a row for each sample, and a column for each analyte."""

import re
from collections.abc import Iterator
from datetime import date, tzinfo
from pathlib import Path
from typing import NamedTuple

from config.errors import InputError
from config.tables import (
    SERVICE_UNPACKED_MIB,
    TIME,
    Cell,
    Column,
    Table,
    heading_key,
    sheets_of,
    tables_on,
)
from config.wording import shown
from edge.reports.lab import LABELS, TESTED, Analyte, Point, Result

_ANALYTES: dict[Analyte, tuple[str, ...]] = {
    "bod": ("BOD", "BOD5", "T-BOD", "生物化学的酸素要求量"),
    "cod": ("COD", "CODMn", "化学的酸素要求量"),
    "ss": ("SS", "TSS", "suspended solids", "浮遊物質", "浮遊物質量"),
    "tn": ("T-N", "total N", "total nitrogen", "全窒素", "窒素含有量"),
    "nh4": ("NH4-N", "NH4", "NH3-N", "ammonium", "ammonia", "アンモニア性窒素", "アンモニア態窒素"),
    "no3": ("NO3-N", "NO3", "nitrate", "硝酸性窒素", "硝酸態窒素"),
    "tp": ("T-P", "total P", "total phosphorus", "全りん", "全リン", "全燐", "りん含有量"),
    "ph": ("pH", "水素イオン濃度"),
    "mlss": ("MLSS",),
}
_POINTS: dict[Point, tuple[str, ...]] = {
    "influent": ("influent", "sewage", "raw", "inlet", "流入", "流入水", "流入下水", "原水"),
    "filtrate": ("filtrate", "reactor inflow", "ろ過水", "濾過水", "反応タンク流入水"),
    "reactor": ("reactor", "mixed liquor", "反応タンク", "反応槽", "活性汚泥"),
    "effluent": ("effluent", "final effluent", "outlet", "放流", "放流水", "処理水", "終沈流出水"),
}
_POINT_COLUMN = {
    "point": ("point", "sampling point", "sample", "location", "採水箇所", "採水場所", "試料名"),
}
_NOTES = ("note", "notes", "remarks", "comment", "comments", "備考")
_POINT_OF = {heading_key(name): point for point, names in _POINTS.items() for name in names}
_ANALYTE_OF = {heading_key(name): key for key, names in _ANALYTES.items() for name in names}
_BOTH_OF = {
    spelling: (point, analyte)
    for place, point in _POINT_OF.items()
    for name, analyte in _ANALYTE_OF.items()
    for spelling in (place + name, name + place)
}
_MG_L = ("mgl", "mgnl", "mgpl", "mgo2l", "mgperl", "ppm", "gm3")
_NOT_DETECTED = ("nd", "不検出", "検出せず", "定量下限値未満", "定量下限未満")
_BOUND = re.compile(r"[<≤≦]=?\s*(.+)|(.+?)\s*(?:未満|以下)")


class Reading(NamedTuple):
    results: list[Result]
    ignored: list[str]
    """The headings of the columns that were not read."""


def read_lab_sheet(path: Path, point: Point | None, zone: tzinfo, today: date) -> Reading:
    """`point` is for the columns whose sampling point the sheet does not give."""
    found: dict[tuple[date, Point, Analyte], tuple[Result, Cell]] = {}
    ignored: list[str] = []
    for table in _tables(path):
        for result, cell in _results(table, point, zone, ignored):
            if fault := result.fault(today):
                raise cell.error(fault)
            first, place = found.setdefault(result[:3], (result, cell))
            if first.text != result.text:
                raise cell.error(
                    f"{result.point} {LABELS[result.analyte]} of {result.day} is {result.text} "
                    f"here and {first.text} in cell {place.name}; keep one result a day"
                )
    if not found:
        raise InputError(f"{path}: there are no results under the header")
    return Reading([result for result, _ in found.values()], list(dict.fromkeys(ignored)))


def _tables(path: Path) -> list[Table]:
    known = next(_namings()) | _POINT_COLUMN
    sheets = sheets_of(path, known, timed=True, unpacked_mib=SERVICE_UNPACKED_MIB)
    errors = []
    for names in _namings():
        try:
            return tables_on(sheets, names | _POINT_COLUMN, [tuple(names)], timed=True)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _namings() -> Iterator[dict[str, list[str]]]:
    """A heading is `Effluent BOD` in one cell, or `BOD` under `Effluent` in two rows.

    The table reader lets a role have one column, so a header of two rows is found by one of its
    points, with the other points' columns given no role. `_meaning` then reads them all.
    """
    for chosen in (None, *_POINTS):
        names: dict[str, list[str]] = {key: [*spellings] for key, spellings in _ANALYTES.items()}
        for spelling, (point, analyte) in _BOTH_OF.items():
            role = f"{point}.{analyte}" if chosen is None else analyte if point == chosen else ""
            names.setdefault(role, []).append(spelling)
        yield names


def _results(
    table: Table, default: Point | None, zone: tzinfo, ignored: list[str]
) -> Iterator[tuple[Result, Cell]]:
    days = [(time.astimezone(zone) if time.tzinfo else time).date() for time in table.times()]
    default = _POINT_OF.get(heading_key(table.sheet.name or ""), default)
    places, groups = table.get("point"), _groups(table)
    notes = [column for column in table.columns if heading_key(column.name) in _NOTES]
    for column in table.columns:
        if not column.name or column.role in (TIME, "point") or column in notes:
            continue
        group = groups.get(column.heading.column, "")
        point, analyte = _meaning(column, group)
        if analyte is None:
            ignored.append(f"{group} {column.heading.text}".strip())
            continue
        for row, day in zip(table.rows, days, strict=True):
            if (cell := table.cell(row, column)).blank:
                continue
            own = point or (_point_in(table.cell(row, places)) if places else default)
            if own is None:
                raise column.heading.error(
                    f"nothing says where {column.name} was sampled; choose the sampling point, "
                    f"or head the column like 'effluent {column.name}'"
                )
            if places and analyte != "mlss":
                _refuse_other_point(table.cell(row, places), own, column)
            typed = (str(table.cell(row, n).value).strip() for n in notes)
            note = "; ".join(filter(None, typed))[:500]
            yield Result(day, own, analyte, *_value(table, cell), note=note), cell


def _groups(table: Table) -> dict[int, str]:
    """The heading above each column's own, where that row names sampling points."""
    line = max(column.heading.line for column in table.columns)
    above = next((row for row in table.sheet.rows if row.line == line - 1), None)
    if above is None:
        return {}
    groups, group = {}, ""
    for column in table.columns:
        group = table.cell(above, column).text or group
        groups[column.heading.column] = group
    return groups if any(heading_key(text) in _POINT_OF for text in groups.values()) else {}


def _meaning(column: Column, group: str) -> tuple[Point | None, Analyte | None]:
    point: Point | None
    analyte: Analyte | None
    if both := _BOTH_OF.get(heading_key(column.heading.text)):  # such as BOD (effluent)
        return both if both[1] in TESTED[both[0]] else (None, None)
    name = heading_key(column.name)
    point, analyte = _BOTH_OF.get(name, (_POINT_OF.get(heading_key(group)), _ANALYTE_OF.get(name)))
    if analyte == "mlss":
        point = point or "reactor"
    if analyte is None or (group and not point) or (point and analyte not in TESTED[point]):
        return None, None
    if analyte != "ph" and column.unit and heading_key(column.unit) not in _MG_L:
        raise column.heading.error(f"{column.name} is in {column.unit}; give it in mg/L")
    return point, analyte


def _point_in(cell: Cell) -> Point:
    if point := _POINT_OF.get(heading_key(cell.text)):
        return point
    raise cell.error(f"{shown(cell.text)} is no sampling point; write one of {', '.join(_POINTS)}")


def _refuse_other_point(cell: Cell, point: Point, column: Column) -> None:
    if _POINT_OF.get(heading_key(cell.text), point) != point:
        raise cell.error(
            f"this row is {shown(cell.text)}, but the header puts {column.name} under {point}; "
            "give the sampling point in one place"
        )


def _value(table: Table, cell: Cell) -> tuple[float, bool]:
    if heading_key(cell.text) in _NOT_DETECTED:
        return 0.0, True
    bound = _BOUND.fullmatch(cell.text)
    value = table.number(cell._replace(value=bound[1] or bound[2]) if bound else cell)
    if value is None:
        raise cell.error(f"{shown(cell.text)} is not a result")
    return value, bool(bound)
