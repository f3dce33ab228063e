"""Pumps that empty a pit, by its level gauge."""

from collections.abc import Iterator

from config.alarm_defaults import AlarmKind, Default
from config.base import Percent, Section
from config.equipment import Motors, Unit
from config.signal_parts import Signal, motor_signals
from config.unit_kind import Faults, UnitKind, itself


class DrainPumps(Unit):
    """Pits with drain pumps, each under its name."""

    pumps: Motors = Motors()
    """The pumps in the pit."""
    start_pct: Percent = 70.0
    """The pumps start above this level."""
    stop_pct: Percent = 30.0
    """They stop at this level."""


class PitAlarm(AlarmKind):
    PIT_OVERFLOWING = "pit-overflowing", Default("pit", "high")
    PIT_HIGH = "pit-high", Default("pit", "medium", has_limit=True)


def _signals(name: str, settings: DrainPumps) -> Iterator[Signal]:
    yield Signal(f"{name}.level", "%")
    yield from motor_signals(f"{name}.pump", settings.pumps)


def _levels(plant: Section) -> Faults:
    for name, settings in KIND.units(plant).items():
        if settings.stop_pct >= settings.start_pct:
            yield ("drain_pumps", name, "stop_pct"), "must be below start_pct"


KIND: UnitKind[DrainPumps] = UnitKind(
    "drain_pumps",
    DrainPumps,
    _signals,
    computed_tags=lambda name, _: [f"{name}.draining"],
    alarms=PitAlarm.defaults(),
    scopes={"pit": itself},
    checks=(_levels,),
)
