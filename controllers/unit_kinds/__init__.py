"""How each kind in the table of config.unit_kinds builds its controllers."""

from config.unit_kinds import kinds_in
from controllers.assembly import ControllerKind

CONTROLLER_KINDS = kinds_in(__name__, ControllerKind)
