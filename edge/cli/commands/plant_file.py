"""`init`, `check` and `schema`: write a plant file, validate one, and describe its keys."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from config.errors import InputError
from edge.cli.common import JsonOption, PlantArgument, print_json

if TYPE_CHECKING:
    from config.plant import Plant

_AUTHORITY = {
    "shadow": "dualdo reads, computes and records, and writes nothing",
    "control": "dualdo WRITES to each unit that the PLC puts in remote",
}
_SCHEMA_ENDING = ".schema.json"
_SCHEMA_LINE = "# yaml-language-server: $schema="


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Plant file")(init)
    app.command(rich_help_panel="Plant file")(check)
    app.command(rich_help_panel="Plant file")(schema)


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The plant file to create.")],
    source: Annotated[
        str, typer.Option("--from", metavar="PLANT", help="A plant file, or demo or city.")
    ] = "demo",
    with_schema: Annotated[
        bool,
        typer.Option("--schema", help="Put a JSON Schema beside it, so an editor completes keys."),
    ] = False,
) -> None:
    """Write a commented plant file to edit. It starts in shadow, and never overwrites."""
    from config.loader import shadow_text

    text = shadow_text(source, file.parent)
    beside = file.parent / f"dualdo{_SCHEMA_ENDING}"
    if with_schema:
        own = (line for line in text.splitlines(True) if not line.startswith(_SCHEMA_LINE))
        text = "".join([f"{_SCHEMA_LINE}./{beside.name}\n", *own])
    try:
        if file.exists():
            raise InputError(f"{file}: already exists; choose another name, or remove it first")
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as output:
            output.write(text)
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    if with_schema:
        schema(beside)
    print(f"Wrote {file} from {source}, in shadow. Edit it, then run: dualdo check {file}")


def check(source: PlantArgument, as_json: JsonOption = False) -> None:
    """Validate a plant file and say what it describes. Nothing is contacted."""
    from config.loader import load_plant

    try:
        summary = _summary(load_plant(source))
    except InputError as error:
        if as_json:
            print_json({"valid": False, "errors": str(error).split("\n")})
        raise
    if as_json:
        print_json(summary)
    else:
        print("\n".join(_lines(source, summary)))


def schema(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="The .schema.json file to write. Default: print it."),
    ] = None,
) -> None:
    """Give the plant file's JSON Schema, with which an editor completes and explains keys."""
    from config.schema import schema_text

    if file is None:
        print(schema_text(), end="")
        return
    if not file.name.endswith(_SCHEMA_ENDING):  # so that a slip never replaces a plant file
        raise InputError(f"{file}: the schema is written here, so end it in {_SCHEMA_ENDING}")
    try:
        file.write_text(schema_text(), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    print(f"Wrote {file}.")


def _summary(plant: "Plant") -> dict[str, Any]:
    from config.signals import bindings, signals
    from config.unit_kinds import SECTIONS

    bound = bindings(plant)
    tags_on = Counter(tag.device for tag in plant.tags.values())
    return {
        "valid": True,
        "name": plant.name,
        "authority": plant.authority,
        "timezone": plant.timezone,
        "scan_s": plant.scan_s,
        **{section: list(getattr(plant, section)) for section in SECTIONS},
        "devices": {
            name: {"protocol": device.protocol, "tags": tags_on[name]}
            for name, device in plant.devices.items()
        },
        "tags": len(plant.tags),
        "commands": sum(signal.output for signal in signals(plant)),
        "tags_without_role": sorted(plant.tags.keys() - bound.values()),
        "influxdb": plant.influxdb is not None,
    }


def _lines(source: str, summary: dict[str, Any]) -> list[str]:
    from config.unit_kinds import SECTIONS
    from config.wording import listed

    units = {
        section.replace("_", " "): ", ".join(summary[section])
        for section in SECTIONS
        if summary[section]
    }
    devices = summary["devices"].items()
    facts = {
        "plant": f"{summary['name']} ({summary['timezone']}, scan {summary['scan_s']:g} s)",
        "authority": f"{summary['authority']}: {_AUTHORITY[summary['authority']]}",
        **(units or {"units": "none, so tags are only monitored and recorded"}),
        "devices": listed(f"{name} ({d['protocol']}, tags: {d['tags']:,})" for name, d in devices),
        "tags": f"{summary['tags']:,} (commands: {summary['commands']:,})",
        "history": "SQLite and InfluxDB" if summary["influxdb"] else "SQLite",
    }
    if units and summary["tags_without_role"]:  # a misspelt optional role shows up here
        facts["only recorded"] = listed(summary["tags_without_role"])
    return [f"{source} is valid.", *(f"  {label:<14} {fact}" for label, fact in facts.items())]
