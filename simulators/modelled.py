"""The kinds of unit that the process model knows. Asking loads no compiler."""

from config.errors import InputError
from config.plant import Plant
from config.wording import listed

_MODELLED = ("reactors", "blowers", "return_pumps", "trains")


def require_modelled(plant: Plant) -> None:
    if others := plant.sections_beyond(_MODELLED):
        raise InputError(
            f"The process model has no {listed(others)}, so it cannot simulate {plant.name}. "
            "Use a copy of the plant file without them."
        )
