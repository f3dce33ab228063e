"""Reads an influent from a table: a plant's own lab sheet, or a file in ASM1 terms."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from pathlib import Path

import numpy as np

from config.measures import standard_unit
from config.tables import TIME, Column, Sheet, Table, heading_key, read_table, without_header
from config.wording import listed, shown
from simulators.sewage import COMPONENTS, SALK, Floats, Influent, fractionate, suspended_solids

_INFLUENT = ("", "influent", "inflow", "raw", "流入", "流入水", "流入下水", "原水")


def _of_the_influent(*names: str) -> list[str]:
    before = [f"{word} {name}".strip() for word in _INFLUENT for name in names]
    return before + [f"{name} {word}" for word in ("in", "inf", *_INFLUENT[1:]) for name in names]


_HEADINGS = {
    TIME: ("time", "date", "日時", "days", "elapsed", "elapsed time", "経過時間", "経過日数"),
    "flow": [
        *_of_the_influent("flow", "Q", "流量", "flow rate", "水量", "下水量"),
        *("inflow", "流入量", "汚水量", "流入汚水量", "揚水量"),
    ],
    "BOD": _of_the_influent("BOD", "BOD5", "生物化学的酸素要求量"),
    "TN": _of_the_influent("T-N", "total nitrogen", "全窒素", "total N", "総窒素"),
    "NH4": _of_the_influent(
        *("NH4-N", "NH4", "NH3-N", "ammonium", "ammonia", "ammonium-N", "ammonia-N"),
        *("ammonium nitrogen", "ammonia nitrogen", "ammoniacal nitrogen"),
        *("アンモニア性窒素", "アンモニア態窒素", "アンモニア"),
    ),
    "temperature": _of_the_influent(
        *("temperature", "temp", "水温", "water temperature", "water temp", "temp water"),
        *("temperature water", "T water", "sewage temperature", "wastewater temperature"),
    ),
    **{name: (name,) for name in COMPONENTS},
    # SS is the suspended solids on a lab sheet, and the soluble substrate in ASM1.
    "SS": _of_the_influent("SS", "浮遊物質", "浮遊物質量", "suspended solids"),
    "TSS": _of_the_influent("TSS", "total suspended solids"),
}
_HEADINGS[""] = [
    f"{water} {name}"
    for water in ("effluent", "outlet", "treated", "放流", "放流水", "処理水", "流出水")
    for role in ("SS", "TSS", "BOD", "TN", "NH4")
    for name in _HEADINGS[role]
]
_ASM1_NEEDED = ("SI", "SS", "XI", "XS", "SNH", "SND", "XND")
_BSM1_COLUMNS = (TIME, *COMPONENTS, "TSS", "flow", "temperature")
_BSM1_WIDTHS = range(16, 23)

_M3_D = {
    "m3/d": 1,
    "m3/h": 24,
    "m3/min": 1440,
    "m3/s": 86400,
    "L/h": 0.024,
    "L/min": 1.44,
    "L/s": 86.4,
}
_STEPS_A_DAY = {
    **dict.fromkeys(("d", "day", "days", "日", "経過日数"), 1),
    **dict.fromkeys(("h", "hr", "hour", "hours", "時"), 24),
    **dict.fromkeys(("min", "minutes", "分"), 1440),
    **dict.fromkeys(("s", "sec", "seconds", "秒"), 86400),
}
# Far above any sewage, and below the 9999 that loggers write for "no reading".
_MOST = {"TN": 900.0, "NH4": 900.0, "temperature": 45.0, "flow": 1e9}
_MOST_MG_L = 9000.0
_PEAK_OVER_MEDIAN = 100
_LONGEST_GAP_DAYS = 7
_LONGEST_DAYS = 3660


@dataclass(frozen=True, eq=False)
class FileInfluent(Influent):
    left_out: tuple[str, ...] = ()
    """The headings of the columns that hold something and were not read."""


def left_out_note(influent: Influent | None) -> str:
    """For the user, who may think that a column was read. Empty if all were."""
    if not isinstance(influent, FileInfluent) or not influent.left_out:
        return ""
    return f"These columns of the influent were left out: {listed(influent.left_out, 40)}."


def read_influent(
    path: str | Path, zone: tzinfo | None = None, mean_m3_d: float | None = None
) -> Influent:
    """Day 0 is midnight of the first row's day; in `zone`, if the times carry UTC offsets.

    A flow that states no unit gives only its shape, around `mean_m3_d`; without that it is refused.
    """
    table = read_table(path, _HEADINGS, ["flow"], timed=True, headerless=_bsm1_table)
    in_asm1 = table.get("XS") is not None and table.get("BOD") is None
    headed = table["flow"].heading.line != table.rows[0].line
    days = _days(table, zone, in_asm1)
    if days[0] > days[-1]:  # newest first
        table, days = Table(table.sheet, table.columns, table.rows[::-1]), days[::-1]
    table, days = _in_order(table, days)

    flow = _flow(table, days)
    asm1 = _asm1(table, days) if in_asm1 else _from_the_lab(table, days)
    warmth = _optional(table, "temperature", days, "degC")
    left_out = _left_out(table, in_asm1) if headed else ()
    unit = table["flow"].unit or ("m3/d" if in_asm1 else "")
    if not unit and mean_m3_d:
        return FileInfluent(days, flow, asm1, warmth, left_out).scaled_to(mean_m3_d)
    if standard_unit(unit) not in _M3_D:
        raise table["flow"].heading.error(
            f"{shown(unit) + ' is not a unit of flow' if unit else 'the flow has no unit'}; "
            f"head the column like `flow (m3/h)`, with one of {', '.join(_M3_D)}"
        )
    return FileInfluent(days, flow * _M3_D[standard_unit(unit)], asm1, warmth, left_out)


def _left_out(table: Table, in_asm1: bool) -> tuple[str, ...]:
    """A known heading counts too, if it belongs to the other kind of table."""
    # In ASM1 terms the TSS follows from the components.
    read = {TIME, "flow", "temperature", "TSS"}
    read |= set(COMPONENTS if in_asm1 else ("SS", "BOD", "TN", "NH4"))
    headings = {column.heading.column: column.heading.text for column in table.columns}
    used = {column.heading.column for column in table.columns if column.role in read}
    names = []
    for position in sorted(set(range(max(len(row.values) for row in table.rows))) - used):
        cells = (table.sheet.cell(row, position) for row in table.rows)
        if filled := next((cell for cell in cells if not cell.blank), None):
            heading, letters = headings.get(position, ""), filled.name.rstrip("0123456789")
            unique = heading and [*headings.values()].count(heading) == 1
            names.append(
                heading if unique else f"{heading} in column {letters}".removeprefix(" in ")
            )
    return tuple(names)


def _bsm1_table(sheet: Sheet) -> Table | None:
    """The benchmark's files have no header. Their TSS column proves the order of the rest."""
    table = without_header(sheet, _BSM1_COLUMNS, _BSM1_WIDTHS)
    if table is None:
        return None
    asm1 = np.column_stack([_measured(table, table[name]) for name in COMPONENTS])
    stated = _measured(table, table["TSS"])
    for cell in table.cells(table["flow"]):
        if cell.blank:
            raise cell.error("the flow is missing; a BSM1 file has a value in every cell")
    if len(wrong := np.flatnonzero(~np.isclose(suspended_solids(asm1), stated, 0.01, 0.1))):
        raise table.cell(table.rows[wrong[0]], table["TSS"]).error(
            "a file without a header must have BSM1's columns, but this TSS is not 0.75 of the "
            "particulate COD; mend the row, or add a header"
        )
    return table


