"""What happened, for the record."""

from typing import NamedTuple

from config.alarm_defaults import AlarmKind

Scalar = str | float | bool | None


class Event(NamedTuple):
    kind: str
    unit: str
    """The unit, cell or machine concerned; empty for the plant as a whole."""
    detail: dict[str, Scalar]


class Condition(NamedTuple):
    """Something wrong that a controller sees now. The service makes alarms of these."""

    kind: AlarmKind
    unit: str
    detail: str = ""
