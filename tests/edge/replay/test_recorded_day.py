"""One simulated day, recorded through the service, must still give the same commands."""

from edge.tools.replay import find_tapes, replay
from tests.edge.replay.record_day import DAY, ORDERS

# The last bit of exp() depends on the C library, and that of sum() on the version of Python.
TOLERANCE = 1e-9


def test_the_controllers_command_as_they_did():
    result = replay(find_tapes(DAY), tolerance=TOLERANCE)
    assert not result.first, (
        f"{next(iter(result.first.values()))}\n"
        "If the change is meant: python -m tests.edge.replay.record_day"
    )
    assert (result.scans, result.warnings) == (8640, [])
    assert result.orders == len(ORDERS) + 2  # and the calendar's mixing and wash


def test_tapes_of_format_1_play_from_their_checkpoints():
    """Three hours with rests, a trip and a panel in local. One correction shows in them: a rise of
    the load mode now ends intermittent aeration."""
    result = replay(find_tapes(DAY.with_name("released")), tolerance=TOLERANCE)
    assert (result.scans, result.differing_scans, list(result.first)) == (
        1080,
        1,
        ["reactor1.mode"],
    )
