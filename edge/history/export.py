"""History as tables for a spreadsheet."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from fnmatch import fnmatchcase

import numpy as np

from config.errors import InputError
from config.wording import suggestion
from edge.common.spreadsheet import Cell, Sheet
from edge.history.days import DAY_S, MINUTE_S
from edge.history.reader import Reader, StoredEvent

_EVENTS_AT_ONCE = 5000


def parse_time(text: str, zone: tzinfo, *, end: bool = False) -> float:
    """Year first, in the zone unless it has an offset. A bare date as an end includes its day."""
    plain = unicodedata.normalize("NFKC", text).strip()
    found = re.fullmatch(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?(?:[T ]*(\d\d?)(:.+))?", plain)
    try:
        if not found:
            raise ValueError
        year, month, day, hour, rest = found.groups()
        clock = f"{hour:0>2}{rest}" if hour else "23:59:59" if end else "00:00"
        moment = datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}T{clock}")
        moment = moment if moment.tzinfo else moment.replace(tzinfo=zone)
        return moment.timestamp() + (1 if end and not hour else 0)
    except (ValueError, OverflowError):
        raise InputError(
            f"{text!r} is not a time; write it like 2026-04-01 or '2026-04-01 09:30'."
        ) from None


def choose_tags(known: dict[str, str], patterns: Sequence[str]) -> dict[str, str]:
    """The tags, with their units, that the names or * patterns pick; all when there are none."""
    chosen: dict[str, str] = {}
    for pattern in patterns:
        names = [pattern] if pattern in known else [n for n in known if fnmatchcase(n, pattern)]
        if not names:
            raise InputError(f"The history has no tag {pattern}; {suggestion(pattern, known)}")
        chosen |= {name: known[name] for name in names}
    return chosen or known


@dataclass(frozen=True)
class Export:
    reader: Reader
    start: float
    end: float
    zone: tzinfo
    progress: Callable[[float], None]

    def samples(self, tags: dict[str, str]) -> Sheet:
        """A row for each scan and a column for each tag, blank where the value was not good."""
        columns = self._headings(tags, [""])
        return Sheet("samples", self._header(columns), self._sample_rows(list(tags)))

    def minutes(self, tags: dict[str, str]) -> Sheet:
        columns = self._headings(tags, [" min", " mean", " max"])
        return Sheet("minutes", self._header(columns), self._minute_rows(list(tags)))

    def events(self) -> Sheet:
        """A row for each event and a column for each key of the details."""
        keys = list({key: None for event in self._events() for key in event.detail})
        rows = (
            [
                *self._stamp(event.time),
                event.id,
                event.kind,
                event.unit,
                *map(event.detail.get, keys),
            ]
            for event in self._events()
        )
        return Sheet("events", self._header(["id", "kind", "unit", *keys]), rows)

    def _sample_rows(self, tags: list[str]) -> Iterator[list[Cell]]:
        names: tuple[str, ...] = ()
        for frame in self.reader.frames(self.start, self.end):
            if frame.names is not names:
                names = frame.names
                places = {name: place for place, name in enumerate(names)}
                columns = [places.get(tag, -1) for tag in tags]
            good = np.append(np.where(frame.qualities == 0, frame.values, np.nan), np.nan)
            yield [*self._stamp(frame.time), *map(_shown, good[columns].tolist())]

    def _minute_rows(self, tags: list[str]) -> Iterator[list[Cell]]:
        for day in self.reader.days():
            start, end = max(day, self.start), min(day + DAY_S, self.end)
            if start >= end:
                continue
            table = np.full((DAY_S // MINUTE_S, len(tags), 3), np.nan)
            for column, tag in enumerate(tags):
                found = self.reader.minutes(tag, start, end)
                rows = ((found.time - day) // MINUTE_S).astype(np.intp)
                table[rows, column] = np.column_stack([found.min, found.mean, found.max])
            for minute in np.flatnonzero(~np.isnan(table).all(axis=(1, 2))).tolist():
                values = map(_shown, table[minute].ravel().tolist())
                yield [*self._stamp(day + minute * MINUTE_S), *values]

    def _events(self) -> Iterator[StoredEvent]:
        last_id = 0
        while page := self.reader.events(
            self.start, self.end, limit=_EVENTS_AT_ONCE, after_id=last_id
        ):
            yield from page
            last_id = page[-1].id

    def _headings(self, tags: dict[str, str], statistics: list[str]) -> list[str]:
        simulated = self.reader.simulated(self.start, self.end)
        return [
            name
            + statistic
            + (f" [{unit}]" if unit else "")
            + (" (simulated)" if name in simulated else "")
            for name, unit in tags.items()
            for statistic in statistics
        ]

    def _header(self, columns: list[str]) -> list[str]:
        return [f"time ({self.zone})", "unix_time", *columns]

    def _stamp(self, time: float) -> list[Cell]:
        """The Unix time keeps the fraction, and tells apart an hour that the clock repeats."""
        self.progress(min(max((time - self.start) / (self.end - self.start), 0.0), 1.0))
        return [datetime.fromtimestamp(time, self.zone), round(time, 6)]


def _shown(value: float) -> float:
    """A float32 as its shortest decimal: 1.74, not 1.7400000095367432."""
    if value.is_integer():
        return int(value) if abs(value) < 1e15 else value
    if not math.isfinite(value):
        return value
    short = np.float32(value)
    return float(str(short)) if float(short) == value else value
