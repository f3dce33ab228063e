"""The base of the enums whose members stand for fixed texts: reasons, faults and alarm kinds."""

from enum import StrEnum

from yaml.representer import Representer, SafeRepresenter


class Code(StrEnum):
    """A member equals its text, and is printed and stored as that text.

    Saved state and tapes give back the plain text, so compare with `==`, and never use `is`,
    `.name` or `.value` on one that was kept. Looking a member up on its class is slow on
    Python 3.11: bind one that every scan needs to a name in the module.
    """

    def __repr__(self) -> str:
        """A list or dict in a message reads as it would with plain texts."""
        return str.__repr__(self)


# YAML goes by the exact type, and programs that dump a status must go on getting plain text.
for _representer in (SafeRepresenter, Representer):
    _representer.add_multi_representer(Code, lambda dumper, code: dumper.represent_str(str(code)))
