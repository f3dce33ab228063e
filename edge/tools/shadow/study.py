"""The figures of a shadow run, from the history's minutes and its journal."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from config.equipment import Drives
from config.errors import InputError
from config.plant import Plant
from config.signals import numbered, tag_names
from controllers.filters.steps import WASH_STEPS
from controllers.reactor.modes import MODES
from edge.accounts.users import CALENDAR
from edge.history.codec import Floats
from edge.history.reader import Reader, StoredEvent

AGREES_WITHIN = 0.05
"""Of the plant's own output."""

_DO_MODES = {"air": ("two-point", "single-do", "intermittent"), "speed": ("two-point",)}
_LONGEST_DAYS = 92


class Loop(NamedTuple):
    """One output and the DO that steers it, by minute. NaN where unknown, or not in shadow."""

    output: str
    unit: str
    probe: str
    do_mg_l: Floats
    setpoint_mg_l: Floats
    actual: Floats
    demand: Floats
    steered: Any
    """The minutes in which all of these are known, and DO was steering the demand."""

    def figures(self) -> dict[str, float] | None:
        if not self.steered.any():
            return None
        actual, do = self.actual[self.steered], self.do_mg_l[self.steered]
        step, error = self.demand[self.steered] - actual, do - self.setpoint_mg_l[self.steered]
        return {
            "hours": len(step) / 60,
            "do_mean_mg_l": float(do.mean()),
            "do_error_mean_mg_l": float(error.mean()),
            "do_error_abs_mg_l": float(np.abs(error).mean()),
            "actual_mean": float(actual.mean()),
            "correction_mean": float(step.mean()),
            "more_pct": 100 * float((step > AGREES_WITHIN * actual).mean()),
            "less_pct": 100 * float((step < -AGREES_WITHIN * actual).mean()),
        }


class ReactorStudy(NamedTuple):
    loops: list[Loop]
    metered_air_m3_min: Floats
    mode_hours: dict[str, float]


class Wash(NamedTuple):
    cell: str
    asked: float | None
    trigger: str | None
    """Why dualdo would have washed. Both are None for a wash that it did not call for."""
    began: float | None
    """When the plant began one; None if it has not."""


@dataclass(frozen=True)
class Study:
    plant: Plant
    times: Floats
    """The start of each minute."""
    hours: float
    reactors: dict[str, ReactorStudy]
    head_loss_mm: dict[str, dict[str, Floats]]
    """By train and cell."""
    washes: list[Wash]
    mode_changes: list[StoredEvent]
    withheld: list[StoredEvent]
    """The calendar's orders, which shadow refuses."""
    simulated: bool

    def summary(self) -> dict[str, Any]:
        def iso(time: float | None) -> str | None:
            return datetime.fromtimestamp(time, self.plant.zone).isoformat() if time else None

        return {
            "start": iso(self.times[0]),
            "end": iso(self.times[-1] + 60),
            "hours": self.hours,
            "simulated": self.simulated,
            "reactors": {
                name: {"mode_hours": own.mode_hours}
                | {loop.output: loop.figures() for loop in own.loops}
                for name, own in self.reactors.items()
            },
            "washes": [
                wash._asdict() | {"asked": iso(wash.asked), "began": iso(wash.began)}
                for wash in self.washes
            ],
        }

    def findings(self) -> Iterator[str]:
        yield f"{self.plant.name} ran in shadow for {self.hours:,.1f} h of this period."
        for name, own in self.reactors.items():
            for loop in own.loops:
                if not (found := loop.figures()):
                    yield f"{name}: {loop.probe} never steered the {loop.output}."
                    continue
                error = found["do_error_mean_mg_l"]
                yield (
                    f"{name}: {loop.probe} averaged {abs(error):.2f} mg/L "
                    f"{'above' if error > 0 else 'below'} its set-point. dualdo asked for more "
                    f"{loop.output} {found['more_pct']:.0f}% of the time, "
                    f"and for less {found['less_pct']:.0f}%."
                )
        if self.head_loss_mm:
            asked = [wash for wash in self.washes if wash.asked]
            yield (
                f"Washes that dualdo called for: {len(asked)}, of which the plant made "
                f"{sum(bool(wash.began) for wash in asked)}. "
                f"Other washes by the plant: {len(self.washes) - len(asked)}."
            )


def study(plant: Plant, history: Reader, start: float, end: float) -> Study:
    if not (plant.reactors or plant.trains):
        raise InputError(f"{plant.name} has no reactors or trains, so nothing to command.")
    if days := history.days():
        start, end = max(start, days[0]), min(end, days[-1] + 86400)
    if end - start > _LONGEST_DAYS * 86400:
        raise InputError(f"A report covers at most {_LONGEST_DAYS} days; give a later --start.")
    past = _Past(plant, history, start, end)
    recorded = past.trim()
    kinds = ("wash-request", "step", "mode", "order")
    events = [e for e in history.events(start, end, kinds, limit=None) if past.in_shadow(e)]
    return Study(
        plant,
        past.times,
        recorded / 60,
        {name: _reactor(past, name) for name in plant.reactors},
        {
            name: {
                cell: past.minutes(f"{cell}.head_loss")
                for cell in numbered(f"{name}.cell", t.cells)
            }
            for name, t in plant.trains.items()
        },
        _washes(events),
        [event for event in events if event.kind == "mode"],
        [event for event in events if event.detail.get("by") == CALENDAR],
        bool(history.simulated(start, end)),
    )


