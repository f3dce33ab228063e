"""The one place that picks a reactor's mode. The first rule that applies wins."""

from typing import Literal

from config.reactor import Strategy
from controllers.orders import OperatorMode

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


def pick_mode(
    operator: OperatorMode,
    mixing: bool,
    do_fault: str,
    inflow_lost: bool,
    low_load: bool,
    strategy: Strategy,
    do2_fault: str = "",
) -> tuple[Mode, str]:
    """The mode and its reason.

    `do_fault` is empty, or why DO cannot be trusted. `do2_fault` is why only DO1 can.
    """
    if operator != "auto":
        return operator, "operator"
    if mixing:
        return "forced-mixing", "mixing"
    if do_fault or strategy == "air-ratio":
        if inflow_lost:
            return "fixed", "inflow-lost"
        return "air-ratio", do_fault or "strategy"
    if do2_fault:
        return "single-do", do2_fault
    if low_load:
        return "intermittent", "low-load"
    if strategy == "single-do":
        return "single-do", "strategy"
    return "two-point", "normal"
