"""What a kind of unit tells the alarm system. The kinds are in edge.alarms.unit_kinds."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from config.plant import Plant

Test = Literal[">", "<", "="]
_Gate = tuple[str, tuple[float, ...]]


@dataclass(frozen=True, slots=True)
class Limit:
    id: str
    tag: str
    test: Test
    limit: float
    deadband: float
    measure: str
    plus: str | None = None
    minus: str | None = None
    """A second tag, added to the first or taken from it."""
    gates: tuple[_Gate, ...] = ()
    """The alarm applies only while each of these tags has one of its values."""

    @property
    def text(self) -> str:
        other = f" + {self.plus}" if self.plus else f" − {self.minus}" if self.minus else ""
        return f"{self.tag}{other} {self.test} {self.limit:.10g} {self.measure}".rstrip()


@dataclass(frozen=True)
class UnitAlarms:
    limits: Callable[[Plant, Mapping[str, str]], Iterable[Limit]] = lambda _plant, _tags: ()
    """The alarms on values, given each wired signal's tag. Controllers raise the others."""
    causes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By kind of alarm, those that explain it, written as in edge.alarms.rules."""
    recovery_s: Mapping[str, Callable[[Plant, str], float]] = field(default_factory=dict)
    """By kind of alarm, how long the named unit takes to clear it once its cause has ended."""
