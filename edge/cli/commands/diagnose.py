"""`dualdo diagnose`: probe health from a file of logged readings."""

from pathlib import Path
from typing import Annotated

import typer

from edge.cli.common import JsonOption, print_json
from edge.cli.report_path import require_writable

FileArgument = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="CSV or xlsx: a time column, and one for each signal."),
]
ReportOption = Annotated[
    Path | None,
    typer.Option("--report", help="Also write an HTML page with a plot of each signal."),
]


def diagnose(file: FileArgument, report: ReportOption = None, as_json: JsonOption = False) -> None:
    """Look for stuck, zero, noisy and missing signals in a log."""
    from edge.tools.diagnose import checks, logged, summary

    if report:
        require_writable(report)
    log = logged.read_log(file)
    found = {signal.name: checks.findings(log, signal) for signal in log.signals}
    if report:
        from edge.tools.diagnose.report import page

        page(file.name, log, found).write(report)
    if as_json:
        print_json(summary.as_json(log, found))
    else:
        print(summary.as_text(log, found))


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Data")(diagnose)
