"""The whole plant file. Checks that span sections are in config.loader's care."""

from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator

from config.alarms import Alarms
from config.base import Period, Positive, Section
from config.devices import Device, Tag
from config.equipment import Supply, Unit
from config.history import History, InfluxDb
from config.reactor import Reactor
from config.reports import Reports
from config.scada import Scada
from config.simulation import Simulation
from config.train import Train
from config.web import Web


class Sewage(Section):
    mean_m3_d: Positive
    max_day_m3_d: Positive | None = None
    tag: str = "inflow"
    """The inflow meter, in m³/h."""


class Plant(Section):
    version: Literal[1] = 1
    name: Annotated[str, Field(min_length=1)]
    timezone: str = "Asia/Tokyo"
    authority: Literal["shadow", "control"] = "shadow"
    scan_s: Annotated[Period, Field(ge=0.05, le=10)] = 1.0
    sewage: Sewage | None = None
    """Needed when there are reactors or trains."""
    reactors: dict[str, Reactor] = Field(default_factory=dict)
    blowers: dict[str, Supply] = Field(default_factory=dict)
    return_pumps: dict[str, Supply] = Field(default_factory=dict)
    trains: dict[str, Train] = Field(default_factory=dict)
    alarms: Alarms = Alarms()
    history: History = History()
    influxdb: InfluxDb | None = None
    web: Web = Web()
    scada: Scada | None = None
    reports: Reports = Reports()
    simulation: Simulation = Simulation()
    devices: dict[str, Device]
    tags: dict[str, Tag]

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"{name!r} is not a time zone; use a name like Asia/Tokyo") from None
        return name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def units(self) -> dict[str, Unit]:
        return {**self.reactors, **self.blowers, **self.return_pumps, **self.trains}

    @property
    def mean_m3_d(self) -> float:
        if self.sewage is None:
            raise ValueError("this plant has no sewage section")
        return self.sewage.mean_m3_d

    def blowers_of(self, reactor: str) -> str:
        """The name of the one bank that serves it."""
        return next(name for name, bank in self.blowers.items() if reactor in bank.serves)

    def inflow_share(self, unit: str) -> float:
        """Reactors share the sewage by volume, and trains by the area on duty."""
        sizes = (
            {name: reactor.geometry.volume_m3 for name, reactor in self.reactors.items()}
            if unit in self.reactors
            else {name: train.duty * train.area_m2 for name, train in self.trains.items()}
        )
        return sizes[unit] / sum(sizes.values())
