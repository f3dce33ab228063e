"""Between tags, which the drivers and history know, and signals, which the controllers know."""

from collections.abc import Iterable, Mapping

import numpy as np

from config.plant import Plant
from config.signals import bindings
from drivers.field import Wish
from drivers.samples import Frame, Quality

Indicator = tuple[str, float | None, str]


class Wiring:
    def __init__(self, plant: Plant, indicators: Iterable[Indicator]) -> None:
        self._tags = bindings(plant)
        column = {tag: n for n, tag in enumerate(plant.tags)}
        self._columns = np.array([column[tag] for tag in self._tags.values()], dtype=np.intp)
        self.units = {name: tag.unit for name, tag in plant.tags.items()}
        """Of every recorded tag: the devices' tags, then the computed ones."""
        self._computed = []
        for name, _, unit in indicators:
            self._computed.append(name not in self.units)  # a device's tag keeps its name
            self.units.setdefault(name, unit)
        self._names = tuple(self.units)

    def signals(self, frame: Frame) -> dict[str, float]:
        """The good values. A frame holds NaN for all others."""
        values = frame.values[self._columns].tolist()
        return {name: v for name, v in zip(self._tags, values, strict=True) if v == v}

    def wishes(self, commands: Mapping[str, Mapping[str, float]]) -> list[Wish]:
        wishes = []
        for unit, own in commands.items():
            values = {self._tags[signal]: value for signal, value in own.items()}
            heartbeat = self._tags[f"{unit}.heartbeat"]
            count = values.pop(heartbeat)
            wishes.append(Wish(values, (heartbeat, count)))
        return wishes

    def with_computed(self, frame: Frame, indicators: Iterable[Indicator]) -> Frame:
        if not self._computed:
            return frame
        own = [
            value for (_, value, _), kept in zip(indicators, self._computed, strict=True) if kept
        ]
        # Single precision is all that the instruments have, and it halves the stored size.
        values = np.array(own, dtype=np.float32)
        qualities = np.where(np.isnan(values), Quality.BAD, Quality.GOOD).astype(np.uint8)
        return Frame(
            frame.time,
            self._names,
            np.concatenate([frame.values, values]),
            np.concatenate([frame.qualities, qualities]),
            np.concatenate([frame.read_at, np.full(len(values), frame.time)]),
        )
