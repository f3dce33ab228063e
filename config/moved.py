"""Keeps the released names of modules that have moved. New code never uses them.

An old name gives the very same module as the new one, and so does each module below it.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

MOVED = {
    "edge.clock": "edge.common.clock",
    "edge.commissioning": "edge.tools.commissioning",
    "edge.database": "edge.history.database",
    "edge.datadir": "edge.common.datadir",
    "edge.diagnose": "edge.tools.diagnose",
    "edge.html_report": "edge.common.html_report",
    "edge.logs": "edge.startup.logs",
    "edge.metrics": "edge.web.metrics",
    "edge.reload.changeover": "edge.scan.changeover",
    "edge.replay.player": "edge.tools.replay",
    "edge.requests": "edge.scan.requests",
    "edge.run": "edge.startup.run",
    "edge.schedule": "controllers.schedule",
    "edge.service": "edge.scan.service",
    "edge.settings": "edge.common.settings",
    "edge.shadow": "edge.tools.shadow",
    "edge.spreadsheet": "edge.common.spreadsheet",
    "edge.systemd": "edge.startup.systemd",
    "edge.timing": "edge.scan.timing",
    "edge.wiring": "edge.common.wiring",
    "simulators.fat": "edge.tools.fat",
    "simulators.report": "edge.tools.simulation_report",
}


def new_name(name: str) -> str | None:
    """Where a released module is now, if it has moved."""
    for old, new in MOVED.items():
        if name == old or name.startswith(f"{old}."):
            return new + name.removeprefix(old)
    return None


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        new = new_name(name)
        return ModuleSpec(name, self, origin=new) if new and find_spec(new) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(new_name(module.__name__) or "")


_FORWARDER = _Forwarder()


def forward_old_names() -> None:
    """Each package that has lost a module calls this when it is imported."""
    if _FORWARDER not in sys.meta_path:
        sys.meta_path.insert(0, _FORWARDER)
