"""Banks of blowers, which give reactors their air."""

from functools import partial

from config.equipment import Supply
from config.unit_kind import UnitKind, itself
from config.unit_kinds._supply import supply_signals, supply_tags

KIND = UnitKind(
    "blowers",
    Supply,
    partial(supply_signals, "blower"),
    computed_tags=supply_tags,
    scopes={"blowers": itself},
    needs_sewage=True,
)
