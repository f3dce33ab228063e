"""export, backup, restore and repair. All work beside a running service."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError
from edge.cli.common import DEFAULT_DATA_DIR, DataDirOption, progress


class Table(StrEnum):
    SAMPLES = "samples"
    MINUTES = "minutes"
    EVENTS = "events"


def register(app: typer.Typer) -> None:
    for command in (export, backup, restore, repair):
        app.command(rich_help_panel="Data")(command)


def export(
    file: Annotated[Path, typer.Argument(help="The .csv or .xlsx file to write.")],
    what: Annotated[
        Table, typer.Option(help="Every scan, each minute's min, mean and max, or the journal.")
    ] = Table.SAMPLES,
    tag: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A name, or a pattern with *. Repeat it for more."),
    ] = None,
    start: Annotated[
        str | None, typer.Option(help="Like 2026-04-01 09:30. Default: 24 hours before the end.")
    ] = None,
    end: Annotated[
        str | None, typer.Option(help="A date alone includes that day. Default: the last scan.")
    ] = None,
    timezone: Annotated[str | None, typer.Option(help="Default: the plant's.")] = None,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
) -> None:
    """Write history as CSV or xlsx for Excel."""
    from datetime import datetime
    from zoneinfo import ZoneInfo

    from edge.common import spreadsheet
    from edge.history.days import DAY_S
    from edge.history.export import Export, choose_tags, parse_time
    from edge.history.reader import Reader

    reader = Reader(data_dir)
    last_time = reader.last_time()
    if last_time is None:
        raise InputError(f"Nothing has been recorded in {data_dir} yet.")
    zone_name = timezone or reader.timezone() or "UTC"
    try:
        zone = ZoneInfo(zone_name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"{zone_name!r} is not a time zone; use a name like Asia/Tokyo.") from None
    last_scan = f"The last scan is of {datetime.fromtimestamp(last_time, zone):%Y-%m-%d %H:%M:%S}."
    until = parse_time(end, zone, end=True) if end else last_time + 0.001
    since = parse_time(start, zone) if start else until - DAY_S
    if since >= until:
        raise InputError(f"--start must be before the end. {last_scan}")
    if tag and what is Table.EVENTS:
        raise InputError("Events have no tags; leave out --tag.")
    tags = choose_tags(reader.tags(), tag or [])

    with progress("Exporting") as advance:
        job = Export(reader, since, until, zone, advance)
        if what is Table.EVENTS:
            sheet = job.events()
        else:
            sheet = job.samples(tags) if what is Table.SAMPLES else job.minutes(tags)
        rows = spreadsheet.save(file, sheet)
    print(f"Wrote {rows:,} rows of {what} to {file}.")
    if not rows:
        older = " For older periods, try --what minutes." if what is Table.SAMPLES else ""
        print(f"That period holds none. {last_scan}{older}")
    if rows >= spreadsheet.EXCEL_ROWS and file.suffix.lower() == ".csv":
        print("That is more than Excel opens; an .xlsx file would go on in further sheets.")


def backup(
    file: Annotated[Path, typer.Argument(help="The new .zip file, or a folder to put it in.")],
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
) -> None:
    """Save history, settings and accounts in one file. The service may be running."""
    from datetime import datetime

    from edge.history.backup import back_up

    if file.is_dir():
        file /= f"dualdo-{datetime.now().astimezone():%Y%m%d-%H%M%S}.zip"
    with progress("Backing up") as advance:
        names = back_up(data_dir, file, advance, lambda text: print(text, file=sys.stderr))
    print(f"Saved {', '.join(names)} in {file} ({file.stat().st_size / 1e6:,.1f} MB).")


def restore(
    file: Annotated[Path, typer.Argument(help="A file that dualdo backup wrote.")],
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
) -> None:
    """Put a backup back. A running service goes on undisturbed, and takes it up when restarted."""
    from edge.common.datadir import STAGED_NAME
    from edge.history.backup import restore as restore_backup

    with progress("Restoring") as advance:
        in_force = restore_backup(file, data_dir, advance)
    if in_force:
        print(f"Restored {file} into {data_dir}.")
    else:
        print(f"Verified {file}. The service is running, and takes it up at its next start.")
        print(f"To call that off, delete {data_dir / STAGED_NAME}.")
    print("Any files that it replaces are kept there, in a before-restore folder.")


def repair(
    backup: Annotated[
        Path | None, typer.Option("--from", help="A backup that fills in what cannot be read.")
    ] = None,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
) -> None:
    """Mend a damaged accounts, audit or reports file. The service may be running."""
    from edge.tools.repair import repair as repair_files

    mended = False
    for line in repair_files(data_dir, backup):
        print(line)
        mended = True
    if not mended:
        print(f"The accounts, audit and reports files in {data_dir} need no repair.")
