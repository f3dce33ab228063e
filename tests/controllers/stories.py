"""Seeded stories of faults and orders. Each crowds them onto one bank, where they meet."""

from math import nan
from random import Random

from config.load_modes import LOAD_MODES
from config.plant import Plant
from controllers import orders
from tests.controllers.bench import groups
from tests.controllers.rig import plant_with

_SOON = {"enter_delay_s": 60, "min_run_s": 120, "min_rest_s": 360, "max_rest_s": 600}


def _without_filters(name, **changes):
    data = plant_with(name, **changes).model_dump()
    return Plant.model_validate(data | {"trains": {}})


PLANTS = {
    "demo": _without_filters("demo", reactor={"intermittent": _SOON}),
    "standby": _without_filters(
        "demo",
        reactor={"generators": {"duty": 1}, "mixing": {"reverse": True}},
        blowers={"air1": {"count": 3, "duty": 2}},
    ),
    "city": _without_filters("city", reactor={"intermittent": _SOON}),
}
_WAITS_S = (0, 0, 0, 0, 10, 20, 40, 70, 130, 330, 620)
_BITS = ("running", "tripped", "local")


def story(seed):
    """A plant's name, its scan time, and the steps for `JudgedBench.play`."""
    dice = Random(seed)
    name = dice.choice(["demo", "demo", "demo", "standby", "standby", "city"])
    plant = PLANTS[name]
    duty = dice.choice(["air", "air", "circulation", "return sludge"])
    group = dice.choice([group for group in groups(plant) if group.duty == duty])
    steps = [("load", dice.choice([1.75, 1.75, 5.0])), ("wait", dice.choice([0, 30, 700]))]
    kinds = [_signal_fault, _mishap, _order, _hidden_mishap]
    kinds += dice.choices([*kinds, _signal_fault, _mishap], k=4)  # each story leans its own way
    for _ in range(dice.randint(3, 14)):
        steps += dice.choice(kinds)(dice, group)
        if wait_s := dice.choice(_WAITS_S):
            steps.append(("wait", wait_s))
    return name, dice.choice([5.0, 10.0, 10.0, 10.0]), [*steps, ("wait", 700)]


def _machine(dice, group):
    """Mostly one that starts out on duty."""
    return dice.choice(group.machines[:1] + group.machines[:2] + group.machines)


def _signal_fault(dice, group):
    machine, reactor = _machine(dice, group), dice.choice(group.reactors)
    bits = [f"{machine}.{bit}" for bit in _BITS]
    meter = f"{reactor}.{group.meter or 'do2'}"
    valves = [f"{group.unit}.{reactor}.valve"] if len(group.reactors) > 1 else []
    bit = dice.choice([*bits, bits[0], bits[0], f"{group.unit}.remote", f"{group.unit}.supervised"])
    number = dice.choice([f"{machine}.speed", meter] * 2 + [f"{reactor}.do1", *valves])
    several = dice.choice(
        [
            [bit],
            [number],
            bits,
            [*bits, f"{machine}.speed"],
            [f"{m}.{role}" for m in group.machines for role in dice.sample([*_BITS, "speed"], 2)],
            [f"{r}.{group.meter or 'do2'}" for r in group.reactors],
        ]
    )
    return [
        dice.choice(
            [
                ("lose", *several),
                ("freeze", *several),
                ("falsify", f"{machine}.tripped", 1.0),
                ("falsify", bit, dice.choice([0.0, 1.0])),
                ("falsify", number, dice.choice([0.0, 3.0, 60.0, 100.0, -50.0, nan])),
            ]
        )
    ]


def _mishap(dice, group):
    machine, unit, reactor = _machine(dice, group), group.unit, dice.choice(group.reactors)
    failed = dice.choice([unit, reactor])
    return dice.choice(
        [
            [("trip", machine)],
            [("trip", machine)],
            [("trip", each) for each in group.machines[:-1]],
            [("jam", machine)],
            [("break_belt", machine)],
            [("jam", f"{unit}.{reactor}" if len(group.reactors) > 1 else machine)],
            [("switch", machine, dice.choice(["run", "stop", "auto"]))],
            [("switch", machine, "stop"), ("wait", 20), ("switch", machine, "auto")],
            [("panel", unit, False), ("wait", 40), ("panel", unit, True)],
            [("reboot", dice.choice([0, 20, 600]))],
            [("reboot", dice.choice([0, 20, 600]))],
            [("fail", failed, dice.choice(["read", "drive"]))],
            [("mend", dice.choice([machine, machine, failed]))],
            [("load", dice.choice([0.6, 1.75, 5.0]))],
        ]
    )


def _hidden_mishap(dice, group):
    """A machine's signals go bad and then it does, perhaps with its standby newly stopped."""
    machine = _machine(dice, group)
    other = dice.choice([each for each in group.machines if each != machine])
    names = [f"{machine}.{role}" for role in dice.sample([*_BITS, "speed"], dice.randint(1, 4))]
    changeover = [("trip", other), ("wait", 40), ("mend", other)]
    seizure = [("trip", machine), ("wait", 10), ("jam", machine), ("untrip", machine)]
    return [
        *dice.choice([[], changeover]),
        (dice.choice(["lose", "freeze"]), *names),
        ("wait", dice.choice([0, 10, 70])),
        *dice.choice([[("trip", machine)], [("break_belt", machine)], seizure]),
    ]


def _order(dice, group):
    machine, unit = _machine(dice, group), dice.choice(group.reactors)
    force, probe = dice.choice([{}, {"force": True}]), dice.choice(["do1", "do2"])
    if "force" not in orders.SetMachine.model_fields:  # so that older releases can be judged
        force = {}
    mode = dice.choice(["auto", "manual", "off"])
    air = dice.choice([0.0, 0.4 * getattr(group.settings, "flow_m3_min", 10.0), None])
    common = [
        [orders.SetMachine(unit=machine, mode="out-of-service", **force)],
        [orders.SetMachine(unit=machine, mode="out-of-service", **force)],
        [orders.SetMachine(unit=machine, mode="manual", run=dice.choice([True, False]), **force)],
        [orders.SetMachine(unit=machine, mode="manual", **force)],
        [orders.SetMachine(unit=machine, mode="auto")],
        [orders.Reset(unit=machine)],
        [orders.SetMode(unit=unit, mode=mode)],
        [orders.SetMode(unit=each, mode=mode) for each in group.reactors],
        [orders.SetMode(unit=unit, mode="manual"), orders.SetManual(unit=unit, air_m3_min=air)],
        [orders.Mix(unit=unit, start=dice.choice([True, True, False]))],
    ]
    rare = [
        orders.ForceLoadMode(unit=unit, mode=dice.choice([None, *LOAD_MODES])),
        orders.HoldProbe(unit=unit, probe=probe, for_s=dice.choice([0, 120, 3600])),
        orders.Resume(unit=unit),
        orders.ClearSuspect(unit=unit, probe=probe),
        orders.SetAdaptive(unit=unit, on=True),
        orders.LabResult(unit=unit, nh4_mg_l=dice.choice([0.1, 9.0])),
        orders.SetSetpoints(unit=unit, setpoints=_SETPOINTS, revision=0),
    ]
    if hasattr(orders, "ConfirmState"):
        rare[2] = dice.choice([rare[2], orders.ConfirmState()])
    chosen = dice.choice([*common, [dice.choice(rare)], [dice.choice(rare)]])
    return [("give", order) for order in chosen]


_SETPOINTS = PLANTS["demo"].reactors["reactor1"].setpoints
