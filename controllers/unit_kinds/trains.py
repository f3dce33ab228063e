"""Trains of fibre filters."""

from controllers.assembly import Assembly, ControllerKind
from controllers.filters.controller import TrainController
from controllers.filters.status import TrainStatus


def _build(assembly: Assembly) -> dict[str, TrainController]:
    plant = assembly.plant
    return {name: TrainController(name, plant, assembly.memory) for name in plant.trains}


KIND = ControllerKind(_build, TrainStatus)
