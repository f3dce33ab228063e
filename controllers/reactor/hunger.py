"""The least air, for when the process shows that the sludge is short of oxygen.

A DO1 that reads high, or a meter that lies to the air ratio, takes air away, and diagnosis needs
hours to name it. So do right set-points, once the sludge thins for want of its return.
Meanwhile DO2 and the ammonium show the truth. This never takes air away.
"""

from config.reactor import Reactor
from controllers.limits import clamp
from controllers.readings import Reading
from controllers.scan import Scan

_MOST_OF_FALLBACK = 1.4  # a morning peak needs more than the day's fixed air
_NH4_FROM_MG_L, _NH4_AT_FALLBACK_MG_L = 1.0, 2.2
_NH4_FILTER_S = 300.0
_STARVED_MG_L, _BELOW_SETPOINT_MG_L = 0.15, 0.25
_FED_MG_L = 0.6
_STARVED_FOR_S = 1200.0  # longer than DO2 takes to come back after a rest
_RISE_S, _FALL_S = 1200.0, 4 * 3600.0


class Hunger:
    """It takes two witnesses: the control is impaired, and the water shows the lack."""

    def __init__(self, name: str, settings: Reactor) -> None:
        self._ammonium = Reading(f"{name}.nh4", -0.5, 100.0, _NH4_FILTER_S)
        self._fallback_m3_min = settings.fallback.air_m3_min
        self._short_s = self._starved_s = 0.0
        self._by_do2 = 0.0
        self._impaired = 0.0
        """From 0 to 1, as is `_by_do2`. Each fades slowly, as the added air hides its own cause."""

    def least_air_m3_min(
        self,
        scan: Scan,
        do2: float | None,
        setpoint: float,
        *,
        do2_suspect: bool,
        impaired: bool,
        thinning: bool,
        aerating: bool,
    ) -> float:
        """`impaired`: a DO probe is bad or held. `thinning`: the return sludge may be short."""
        nh4, dt_s = self._ammonium.update(scan), scan.dt_s
        short = starved = False
        if aerating and do2 is not None:
            short = do2 < (_STARVED_MG_L if impaired else setpoint - _BELOW_SETPOINT_MG_L)
            starved = short and do2 < _STARVED_MG_L
        self._short_s = self._short_s + dt_s if short else 0.0
        self._starved_s = self._starved_s + dt_s if starved else 0.0
        unreached, starving = self._short_s >= _STARVED_FOR_S, self._starved_s >= _STARVED_FOR_S
        if not (unreached or impaired or thinning or self._impaired):
            return 0.0

        fed = do2 is not None and do2 > _FED_MG_L and not do2_suspect
        rising = (impaired and not fed) or unreached or thinning
        self._impaired = _follow(self._impaired, rising, dt_s)
        # A suspect DO2 has a say only where there is no ammonium to ask.
        self._by_do2 = _follow(self._by_do2, starving and (nh4 is None or not do2_suspect), dt_s)
        by_nh4 = ((nh4 or 0.0) - _NH4_FROM_MG_L) / (_NH4_AT_FALLBACK_MG_L - _NH4_FROM_MG_L)
        by_nh4 = self._impaired * clamp(by_nh4, 0.0, _MOST_OF_FALLBACK)
        return self._fallback_m3_min * max(by_nh4, self._by_do2)


def _follow(level: float, rising: bool, dt_s: float) -> float:
    return clamp(level + (dt_s / _RISE_S if rising else -dt_s / _FALL_S), 0.0, 1.0)
