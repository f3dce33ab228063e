"""The oxygen balance of one lap of the loop, as plug flow.

The diffusers raise the DO, and the sludge uses it at `demand` × DO / (K + DO) for each metre.
Two probes fix the demand and the supply, and supply over air is the transfer efficiency.
"""

from math import cbrt, exp, log

from config.reactor import Reactor
from controllers.diagnostics.minutes import Point

ZERO_MG_L = 0.06
"""A probe cannot tell less than this from nought."""
_HALF_SPEED_MG_L = 0.4  # K: ASM1's for nitrifiers, which use most of the oxygen
_FRESH_SUBSTRATE = 1.2  # water from the anoxic zone takes this much more; fitted in simulation
_AEROBIC_MG_L = 0.2
_OXYGEN_IN_AIR_G_M3 = 279.0
_DEPTH_FACTOR = 1.15  # on saturation, for diffusers about 4 m down
# Without a measured velocity: that of 0.6 kW for each m² of section, and power goes as its cube.
_USUAL_FULL_SPEED_M_S, _USUAL_KW_M2 = 0.35, 0.6
_PARTS = 4


def _saturation_mg_l(temperature_c: float) -> float:
    return _DEPTH_FACTOR * 468.0 / (31.6 + temperature_c)


def _fall(high: float, low: float) -> float:
    """Demand × distance that takes the DO from `high` to `low`."""
    return high - low + _HALF_SPEED_MG_L * log(high / low)


def _after(do: float, fall: float) -> float:
    """The inverse of `_fall`, by Newton's method on log DO, which converges from above."""
    if do <= 1e-6:
        return 0.0
    left = do + _HALF_SPEED_MG_L * log(do) - fall
    do -= min(fall, 0.0)
    for _ in range(_PARTS):
        do *= exp((left - do - _HALF_SPEED_MG_L * log(do)) / (do + _HALF_SPEED_MG_L))
        if do <= 1e-6:
            return 0.0
    return do


class Channel:
    """A transfer efficiency is a share of the air's oxygen, at 20 °C and no DO."""

    def __init__(self, settings: Reactor) -> None:
        self._geometry = geometry = settings.geometry
        generators = settings.generators
        self._section_m2 = geometry.volume_m3 / geometry.length_m
        kw_m2 = generators.duty * generators.power_kw / self._section_m2
        usual_m_s = _USUAL_FULL_SPEED_M_S * cbrt(kw_m2 / _USUAL_KW_M2)
        self._m_s_per_pct = (settings.diagnostics.full_speed_m_s or usual_m_s) / 100.0
        self._between_m = geometry.do2_at_m - geometry.do1_at_m
        self.temperature_c = settings.design_temperature_c
        self.basis = [self._m_s_per_pct, *geometry.model_dump().values()]
        """Efficiencies can be compared only while these figures stay the same."""

    def to_do2_s(self, speed_pct: float) -> float:
        """How long the water takes from the start of the diffusers."""
        return self._geometry.do2_at_m / (speed_pct * self._m_s_per_pct)

    def between_s(self, speed_pct: float) -> float:
        return self._between_m / (speed_pct * self._m_s_per_pct)

    def demand(self, do1: float, do2: float) -> float:
        """In mg/L for each metre. With DO2 at zero, the true demand may be any amount more."""
        do2 = max(do2, ZERO_MG_L)
        return _fall(max(do1, do2 + ZERO_MG_L), do2) / self._between_m

    def _ends(self, do1: float, do2: float) -> tuple[float, float, float]:
        """The demand, and the DO where the diffusers start and end."""
        geometry, demand = self._geometry, self.demand(do1, do2)
        do2 = max(do2, ZERO_MG_L)
        start = _after(do2, demand * (geometry.length_m - geometry.do2_at_m))
        beyond_m = geometry.do1_at_m - geometry.diffuser_end_m
        return demand, start, _after(max(do1, do2 + ZERO_MG_L), -demand * beyond_m)

    def aerobic_share(self, do1: float, do2: float) -> float:
        """Of the loop's length, where the DO is above 0.2 mg/L."""
        if do1 <= _AEROBIC_MG_L:
            return 0.0
        geometry = self._geometry
        demand, start, peak = self._ends(do1, do2)
        if start >= _AEROBIC_MG_L:
            return 1.0
        from_m = geometry.diffuser_end_m * (_AEROBIC_MG_L - start) / (peak - start)
        to_m = min(geometry.do1_at_m + _fall(do1, _AEROBIC_MG_L) / demand, geometry.length_m)
        return (to_m - from_m) / geometry.length_m

    def deficit_mg_l(self, do1: float) -> float:
        """What drives oxygen into the water over the diffusers, if it reaches them with none."""
        return max(_saturation_mg_l(self.temperature_c) - do1 / 2.0, 1.0)

    def _offered(self, point: Point) -> float:
        """The rise in DO for each mg/L of deficit, if all the air's oxygen could dissolve."""
        water_m3_min = 60.0 * point.speed_pct * self._m_s_per_pct * self._section_m2
        warmth: float = 1.024 ** (self.temperature_c - 20.0)
        return _OXYGEN_IN_AIR_G_M3 * point.air_m3_min / water_m3_min * warmth / _saturation_mg_l(20)

    def transfer(self, point: Point) -> float:
        """The efficiency that these readings imply. The air and the speed must be above zero.

        It takes the rise over the diffusers as straight, and so gives 4% less than `lap` needs.
        """
        demand, start, peak = self._ends(point.do1, point.do2)
        k = _HALF_SPEED_MG_L
        activity = 1.0 - k / (peak - start) * log((k + peak) / (k + start))
        used = _FRESH_SUBSTRATE * demand * activity * self._geometry.diffuser_end_m
        deficit = max(_saturation_mg_l(self.temperature_c) - (start + peak) / 2.0, 1.0)
        return (peak - start + used) / deficit / self._offered(point)

    def lap(
        self, start: float, point: Point, demand: float, transfer: float
    ) -> tuple[float, float, float]:
        """DO1, DO2 and the DO that comes round again, at this point's air and speed."""
        geometry, saturation = self._geometry, _saturation_mg_l(self.temperature_c)
        supply = transfer * self._offered(point) / _PARTS
        use = _FRESH_SUBSTRATE * demand * geometry.diffuser_end_m / _PARTS
        do = start
        for _ in range(_PARTS):  # implicit in the DO, so that no trial value can make it negative
            half = (do + supply * saturation / 2) / (
                1 + (supply + use / (_HALF_SPEED_MG_L + do)) / 2
            )
            rate = (supply + use / (_HALF_SPEED_MG_L + half)) / 2
            do = max((do * (1 - rate) + supply * saturation) / (1 + rate), 0.0)
        do1 = _after(do, demand * (geometry.do1_at_m - geometry.diffuser_end_m))
        do2 = _after(do1, demand * self._between_m)
        return do1, do2, _after(do2, demand * (geometry.length_m - geometry.do2_at_m))
