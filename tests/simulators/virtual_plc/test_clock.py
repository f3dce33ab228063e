import asyncio
import time
from contextlib import asynccontextmanager, closing

import pytest

from edge.common.clock import ClockLost, SharedClock
from tests.simulators.virtual_plc.bench import in_a_loop, modbus_client, remapped, served, until


@asynccontextmanager
async def running(**options):
    async with served(remapped(), clock_port=0, **options) as virtual:
        task = asyncio.create_task(virtual.run())
        try:
            yield virtual
        finally:
            task.cancel()


@in_a_loop
async def test_time_waits_for_a_service_follows_it_and_runs_on_when_it_goes():
    async with served(remapped(), clock_port=0) as virtual:
        alone = asyncio.create_task(virtual.run(wait=True))
        start = virtual.sim.time
        await asyncio.sleep(0.2)  # several ticks, in which nothing may happen
        with closing(await SharedClock.connect(virtual.clock_address)) as clock:
            second = asyncio.create_task(SharedClock.connect(virtual.clock_address))
            for _ in range(3):
                await clock.next_scan(2.5)
            await asyncio.sleep(0.2)
            assert clock.wall() == virtual.sim.time == start + 7.5
            assert not second.done()
            alone.cancel()  # one of its ticks could fall between the two services
        with closing(await second) as successor:
            assert successor.wall() == start + 7.5
            alone = asyncio.create_task(virtual.run(wait=True))
        await until(lambda: virtual.sim.time > start + 100)
        alone.cancel()


@in_a_loop
async def test_it_is_never_faster_than_its_speed():
    began = time.monotonic()
    async with running(speed=100) as virtual:
        await until(lambda: virtual.status()["elapsed_s"] > 20)
        assert virtual.status()["elapsed_s"] <= 100 * (time.monotonic() - began)
        began = time.monotonic()
        with closing(await SharedClock.connect(virtual.clock_address)) as clock:
            for _ in range(30):
                await clock.next_scan(1.0)
        assert time.monotonic() - began >= 0.28


@in_a_loop
async def test_after_a_cut_link_it_keeps_real_time_until_the_device_is_asked_again():
    async with served(remapped()) as virtual, modbus_client(virtual) as client:
        await virtual.inject(device="plc", fault="link-lost", for_s=3600)
        await virtual.clock.next_scan(3600)
        began = time.monotonic()
        await virtual.clock.next_scan(0.7)
        assert time.monotonic() - began >= 0.19  # it may make up half a second
        await client.read_holding_registers(0)
        async with asyncio.timeout(10):  # in real time, these would take 15 s
            for _ in range(100):
                await virtual.clock.next_scan(1.0)


@in_a_loop
async def test_a_step_that_makes_no_sense_ends_the_connection_and_moves_nothing():
    async with served(remapped(), clock_port=0) as virtual:
        for period_s in (-1.0, float("nan"), float("inf"), "soon"):
            with closing(await SharedClock.connect(virtual.clock_address)) as clock:
                with pytest.raises(ClockLost):
                    await clock.next_scan(period_s)
                assert virtual.status()["elapsed_s"] == 0
