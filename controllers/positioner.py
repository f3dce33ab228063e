"""An analogue output with feedback: a control valve or a dosing pump."""

from controllers.feedback import FeedbackWatch
from controllers.handshake import Handshake
from controllers.limits import clamp, limit_analogue
from controllers.scan import Scan


class Positioner:
    def __init__(
        self, command: str, feedback: str, high: float, rate_per_min: float, handshake: Handshake
    ) -> None:
        self._command, self.feedback = command, feedback
        self._high, self._rate_per_s = high, rate_per_min / 60.0
        self._handshake = handshake
        self.position: float | None = None
        """None until the feedback has been seen, or a start has been taken without it."""
        self.astray = False
        self._watch = FeedbackWatch()

    def read(self, scan: Scan) -> None:
        seen = scan.within(self.feedback, -0.1 * self._high, 1.1 * self._high)
        if seen is not None and (self._handshake.following or self.position is None):
            self.position = clamp(seen, 0.0, self._high)
        if self.position is not None:
            to_pct = 100.0 / self._high
            self.astray = self._watch.astray(
                scan.now_s, self.position * to_pct, None if seen is None else seen * to_pct
            )

    def drive(self, scan: Scan, wish: float, *, safe_blind: bool = False) -> None:
        """The PLC obeys an old command unless we replace it. So with no feedback to start from,
        the unit is left to the PLC, unless the wish is `safe_blind`."""
        if self.position is None:
            if not (safe_blind and self._handshake.writing):
                self._handshake.withhold()
                return
            self.position = limit_analogue(wish, 0.0, 0.0, self._high, self._high)
        if not self._handshake.following:
            most_change = self._rate_per_s * scan.dt_s
            self.position = limit_analogue(wish, self.position, 0.0, self._high, most_change)
        self._handshake.commands[self._command] = self.position
