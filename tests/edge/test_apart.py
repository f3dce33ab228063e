import os
import signal
import time
from functools import partial
from pathlib import Path

import pytest

from config.errors import InputError
from config.text_file import read_bytes
from edge.common.apart import Allowance, OverAllowanceError, run_apart

AMPLE = Allowance(seconds=120, memory_mib=128)


def test_the_work_is_done_in_another_process():
    assert run_apart(os.getpid, AMPLE) != os.getpid()
    assert run_apart(partial(print, "which is no answer"), AMPLE) is None


def test_work_is_ended_at_its_allowance():
    with pytest.raises(OverAllowanceError, match=r"more than 0.2 s"):
        run_apart(partial(time.sleep, 600), AMPLE._replace(seconds=0.2))
    with pytest.raises(OverAllowanceError, match="more than 128 MiB"):
        run_apart(partial(bytearray, 200 << 20), AMPLE)


def test_a_failure_names_its_cause():
    with pytest.raises(InputError, match="no such file"):
        run_apart(partial(read_bytes, Path("absent"), 1), AMPLE)
    with pytest.raises(OSError, match="ValueError: invalid literal"):
        run_apart(partial(int, "x"), AMPLE)
    with pytest.raises(OSError, match="ended with status"):
        run_apart(partial(signal.raise_signal, signal.SIGTERM), AMPLE)
