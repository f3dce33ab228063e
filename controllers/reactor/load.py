"""The sewage that one reactor gets: now, and over the last day."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import median

from config.plant import Plant
from config.signals import INFLOW
from controllers.memory import Memory
from controllers.readings import Reading
from controllers.scan import HOUR_S

_FILTER_S = 120.0
_MOST_OF_MEAN = 20.0
_HOURS = 24
_DAYS = 15


def inflow_reading(plant: Plant) -> Reading:
    most_m3_h = _MOST_OF_MEAN * plant.mean_m3_d / 24.0
    return Reading(INFLOW, -0.001 * most_m3_h, most_m3_h, _FILTER_S)


def shares(usual: Mapping[str, float], isolated: set[str]) -> dict[str, float]:
    """Each reactor's share of the inflow, while some are off and so get none.

    One that is off keeps its usual share, for its return sludge. It may not be shut off yet, and
    its clarifier must not fill.
    """
    in_use = 1.0 - sum(usual[name] for name in isolated)
    return {name: share if name in isolated else share / in_use for name, share in usual.items()}


@dataclass
class LoadState:
    hours_m3: list[float] = field(default_factory=list)
    """The whole plant's inflow in each of the last hours."""
    hour_m3: float = 0.0
    hour_s: float = 0.0
    days_m3: list[float] = field(default_factory=list)
    """The same for each of the last days."""
    day_h: int = 0


class DailyFlow:
    """The flow that stands for the plant's load: its inflow in the last 24 h.

    The plant file's mean stands in until a whole day has been seen. More than that is taken for
    rain, which grows no sludge, unless it has come on most of the last 15 days.
    """

    def __init__(self, name: str, plant: Plant, memory: Memory) -> None:
        self.state = memory.keep(f"{name}.load", LoadState)
        self._usual_m3_d = plant.mean_m3_d
        self.m3_d = self._load_m3_d()

    def update(self, dt_s: float, inflow_m3_h: float | None) -> float:
        """Time without the meter counts at no less than the plant file's mean."""
        state = self.state
        if inflow_m3_h is None:
            inflow_m3_h = max(self._usual_m3_d, self.m3_d) / _HOURS
        state.hour_m3 += inflow_m3_h * dt_s / HOUR_S
        state.hour_s += dt_s
        if state.hour_s >= HOUR_S:
            self._close_hour()
        return self.m3_d

    def _close_hour(self) -> None:
        state = self.state
        state.hours_m3 = [*state.hours_m3, state.hour_m3 * HOUR_S / state.hour_s][-_HOURS:]
        state.hour_m3 = state.hour_s = 0.0
        state.day_h = (state.day_h + 1) % _HOURS
        if not state.day_h:
            state.days_m3 = [*state.days_m3, sum(state.hours_m3)][-_DAYS:]
        self.m3_d = self._load_m3_d()

    def _load_m3_d(self) -> float:
        state, usual_m3_d = self.state, self._usual_m3_d
        if len(state.hours_m3) < _HOURS:
            return usual_m3_d
        lasting_m3_d = median([*[usual_m3_d] * _DAYS, *state.days_m3][-_DAYS:])
        return min(sum(state.hours_m3), max(usual_m3_d, lasting_m3_d))
