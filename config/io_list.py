"""Tags from the I/O list that an integrator already has, as CSV or xlsx."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import model_validator

from config.base import Section
from config.devices import DEVICE_KINDS, kind_for
from config.errors import InputError
from config.listed_row import ListedRow, one_of
from config.paths import PlantPath
from config.protocols.base import DeviceSettings
from config.tables import SERVICE_UNPACKED_MIB, Cell, Row, heading_key, sheets_of, tables_on
from config.tables import Table as Rows
from config.tags import Order, Table
from config.wording import shown, suggestion

_HEADINGS = {
    "name": (
        *("tag", "tag name", "タグ名", "タグ", "tag no", "tag number", "tag id"),
        *("タグNo", "タグ番号", "タグ名称", "計器番号"),
    ),
    "label": ("name", "signal", "signal name", "名称", "信号名", "信号名称", "名前"),
    "device": ("device", "デバイス", "機器", "接続先", "plc", "device name"),
    "table": (
        *("table", "register type", "area", "テーブル", "領域"),
        *("レジスタ種別", "レジスタ種類", "modbus table"),
    ),
    "address": (
        *("address", "アドレス", "addr", "register", "register address", "modbus address"),
        *("レジスタ", "レジスタ番号", "レジスタアドレス", "Modbusアドレス", "番地"),
    ),
    "node": ("node", "ノード", "node id", "ノードID", "opc ua node", "opc ua node id"),
    "type": ("type", "型", "タイプ"),
    "data_type": ("data type", "データ型", "データ形式", "データタイプ"),
    "order": ("order", "byte order", "word order", "バイト順", "ワード順", "バイトオーダー"),
    "bit": ("bit", "bit no", "ビット", "ビット位置", "ビット番号"),
    "scale": (
        *("scale", "scaling", "factor", "scale factor", "multiplier", "gain"),
        *("倍率", "係数", "スケール", "換算係数"),
    ),
    "offset": ("offset", "オフセット"),
    "min": ("min", "minimum", "下限", "下限値", "最小", "最小値"),
    "max": ("max", "maximum", "上限", "上限値", "最大", "最大値"),
    "unit": ("unit", "units", "engineering unit", "eng unit", "単位", "工業単位"),
    "poll": ("poll", "poll rate", "poll interval", "周期", "収集周期"),
    "description": ("description", "説明", "内容", "comment", "コメント"),
}
_TYPES = {  # with the names of IEC 61131-3 and of OPC UA
    "bool": ("bool", "boolean", "bit", "ビット"),
    "int16": ("int16", "int", "short", "s16", "i16"),
    "uint16": ("uint16", "uint", "word", "ushort", "u16", "ワード"),
    "int32": ("int32", "dint", "s32", "i32"),
    "uint32": ("uint32", "udint", "dword", "u32", "ダブルワード"),
    "int64": ("int64", "lint"),
    "uint64": ("uint64", "ulint", "lword"),
    "float32": ("float32", "float", "real", "f32", "実数", "単精度実数", "浮動小数点"),
    "float64": ("float64", "double", "lreal", "f64", "倍精度実数"),
}
_SPARE = ("", "spare", "reserved", "予備", "空き", "未使用")

Devices = Mapping[str, Mapping[str, Any]]
"""Each device's keys as the plant file has them, unchecked."""


