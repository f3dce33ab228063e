"""How the scan is keeping time."""

import time
from collections import deque
from dataclasses import dataclass, field

_RECENT_SCANS = 3600
_OVERRUN_REMEMBERED_SCANS = 60
_OVERRUNS_TO_ALARM = 3


@dataclass
class ScanTiming:
    period_s: float
    scans: int = 0
    overruns: int = 0
    """Scans that ended after the next was due."""
    busy_s: float = 0.0
    durations_s: deque[float] = field(default_factory=lambda: deque(maxlen=_RECENT_SCANS))
    lateness_s: deque[float] = field(default_factory=lambda: deque(maxlen=_RECENT_SCANS))
    _overran_at: deque[int] = field(default_factory=lambda: deque(maxlen=_OVERRUNS_TO_ALARM))
    _completed_at: float | None = None

    def note(self, late_s: float, duration_s: float) -> None:
        self.scans += 1
        self.busy_s += duration_s
        self.lateness_s.append(late_s)
        self.durations_s.append(duration_s)
        if late_s + duration_s > self.period_s:
            self.overruns += 1
            self._overran_at.append(self.scans)
        self._completed_at = time.monotonic()

    @property
    def overrunning(self) -> bool:
        marks = self._overran_at
        full = len(marks) == _OVERRUNS_TO_ALARM
        return full and self.scans - marks[0] < _OVERRUN_REMEMBERED_SCANS

    @property
    def age_s(self) -> float | None:
        """Real seconds since a scan completed; None before the first."""
        return None if self._completed_at is None else time.monotonic() - self._completed_at

    @property
    def alive(self) -> bool:
        age_s = self.age_s
        return age_s is not None and age_s < self.period_s + max(self.period_s, 1.0)
