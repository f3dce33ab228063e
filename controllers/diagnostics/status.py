"""What a reactor's diagnosis shows."""

from typing_extensions import TypedDict

from controllers.diagnostics.reasons import ProbeEvidence


class MonitorStatus(TypedDict):
    """An estimate is null while it cannot be made."""

    uptake_mg_l_h: float | None
    """The sludge's oxygen uptake, estimated from the fall of DO between the probes."""
    aerobic_share: float | None
    """The estimated share of the loop's length, from 0 to 1, with DO above 0.2 mg/L."""
    transfer_pct: float | None
    """The diffusers' recent oxygen transfer efficiency, estimated."""
    transfer_of_best_pct: float | None
    """That efficiency over the best that has been seen. It falls as the diffusers foul."""
    suspects: dict[str, ProbeEvidence]
    """The evidence against `do1` or `do2`, for each that is suspect."""
    testing: bool
    """A test of the probes is moving the air."""
