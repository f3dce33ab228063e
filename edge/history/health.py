"""How the history and its feed to InfluxDB are doing."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Health:
    """Counts run from the start of the service. The journal keeps them for good."""

    store_error: str | None
    """Why the store cannot be written just now."""
    damaged_file: Path | None
    """Where a damaged store was set aside; its own path if it was deleted."""
    disk_bytes: int
    near_cap: bool
    """The backlog, or a disk smaller than the cap, is about to cost history."""
    samples_dropped: int
    events_dropped: int
    influx_error: str | None
    backlog: int
    """Points, samples and events alike, that InfluxDB has yet to acknowledge."""
    points_set_aside: int
    """Refused by InfluxDB for good. They stay in the store."""
    unsent_lost: int
    """Points that left the store before InfluxDB had them."""
