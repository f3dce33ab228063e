"""`diff` and `apply`: a changed plant file, and the running service."""

import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from edge.cli.common import DEFAULT_DATA_DIR, DataDirOption, JsonOption, print_json

if TYPE_CHECKING:
    from edge.common.settings import Change

_NO_FILE = "That service was not started from a plant file."


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Plant file")(diff)
    app.command(rich_help_panel="Plant file")(apply)


def diff(
    plant: Annotated[
        str | None, typer.Argument(metavar="[PLANT]", help="Default: the service's own file.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="PLANT", help="Default: the settings in force.")
    ] = None,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Check a plant file, and list how it differs from the running one."""
    from config.loader import load_plant
    from edge.common.settings import changes
    from edge.reload.mailbox import in_force
    from edge.scan.changeover import NEED_RESTART

    if not (source := plant or in_force(data_dir).source):
        raise InputError(f"{_NO_FILE} Name the file to compare.")
    new = load_plant(source)
    found = changes(load_plant(against) if against else in_force(data_dir).plant, new)
    if as_json:
        rows = [
            {"key": ".".join(keys), "old": old, "new": new, "restart": keys[0] in NEED_RESTART}
            for keys, old, new in found
        ]
        print_json({"changes": rows})
    else:
        _show(source, against or "the settings in force", found)


def apply(
    plant: Annotated[
        str | None, typer.Argument(metavar="[PLANT]", help="The service's own file, the default.")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
) -> None:
    """Have the running service take up its edited plant file, without stopping control."""
    from pathlib import Path

    from config.loader import load_plant
    from edge.common.settings import changes
    from edge.reload import mailbox
    from edge.scan.changeover import NEED_RESTART

    running, source = mailbox.in_force(data_dir)
    if not mailbox.is_served(data_dir):
        raise InputError(f"No service is running in {data_dir}; one reads its file as it starts.")
    if source is None:
        raise InputError(_NO_FILE)
    if plant and Path(plant).resolve() != Path(source).resolve():
        raise InputError(
            f"The service runs {source}, and would return to it at its next start. "
            f"Copy {plant} over it, then apply."
        )
    try:
        new = load_plant(source)
    except InputError as error:
        with suppress(InputError):
            mailbox.ask(data_dir, None)  # the next start would meet this file, so let it alarm
        raise InputError(f"{error}\nThe running settings stay in force.") from None
    found = changes(running, new)
    _show(source, "the settings in force", found)
    hopeless = any(change.keys[0] in NEED_RESTART for change in found)
    if found and not (yes or hopeless) and sys.stdin.isatty():
        typer.confirm("Apply?", abort=True)
    try:
        mailbox.ask(data_dir, mailbox.digest(new))
    except mailbox.Rejected as error:
        raise InputError(f"{error}\nThe running settings stay in force.") from None
    if found:
        print("Applied.")


def _show(source: str, other: str, found: list["Change"]) -> None:
    from edge.scan.changeover import NEED_RESTART, OF_THE_FIELD

    if not found:
        print(f"{source} is valid, and does not differ from {other}.")
        return
    print(f"{source} is valid, and differs from {other}:")
    for change in found:
        print(f"  {change}{'  (needs a restart)' * (change.keys[0] in NEED_RESTART)}")
    if (("authority",), "shadow", "control") in found:
        print("With this, dualdo WRITES to each unit that the PLC puts in remote.")
    if (("authority",), "control", "shadow") in found:
        print("With this, the heartbeats stop and the PLC falls back.")
    if any(change.keys[0] in OF_THE_FIELD for change in found):
        print("With this, dualdo connects to its devices again, which pauses the scan briefly.")
    if any(change.keys[2:3] == ("setpoints",) for change in found):
        print("Set-points that an operator has edited stand in place of the file's.")
    sys.stdout.flush()
