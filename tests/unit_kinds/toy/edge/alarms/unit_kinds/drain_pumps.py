"""The limits and causes of a pit's alarms."""

from collections.abc import Iterator, Mapping

from config.plant import Plant
from config.unit_kinds import drain_pumps
from edge.alarms.unit_kind import Limit, UnitAlarms


def _limits(plant: Plant, tags: Mapping[str, str]) -> Iterator[Limit]:
    for name in drain_pumps.KIND.units(plant):
        yield Limit(f"pit-high:{name}", tags[f"{name}.level"], ">", 90.0, 5.0, "%")


KIND = UnitAlarms(_limits, causes={"pit-high": ("signal:{place}.level", "pit-overflowing:{place}")})
