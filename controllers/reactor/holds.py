"""When a probe that has been on hold is believed to be back in the water."""

from config.load_modes import SetpointLimits

WARNING_S = 300.0
"""How long before a hold runs out the operator is told."""

_MARGIN_MG_L = 0.3
_ROOM_MG_L = 1.0
_USUAL_GAP_MG_L = 2.5


def is_believable(
    probe: str, reading: float, before: float, other: float | None, limits: SetpointLimits
) -> bool:
    """In air a probe reads 7 mg/L or more, and in a calibration's sulphite zero.

    `before` is what it read when the hold began, and `other` the other probe's reading.
    """
    if probe == "do2":
        highest = limits.do2_max + _ROOM_MG_L if other is None else other + _MARGIN_MG_L
        return reading <= max(highest, before + _MARGIN_MG_L)
    highest = max(limits.do1_max, before) + _ROOM_MG_L
    if other is None:
        return reading <= highest
    return other - _MARGIN_MG_L <= reading <= max(highest, other + _USUAL_GAP_MG_L)
