"""The guideline's equations for the aerobic zone."""

from math import exp

from config.reactor import Geometry, Reactor, SludgeYield
from controllers.limits import clamp

ZONE_END_DO_MG_L = 0.5
_USUAL_MLSS_MG_L = 2250.0  # the middle of the range in §32


def required_asrt_d(temperature_c: float, safety_factor: float) -> float:
    """The aerobic sludge age that keeps the nitrifiers in (eq. 4-15)."""
    return safety_factor * 20.6 * exp(-0.0627 * temperature_c)


def required_aerobic_m3(
    flow_m3_d: float, asrt_d: float, mlss_mg_l: float, terms: SludgeYield
) -> float:
    """The aerobic volume that holds that sludge age (eq. 4-17)."""
    grown_mg_l = terms.bod_yield * terms.soluble_bod_mg_l + terms.ss_yield * terms.ss_mg_l
    return flow_m3_d * asrt_d * grown_mg_l / ((1 + terms.decay_per_day * asrt_d) * mlss_mg_l)


def mlss_setpoint_mg_l(reactor: Reactor, temperature_c: float) -> float:
    if not (wasting := reactor.wasting):
        return _USUAL_MLSS_MG_L
    summer = clamp((temperature_c - wasting.winter_c) / (wasting.summer_c - wasting.winter_c), 0, 1)
    return wasting.winter_mlss_mg_l + summer * (wasting.summer_mlss_mg_l - wasting.winter_mlss_mg_l)


def zone_length_m(reactor: Reactor, flow_m3_d: float, temperature_c: float) -> float:
    """Where the aerobic zone should end: at DO2 in summer, and beyond it in cold water."""
    geometry = reactor.geometry
    if not reactor.winter_do2:
        return geometry.do2_at_m
    asrt_d = required_asrt_d(temperature_c, reactor.sludge_yield.safety_factor)
    mlss_mg_l = mlss_setpoint_mg_l(reactor, temperature_c)
    volume_m3 = required_aerobic_m3(flow_m3_d, asrt_d, mlss_mg_l, reactor.sludge_yield)
    length_m = geometry.length_m * volume_m3 / geometry.volume_m3
    return clamp(length_m, geometry.do2_at_m, geometry.length_m)


def winter_do2(
    do1: float, zone_m: float, geometry: Geometry, at_end: float = ZONE_END_DO_MG_L
) -> float | None:
    """DO2 on the line from DO1 to the zone's end (eq. 4-29). None if the zone ends at DO2."""
    if zone_m <= geometry.do2_at_m:
        return None
    beyond_do2 = (zone_m - geometry.do2_at_m) / (zone_m - geometry.do1_at_m)
    return at_end + (do1 - at_end) * beyond_do2
