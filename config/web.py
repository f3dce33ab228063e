"""Who may reach the pages, and how. See docs/security.md."""

import re
from typing import Annotated

from pydantic import Field, field_validator

from config.base import Period, Section
from config.paths import PlantPath


class Tls(Section):
    """PEM files. The key has no passphrase, as nobody is there to type one after a power cut."""

    certificate: PlantPath
    """The server's certificate, as a PEM file."""
    key: PlantPath
    """Its private key, as a PEM file without a passphrase."""


class Web(Section):
    tls: Tls | None = None
    """The certificate for https. If left out, the pages are served over plain http."""
    allowed_hosts: tuple[str, ...] = ()
    """The names by which browsers reach this PC. Its own addresses are always allowed."""
    session_s: Annotated[Period, Field(ge=1, le=366 * 86400)] = 12 * 3600.0
    """How long a login lasts."""
    viewer_session_s: Annotated[Period, Field(ge=1, le=366 * 86400)] = 30 * 86400.0
    """How long a viewer's login lasts. It is longer, so that a wall monitor keeps showing
    alarms."""

    @field_validator("allowed_hosts")
    @classmethod
    def _bare_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if not re.fullmatch(r"[A-Za-z0-9_.-]+|[0-9A-Fa-f]*(:[0-9A-Fa-f]*){2,7}", name):
                raise ValueError(
                    f"{name!r} is not a host name; write it like edge1.plant.example, "
                    "without http://, a port or a wildcard"
                )
        return tuple(name.lower().rstrip(".") for name in names)
