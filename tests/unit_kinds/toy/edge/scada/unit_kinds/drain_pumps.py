"""A pit's nodes."""

from edge.scada.unit_kind import UnitPoints

KIND = UnitPoints(lambda own, _status: [own.shown("draining", bool, worked_out=True)])
