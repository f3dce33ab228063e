"""Sign-offs of the inspection lists, and when each falls due again."""

import calendar
import json
from collections.abc import Collection, Mapping
from datetime import date, datetime, timedelta
from typing import NamedTuple

from config.errors import InputError
from config.plant import Plant
from edge.history.database import Database
from edge.history.journal import storable
from edge.reports.checklist import Every, Task, tasks


class SignOff(NamedTuple):
    task: str
    time: float
    by: str
    sound: bool
    """Nothing wrong was found."""
    note: str
    run_hours: dict[str, float]


class Standing(NamedTuple):
    task: Task
    last: SignOff | None
    due: date | None
    """None until it is first signed off: a plant that keeps its lists on paper is not nagged."""


def next_due(done: date, every: Every) -> date:
    if every in ("day", "week"):
        return done + timedelta(1 if every == "day" else 7)
    year, month = divmod(done.year * 12 + done.month - 1 + (1 if every == "month" else 12), 12)
    return date(year, month + 1, min(done.day, calendar.monthrange(year, month + 1)[1]))


class Inspections:
    def __init__(self, plant: Plant, file: Database) -> None:
        self._tasks = {task.id: task for task in tasks(plant)}
        self._zone, self._file = plant.zone, file

    def standings(self) -> list[Standing]:
        newest = self._select("id IN (SELECT max(id) FROM sign_offs GROUP BY task)")
        last_of = {last.task: last for last in newest}
        standings = []
        for task in self._tasks.values():
            last = last_of.get(task.id)
            done = datetime.fromtimestamp(last.time, self._zone).date() if last else None
            standings.append(Standing(task, last, next_due(done, task.every) if done else None))
        return standings

    def log(self, limit: int) -> list[SignOff]:
        """Newest first."""
        return self._select(f"1 ORDER BY id DESC LIMIT {limit:d}")

    def sign_off(
        self,
        ids: Collection[str],
        time: float,
        by: str,
        sound: bool,
        note: str,
        run_hours: Mapping[str, float],
    ) -> None:
        if unknown := [id for id in ids if id not in self._tasks]:
            raise InputError(f"This plant has no inspection {unknown[0]}.")
        if not sound and not note.strip():
            raise InputError("Say in the note what was found.")
        with self._file.writing() as db:
            for id in ids:
                hours = {m: round(h, 1) for m, h in run_hours.items() if self._tasks[id].covers(m)}
                row = (id, time, by, sound, storable(note), json.dumps(hours))
                db.execute("INSERT INTO sign_offs VALUES (NULL, ?, ?, ?, ?, ?, ?)", row)

    def _select(self, where: str) -> list[SignOff]:
        with self._file.reading() as db:
            return [
                SignOff(task, time, by, bool(sound), note, json.loads(hours))
                for _, task, time, by, sound, note, hours in db.execute(
                    f"SELECT * FROM sign_offs WHERE {where}"
                )
            ]
