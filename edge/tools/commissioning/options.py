"""Options of the commands that move equipment."""

from typing import Annotated

import typer

WriteOption = Annotated[
    bool, typer.Option("--write", help="Allow writing although the plant file says shadow.")
]
ClockOption = Annotated[
    str | None,
    typer.Option(metavar="HOST:PORT", help="Rehearse on the clock of `dualdo virtual-plant`."),
]
