"""OPC UA subscriptions and sessions, beyond the folders in tests/cases."""

import asyncio

from drivers.field import Wish
from tests.drivers.opcua_peer import opcua_peer
from tests.drivers.rig import RealTime, SteppedTime, field_of, shown, until, until_vouched_for

NODES = {"level": ["Float", 1.5], "beat": ["Int16", 0]}
TAGS = {name: {"node": f"nsu=urn:plant;s={name}"} for name in NODES}


def with_peer(scenario):
    async def run(server):
        async with opcua_peer(server) as peer:
            await peer.set(nodes=NODES)
            await scenario(peer)

    return lambda opcua: opcua.run(run(opcua.server))


@with_peer
async def test_a_constant_value_stays_good_without_being_polled(peer):
    async with field_of({"plc": peer.device(mode="subscribe")}, TAGS, RealTime(), 0.03) as field:
        field.start()
        await until_vouched_for(field, "level", times=10)
        polled = peer.value_reads
        await peer.set(nodes={"level": ["Float", 2.5]})
        await until(lambda: shown(field)["level"] == 2.5)
        assert peer.value_reads == polled
    assert peer.observe()["sessions"] == peer.observe()["subscriptions"] == 0


@with_peer
async def test_an_output_that_the_plc_puts_back_unreported_is_written_again(peer):
    async with field_of({"plc": peer.device(mode="subscribe")}, TAGS, RealTime(), 0.03) as field:
        field.start()
        await until_vouched_for(field, "beat", times=2)
        await peer.set(ignored=["beat"])

        async def wish():
            field.wish([Wish({}, ("beat", 1))])

        await until(lambda: len(peer.writes) >= 2, wish)


@with_peer
async def test_nodes_are_polled_when_the_server_has_no_subscription_to_spare(peer):
    peer.patch.setattr(peer.server.iserver, "max_subscriptions", 0)
    async with field_of({"plc": peer.device(mode="subscribe")}, TAGS, RealTime(), 0.03) as field:
        field.start()
        await until(lambda: peer.value_reads > 10 and shown(field)["level"] == 1.5)
        assert field.links()["plc"].failures == 0


@with_peer
async def test_a_node_that_the_server_samples_too_seldom_is_polled(peer):
    await peer.set(least_sampling_ms=60_000)
    async with field_of({"plc": peer.device(mode="subscribe")}, TAGS, RealTime(), 0.03) as field:
        field.start()
        await until(lambda: peer.value_reads > 20)
        assert (peer.observe()["subscriptions"], field.links()["plc"].failures) == (1, 0)


@with_peer
async def test_closing_on_an_unanswered_write_resets_the_socket(peer):
    """Or the kernel would go on resending it, and deliver it when the network came back."""
    async with field_of({"plc": peer.device()}, TAGS, RealTime(), 10) as field:
        field.start()
        await until(lambda: field.links()["plc"].up)
        peer.endings.clear()
        await peer.set(answering=False)
        field.wish([Wish({}, ("beat", 1))])
        await until(lambda: field.links()["plc"].writes)
        field._stations["plc"].driver._session.services.protocol.timeout = 0.01  # for the close
    await until(lambda: peer.endings)
    assert [type(error) for error in peer.endings] == [ConnectionResetError]


@with_peer
async def test_lockstep_polls_even_in_subscribe_mode(peer):
    async with field_of({"plc": peer.device(mode="subscribe")}, TAGS) as field:
        await field.read()
        await peer.set(nodes={"level": ["Float", 2.5]})
        await field.read()
        assert shown(field)["level"] == 2.5
        assert peer.observe()["subscriptions"] == 0


@with_peer
async def test_a_session_with_only_slow_tags_is_kept_alive(peer):
    clock = SteppedTime()
    async with field_of({"plc": peer.device()}, {"a": TAGS["level"] | {"poll": "1h"}}, clock) as f:
        await f.read()
        before = f.links()["plc"].requests
        for clock.now in range(1, 31):
            await f.read()
        assert f.links()["plc"].requests == before + 3


@with_peer
async def test_reconnects_leave_no_task_or_session_behind(peer):
    async with field_of({"plc": peer.device(mode="subscribe")}, TAGS, RealTime(), 0.03) as field:
        field.start()
        for _ in range(3):
            await until_vouched_for(field, "level", times=3)
            await peer.set(close_sockets=True)
        await until(lambda: field.links()["plc"].reconnects == 3)
        await until_vouched_for(field, "level", times=3)
        assert peer.observe()["sessions"] == 1
        names = [task.get_coro().__qualname__ for task in asyncio.all_tasks()]
        assert names.count("UaSession._publish_loop") == 1
