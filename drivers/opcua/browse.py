"""Lists the variables of an OPC UA server, with node ids as a plant file takes them."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from asyncua import ua
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.object_ids import ObjectIds

from config.protocols.opcua import OpcUaDevice
from drivers.link import LinkError
from drivers.opcua.driver import node_id
from drivers.opcua.reading import address
from drivers.opcua.session import Session
from drivers.opcua.statuses import describe

MOST_NODES = 20_000

_OBJECTS = f"i={ObjectIds.ObjectsFolder}"
_STANDARD = {ua.NodeId(ua.Int32(n)) for n in (ObjectIds.Server, ObjectIds.Aliases)}
_NAMESPACES = ua.NodeId(ua.Int32(ObjectIds.Server_NamespaceArray))
_CHILDREN = ua.NodeId(ua.Int32(ObjectIds.HierarchicalReferences))
_MAY_WRITE = 2  # CurrentWrite, in an access level


class Variable(NamedTuple):
    node: str
    path: str
    type: str
    value: object
    """None unless its status is good."""
    status: str
    writable: bool


async def browse(device: OpcUaDevice, under: str | None = None) -> tuple[list[Variable], bool]:
    """The variables under a node, and whether that is all of them. Raises LinkError."""
    session = Session(device)
    try:
        await session.open()
        (reply,) = await session.read([address(_NAMESPACES)])
        namespaces = reply.value if isinstance(reply.value, list) else []
        if (root := node_id(under or _OBJECTS, namespaces)) is None:
            raise LinkError(f"{device.url} lacks that namespace; it has {', '.join(namespaces)}")
        paths, complete = await _walk(session, root)
        values = await session.read([address(node) for node in paths])
        rights = await session.read([address(n, AttributeIds.UserAccessLevel) for n in paths])
    finally:
        await session.close()
    variables = []
    for (node, path), (value, kind, code), right in zip(paths.items(), values, rights, strict=True):
        status = ua.StatusCode(ua.UInt32(code & 0xFFFF0000))
        shown = value if status.is_good() else None
        writable = isinstance(right.value, int) and bool(right.value & _MAY_WRITE)
        text = _text(node, namespaces)
        variables.append(Variable(text, path, kind.name, shown, status.name, writable))
    return sorted(variables, key=lambda variable: variable.path), complete


async def _walk(session: Session, root: ua.NodeId) -> tuple[dict[ua.NodeId, str], bool]:
    """The server's own diagnostics are left out."""
    paths, seen, waiting = {}, {root, *_STANDARD}, deque([(root, "")])
    while waiting and len(seen) < MOST_NODES:
        parent, above = waiting.popleft()
        result = await _children(session, parent)
        if parent == root and not result.StatusCode.is_good():
            raise LinkError(f"cannot browse that node: {describe(result.StatusCode.value)}")
        for child in result.References:
            found = child.NodeId
            node = ua.NodeId(found.Identifier, found.NamespaceIndex)
            if node in seen or getattr(found, "ServerIndex", None):
                continue
            seen.add(node)
            path = f"{above}/{child.BrowseName.Name}"
            waiting.append((node, path))  # a structure's members are variables under a variable
            if child.NodeClass == ua.NodeClass.Variable:
                paths[node] = path
    return paths, not waiting


async def _children(session: Session, parent: ua.NodeId) -> ua.BrowseResult:
    wanted = ua.BrowseDescription(
        NodeId=parent,
        BrowseDirection=ua.BrowseDirection.Forward,
        ReferenceTypeId=_CHILDREN,
        IncludeSubtypes=True,
        NodeClassMask=ua.UInt32(ua.NodeClass.Object | ua.NodeClass.Variable),
        ResultMask=ua.UInt32(ua.BrowseResultMask.All),
    )
    async with session.guard():
        result: ua.BrowseResult
        (result,) = await session.services.browse(ua.BrowseParameters(NodesToBrowse=[wanted]))
        result.References, more = list(result.References or ()), result.ContinuationPoint
        while more and len(result.References) < MOST_NODES:
            (part,) = await session.services.browse_next(ua.BrowseNextParameters(False, [more]))
            result.References += part.References or ()
            more = part.ContinuationPoint
    return result


def _text(node: ua.NodeId, namespaces: Sequence[str]) -> str:
    """By the namespace's URI, which outlasts a restart of the server as its index may not."""
    text: str = node.to_string()
    if not 0 < node.NamespaceIndex < len(namespaces):
        return text
    uri = namespaces[node.NamespaceIndex].replace(";", "%3B")
    return f"nsu={uri};{text.partition(';')[2]}"
