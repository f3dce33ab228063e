"""Finds the spans of a logged signal that deserve a look. A finding is no proof of a fault."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby, pairwise
from statistics import median, quantiles

from config.diagnostics import Diagnostics
from config.reactor import Probes
from controllers.diagnostics.oxygen import ZERO_MG_L
from controllers.diagnostics.signal import STUCK_S, SignalState, SignalWatch, Summary, noise_of
from edge.tools.diagnose.logged import Log, Signal

MEANINGS = {
    "stuck": "does not move, for much longer than is usual for it",
    "at-top": "does not move from its highest value, which may be the end of its range",
    "zero": "reads zero, for much longer than is usual for it",
    "below-zero": "reads less than nothing, so its zero has shifted",
    "out-of-range": "reads more oxygen than water can hold",
    "noisy": "scatters much more than is usual for it",
    "missing": "has no readings",
}
NOISE_STEP_S = 300.0
"""Between readings further apart than this, noise cannot be told from the process."""

_LEAST_READINGS = 4
_STILL_OF_SPREAD = 1e-3  # a frozen meter still shows the noise of its analogue input
_OF_USUAL = 4.0
_HABIT = 10  # times, for something to count as usual
_COARSE_VALUES = 50
_NOISE_READINGS = 6
_GAP_STEPS = 10


@dataclass(frozen=True)
class Finding:
    kind: str
    start: datetime
    end: datetime
    readings: int
    value: float | None
    """The median over the span."""

    @property
    def hours(self) -> float:
        return (self.end - self.start).total_seconds() / 3600


def usual_step_s(times: Sequence[datetime]) -> float:
    return median((later - time).total_seconds() for time, later in pairwise(times))


def gaps(times: Sequence[datetime]) -> list[Finding]:
    """Where the file has no rows at all."""
    longest_s = _longest_step_s(times)
    spans = (span for span in pairwise(times) if (span[1] - span[0]).total_seconds() > longest_s)
    return [Finding("missing", *span, 0, None) for span in spans]


def _longest_step_s(times: Sequence[datetime]) -> float:
    return max(_GAP_STEPS * usual_step_s(times), STUCK_S)


def _runs(flags: Sequence[object]) -> Iterator[range]:
    at = 0
    for flag, group in groupby(map(bool, flags)):
        length = sum(1 for _ in group)
        if flag:
            yield range(at, at + length)
        at += length


class _Checks:
    def __init__(self, log: Log, signal: Signal) -> None:
        self._kind = signal.kind
        pairs = [(t, v) for t, v in zip(log.times, signal.values, strict=True) if v is not None]
        self._times, self._values = [t for t, _ in pairs], [v for _, v in pairs]
        self._step_s = usual_step_s(self._times)
        self._gap_s = _longest_step_s(self._times)
        self._log_times = log.times
        self._coarse = len(set(self._values)) < _COARSE_VALUES
        self._steps_s = [0.0] + [(b - a).total_seconds() for a, b in pairwise(self._times)]

    def findings(self) -> Iterator[Finding]:
        yield from self._missing()
        cuts = quantiles(self._values, n=20)
        still = _STILL_OF_SPREAD * (cuts[-1] - cuts[0])
        zero = {"do": ZERO_MG_L, "concentration": still, "other": 0.0}[self._kind]
        flat, below_zero = self._replay(still, zero)
        at_zero = [abs(value) <= zero for value in self._values]
        highest = max(self._values)
        for run in self._unusual([range(run.start - 1, run.stop) for run in _runs(flat)]):
            if not at_zero[run.start]:  # for a flow or a speed, zero is a machine at rest
                top = highest - self._values[run.start] <= still < highest - cuts[0]
                yield self._finding("at-top" if top else "stuck", run)
        if self._kind != "other":
            yield from (self._finding("zero", run) for run in self._unusual(list(_runs(at_zero))))
        if self._kind == "do":
            yield from (self._finding("below-zero", run) for run in below_zero)
            too_high = _runs([value > Probes().max_mg_l for value in self._values])
            yield from (self._finding("out-of-range", run) for run in too_high)
        if self._step_s <= NOISE_STEP_S:
            yield from self._noisy()

    def _replay(self, still: float, zero: float) -> tuple[list[bool], list[range]]:
        """Which readings repeat the one before, and the runs that lie below zero for long."""
        watch = SignalWatch(SignalState(), still, zero)
        flat, below, for_long = [], [], []
        for value, step_s in zip(self._values, self._steps_s, strict=True):
            if step_s > self._gap_s:
                watch.interrupt()
                step_s = 0.0
            watch.update(Summary(value, value, value, 0.0), step_s)
            flat.append(watch.state.flat_s > 0.0)
            below.append(watch.state.below_zero_s > 0.0)
            for_long.append(watch.below_zero)
        return flat, [run for run in _runs(below) if for_long[run[-1]]]

    def _unusual(self, runs: list[range]) -> Iterator[range]:
        """With the whole file to hand, what is usual need not be learned on the way."""
        spans_s = [(self._times[r[-1]] - self._times[r[0]]).total_seconds() for r in runs]
        usual_s = quantiles(spans_s, n=4)[-1] if len(runs) >= _HABIT else 0.0
        if self._coarse and usual_s:  # it rests on one digit at each turn of the day
            usual_s = sorted(spans_s)[-_HABIT // 2]
        if self._step_s > NOISE_STEP_S:  # sparse readings show only the long runs, not the habit
            usual_s = min(usual_s, self._step_s)
        for run, span_s in zip(runs, spans_s, strict=True):
            if len(run) >= _LEAST_READINGS and span_s >= max(STUCK_S, _OF_USUAL * usual_s):
                yield run

    def _noisy(self) -> Iterator[Finding]:
        """By blocks of at least half the time that it takes to call a signal stuck."""
        size = max(round(STUCK_S / 2 / self._step_s), 2 * _NOISE_READINGS)
        starts = range(0, len(self._values) - size + 1, size)
        noises = [noise_of(self._values[at : at + size]) for at in starts]
        if not any(noises):
            return
        limit = _OF_USUAL * median(noise for noise in noises if noise)
        if self._kind == "do":
            absolute = Diagnostics().noisy_above_mg_l
            limit = absolute if self._step_s <= 60 else max(limit, absolute)
        for run in _runs([noise > limit for noise in noises]):
            if len(run) > 1:
                yield self._finding("noisy", range(size * run.start, size * run.stop))

    def _missing(self) -> Iterator[Finding]:
        """Where the file has rows, but this signal is not in them."""
        rows = self._log_times
        for before, after in pairwise([rows[0], *self._times, rows[-1]]):
            if (after - before).total_seconds() <= self._gap_s:
                continue
            if bisect_left(rows, after) - bisect_left(rows, before) >= _LEAST_READINGS:
                yield Finding("missing", before, after, 0, None)

    def _finding(self, kind: str, run: range) -> Finding:
        value = median(self._values[run.start : run.stop])
        return Finding(kind, self._times[run[0]], self._times[run[-1]], len(run), value)


def findings(log: Log, signal: Signal) -> list[Finding]:
    """In order of time."""
    return sorted(_Checks(log, signal).findings(), key=lambda finding: finding.start)
