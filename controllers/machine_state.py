"""What is saved of one motor."""

from dataclasses import dataclass

from controllers.limits import Running
from controllers.orders import MachineMode


@dataclass
class MachineState(Running):
    mode: MachineMode = "auto"
    speed_pct: float = 0.0
    manual_run: bool = False
    manual_speed_pct: float = 0.0
    run_time_s: float = 0.0
    seen: bool = False
    failed_s: float | None = None
    """When it failed to start, or stopped unasked."""
    astray_s: float | None = None
    """When its speed was last seen not to follow. It then runs only for want of another."""
    forced: bool = False
    """The operator has stopped it, knowing that no other might run."""
    unconfirmed: bool = False
    """Its saved mode was lost, so if it is found standing still it is kept out of service."""
