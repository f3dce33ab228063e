"""Lab results: one for each day, sampling point and analyte."""

import sqlite3
from collections.abc import Container, Iterable, Iterator
from datetime import date, timedelta
from typing import Literal, NamedTuple

from config.errors import InputError
from config.reports import EffluentLimits
from edge.history.database import Database
from edge.history.journal import storable

Point = Literal["influent", "filtrate", "reactor", "effluent"]
Analyte = Literal["bod", "cod", "ss", "tn", "nh4", "no3", "tp", "ph", "mlss"]

LABELS: dict[Analyte, str] = {
    "bod": "BOD",
    "cod": "COD",
    "ss": "SS",
    "tn": "T-N",
    "nh4": "NH₄-N",
    "no3": "NO₃-N",
    "tp": "T-P",
    "ph": "pH",
    "mlss": "MLSS",
}
_WATER: tuple[Analyte, ...] = ("bod", "cod", "ss", "tn", "nh4", "no3", "tp", "ph")
TESTED: dict[Point, tuple[Analyte, ...]] = {
    "influent": _WATER,
    "filtrate": _WATER,
    "reactor": ("mlss", "ph"),
    "effluent": _WATER,
}
_MOST_MG_L = 100_000.0
_DAYS_AT_ONCE = 100
_EARLIEST = date(2000, 1, 1)


class Result(NamedTuple):
    day: date
    """On which the sample was taken."""
    point: Point
    analyte: Analyte
    value: float
    below: bool = False
    """The lab gave only this upper bound; zero stands for "not detected"."""
    by: str = ""
    note: str = ""

    @property
    def text(self) -> str:
        return f"{'<' * self.below}{self.value:g}" if self.value or not self.below else "ND"

    def fault(self, today: date) -> str:
        """What makes it impossible, if anything."""
        most = 14.0 if self.analyte == "ph" else _MOST_MG_L
        if self.analyte not in TESTED[self.point]:
            return f"{LABELS[self.analyte]} is not a test of the {self.point}"
        if not 0.0 <= self.value <= most:
            return f"{LABELS[self.analyte]} must lie between 0 and {most:g}, not {self.value:g}"
        if not _EARLIEST <= self.day <= today:
            return f"the sampling day must lie between {_EARLIEST} and today, not {self.day}"
        return ""

    def limit(self, limits: EffluentLimits) -> float | None:
        return getattr(limits, self.analyte, None) if self.point == "effluent" else None

    def exceeds(self, limits: EffluentLimits) -> bool:
        limit = self.limit(limits)
        return limit is not None and self.value > limit and not self.below


class Lab:
    def __init__(self, file: Database) -> None:
        self._file = file

    def between(self, first: date, last: date) -> list[Result]:
        """Both days included, oldest first."""
        with self._file.reading() as db:
            return _select(db, "day BETWEEN ? AND ?", first.isoformat(), last.isoformat())

    def pieces(self, first: date, last: date) -> Iterator[list[Result]]:
        """As `between`, but a long period is never in memory as a whole."""
        days = f"""SELECT DISTINCT day FROM lab WHERE day BETWEEN ? AND ?
                   ORDER BY day LIMIT {_DAYS_AT_ONCE}"""
        while True:
            with self._file.reading() as db:
                found = _select(db, f"day IN ({days})", first.isoformat(), last.isoformat())
            if not found:
                return
            yield found
            first = found[-1].day + timedelta(1)

    def latest_effluent(self) -> list[Result]:
        with self._file.reading() as db:
            return _select(
                db,
                """point = 'effluent' AND (analyte, day) IN
                    (SELECT analyte, max(day) FROM lab WHERE point = 'effluent' GROUP BY 1)""",
            )

    def enter(
        self,
        results: Iterable[Result],
        today: date,
        *,
        trial: bool = False,
        cleared: Container[tuple[date, Point, Analyte]] = (),
    ) -> list[tuple[Result | None, Result]]:
        """All or none. Returns what was there and what is there now, for each that is a change.

        The same result without its note is no change, unless that note is to be `cleared`.
        """
        changes = []
        with self._file.writing() as db:
            for new in results:
                if fault := new.fault(today):
                    raise InputError(fault)
                old = _find(db, new.day, new.point, new.analyte)
                unsaid = not new.note and new[:3] not in cleared
                if old and old.text == new.text and (unsaid or new.note == old.note):
                    continue
                changes.append((old, new))
                if not trial:
                    row = (new.day.isoformat(), *new[1:-1], storable(new.note))
                    db.execute("INSERT OR REPLACE INTO lab VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        return changes

    def remove(self, day: date, point: Point, analyte: Analyte) -> Result | None:
        with self._file.writing() as db:
            old = _find(db, day, point, analyte)
            db.execute(f"DELETE FROM lab WHERE {_ONE}", (day.isoformat(), point, analyte))
        return old


_ONE = "day = ? AND point = ? AND analyte = ?"


def _find(db: sqlite3.Connection, day: date, point: Point, analyte: Analyte) -> Result | None:
    return next(iter(_select(db, _ONE, day.isoformat(), point, analyte)), None)


def _select(db: sqlite3.Connection, where: str, *values: str) -> list[Result]:
    rows = db.execute(f"SELECT * FROM lab WHERE {where} ORDER BY day", values)
    return [
        Result(date.fromisoformat(day), point, analyte, value, bool(below), by, note)
        for day, point, analyte, value, below, by, note in rows
    ]
