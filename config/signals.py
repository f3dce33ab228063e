"""The signals that a plant's units exchange with the PLC, and the tags that carry them.

A signal is named `<unit>.<role>`. Its tag has the same name, unless the unit's `tags` says
otherwise. Controllers and simulators speak of signals; drivers and history speak of tags.
"""

from config.plant import Plant
from config.signal_parts import BIT, COUNT, Signal, handshake_signals, numbered
from config.unit_kinds import UNIT_KINDS

__all__ = [
    "BIT",
    "COUNT",
    "HEARTBEAT_WRAP",
    "INFLOW",
    "Signal",
    "bindings",
    "numbered",
    "signals",
    "signals_by_unit",
    "tag_names",
]

INFLOW = "inflow"
HEARTBEAT_WRAP = 30000  # fits a signed 16-bit register


def signals_by_unit(plant: Plant) -> dict[str, list[Signal]]:
    return {
        name: [*handshake_signals(name), *kind.signals(name, settings)]
        for kind in UNIT_KINDS.values()
        for name, settings in kind.units(plant).items()
    }


def signals(plant: Plant) -> list[Signal]:
    """Every signal that the plant's units can have, bound or not."""
    inflow = [Signal(INFLOW, "m3/h")] if plant.sewage else []
    return inflow + [signal for own in signals_by_unit(plant).values() for signal in own]


def tag_names(plant: Plant) -> dict[str, str]:
    """Each signal's tag name, whether or not the plant has that tag."""
    names = {INFLOW: plant.sewage.tag} if plant.sewage else {}
    units = plant.units
    for unit, own in signals_by_unit(plant).items():
        for signal in own:
            role = signal.name.removeprefix(f"{unit}.")
            names[signal.name] = units[unit].tags.get(role, signal.name)
    return names


def bindings(plant: Plant) -> dict[str, str]:
    """Signal to tag, for the signals that are wired."""
    return {signal: tag for signal, tag in tag_names(plant).items() if tag in plant.tags}
