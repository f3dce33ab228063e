"""The limits, causes and words of the alarms of each kind in the table of config.unit_kinds."""

from config.unit_kinds import kinds_in
from edge.alarms.unit_kind import UnitAlarms

UNIT_ALARMS = kinds_in(__name__, UnitAlarms, UnitAlarms())
