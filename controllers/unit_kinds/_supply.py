"""What blowers and return pumps have in common."""

from config.equipment import Supply
from config.unit_kind import UnitKind
from controllers.assembly import Assembly
from controllers.supply import SupplyController


def build_supplies(
    kind: UnitKind[Supply], machine: str, assembly: Assembly
) -> dict[str, SupplyController]:
    plant, memory = assembly.plant, assembly.memory
    volumes_m3 = {name: reactor.geometry.volume_m3 for name, reactor in plant.reactors.items()}
    return {
        name: SupplyController(name, machine, bank, volumes_m3, memory, shadow=assembly.shadow)
        for name, bank in kind.units(plant).items()
    }