class IoList(Section):
    """A list, and what its rows take where they do not say."""

    file: PlantPath
    """The CSV or xlsx file."""
    sheet: str | None = None
    """One sheet of a workbook. If left out, every visible sheet that has a header is read."""
    device: str | None = None
    """The device of rows that name none. Not needed if only one device has the row's protocol."""
    table: Table | None = None
    """The Modbus table of rows that give none."""
    order: Order | None = None
    """The byte order of rows that give none."""

    @model_validator(mode="before")
    @classmethod
    def _file_alone(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class ListedTag(NamedTuple):
    name: str
    keys: dict[str, Any]
    """As they would stand in the plant file."""
    rows: Rows
    row: Row

    def cell(self, key: object) -> Cell:
        """The cell that gave a key, or else the tag's name."""
        return _cell(self.rows, self.row, str(key)) or _name_cell(self.rows, self.row)


class RowFault(NamedTuple):
    line: int
    text: str


def read_io_list(source: IoList, bases: dict[str, int | None]) -> Iterator[ListedTag | RowFault]:
    """The released form of `listed_tags`: each device's address_base, or None for OPC UA."""
    devices: Devices = {
        name: {"protocol": "opcua" if base is None else "modbus-tcp", "address_base": base}
        for name, base in bases.items()
    }
    return listed_tags(source, devices)


def listed_tags(source: IoList, devices: Devices) -> Iterator[ListedTag | RowFault]:
    """Raises InputError if the list as a whole cannot be read."""
    sheets = sheets_of(source.file, _HEADINGS, unpacked_mib=SERVICE_UNPACKED_MIB)
    found = tables_on(sheets, _HEADINGS, [("name", "label"), ("address", "node")])
    chosen = [rows for rows in found if source.sheet in (None, rows.sheet.name)]
    if not chosen:
        advice = suggestion(str(source.sheet), [r.sheet.name for r in found if r.sheet.name])
        raise InputError(f"{source.file}: no list is on a sheet {shown(source.sheet)}; {advice}")
    for rows in chosen:
        for row in rows.rows:
            try:
                if not _is_unused(rows, row):
                    name = _name_cell(rows, row)
                    if name.blank:
                        raise name.error("this row has no tag name; add one, or write `spare`")
                    yield ListedTag(name.text, _keys(rows, row, source, devices), rows, row)
            except InputError as error:
                yield RowFault(row.line, str(error))


def _cell(rows: Rows, row: Row, key: str) -> Cell | None:
    # Beside `data type`, a column named `type` says AI or DO.
    column = (key == "type" and rows.get("data_type")) or rows.get(key)
    cell = rows.cell(row, column) if column else None
    return None if cell is None or cell.blank else cell


def _name_cell(rows: Rows, row: Row) -> Cell:
    return rows.cell(row, rows.get("name") or rows["label"])


def _is_unused(rows: Rows, row: Row) -> bool:
    """A section's title, or a spare point."""
    placed = _cell(rows, row, "address") or _cell(rows, row, "node")
    filled = [column for column in rows.columns if not rows.cell(row, column).blank]
    name = _name_cell(rows, row)
    if not placed and len(filled) <= 1:
        # Alone in its row, a word that looks like a tag has lost its address.
        return not re.fullmatch(r"\w+([-._]\w+)+|[A-Z]+[0-9]+", name.text, re.ASCII)
    if not name.blank:
        return heading_key(name.text) in _SPARE
    words = [_cell(rows, row, key) for key in ("label", "description")]
    return all(heading_key(cell.text) in _SPARE for cell in words if cell) and (
        any(words) or not any(_cell(rows, row, key) for key in ("type", "unit", "scale"))
    )


def _keys(rows: Rows, row: Row, source: IoList, devices: Devices) -> dict[str, Any]:
    for column in rows.columns:  # elsewhere it counts as empty, but a lost scale must not become 1
        if column.role and (failed := rows.cell(row, column)).text.upper() == "#N/A":
            raise failed.error("the spreadsheet's look-up failed; mend it, or empty the cell")
    cells = {key: cell for key in _HEADINGS if (cell := _cell(rows, row, key))}
    keys: dict[str, Any] = {key: cells[key].text for key in ("device", "unit") if key in cells}
    for key in ("scale", "offset", "min", "max", "bit"):
        if key in cells:
            keys[key] = rows.number(cells[key])
    if words := cells.get("description") or ("name" in cells and cells.get("label")):
        keys["description"] = words.value.strip() if isinstance(words.value, str) else words.text
    if "poll" in cells:
        bare = re.fullmatch("[0-9.]+", cells["poll"].text)
        unit = rows["poll"].unit if bare else ""
        if bare and not unit:
            raise cells["poll"].error("give the period's unit, as in 500ms or 10s")
        keys["poll"] = (cells["poll"].text + unit).replace("秒", "s").replace("sec", "s")
    if "type" in cells:
        keys["type"] = one_of(cells["type"], _TYPES)
    if "order" in cells:
        keys["order"] = heading_key(cells["order"].text).upper()
    if "address" in cells and "=" in cells["address"].text[1:] and "node" not in cells:
        cells["node"] = cells.pop("address")  # one column serves both protocols
    if "node" not in cells and "address" not in cells:
        place = rows.cell(row, rows.get("address") or rows["node"])
        raise place.error("this row has no address or node; add one, or remove the row")
    keys.setdefault("device", source.device or _only_device(cells, devices))
    if "node" in cells:
        typed = str(cells["node"].value).strip()  # an identifier's own text must stay as it is
        keys["node"] = typed if re.match("[a-z]+=", typed) else cells["node"].text
    if "address" in cells:
        device = devices.get(keys["device"], {})
        listed = ListedRow(cells, keys, device, source.table, source.order)
        keys |= _reader_of(cells["address"], device).listed_keys(listed)
    return keys


def _only_device(cells: dict[str, Cell], devices: Devices) -> str:
    if "device" in cells:
        return cells["device"].text
    column = "node" if "node" in cells else "address"
    kinds = {name: kind_for(keys.get("protocol")) for name, keys in devices.items()}
    # A device whose protocol is misspelt may be meant by any address.
    fitting = [n for n, kind in kinds.items() if (kind.column if kind else "address") == column]
    by_form = [n for n in fitting if not (kind := kinds[n]) or kind.is_place(cells[column].text)]
    fitting = by_form or fitting
    if len(fitting) != 1:
        raise cells[column].error(
            f"{len(fitting) or 'no'} devices have this row's protocol; add a device column, or "
            "give `device` beside the list's `file`"
        )
    return fitting[0]


def _reader_of(address: Cell, device: Mapping[str, Any]) -> type[DeviceSettings]:
    """The device's own protocol. Where that reads no address, the one that the cell suits best."""
    own = kind_for(device.get("protocol"))
    if own and own.column == "address":
        return own
    readers = [kind for kind in DEVICE_KINDS if kind.column == "address"]
    return next((kind for kind in readers if kind.is_place(address.text)), readers[0])
