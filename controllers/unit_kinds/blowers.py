"""Banks of blowers, which give reactors their air."""

from functools import partial

from config.unit_kinds import blowers
from controllers.assembly import ControllerKind
from controllers.status import SupplyStatus
from controllers.unit_kinds._supply import build_supplies

KIND = ControllerKind(partial(build_supplies, blowers.KIND, "blower"), SupplyStatus)
