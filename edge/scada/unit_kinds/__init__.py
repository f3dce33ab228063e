"""The SCADA nodes of each kind in the table of config.unit_kinds."""

from config.unit_kinds import kinds_in
from edge.scada.unit_kind import UnitPoints

UNIT_POINTS = kinds_in(__name__, UnitPoints, UnitPoints())
