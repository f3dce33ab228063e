"""The defaults of the alarms that any plant can have. Each kind of unit adds its own."""

from typing import Literal, NamedTuple

Priority = Literal["low", "medium", "high"]
PRIORITIES: tuple[Priority, ...] = ("low", "medium", "high")

MINUTE_S, HOUR_S = 60.0, 3600.0


class Default(NamedTuple):
    scope: str
    """What the plant has one of these for: a unit, a cell, a device and so on."""
    priority: Priority
    on_delay_s: float = 0.0
    off_delay_s: float = 10.0
    has_limit: bool = False


COMMON = {
    # Signals and the service
    "link-down": Default("device", "high", 10, 30),
    "link-unsteady": Default("device", "low"),
    "write-failed": Default("device", "high", 10, 30),
    "many-bad-signals": Default("device", "high", 15, 30),
    "handshake-lost": Default("unit", "high", 30, 30),
    "bad-instrument": Default("signals", "low", MINUTE_S, MINUTE_S),
    "bad-signals": Default("signals", "low", MINUTE_S, MINUTE_S),
    "store-failed": Default("plant", "medium", 10, MINUTE_S),
    "store-damaged": Default("plant", "medium"),
    "data-file-damaged": Default("plant", "medium"),
    "disk-nearly-full": Default("plant", "medium", 0, 10 * MINUTE_S),
    "history-lost": Default("plant", "medium", 0, HOUR_S),
    "influx-failed": Default("plant", "low", 5 * MINUTE_S, MINUTE_S),
    "influx-refused": Default("plant", "low", 0, HOUR_S),
    "scan-overrun": Default("plant", "low"),
    "notify-failed": Default("target", "medium"),
    "service-fault": Default("plant", "medium", 0, 10 * MINUTE_S),
    "alarms-failed": Default("plant", "high", 0, MINUTE_S),
    "plant-file-rejected": Default("plant", "medium"),
    "state-unreadable": Default("plant", "medium"),
    "state-lost": Default("plant", "high", 5),
    "inspection-due": Default("plant", "low"),
    "lab-limit": Default("plant", "medium"),
    # Units and machines
    "controller-failed": Default("unit", "high", 0, 6 * MINUTE_S),
    "local": Default("unit", "low", 10),
    "plc-not-following": Default("unit", "high", MINUTE_S),
    "handed-back": Default("unit", "high", 20, 5 * MINUTE_S),
    "other-writer": Default("unit", "high", 30, 2 * MINUTE_S),
    "tripped": Default("machine", "medium", 2),
    "failed-to-start": Default("machine", "medium", 2, 2 * MINUTE_S),
    "failed-to-stop": Default("machine", "medium", 2),
    "status-doubtful": Default("machine", "medium", 10, 2 * MINUTE_S),
    "machine-by-hand": Default("machine", "low", HOUR_S),
    "output-astray": Default("unit", "medium", 10, 5 * MINUTE_S),
    "short-of-machines": Default("bank", "high", 30, 2 * MINUTE_S),
    "no-flow": Default("unit", "medium", 0, 5 * MINUTE_S),
}
