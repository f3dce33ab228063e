"""Watches a header's flowmeters, which outrank what its machines say of themselves."""

from collections.abc import Sequence

from config.equipment import Supply
from controllers.bank import Bank
from controllers.evidence import TURNING_SHARE
from controllers.scan import Scan

_DRY_S = 60.0
_MOST_M3_MIN = 1e4


class Delivery:
    """With machines running and no flow, the standby is tried once. If that brings none either,
    a meter or the pipework is at fault, and only the alarm remains."""

    def __init__(self, meters: Sequence[str], settings: Supply) -> None:
        self._meters = meters
        self._pct_per_flow = 100.0 / settings.flow_m3_min
        self._turning_pct = TURNING_SHARE * settings.min_speed_pct
        self._dry_s = 0.0
        self.metered_pct: float | None = None
        """The whole flow, as a speed of one machine. None unless every meter is good."""

    @property
    def dry(self) -> bool:
        return self._dry_s >= _DRY_S

    def read(self, scan: Scan) -> float | None:
        total, self.metered_pct = 0.0, None
        for meter in self._meters:
            flow = scan.values.get(meter)
            if flow is None or not flow * self._pct_per_flow >= -1.0 or flow > _MOST_M3_MIN:
                return None
            total += flow
        self.metered_pct = total * self._pct_per_flow
        return self.metered_pct

    def check(self, scan: Scan, bank: Bank) -> None:
        """In each scan of control."""
        if self.metered_pct is None or self.metered_pct > self._turning_pct:
            self._dry_s = 0.0
        elif bank.giving and not self.dry:
            self._dry_s += scan.dt_s
            if self.dry:
                bank.unsettle()
                for machine in bank.giving:
                    machine.doubt(scan.now_s)
