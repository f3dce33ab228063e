"""The one place that picks a reactor's mode. The first rule that applies wins."""

from typing import Literal

from config.reactor import Strategy
from controllers.orders import OperatorMode
from controllers.reactor.reasons import Distrust, ModeReason

Mode = Literal[
    "two-point", "single-do", "air-ratio", "fixed", "intermittent", "forced-mixing", "manual", "off"
]
MODES: tuple[Mode, ...] = (  # history stores the index, so only ever append
    "two-point",
    "single-do",
    "air-ratio",
    "fixed",
    "intermittent",
    "forced-mixing",
    "manual",
    "off",
)
DO_MODES = frozenset({"two-point", "single-do", "intermittent"})
TESTABLE_MODES = frozenset({"two-point", "single-do", "air-ratio"})
"""Those in which the probes may be tested."""
# Bound once, as every scan needs one.
_NORMAL, _STRATEGY, _LOW_LOAD = ModeReason.NORMAL, ModeReason.STRATEGY, ModeReason.LOW_LOAD


def pick_mode(
    operator: OperatorMode,
    mixing: bool,
    do_fault: Distrust | Literal[""],
    inflow_lost: bool,
    low_load: bool,
    strategy: Strategy,
    do2_fault: Distrust | Literal[""] = "",
) -> tuple[Mode, ModeReason | Distrust]:
    """The mode and its reason.

    `do_fault` is empty, or why DO cannot be trusted. `do2_fault` is why only DO1 can.
    """
    if operator != "auto":
        return operator, ModeReason.OPERATOR
    if mixing:
        return "forced-mixing", ModeReason.MIXING
    if do_fault or strategy == "air-ratio":
        if inflow_lost:
            return "fixed", ModeReason.INFLOW_LOST
        return "air-ratio", do_fault or _STRATEGY
    if do2_fault:
        return "single-do", do2_fault
    if low_load:
        return "intermittent", _LOW_LOAD
    if strategy == "single-do":
        return "single-do", _STRATEGY
    return "two-point", _NORMAL
