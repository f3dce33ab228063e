"""Whether a motor runs, by three witnesses: its running bit, its speed and the flowmeter."""

from config.equipment import Drives, Motors
from controllers.scan import Scan

TURNING_SHARE = 0.5
"""Of the least speed. A drive above it is running, and a flow above it is a machine's."""


class Evidence:
    """The bit decides, unless it is missing or both the others go on contradicting it."""

    def __init__(self, name: str, settings: Motors) -> None:
        self._bit, self._speed = f"{name}.running", f"{name}.speed"
        self._turning_pct = (
            TURNING_SHARE * settings.min_speed_pct if isinstance(settings, Drives) else None
        )
        self._patience_s = settings.start_timeout_s / 2
        self._contested_since_s: float | None = None
        self.bit: bool | None = None
        self.speed_pct: float | None = None
        self.runs: bool | None = None
        """None if nothing shows it either way."""
        self.proven = False
        """It runs, and not on the word of one witness against another."""
        self.doubted = False
        """Its bit says running, and has been shown wrong. It is believed again once it falls."""
        self.overruled = False
        self.seen = True
        """Its bit is good and believed."""

    @property
    def contested(self) -> bool:
        """The bit says stopped and the others say running, but it is too soon to tell."""
        return self.bit is False and self._contested_since_s is not None and not self.overruled

    def doubt(self) -> None:
        """With effect in this scan, or a bank would settle on what it no longer believes."""
        self.doubted, self.seen, self.proven = True, False, False

    def look(self, scan: Scan) -> None:
        bit = scan.values.get(self._bit)
        self.bit = bit == 1.0 if bit in (0.0, 1.0) else None
        if self._turning_pct is not None:
            self.speed_pct = scan.within(self._speed, -10.0, 120.0)

    def weigh(
        self, now_s: float, metered_pct: float | None, *, stopping: bool, last: bool = False
    ) -> None:
        """After `look`. `metered_pct` is the speed that the flowmeter implies, if it can tell.

        A machine that we are `stopping` may run down for long after its bit has fallen. The
        `last` one that can carry a duty is not given up on its bit alone, while its speed turns.
        """
        bit, turning_pct = self.bit, self._turning_pct or 0.0
        others = [pct > turning_pct for pct in (self.speed_pct, metered_pct) if pct is not None]
        agreed = others[0] if others and others[0] == others[-1] else None

        against = others == [not bit, not bit] or (last and bit is False and others == [True])
        if stopping or bit is None or not against:
            self._contested_since_s = None
        elif self._contested_since_s is None:
            self._contested_since_s = now_s
        since_s = self._contested_since_s
        self.overruled = since_s is not None and now_s - since_s >= self._patience_s

        if bit is False or (agreed and metered_pct is not None and not stopping):
            self.doubted = False
        elif self.overruled:
            self.doubted = True
        self.seen = bit is not None and not (self.overruled or self.doubted)
        self.runs = bit if self.seen or agreed is None else agreed
        if self.seen:
            self.proven = bool(bit) and agreed is not False
        else:
            self.proven = bool(agreed) and not self.doubted
