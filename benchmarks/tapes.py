"""The size and cost of the tapes, and the speed of replay: python benchmarks/tapes.py [PLANT]

One simulated hour at a scan a second, with sensor noise, float32 signals and a real clock's jitter.
"""

import random
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from config.loader import load_plant
from controllers.plant import PlantController
from controllers.schedule import LocalTime
from drivers.samples import Frame
from edge.common.wiring import Wiring
from edge.replay import recording
from edge.tools.replay import find_tapes, replay
from simulators.closed_loop import default_start
from simulators.plant import SimulatedPlant

SCANS = 3610  # just past a checkpoint
SCANS_A_BLOCK = 10  # as in real time


def measure(name: str, folder: Path) -> None:
    plant = load_plant(name).model_copy(update={"authority": "control"})
    sim, controller = SimulatedPlant(plant, start=default_start(plant)), PlantController(plant)
    wiring, local_time = Wiring(plant, controller.indicators()), LocalTime(plant.zone)
    shelf = recording.Shelf(folder, plant.history.max_disk_gb)
    tape = recording.Recording(shelf, plant, controller, [*wiring.units], "start")
    tags, jitter, costs_s = tuple(plant.tags), random.Random(0), []
    shelf.start()
    writing_s = time.thread_time() - time.process_time()
    for scan in range(SCANS):
        read, now = sim.read(), sim.time + 0.001 * jitter.random()
        values = np.array([read.get(tag, 0.0) for tag in tags], np.float32).astype(np.float64)
        frame = Frame(now, tags, values, np.zeros(len(tags), np.uint8), values)
        elapsed_s = 1.0 + 0.001 * jitter.random()
        commands, *_ = controller.scan(wiring.signals(frame), elapsed_s, *local_time.at(now))
        frame = wiring.with_computed(frame, controller.indicators())
        began = time.thread_time()
        tape.add(frame, elapsed_s, [], commands)
        if scan % SCANS_A_BLOCK == 0:
            tape.flush()
        costs_s.append(time.thread_time() - began)
        time.sleep(0.001)  # lets the writer keep up
        for own in commands.values():
            sim.write(own)
        sim.step(1.0)
    tape.flush()
    shelf.close()
    writing_s += time.process_time() - time.thread_time()
    tapes, began = find_tapes(folder), time.process_time()
    result = replay(tapes)
    replay_s = time.process_time() - began
    day_mb = 24 * tapes[0].path.stat().st_size / 1e6
    print(f"{name}: {day_mb:.1f} MB a day; {result.differing_scans} of {result.scans} scans differ")
    print(f"  in the scan: mean {1e3 * np.mean(costs_s):.3f} ms, most {1e3 * max(costs_s):.1f} ms")
    print(f"  writer: {1e3 * writing_s / SCANS:.2f} ms a scan")
    print(f"  replay: {replay_s * 86400 / SCANS:.0f} s of CPU for a day")


if __name__ == "__main__":
    for plant_name in sys.argv[1:] or ("demo", "city"):
        with tempfile.TemporaryDirectory() as scratch:
            measure(plant_name, Path(scratch))
