import pytest

from tests.slow import SLOW
from tests.support import ROOT


@pytest.mark.parametrize("entry", SLOW)
def test_each_long_run_that_is_listed_exists(entry):
    file, _, test = entry.partition("::")
    text = (ROOT / "tests" / file).read_text(encoding="utf-8")
    assert (f"def {test}(" if test else "def test_") in text
