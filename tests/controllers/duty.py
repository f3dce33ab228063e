"""Names and small moves that the tests of the duties share."""

from controllers import orders

R = "reactor1"
FIRST, SECOND = "air1.blower1", "air1.blower2"


def blind(rig, machine, *roles):
    rig.lost |= {f"{machine}.{role}" for role in roles or ("running", "tripped", "speed")}


def out_of_service(rig, machine, **more):
    return rig.order(orders.SetMachine(unit=machine, mode="out-of-service", **more))


def beats(rig, unit):
    return f"{unit}.heartbeat" in rig.commands
