"""What a scan finds out after its commands, for alarms, history and pages. No step raises."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from config.plant import Plant
from config.unit_kinds import SECTIONS
from controllers.events import Condition
from controllers.plant import PlantController
from controllers.status import FailedStatus, PlantStatus
from drivers.field import Field, Link
from drivers.samples import Frame
from edge.common.faults import Faults
from edge.common.wiring import Indicator, Wiring
from edge.history.health import Health
from edge.history.recorder import Recorder

Source = Callable[[], Iterable[Condition]]


@dataclass(frozen=True)
class View:
    """The plant as of one scan. Any thread may read it."""

    frame: Frame
    status: PlantStatus
    alarms: list[dict[str, object]]
    links: dict[str, Link]
    history: Health


class Survey:
    """A value that cannot be had is shown as unknown. A fault that cannot be seen stands."""

    def __init__(self, faults: Faults, recorder: Recorder) -> None:
        self._faults, self._recorder = faults, recorder
        self.sources: dict[str, Source] = {}
        """Any thread may add one."""
        self._found: dict[str, list[Condition]] = {}
        self._links: dict[str, Link] = {}
        self._health = Health(None, None, 0, False, 0, 0, None, 0, 0, 0)

    def frame(
        self, frame: Frame, wiring: Wiring, controller: PlantController, blank: list[Indicator]
    ) -> Frame:
        """With the computed tags."""
        with self._faults.contained("computed tags"):
            return wiring.with_computed(frame, controller.indicators())
        try:
            return wiring.with_computed(frame, blank)
        except Exception:  # the alarm stands already
            return frame

    def status(self, plant: Plant, controller: PlantController) -> PlantStatus:
        with self._faults.contained("status"):
            return controller.status()
        failed: FailedStatus = {"failure": self._faults.standing["status"]}
        units = {name: dict.fromkeys(getattr(plant, name), failed) for name in SECTIONS}
        return {"authority": plant.authority, **units}

    def links(self, field: Field) -> dict[str, Link]:
        with self._faults.contained("links"):
            self._links = field.links()
            return self._links
        return {name: replace(link, up=False) for name, link in self._links.items()}

    def health(self) -> Health:
        with self._faults.contained("history's health"):
            self._health = self._recorder.health()
        return self._health

    def conditions(self) -> list[Condition]:
        for name, source in self.sources.copy().items():
            with self._faults.contained(name):
                self._found[name] = list(source())
        return [*(c for found in self._found.values() for c in found), *self._faults.conditions()]
