"""The service and a virtual plant on one event loop, which runs only inside `scan`."""

import asyncio
from contextlib import ExitStack, suppress
from datetime import datetime

from edge.history.reader import Reader
from edge.history.recorder import Recorder
from edge.reload.mailbox import save_in_force
from edge.scan.service import Service
from simulators.plant import SimulatedPlant
from simulators.scenario import Scenario
from simulators.virtual_plc.bench import on_free_ports
from simulators.virtual_plc.plant import VirtualPlant
from tests.edge.web.stage import on_modbus


def changed(model, path, value):
    """A copy with one setting changed, as in changed(plant, "trains.train1.wash.drain_s", 60)."""
    key, _, rest = path.partition(".")
    if isinstance(model, dict):
        return model | {key: changed(model[key], rest, value) if rest else value}
    new = changed(getattr(model, key), rest, value) if rest else value
    return model.model_copy(update={key: new})


class _Clock:
    lockstep = True

    def __init__(self, virtual):
        self._virtual = virtual
        self.permits = asyncio.Semaphore(0)
        self.left, self.idle = 0, None
        self.wall_offset_s = 0.0
        self.before_step = lambda: None

    def monotonic(self):
        return self._virtual.sim.time

    def wall(self):
        return self.monotonic() + self.wall_offset_s

    async def next_scan(self, period_s):
        self.left -= 1
        if self.left == 0:
            self.idle.set_result(None)
            await self.permits.acquire()
        self.before_step()
        await self._virtual.advance(period_s)
        return 0.0


class Bench:
    """`events` are a scenario file's. The service starts with the first `scan`."""

    def __init__(self, folder, plant=None, *, events=(), start="2025-04-01T13:00"):
        self.data_dir, self.history = folder, Reader(folder)
        self.plant = on_free_ports(plant or on_modbus(scan_s=10.0))
        self.sim = SimulatedPlant(
            self.plant,
            start=datetime.fromisoformat(start).replace(tzinfo=self.plant.zone),
            scenario=Scenario.model_validate({"events": events}),
        )
        self.events = []
        self._runner, self._stack, self._task = asyncio.Runner(), ExitStack(), None

    def __enter__(self):
        self.virtual = self._runner.run(VirtualPlant(self.sim).__aenter__())
        self.clock = _Clock(self.virtual)
        self.start(self.plant)
        return self

    def __exit__(self, *_):
        self.stop()
        self._runner.run(self.virtual.__aexit__())
        self._runner.close()

    def start(self, plant):
        async def build():
            return Service(plant, self.clock, recorder, self.data_dir)

        recorder = Recorder(
            self.data_dir,
            plant_name=plant.name,
            settings=plant.history,
            influxdb=None,
            units={},
            timezone=plant.timezone,
        )
        self._stack.enter_context(recorder)
        save_in_force(self.data_dir, plant, None)
        self.service = self._runner.run(build())
        self.service.add_listener(lambda _, events: self.events.extend(events))

    def stop(self):
        async def cancel():
            self._task.cancel()
            with suppress(asyncio.CancelledError):
                await self._task

        if self._task:
            self._runner.run(cancel())
        self._task = None
        self._stack.close()

    def scan(self, count=1):
        async def go():
            clock = self.clock
            clock.left, clock.idle = count, asyncio.get_running_loop().create_future()
            if self._task:
                clock.permits.release()
            else:
                self._task = asyncio.create_task(self.service.run())
            await asyncio.wait([clock.idle, self._task], return_when=asyncio.FIRST_COMPLETED)
            if self._task.done():
                self._task.result()

        self._runner.run(go())

    def scan_until(self, condition, most=500):
        for _ in range(most):
            if condition():
                return
            self.scan()
        raise AssertionError(f"not within {most} scans")

    def order(self, order):
        """The refusal, or None."""
        outcome = self.service.submit(order, "tester")
        self.scan()
        return outcome.result(60).refusal

    @property
    def status(self):
        return self.service.view.status

    @property
    def alarms(self):
        return {row["id"]: row for row in self.service.view.alarms if row["active"]}

    def cell(self, number):
        return self.status["trains"]["train1"]["cells"][f"train1.cell{number}"]
