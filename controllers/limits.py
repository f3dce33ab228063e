"""The range, rate and interlock limits. Every command passes here, automatic or manual.

Only three classes write commands: Machine, Positioner and Valves. Each hands its wish to a
function below and writes what comes back.
"""

from dataclasses import dataclass, field
from typing import Literal

from config.equipment import Motors
from controllers.reasons import Hold, StartLimit
from controllers.scan import HOUR_S, LONG_AGO_S

INFLOW_ONLY = frozenset({"inflow_gate"})
ALL_SHUT: frozenset[str] = frozenset()


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def limit_analogue(wish: float, last: float, low: float, high: float, most_change: float) -> float:
    """Within range, and within `most_change` of the last command. A NaN wish changes nothing."""
    if wish > last + most_change:
        wish = last + most_change
    elif wish < last - most_change:
        wish = last - most_change
    elif wish != wish:
        wish = last
    return low if wish < low else high if wish > high else wish


@dataclass
class Running:
    """A motor's command, and the history that its limits need."""

    run: bool = False
    reverse: bool = False
    changed_s: float = LONG_AGO_S
    starts_s: list[float] = field(default_factory=list)


def recent(marks_s: list[float], now_s: float, window_s: float = HOUR_S) -> list[float]:
    return [mark for mark in marks_s if now_s - mark < window_s]


def start_limit(motor: Running, settings: Motors, now_s: float) -> StartLimit | Literal[""]:
    """The limit that forbids a start now, if any."""
    if now_s - motor.changed_s < settings.min_rest_s:
        return StartLimit.MIN_REST
    if len(recent(motor.starts_s, now_s)) >= settings.max_starts_per_hour:
        return StartLimit.START_CAP
    return ""


def stop_limit(motor: Running, settings: Motors, now_s: float) -> Hold | Literal[""]:
    """The limit that forbids a stop now, if any. A trip or an interlock overrides it."""
    return Hold.MIN_RUN if now_s - motor.changed_s < settings.min_run_s else ""


def limit_motor(
    motor: Running,
    settings: Motors,
    now_s: float,
    *,
    run: bool,
    reverse: bool,
    turning: bool,
    interlocked: bool,
) -> tuple[bool, bool]:
    """The run and reverse commands that may follow a wish. A motor stops before it reverses."""
    if interlocked:
        return False, motor.reverse
    if motor.run:
        if run and reverse and not motor.reverse:
            # Reversing takes one start, and coming back another: never strand it stopped.
            run = len(recent(motor.starts_s, now_s)) + 2 > settings.max_starts_per_hour
        elif reverse != motor.reverse:
            run = False
        return run or bool(stop_limit(motor, settings, now_s)), motor.reverse
    if not run or start_limit(motor, settings, now_s) or (turning and reverse != motor.reverse):
        return False, motor.reverse
    return True, reverse


def limit_valves(
    wish: frozenset[str],
    last: frozenset[str],
    *,
    inflow_shut: bool,
    wash_shut: bool,
    relieved: bool,
) -> frozenset[str]:
    """The valves of a filter cell that may be commanded open.

    The inflow gate closes only while another cell is proven to be filtering (`relieved`). It
    opens only with every wash path proven shut, and they only with it proven shut.
    """
    if "inflow_gate" in last:
        return INFLOW_ONLY if "inflow_gate" in wish or not relieved else ALL_SHUT
    if "inflow_gate" in wish:
        return INFLOW_ONLY if wash_shut and not last else ALL_SHUT
    return wish if inflow_shut else ALL_SHUT
