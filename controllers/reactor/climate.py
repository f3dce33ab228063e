"""What the water temperature calls for, at the flow that the reactor gets."""

from config.reactor import Reactor
from controllers.reactor.zones import mlss_setpoint_mg_l, required_asrt_d, zone_length_m
from controllers.readings import Reading
from controllers.scan import HOUR_S, Scan

_DEADBAND_C = 0.1  # so that a thermometer's noise does not stir the set-points
_DEADBAND_SHARE = 0.03  # of the flow


class Climate:
    """Without a thermometer it assumes the design temperature, which errs toward nitrifying."""

    def __init__(self, name: str, settings: Reactor, mean_m3_d: float) -> None:
        self._settings, self._mean_m3_d = settings, mean_m3_d
        self._thermometer = Reading(f"{name}.temperature", 1.0, 45.0, HOUR_S)
        self._adopt(settings.design_temperature_c)

    def update(self, scan: Scan, mean_m3_d: float | None = None) -> None:
        temperature_c = self._thermometer.update(scan)
        if temperature_c is None:
            temperature_c = self._settings.design_temperature_c
        if abs(temperature_c - self.temperature_c) >= _DEADBAND_C:
            self._adopt(temperature_c)
        was_m3_d = self._mean_m3_d
        if mean_m3_d is not None and abs(mean_m3_d - was_m3_d) > _DEADBAND_SHARE * was_m3_d:
            self._mean_m3_d = mean_m3_d
            self._adopt(self.temperature_c)

    def _adopt(self, temperature_c: float) -> None:
        settings, geometry = self._settings, self._settings.geometry
        self.temperature_c: float = temperature_c
        self.asrt_d = required_asrt_d(temperature_c, settings.sludge_yield.safety_factor)
        self.mlss_mg_l = mlss_setpoint_mg_l(settings, temperature_c)
        self.zone_m = zone_length_m(settings, self._mean_m3_d, temperature_c)
        self.aerobic_m3 = geometry.volume_m3 * self.zone_m / geometry.length_m
