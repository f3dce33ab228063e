"""An alarm system whose inputs a test sets by hand."""

from dataclasses import replace
from functools import cache

import numpy as np

from config.alarms import Alarms, computed_tags
from config.loader import load_plant
from config.plant import Plant
from drivers.link import Link
from drivers.samples import Frame
from edge.alarms.system import AlarmSystem
from edge.history.recorder import Health

UP, DOWN = Link(up=True), Link(error="no answer")
HEALTHY = Health(None, None, 0, False, 0, 0, None, 0, 0, 0)
START = 1_750_000_000.0

bundled = cache(load_plant)


def demo(**alarms):
    changes = {"authority": "control", "alarms": Alarms.model_validate(alarms)}
    return bundled("demo").model_copy(update=changes)


def monitored(tags=("level", "door"), **alarms):
    """A plant of devices and tags alone."""
    place = {"device": "plc", "table": "input", "unit": "m"}
    return Plant.model_validate(
        {
            "name": "Riverside",
            "devices": {"plc": {"protocol": "modbus-tcp", "host": "127.0.0.1"}},
            "tags": {name: {**place, "address": n} for n, name in enumerate(tags)},
            "alarms": alarms,
        }
    )


class Bench:
    def __init__(self, plant):
        self.plant, self.system, self.time = plant, AlarmSystem(plant), START
        self.names = (*plant.tags, *computed_tags(plant))
        self.values = {
            name: 50.0 if name.endswith("speed_demand") else float(name.endswith("supervised"))
            for name in self.names
        }
        for reactor in plant.reactors:
            self.values[f"{reactor}.do1"] = self.values[f"{reactor}.do1_setpoint"] = 1.75
        self.conditions, self.health, self._down_s = [], HEALTHY, 0.0
        self.links = dict.fromkeys(plant.devices, UP)

    def run(self, seconds, step_s=1.0):
        """The transitions of that many seconds, as 'transition id'."""
        values = np.array([*self.values.values()], dtype=float)
        for slot, tag in enumerate(self.plant.tags.values()):
            if not self.links[tag.device].up:
                values[slot] = np.nan
        qualities, events = 2 * np.isnan(values).astype(np.uint8), []
        for _ in range(round(seconds / step_s)):
            self.time += step_s
            frame = Frame(self.time, self.names, values, qualities, values)
            dt_s, self._down_s = step_s + self._down_s, 0.0
            events += self.system.update(frame, dt_s, self.conditions, self.links, self.health)
        return brief(events)

    def obey(self, order):
        return brief(self.system.obey(order, "sato"))

    def set_health(self, **changes):
        self.health = replace(self.health, **changes)

    def restart(self, down_s=0.0, plant=None):
        """As in the service, the next scan's elapsed time spans the stop."""
        self.system = AlarmSystem(plant or self.plant, self.system.save())
        self.time += down_s
        self._down_s = max(down_s, 0.0)

    def states(self):
        return {row["id"]: row["state"] for row in self.system.view()}


def brief(events):
    return [f"{event.detail['transition']} {event.detail['id']}" for event in events]
