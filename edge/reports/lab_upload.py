"""Reads an uploaded lab sheet outside the service's process."""

import tempfile
from datetime import date, tzinfo
from functools import partial
from pathlib import Path

from config.errors import InputError
from edge.common.apart import Allowance, OverAllowanceError, run_apart
from edge.reports.lab import Point, Result

ALLOWANCE = Allowance(seconds=20, memory_mib=256)
MAX_RESULTS = 20_000  # two years of every test on every day
_MOST_IGNORED, _LONGEST_HEADING = 1000, 200

_Found = tuple[list[Result], list[str]]


def read_upload(
    content: bytes, name: str, point: Point | None, zone: tzinfo, today: date
) -> _Found:
    """The results, and the headings that were not read. Errors call the file by `name`."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "sheet")
            path.write_bytes(content)
            try:
                return run_apart(partial(_read, path, point, zone, today), ALLOWANCE)
            except InputError as error:
                raise InputError(str(error).replace(str(path), name)) from None
    except OverAllowanceError as error:
        advice = "copy the results into a new workbook, or save them as CSV"
        raise InputError(f"{name}: reading it needs {error}; {advice}") from None
    except OSError as error:
        raise InputError(f"{name}: it could not be read: {error.strerror or error}") from None


def _read(path: Path, point: Point | None, zone: tzinfo, today: date) -> _Found:
    """What it returns goes into the service, so it is bounded too."""
    from edge.reports.lab_sheet import read_lab_sheet  # large, and the service never needs it

    results, ignored = read_lab_sheet(path, point, zone, today)
    if len(results) > MAX_RESULTS:
        raise InputError(
            f"{path}: {len(results):,} results are more than the limit of {MAX_RESULTS:,}; "
            "split the file by year"
        )
    return results, [heading[:_LONGEST_HEADING] for heading in ignored[:_MOST_IGNORED]]