class _Past:
    """Shadow is the whole plant's, so any unit's change of authority marks it."""

    def __init__(self, plant: Plant, history: Reader, start: float, end: float) -> None:
        self.plant, self._history, self._tags = plant, history, tag_names(plant)
        self.times: Floats = np.arange(start // 60 * 60, end, 60.0)
        changes = history.events(-math.inf, end, ["authority"], limit=None)
        changes.sort(key=lambda event: event.time)
        self._changed_at = np.array([event.time for event in changes])
        before = not changes and plant.authority == "shadow"  # the journal may have been pruned
        self._shadow = np.array([before, *(event.detail["to"] == "shadow" for event in changes)])

    def _shadow_at(self, times: Any) -> Any:
        return self._shadow[np.searchsorted(self._changed_at, times, side="right")]

    def in_shadow(self, event: StoredEvent) -> bool:
        return bool(self._shadow_at(event.time))

    def trim(self) -> int:
        """Keep from the first to the last minute recorded in shadow, and count those that are."""
        plant = self.plant
        always = [f"{n}.mode" for n in plant.reactors] + [
            f"{n}.cell1.wash_due" for n in plant.trains
        ]
        seen = np.flatnonzero(~np.isnan(self.minutes(always[0]) if len(self.times) else self.times))
        if not len(seen):
            raise InputError("The history holds no whole minute in shadow in that period.")
        self.times = self.times[seen[0] : seen[-1] + 1]
        return len(seen)

    def minutes(self, name: str, *, steady: bool = False) -> Floats:
        """The means of a signal or a computed tag; with `steady`, only where it did not change."""
        first, values = self.times[0], np.full(len(self.times), np.nan)
        found = self._history.minutes(self._tags.get(name, name), first, self.times[-1] + 60)
        means = np.where(found.min == found.max, found.mean, np.nan) if steady else found.mean
        values[((found.time - first) // 60).astype(np.intp)] = means
        values[~(self._shadow_at(self.times) & self._shadow_at(self.times + 59.999))] = np.nan
        return values

    def running(self, stem: str, drives: Drives) -> tuple[Floats, Floats]:
        """How many machines ran, and the sum of their speeds in percent."""
        names = numbered(stem, drives.count)
        on = np.array([self.minutes(f"{name}.running", steady=True) for name in names])
        speeds = np.array([self.minutes(f"{name}.speed") for name in names])
        return on.sum(axis=0), np.where(on == 0, 0.0, on * speeds).sum(axis=0)


def _reactor(past: _Past, name: str) -> ReactorStudy:
    """The plant's air is what the blowers' speeds imply, as the demand is on that scale."""
    plant = past.plant
    bank = plant.blowers_of(name)
    blowers = plant.blowers[bank]
    air = past.running(f"{bank}.blower", blowers)[1] * blowers.flow_m3_min / 100
    count, total_pct = past.running(f"{name}.generator", plant.reactors[name].generators)
    if len(blowers.serves) > 1:
        valves = {other: past.minutes(f"{bank}.{other}.valve") for other in blowers.serves}
        air *= valves[name] / np.maximum(sum(valves.values()), 1e-9)
    mode = past.minutes(f"{name}.mode", steady=True)
    loops = []
    for output, unit, probe, actual in (
        ("air", "m³/min", "do1", air),
        ("speed", "%", "do2", total_pct / np.maximum(count, 1)),
    ):
        do, setpoint, demand = (
            past.minutes(f"{name}.{role}")
            for role in (probe, f"{probe}_setpoint", f"{output}_demand")
        )
        steered = np.isin(mode, [*map(MODES.index, _DO_MODES[output])])
        steered &= ~np.isnan(do + setpoint + actual + demand)
        loops.append(Loop(output, unit, probe.upper(), do, setpoint, actual, demand, steered))
    hours: dict[str, float] = {
        label: int((mode == n).sum()) / 60 for n, label in enumerate(MODES) if n in mode
    }
    return ReactorStudy(loops, past.minutes(f"{name}.air_flow"), hours)


def _washes(events: list[StoredEvent]) -> list[Wash]:
    washes: list[Wash] = []
    waiting: dict[str, int] = {}
    for _, time, kind, cell, detail in events:
        if kind == "wash-request":
            waiting[cell] = len(washes)
            washes.append(Wash(cell, time, str(detail["trigger"]), None))
        elif kind == "step" and detail["to"] in WASH_STEPS and detail["from"] not in WASH_STEPS:
            if (at := waiting.pop(cell, None)) is None:
                washes.append(Wash(cell, None, None, time))
            else:
                washes[at] = washes[at]._replace(began=time)
    return washes
