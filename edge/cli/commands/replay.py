"""`replay` and `shadow-report`: what dualdo commanded, or would have."""

import math
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from zoneinfo import ZoneInfo

import typer

from config.errors import InputError
from controllers.scan import DAY_S
from edge.cli.common import DEFAULT_DATA_DIR, DataDirOption, JsonOption, print_json, progress

if TYPE_CHECKING:
    from edge.tools.replay import Comparison

_MOST_LISTED = 12


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Commissioning")(shadow_report)
    app.command(rich_help_panel="Commissioning")(replay)


def shadow_report(
    file: Annotated[Path, typer.Argument(help="The HTML file to write.")] = Path("shadow.html"),
    start: Annotated[
        str | None, typer.Option(help="Like 2026-04-01 09:30. Default: 7 days before the end.")
    ] = None,
    end: Annotated[
        str | None, typer.Option(help="A date alone includes that day. Default: the last scan.")
    ] = None,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Report what dualdo would have commanded beside what the plant did."""
    from edge.history.reader import Reader
    from edge.reload.mailbox import in_force
    from edge.tools.shadow.report import write_report
    from edge.tools.shadow.study import study

    if file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{file} is the report to write, so its name must end in .html.")
    plant, reader = in_force(data_dir).plant, Reader(data_dir)
    if (last := reader.last_time()) is None:
        raise InputError(f"Nothing has been recorded in {data_dir} yet.")
    found = study(plant, reader, *_period(start, end, plant.zone, last + 0.001, 7 * DAY_S))
    write_report(found, file)
    if as_json:
        print_json(found.summary() | {"report": str(file)})
    else:
        print("\n".join([*found.findings(), f"Wrote {file}."]))


def replay(
    tapes: Annotated[
        Path | None, typer.Argument(help="A tape, or a folder of them. Default: the data folder's.")
    ] = None,
    plant: Annotated[
        str | None, typer.Option(metavar="PLANT", help="Use these settings, not the recorded ones.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(help="Like 2026-04-01 09:30. Default: a day before the last tape.")
    ] = None,
    end: Annotated[str | None, typer.Option(help="A date alone includes that day.")] = None,
    tolerance: Annotated[
        float, typer.Option(min=0, max=0.5, help="Pass over differences up to this.")
    ] = 0.0,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Run recorded inputs and orders through the controllers again. Exit 1 if commands differ."""
    from config.loader import load_plant
    from config.plant import Plant
    from edge.tools import replay as player

    other = load_plant(plant) if plant else None
    found = player.find_tapes(tapes or data_dir)
    if not (newest := next((tape.header for tape in reversed(found) if tape.header), None)):
        raise InputError(f"No tape in {tapes or data_dir} can be read.")
    zone = ZoneInfo(newest.settings.get("timezone", Plant.model_fields["timezone"].default))
    since, until = _period(start, end, zone, math.inf, DAY_S)
    if not start and not end:
        since = -math.inf if tapes else newest.time - DAY_S
    with progress("Replaying") as advance:
        result = player.replay(
            found, plant=other, start=since, end=until, tolerance=tolerance, progress=advance
        )
    if as_json:
        print_json(_summary(result, zone))
    else:
        print("\n".join(_lines(result, zone, tolerance)))
    raise typer.Exit(1 if result.first else 0)


def _period(
    start: str | None, end: str | None, zone: ZoneInfo, last: float, length_s: float
) -> tuple[float, float]:
    from edge.history.export import parse_time

    until = parse_time(end, zone, end=True) if end else last
    since = parse_time(start, zone) if start else until - length_s
    if start and since >= until:
        raise InputError("--start must be before the end.")
    return since, until


def _summary(result: "Comparison", zone: ZoneInfo) -> dict[str, Any]:
    def iso(time: float) -> str:
        return datetime.fromtimestamp(time, zone).isoformat()

    return {
        "same": not result.first,
        "start": iso(result.start),
        "end": iso(result.end),
        "scans": result.scans,
        "orders": result.orders,
        "compared": result.compared,
        "differing_scans": result.differing_scans,
        "differences": [d._asdict() | {"time": iso(d.time)} for d in result.first.values()],
        "recorded_by": [*result.recorded_by],
        "changes": [*result.changes],
        "warnings": result.warnings,
    }


def _lines(result: "Comparison", zone: ZoneInfo, tolerance: float) -> list[str]:
    def when(time: float) -> str:
        return f"{datetime.fromtimestamp(time, zone):%Y-%m-%d %H:%M:%S}"

    lines = [
        f"Replayed {result.scans:,} scans and {result.orders:,} order{'s' * (result.orders != 1)}, "
        f"{when(result.start)} to {when(result.end)} ({zone}).",
        f"Recorded by {', '.join(result.recorded_by)}.",
        *(f"Changed: {change}" for change in result.changes),
        *(f"Warning: {warning}" for warning in result.warnings),
    ]
    if not result.first:
        how = f"to within {tolerance:g}" if tolerance else "exactly"
        return [*lines, f"All {result.compared:,} commands and demands are {how} as recorded."]
    firsts = list(result.first.values())
    lines.append(f"They first differ at {when(firsts[0].time)}. Each output's first difference:")
    width = max(len(first.output) for first in firsts[:_MOST_LISTED])
    for time, output, *values in firsts[:_MOST_LISTED]:
        old, new = ("nothing" if v is None else f"{v:.7g}" for v in values)
        if old == new:
            old, new = map(repr, values)
        lines.append(f"  {when(time)}  {output:<{width}}  recorded {old}, replayed {new}")
    if len(firsts) > _MOST_LISTED:
        lines.append(f"  and {len(firsts) - _MOST_LISTED} more; --json lists them all")
    return [*lines, "The recorded inputs answer the recorded commands, so trust only the first."]
