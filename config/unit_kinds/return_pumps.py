"""Banks of pumps, which return sludge to reactors."""

from functools import partial

from config.equipment import Supply
from config.unit_kind import UnitKind
from config.unit_kinds._supply import served_faults, supply_signals, supply_tags

KIND = UnitKind(
    "return_pumps",
    Supply,
    partial(supply_signals, "pump"),
    computed_tags=supply_tags,
    checks=(partial(served_faults, "return_pumps", needed=False),),
    needs_sewage=True,
)
