"""The usual slip in a toy tag: the right number in the wrong area."""

from config.protocols.toy import ToyDevice

from config.tags import Tag
from edge.tools.commissioning.hints import Changes, Hints


class ToyHints(Hints[ToyDevice]):
    def other_places(self, tag: Tag, device: ToyDevice) -> Changes:
        address = str(tag.address)
        return [("address", area + address[1:]) for area in "WBI" if area != address[0]]


HINTS = ToyHints()
