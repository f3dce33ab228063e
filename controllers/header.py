"""The valves that share a bank's flow among its reactors."""

from collections.abc import Sequence

from controllers.outlet import Demand
from controllers.positioner import Positioner

_OPEN_PCT, _SHUT_PCT = 50.0, 5.0


def openings_pct(valves: Sequence[Positioner]) -> list[float]:
    """One whose position has never been known is taken to be open."""
    return [100.0 if valve.position is None else valve.position for valve in valves]


def wishes_pct(
    demands: Sequence[Demand], now_pct: Sequence[float], *, flowing: bool
) -> list[float]:
    """The neediest reactor's valve is wide open, so a running machine is never shut in."""
    if largest := max([demand.flow_m3_min for demand in demands]):
        return [100.0 * demand.flow_m3_min / largest for demand in demands]
    wishes = [0.0 if demand.shut_off else 100.0 for demand in demands]
    if flowing and not any(wishes):
        wishes[now_pct.index(max(now_pct))] = 100.0
    return wishes


def is_ready(demands: Sequence[Demand], now_pct: Sequence[float]) -> bool:
    """Whether the first machine may start: its flow has a way, and none to a reactor shut off."""
    pairs = list(zip(demands, now_pct, strict=True))
    return any(pct >= _OPEN_PCT for demand, pct in pairs if demand.flow_m3_min) and all(
        pct <= _SHUT_PCT for demand, pct in pairs if demand.shut_off
    )
