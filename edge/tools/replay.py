"""Feeds tapes through the controllers, and compares what they command with what was commanded."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError

from config.errors import InputError
from config.plant import Plant
from config.signals import bindings
from config.unit_kinds import SECTIONS
from controllers.orders import Order
from controllers.plant import PlantController, Request
from controllers.schedule import Calendar, LocalTime, timed_orders
from edge.accounts.users import CALENDAR
from edge.common.settings import changes
from edge.history.codec import Floats
from edge.replay.checkpoint import Parts
from edge.replay.tape import DEMANDS, FOLDER_NAME, Block, Header, Tape, tapes_in

_ORDER: TypeAdapter[Order] = TypeAdapter(Order)
_CONTROL_SECTIONS = ("timezone", "sewage", *SECTIONS)


class Difference(NamedTuple):
    time: float
    output: str
    recorded: float | None
    replayed: float | None
    """None where no command was given."""


@dataclass
class Comparison:
    scans: int = 0
    orders: int = 0
    compared: int = 0
    """Values that were recorded."""
    start: float = math.nan
    end: float = math.nan
    differing_scans: int = 0
    first: dict[str, Difference] = field(default_factory=dict)
    """Of each output that differs, earliest first."""
    recorded_by: dict[str, None] = field(default_factory=dict)
    changes: dict[str, None] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def find_tapes(source: Path) -> list[Tape]:
    """`source` is a data folder, a folder of tapes or one tape."""
    if source.is_file():
        return [Tape(source)]
    if not (paths := tapes_in(source / FOLDER_NAME) or tapes_in(source)):
        raise InputError(
            f"There are no tapes in {source}. The service records them in its data folder, "
            "for a plant that has reactors or trains."
        )
    return [Tape(path) for path in paths]


def replay(
    tapes: Sequence[Tape],
    *,
    plant: Plant | None = None,
    start: float = -math.inf,
    end: float = math.inf,
    tolerance: float = 0.0,
    progress: Callable[[float], None] = lambda _: None,
) -> Comparison:
    """Without `plant`, each tape plays under the settings that it was recorded with.

    Play begins at the last checkpoint before `start`, and comparing at `start`.
    """
    result = Comparison()
    result.warnings += [f"{tape.path} has no readable start." for tape in tapes if not tape.header]
    chosen = list(_within(tapes, start, end))
    player = None
    for n, (tape, header) in enumerate(chosen):
        progress(n / len(chosen))
        if player is None or not player.runs_into(header):
            if header.cause == "checkpoint" and player:
                result.warnings.append(f"Scans are missing before {tape.path}.")
            player = _Player(tape.path, header, plant, result)
        for block in tape.blocks():
            times, recorded = block.scans[:, 0], block.scans[:, 2 + len(header.inputs) :]
            kept = (times >= start) & (times < end)
            replayed = player.play(block)
            result.orders += sum(bool(kept[scan]) for scan, _, _ in block.orders)
            _compare(result, header.outputs, times[kept], recorded[kept], replayed[kept], tolerance)
        if tape.damaged:
            result.warnings.append(f"{tape.path} is damaged; the rest of it was left out.")
    if not result.scans:
        raise InputError(" ".join(["The tapes hold no scan of that period.", *result.warnings]))
    return result


def _within(tapes: Sequence[Tape], start: float, end: float) -> Iterator[tuple[Tape, Header]]:
    """A tape ends before the next begins, unless the clock stepped back."""
    known = [(tape, tape.header) for tape in tapes if tape.header]
    begins = [header.time for _, header in known]
    for pair, began, next_began in zip(known, begins, [*begins[1:], math.inf], strict=False):
        if began < end and not began <= next_began < start:
            yield pair


def _compare(
    result: Comparison,
    names: Sequence[str],
    times: Floats,
    recorded: Floats,
    replayed: Floats,
    tolerance: float,
) -> None:
    if not len(times):
        return
    result.start, result.end = result.start if result.scans else times[0].item(), times[-1].item()
    result.scans += len(times)
    result.compared += int(np.count_nonzero(~np.isnan(recorded)))
    differs = ~np.isclose(replayed, recorded, rtol=0.0, atol=tolerance, equal_nan=True)
    result.differing_scans += int(differs.any(axis=1).sum())
    columns = np.flatnonzero(differs.any(axis=0)).tolist()
    firsts = sorted((differs[:, at].argmax(), at) for at in columns)
    for scan, at in firsts:
        old, new = (None if v != v else float(v) for v in (recorded[scan, at], replayed[scan, at]))
        result.first.setdefault(names[at], Difference(float(times[scan]), names[at], old, new))


class _Player:
    """One controller, from a tape's starting state on through the tapes that continue it."""

    def __init__(self, path: Path, header: Header, other: Plant | None, result: Comparison) -> None:
        self._path, self._header, self._scans = path, header, header.first_scan
        recorded = plant = self._valid(Plant.model_validate, header.settings, "settings")
        if other:
            plant = other.model_copy(update={"authority": recorded.authority})
            found = (c for c in changes(recorded, plant) if c.keys[0] in _CONTROL_SECTIONS)
            result.changes |= dict.fromkeys(map(str, found))
        result.recorded_by[f"dualdo {header.dualdo} on Python {header.python}"] = None
        self._controller = PlantController(plant, header.saved)
        Parts(self._controller).restore(header.checkpoint)
        self._local_time = LocalTime(plant.zone)
        self._unwired = set(header.inputs) - bindings(plant).keys()
        self._demands = [name for name in header.outputs if name.endswith(DEMANDS)]
        self._commands = header.outputs[len(self._demands) :]
        self._timed_orders = timed_orders(plant)
        self._calendar = None
        if (self._timed_orders, plant.zone) != (timed_orders(recorded), recorded.zone):
            times = {name: at for name, (at, _) in self._timed_orders.items()}
            self._calendar = Calendar(times, plant.zone)
            self._calendar.due(header.time)  # what fell before the tape is in its starting state

    def runs_into(self, header: Header) -> bool:
        return (header.run, header.first_scan) == (self._header.run, self._scans)

    def play(self, block: Block) -> Floats:
        """A row of outputs for each scan."""
        controller, inputs = self._controller, self._header.inputs
        requests: dict[int, list[Request]] = {}
        for scan, order, by in block.orders:
            if not (self._calendar and by == CALENDAR):
                request = Request(self._valid(_ORDER.validate_python, order, "an order"), by)
                requests.setdefault(scan, []).append(request)
        demands, commands = [], []
        for scan, (now, elapsed_s, *row) in enumerate(block.scans.tolist()):
            values = {name: v for name, v in zip(inputs, row, strict=False) if v == v}
            for name in self._unwired:
                values.pop(name, None)
            asked = requests.get(scan, [])
            for job in self._calendar.due(now) if self._calendar else ():
                asked.append(Request(self._timed_orders[job][1], CALENDAR))
            result = controller.scan(values, elapsed_s, *self._local_time.at(now), asked)
            issued = {name: v for own in result.commands.values() for name, v in own.items()}
            commands.append([*map(issued.get, self._commands, repeat(math.nan))])
            computed = {name: value for name, value, _ in controller.indicators()}
            demands.append([*map(computed.get, self._demands)])
        self._scans += len(commands)
        # Computed tags are recorded in single precision.
        return np.hstack([np.array(demands, np.float32), np.array(commands, np.float64)])

    def _valid(self, validate: Callable[[Any], Any], data: object, what: str) -> Any:
        try:
            return validate(data)
        except ValidationError as error:
            fault = error.errors()[0]
            raise InputError(
                f"{self._path} holds {what} that this dualdo cannot read "
                f"({'.'.join(map(str, fault['loc']))}: {fault['msg']}); "
                f"use dualdo {self._header.dualdo}, which recorded it."
            ) from None
