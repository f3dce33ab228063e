"""The OPC UA server for a central SCADA. See docs/scada.md."""

from typing import Annotated

from pydantic import Field

from config.base import Section
from config.paths import PlantPath


class Scada(Section):
    host: Annotated[str, Field(pattern=r"^[A-Za-z0-9_.:-]+$")] = "127.0.0.1"
    """The address of this PC on which the server listens."""
    port: Annotated[int, Field(ge=1, le=65535)] = 4841
    """The server's port. It is not 4840, which a PLC's own software on the same PC may hold."""
    certificate: PlantPath
    """The server's certificate."""
    private_key: PlantPath
    """The private key of that certificate."""
    trusted: PlantPath
    """The clients' certificates or their issuer's: a file, or a folder of them."""