def _days(table: Table, zone: tzinfo | None, in_asm1: bool) -> Floats:
    if (clock := table.times_of_day()) is not None:  # one day, which may run over midnight
        days: Floats = np.array(clock) / 86400
        unwrapped = days + np.cumsum(np.diff(days, prepend=0) < 0)
        return unwrapped if unwrapped[-1] - unwrapped[0] <= 1 + 1e-9 else days
    if not table.is_dated():
        return _elapsed_days(table, in_asm1)
    times = table.times()
    first = min(times)
    if first.tzinfo is not None:
        first = first.astimezone(zone or first.tzinfo)
    midnight = datetime.combine(first.date(), datetime.min.time(), first.tzinfo)
    if first.tzinfo is not None:
        midnight = midnight.astimezone(UTC)
    return np.array([(time - midnight).total_seconds() / 86400 for time in times])


def _elapsed_days(table: Table, in_asm1: bool) -> Floats:
    column = table[TIME]
    steps = _STEPS_A_DAY.get(heading_key(column.unit or column.name))
    if steps is None and (column.unit or not in_asm1):
        cause = (
            f"{shown(column.unit)} is no unit of time"
            if column.unit
            else "these times are bare numbers"
        )
        raise column.heading.error(
            f"{cause}; write dates, or head the column like `time (h)`, with d, h, min or s"
        )
    numbers = table.numbers(column)
    for cell, number in zip(table.cells(column), numbers, strict=True):
        if number is None or not 0 <= number / (steps or 1) <= _LONGEST_DAYS:
            raise cell.error(f"the time must be a number, within 0 to {_LONGEST_DAYS} days")
    days: Floats = np.array(numbers, dtype=float) / (steps or 1)
    return days - float(days.min() // 1)


def _in_order(table: Table, days: Floats) -> tuple[Table, Floats]:
    """Less rows that repeat the one above, as 24:00 and the next 0:00 do."""
    values = [c.heading.column for c in table.columns if c.role not in (None, TIME)]
    keep = np.ones(len(days), dtype=bool)
    for index in np.flatnonzero(np.diff(days) <= 0) + 1:
        above, row = table.rows[index - 1], table.rows[index]
        cell = table.cell(row, table[TIME])
        if days[index] < days[index - 1]:
            raise cell.error(f"this time is out of order with line {above.line}; correct one")
        if any(row.at(column) != above.at(column) for column in values):
            raise cell.error(f"line {above.line} has the same time and other values; keep one")
        keep[index] = False
    rows = [row for row, kept in zip(table.rows, keep, strict=True) if kept]
    if len(rows) < 2:
        raise table.sheet.error(rows[0].line, "an influent needs at least two rows")
    if days[-1] > _LONGEST_DAYS:
        raise table.sheet.error(
            rows[-1].line, "over ten years after the first row; check both dates"
        )
    return Table(table.sheet, table.columns, rows), days[keep]


def _measured(table: Table, column: Column) -> Floats:
    """NaN where a cell is blank."""
    values = np.array(table.numbers(column), dtype=float)
    most = _MOST.get(str(column.role), _MOST_MG_L)
    if len(wrong := np.flatnonzero((values < 0) | (values > most))):
        cell = table.cell(table.rows[wrong[0]], column)
        raise cell.error(
            f"{column.name} cannot be {cell.text}, as it lies within 0 to {most:,.0f}; "
            "correct it, or leave the cell empty"
        )
    return values


def _between_samples(days: Floats, values: Floats) -> Floats:
    known = ~np.isnan(values)
    return np.asarray(np.interp(days, days[known], values[known]))


def _flow(table: Table, days: Floats) -> Floats:
    column = table["flow"]
    flow = _measured(table, column)
    if not np.any(flow > 0):
        raise column.heading.error("this column holds no flow above zero")
    usual = float(np.median(flow[flow > 0]))
    if len(spikes := np.flatnonzero(flow > _PEAK_OVER_MEDIAN * usual)):
        raise table.cell(table.rows[spikes[0]], column).error(
            f"this flow is over {_PEAK_OVER_MEDIAN} times the usual {usual:g}; "
            "correct it, or leave the cell empty"
        )
    marks = np.unique([0, *np.flatnonzero(~np.isnan(flow)), len(flow) - 1])
    gaps = np.diff(days[marks])
    if gaps.max() > max(_LONGEST_GAP_DAYS, 10 * np.percentile(gaps, 50, method="lower")):
        before, after = (table.rows[mark] for mark in marks[gaps.argmax() :][:2])
        raise table.cell(after, table[TIME]).error(
            f"no flow is given for {gaps.max():.0f} days after line {before.line}; "
            "check the dates, or split the file there"
        )
    return _between_samples(days, flow)


def _optional(table: Table, role: str, days: Floats, unit: str | None = "mg/L") -> Floats | None:
    if (column := table.get(role)) is None:
        return None
    if unit and column.unit and standard_unit(column.unit) != unit:
        raise column.heading.error(f"{column.name} must be in {unit}, not {shown(column.unit)}")
    values = _measured(table, column)
    return None if np.isnan(values).all() else _between_samples(days, values)


def _needed(table: Table, role: str, days: Floats) -> Floats:
    if (values := _optional(table, role, days)) is not None:
        return values
    if column := table.get(role):
        raise column.heading.error(f"{column.name} has no value in any row; give at least one")
    names = " or ".join(list(_HEADINGS[role])[:3])
    line = table["flow"].heading.line
    raise table.sheet.error(line, f"the header needs a column named {names}")


def _from_the_lab(table: Table, days: Floats) -> Floats:
    if table.get("SS") and table.get("TSS"):
        raise table["TSS"].heading.error("SS and TSS mean the same here; rename one of them")
    solids = _needed(table, "TSS" if table.get("TSS") else "SS", days)
    bod, nitrogen = _needed(table, "BOD", days), _needed(table, "TN", days)
    return fractionate(solids, bod, nitrogen, _optional(table, "NH4", days))


def _asm1(table: Table, days: Floats) -> Floats:
    asm1 = np.repeat(fractionate(0, 0, 0), len(days), axis=0)  # clean water, with its alkalinity
    for index, name in enumerate(COMPONENTS):
        if name in _ASM1_NEEDED:
            asm1[:, index] = _needed(table, name, days)
        elif (
            values := _optional(table, name, days, None if index == SALK else "mg/L")
        ) is not None:
            asm1[:, index] = values
    return asm1
