"""What blowers and return pumps have in common."""

from collections.abc import Iterator

from config.equipment import Supply
from config.signal_parts import Signal, motor_signals


def supply_signals(machine: str, name: str, supply: Supply) -> Iterator[Signal]:
    yield from motor_signals(f"{name}.{machine}", supply)
    if len(supply.serves) > 1:
        for reactor in supply.serves:
            yield Signal(f"{name}.{reactor}.valve_cmd", "%", output=True)
            yield Signal(f"{name}.{reactor}.valve", "%")


def supply_tags(name: str, _: Supply) -> list[str]:
    return [f"{name}.demand"]
