"""Banks of pumps, which return sludge to reactors."""

from functools import partial

from config.unit_kinds import return_pumps
from controllers.assembly import ControllerKind
from controllers.status import SupplyStatus
from controllers.unit_kinds._supply import build_supplies

KIND = ControllerKind(partial(build_supplies, return_pumps.KIND, "pump"), SupplyStatus)
