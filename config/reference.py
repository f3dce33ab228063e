"""Makes docs/reference.md from the plant file's schema: `python -m config.reference FILE`."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from config.base import TIME_OF_DAY_PATTERN
from config.schema import duration_text, is_duration, plant_schema

_Schema = dict[str, Any]

_OPENING = """\
# Plant file reference

Every key of the [plant file](plant-file.md). `make reference` writes this page from the code, so
make changes in `config/`.

- `NAME` is a name that you choose, and `[]` marks the items of a list.
- A *duration* is written like `500ms`, `30s`, `10min`, `1h30min` or `7d`. A bare number is seconds.
- A *time of day* is local, and is written like `09:00`.
- A relative *path* starts at the plant file's folder.
- A key with no default may be left out, unless it is marked **required**.
- Some rules join several keys. `dualdo check` tests them all.

An editor that reads JSON Schema can complete and explain these keys.
`dualdo init site.yaml --schema` sets that up. For a file that you already have, and after an
upgrade, run `dualdo schema dualdo.schema.json` in its folder. Give the file this first line:

    # yaml-language-server: $schema=./dualdo.schema.json
"""
_COLUMNS = "| Key | Type and limits | Default | Meaning |\n|---|---|---|---|"
_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false"}
_SIGNS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def reference_text() -> str:
    return "\n".join([_OPENING, *_Page(plant_schema()).lines])


class _Page:
    """Each kind of section has one table, under the first key that takes it."""

    def __init__(self, schema: _Schema) -> None:
        self._kinds: dict[str, _Schema] = schema["$defs"]
        self._headings: dict[str, str] = {}
        self._waiting: list[tuple[str, str, _Schema]] = []
        self._paths: dict[str, list[str]] = {}
        """By heading, every key that takes that section."""
        self.lines: list[str] = []
        for heading, rows in [*self._tables("Top level", "", schema)]:
            self.lines += [f"{'###' if re.search(r'[.](?!NAME)', heading) else '##'} {heading}", ""]
            if others := self._paths.get(heading, [])[1:]:
                self.lines += [f"The same for {', '.join(f'`{path}`' for path in others)}.", ""]
            self.lines += [_COLUMNS, *rows, ""]

    def _tables(self, heading: str, path: str, section: _Schema) -> Iterator[tuple[str, list[str]]]:
        rows = []
        for key, own in section["properties"].items():
            kind = self._type(own, f"{path}.{key}".lstrip("."))
            default = "**required**" if key in section.get("required", ()) else _default(own)
            cells = (f"`{key}`", kind, default, own.get("description", ""))
            rows.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        yield heading, rows
        below, self._waiting = self._waiting, []
        for table in below:
            yield from self._tables(*table)

    def _type(self, schema: _Schema, path: str) -> str:
        if "$ref" in schema:
            return self._section(schema["$ref"].rpartition("/")[2], path)
        if choices := schema.get("anyOf") or schema.get("oneOf"):
            kinds = (self._type(own, path) for own in choices if own.get("type") != "null")
            return (", or " if "anyOf" in schema else " or ").join(dict.fromkeys(kinds))
        if "enum" in schema or "const" in schema:
            return ", ".join(f"`{value}`" for value in _values(schema))
        if "items" in schema:
            return f"list{_length(schema)} of {self._type(schema['items'], f'{path}[]')}"
        if "additionalProperties" in schema:
            return f"by name: {self._type(schema['additionalProperties'], f'{path}.NAME')}"
        return _scalar(schema)

    def _section(self, name: str, path: str) -> str:
        section = self._kinds[name]
        if "properties" not in section:
            return self._type(section, path)
        variant = ", ".join(map(str, _values(section["properties"].get("protocol", {}))))
        if name not in self._headings:
            self._headings[name] = f"`{path}`" + (f" with {variant}" if variant else "")
            self._waiting.append((self._headings[name], path, section))
        paths = self._paths.setdefault(self._headings[name], [])
        if f"{path}[]" not in paths:  # one item may stand for its list
            paths.append(path)
        anchor = re.sub(r"[^\w -]", "", self._headings[name].lower()).replace(" ", "-")
        short = " or text" if section["type"] == ["object", "string"] else ""
        return f"[{variant or 'section'}](#{anchor}){short}"


def _values(schema: _Schema) -> list[object]:
    return [schema["const"]] if "const" in schema else list(schema.get("enum", ()))


def _scalar(schema: _Schema) -> str:
    if schema.get("pattern") == TIME_OF_DAY_PATTERN:
        return "time of day"
    if schema.get("format") == "path":
        return "path"
    timed = is_duration(schema)
    bounds = {key: schema[key] for key in _SIGNS if key in schema}
    if "exclusiveMinimum" in bounds and bounds.get("minimum", 0) <= bounds["exclusiveMinimum"]:
        bounds.pop("minimum", None)
    elif "minimum" in bounds:
        bounds.pop("exclusiveMinimum", None)
    shown = {key: duration_text(n) if timed and n else _flow(n) for key, n in bounds.items()}
    limits = ", ".join(f"{_SIGNS[key]} {value}" for key, value in shown.items())
    if shown.keys() == {"minimum", "maximum"}:
        limits = "{minimum} to {maximum}".format_map(shown)
    kind = "duration" if timed else _TYPES.get(schema["type"], schema["type"])
    return f"{kind} {limits}".strip()


def _length(schema: _Schema) -> str:
    least, most = schema.get("minItems"), schema.get("maxItems")
    if most:
        return f" ({least or 0} to {most})"
    return f" ({least} or more)" if least else ""


def _default(schema: _Schema) -> str:
    value = schema.get("default")
    return "" if value in (None, "", []) else f"`{_flow(value)}`"


def _flow(value: object) -> str:
    """As YAML on one line."""
    match value:
        case dict():
            return "{" + ", ".join(f"{key}: {_flow(own)}" for key, own in value.items()) + "}"
        case list():
            return f"[{', '.join(map(_flow, value))}]"
        case str():
            return value
        case float() if value.is_integer():
            return str(int(value))
    return json.dumps(value)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference_text(), encoding="utf-8", newline="\n")
