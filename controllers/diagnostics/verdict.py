"""Which story best explains a nudge: honest probes, or an offset or a gain in one of them.

Each story is fitted with its own oxygen demand and transfer efficiency, so neither the load nor the
state of the diffusers can convict a probe. A misfit is a sum of squares, in units of `_ERROR_MG_L`.
"""

from collections.abc import Callable, Sequence
from math import exp, log
from typing import Literal, NamedTuple

from controllers.diagnostics.minutes import Point
from controllers.diagnostics.oxygen import Channel
from controllers.diagnostics.reasons import ProbeEvidence

Outcome = Literal["passed", "failed", "unclear"]

_ERROR_MG_L = 0.05  # what the model and the noise leave unexplained
_TRANSFER_SD, _MOST_SURPRISE = 0.06, 6.0  # an unusual efficiency counts against a story, so far
_LEAST_OFFSET_MG_L, _LEAST_GAIN = 0.25, 0.75  # a smaller error is no fault
_CLEARLY_BETTER, _NO_FIT = 4.0, 30.0
_LEAST_AIR_RATIO, _LEAST_SWING_MG_L = 1.25, 0.25
_OFFSET = ProbeEvidence.OFFSET  # bound once, for the inner loop of the fit


class Story(NamedTuple):
    probe: str
    """Empty for honest probes."""
    evidence: ProbeEvidence | Literal[""]
    size: float
    misfit: float
    surprise: float

    @property
    def cost(self) -> float:
        return self.misfit + self.surprise

    @property
    def is_fault(self) -> bool:
        if self.evidence == _OFFSET:
            return abs(self.size) >= _LEAST_OFFSET_MG_L
        return not _LEAST_GAIN < self.size < 1 / _LEAST_GAIN


class Verdict(NamedTuple):
    outcome: Outcome
    faults: list[Story]
    """The stories of a fault, whatever its size, best first."""


def judge(channel: Channel, levels: Sequence[Point], usual_transfer: float | None) -> Verdict:
    """`levels` are the readings with the air held, raised and lowered, in that order."""
    _, high, low = levels
    if (
        min(p.air_m3_min for p in levels) <= 0
        or high.air_m3_min < _LEAST_AIR_RATIO * low.air_m3_min
    ):
        return Verdict("unclear", [])  # by its meter, the air did not follow
    honest = _fit(channel, levels, usual_transfer, "", "")
    faults = sorted(
        (
            _fit(channel, levels, usual_transfer, probe, evidence)
            for probe in ("do1", "do2")
            for evidence in (ProbeEvidence.OFFSET, ProbeEvidence.GAIN)
        ),
        key=lambda story: story.cost,
    )
    best = faults[0]
    if best.is_fault and best.cost < honest.cost - 1.0:
        clear = best.cost + _CLEARLY_BETTER < honest.cost and best.misfit + 2.0 < honest.misfit
        return Verdict("failed" if clear and best.misfit < _NO_FIT else "unclear", faults)
    swung = min(high.do1 - low.do1, high.do2 - low.do2) >= _LEAST_SWING_MG_L
    return Verdict("passed" if swung and honest.misfit < _NO_FIT / 2 else "unclear", faults)


def _fit(
    channel: Channel,
    levels: Sequence[Point],
    usual: float | None,
    probe: str,
    evidence: ProbeEvidence | Literal[""],
) -> Story:
    def tell(log_transfer: float, log_demand_per_transfer: float) -> Story:
        transfer = exp(log_transfer)
        demand = transfer * exp(log_demand_per_transfer)
        start, true1, true2 = 0.0, [], []
        for point in (levels[0], levels[0], *levels):  # two laps to settle
            do1, do2, start = channel.lap(start, point, demand, transfer)
            true1.append(do1)
            true2.append(do2)
        size, squares = 1.0, 0.0
        for name, truths in (("do1", true1[2:]), ("do2", true2[2:])):
            pairs = [(true, getattr(p, name)) for true, p in zip(truths, levels, strict=True)]
            gain, offset = 1.0, 0.0
            if name == probe and evidence == _OFFSET:
                size = offset = sum(read - true for true, read in pairs) / len(pairs)
            elif name == probe:
                size = gain = sum(t * read for t, read in pairs) / (
                    sum(t * t for t in truths) + 1e-9
                )
            squares += sum((gain * true + offset - read) ** 2 for true, read in pairs)
        odd = ((log_transfer - log(usual)) / _TRANSFER_SD) ** 2 if usual else 0.0
        surprise = _MOST_SURPRISE * odd / (_MOST_SURPRISE + odd)
        return Story(probe, evidence, size, squares / _ERROR_MG_L**2, surprise)

    high = levels[1]
    as_read = channel.transfer(high)
    ratio = log(channel.demand(high.do1, high.do2) / as_read)
    starts = (as_read, usual) if usual else (as_read,)
    return min((_descend(tell, log(start), ratio) for start in starts), key=lambda s: s.cost)


def _descend(tell: Callable[[float, float], Story], x: float, y: float) -> Story:
    """A compass search, with a cap on its work so that the scan is not held up."""
    best, step = tell(x, y), 0.16
    for _ in range(40):
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)):
            if (story := tell(x + step * dx, y + step * dy)).cost < best.cost:
                best, x, y = story, x + step * dx, y + step * dy
                break
        else:
            step /= 2
            if step < 0.004:
                break
    return best
