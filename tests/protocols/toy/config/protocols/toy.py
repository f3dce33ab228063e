"""A toy PLC with three areas: words (W0), bits (B0) and read-only inputs (I0)."""

import re
from collections.abc import Hashable
from typing import Literal

from config.base import Period
from config.hosts import Host, Port
from config.protocols.base import DeviceSettings, TagFaults
from config.tags import DataType, Tag
from config.wording import shown


class ToyDevice(DeviceSettings):
    family = "toy"
    called = "a toy device"

    protocol: Literal["toy"]
    host: Host
    port: Port = 7007
    timeout_s: Period = 1.0

    @property
    def endpoint(self) -> tuple[str, int]:
        return self.host.lower(), self.port

    def served_at(self, host: str, port: int) -> "ToyDevice":
        return self.model_copy(update={"host": host, "port": port})

    def tag_faults(self, tag: Tag) -> TagFaults:
        if tag.address is None:
            yield "address", "a toy tag needs an address, like W100"
        elif not self.is_place(str(tag.address)):
            yield "address", f"{shown(tag.address)} is not a toy address; write it like W100"
        yield from self.stray_keys(tag)

    def occupied(self, tag: Tag) -> list[Hashable]:
        return [tag.address] if self.is_place(str(tag.address)) else []

    @classmethod
    def data_type(cls, tag: Tag) -> DataType:
        return "bool" if str(tag.address).startswith("B") else tag.type or "float64"

    @classmethod
    def write_fault(cls, tag: Tag) -> tuple[str, str] | None:
        return ("address", "give it a W or B address") if str(tag.address).startswith("I") else None

    @classmethod
    def is_place(cls, text: str) -> bool:
        return re.fullmatch("[WBI](0|[1-9][0-9]{0,3})", text) is not None


DEVICES = (ToyDevice,)
