"""For a node that an OPC UA server lacks, the one with the nearest name."""

from collections.abc import Mapping

from config.protocols.opcua import OpcUaDevice
from config.tags import Tag
from config.wording import closest
from drivers.link import LinkError
from drivers.opcua.browse import browse
from edge.tools.commissioning.hints import Alternative, Hints

_MOST_NODES_SUGGESTED = 20
_SIGNS_OF_LOSS = ("BadNodeIdUnknown", "lacks the namespace")


class OpcUaHints(Hints[OpcUaDevice]):
    async def look_up(
        self, device: OpcUaDevice, tags: Mapping[str, Tag], doubts: Mapping[str, str]
    ) -> Mapping[str, Alternative]:
        lost = [n for n, doubt in doubts.items() if any(sign in doubt for sign in _SIGNS_OF_LOSS)]
        if not lost:
            return {}
        try:
            variables, _ = await browse(device)
        except LinkError:  # a server need not allow browsing
            return {}
        by_identifier = {_identifier(variable.node): variable for variable in variables}
        found = {}
        for name in lost[:_MOST_NODES_SUGGESTED]:
            if near := closest(_identifier(tags[name].node or ""), by_identifier):
                node, _, _, value, *_ = by_identifier[near]
                number = float(value) if isinstance(value, int | float) else None
                found[name] = Alternative(f'node: "{node}"', number, plausible=False)
        return found


def _identifier(node: str) -> str:
    return node.partition(";")[2] if node.startswith("ns") else node


HINTS = OpcUaHints()
