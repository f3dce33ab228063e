"""The cases of a reactor. Each judges the simulated truth, and returns what it measured."""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime
from statistics import fmean

from config.load_modes import LoadMode
from config.signals import INFLOW, numbered
from controllers.orders import ForceLoadMode, Mix
from edge.tools.fat.bench import Bench, Failed, Script, minutes, require

MOST_ERROR_MG_L = 0.1
LOAD_STEP = 1.15

_NEAR_SHARE = 0.1
_SETTLE_S = 3600.0
_JUDGED_S = 900.0
_FOLLOW_S = 600.0  # for the machines to reach a new demand


def _errors(bench: Bench, name: str) -> tuple[float, float]:
    truth, status = bench.sim.reactor(name), bench.status(name)
    return abs(truth.do1_mg_l - status["do1_target"]), abs(truth.do2_mg_l - status["do2_target"])


def _speed_pct(bench: Bench, name: str) -> float:
    """Of the generators that turn; negative in reverse."""
    drives, values = bench.plant.reactors[name].generators, bench.sim.read()
    speeds = [
        values[f"{g}.speed"] * (-1 if values.get(f"{g}.reversed") else 1)
        for g in numbered(f"{name}.generator", drives.count)
        if values[f"{g}.running"]
    ]
    return fmean(speeds) if speeds else 0.0


def _near(value: float, target: float) -> bool:
    return abs(value - target) <= _NEAR_SHARE * abs(target)


def _mode(bench: Bench, name: str) -> str:
    return str(bench.status(name)["mode"])


def _mean_errors(bench: Bench, name: str, for_s: float) -> Script[tuple[float, float]]:
    errors = []
    for _ in bench.wait(for_s):
        yield
        errors.append(_errors(bench, name))
    do1, do2 = map(fmean, zip(*errors, strict=True))
    return do1, do2


def _hold_setpoints(bench: Bench, name: str, ramp_s: float) -> Script[str]:
    """After the ramp and a while to settle, one of a few stretches must be within the bound."""
    yield from bench.wait(ramp_s + _FOLLOW_S)
    for _ in range(round(_SETTLE_S / _JUDGED_S)):
        do1, do2 = yield from _mean_errors(bench, name, _JUDGED_S)
        status = bench.status(name)
        seen = (
            f"set-points {status['do1_target']:.2f} and {status['do2_target']:.2f} mg/L, "
            f"mean errors {do1:.3f} and {do2:.3f}"
        )
        if max(do1, do2) <= MOST_ERROR_MG_L:
            return seen
        if do1 <= MOST_ERROR_MG_L and _speed_is_spent(bench, name):
            return f"{seen}, with the generators at their limit"
    raise Failed(f"{seen}, in {_doing(bench, name)}; check the wiring, gains and capacity")


def _speed_is_spent(bench: Bench, name: str) -> bool:
    """They truly run as far as they can in the direction that DO2 calls for."""
    drives = bench.plant.reactors[name].generators
    low = bench.sim.reactor(name).do2_mg_l < bench.status(name)["do2_target"]
    limit_pct = drives.max_speed_pct if low else drives.min_speed_pct
    return abs(_speed_pct(bench, name) - limit_pct) < 1.0


def _doing(bench: Bench, name: str) -> str:
    status, air = bench.status(name), bench.sim.reactor(name).air_m3_min
    return (
        f"{status['mode']} ({status['reason']}) with {air:.3g} m3/min of air "
        f"at {_speed_pct(bench, name):.0f}% speed"
    )


def tracking(bench: Bench, name: str) -> Script[str]:
    yield from _hold_setpoints(bench, name, 0.0)
    with bench.fault(load=LOAD_STEP):
        do1, do2 = yield from _mean_errors(bench, name, _SETTLE_S)
    seen = f"mean errors {do1:.3f} and {do2:.3f} mg/L"
    require(max(do1, do2) <= MOST_ERROR_MG_L, f"{seen}; check the gains and the capacity")
    return seen


def load_mode(mode: LoadMode) -> Callable[[Bench, str], Script[str]]:
    def case(bench: Bench, name: str) -> Script[str]:
        settings = bench.plant.reactors[name]
        selection = settings.load_selection
        yield from bench.order(ForceLoadMode(unit=name, mode=mode, for_s=selection.max_forced_s))
        try:
            status = bench.status(name)
            month = datetime.fromtimestamp(bench.sim.time, bench.plant.zone).month
            pair = getattr(settings.setpoints.table_in(month), mode)
            aimed = status["do1_target"] == pair.do1 and status["do2_target"] >= pair.do2
            require(aimed, f"the set-points are not the table's {pair.do1:g} and {pair.do2:g}")
            gap = max(abs(status[f"{p}_target"] - status[f"{p}_setpoint"]) for p in ("do1", "do2"))
            ramp_s = 3600 * gap / selection.ramp_mg_l_h
            return (yield from _hold_setpoints(bench, name, ramp_s))
        finally:
            bench.send(ForceLoadMode(unit=name, mode=None))

    return case


def _in_fallback(bench: Bench, name: str, modes: tuple[str, ...], within_s: float) -> Script[str]:
    """The mode, its alarm, and the true air and speed that go with it."""
    fallback, share = bench.plant.reactors[name].fallback, bench.plant.inflow_share(name)
    taken_s = yield from bench.until(lambda: _mode(bench, name) in modes, within_s, modes[0])

    def as_specified() -> bool:
        truth, status = bench.sim.reactor(name), bench.status(name)
        air = fallback.air_ratio * share * bench.sim.site().inflow_m3_h / 60
        least, most = status["air_range_m3_min"]
        air = min(max(fallback.air_m3_min if status["mode"] == "fixed" else air, least), most)
        aired = _near(truth.air_m3_min, air)
        if status["mode"] == "single-do":
            aired = _errors(bench, name)[0] <= MOST_ERROR_MG_L
        return aired and _near(_speed_pct(bench, name), fallback.speed_pct)

    yield from bench.wait(_FOLLOW_S / 2)
    try:
        yield from bench.until(as_specified, _SETTLE_S / 2, "the fallback's air and speed")
    except Failed as failure:
        raise Failed(f"{failure}, but saw {_doing(bench, name)}") from None
    alarmed = bench.alarmed("do-fault", name) or bench.alarmed("probe-suspect", name)
    require(alarmed, "no alarm of the DO fault stands")
    return f"after {minutes(taken_s)}, {_doing(bench, name)}"


def _returns(bench: Bench, name: str, seen: str) -> Script[str]:
    within_s = bench.plant.reactors[name].probes.healthy_dwell_s + _SETTLE_S
    taken_s = yield from bench.until(
        lambda: _mode(bench, name) == "two-point", within_s, "two-point control again"
    )
    return f"{seen}; two-point again {minutes(taken_s)} after the repair"


def lost(roles: tuple[str, ...], *modes: str) -> Callable[[Bench, str], Script[str]]:
    def case(bench: Bench, name: str) -> Script[str]:
        delay_s = bench.plant.reactors[name].probes.fault_delay_s
        with ExitStack() as faults:
            for role in roles:
                signal = role if role == INFLOW else f"{name}.{role}"
                faults.enter_context(bench.fault(signal=signal, fault="no-signal"))
            seen = yield from _in_fallback(bench, name, modes, delay_s + 120)
        return (yield from _returns(bench, name, seen))

    return case


def inverted(bench: Bench, name: str) -> Script[str]:
    """Both probes read low and alive, so that nothing but the inversion is wrong."""
    probes = bench.plant.reactors[name].probes
    with ExitStack() as faults:
        for probe, shown in (("do1", 0.1), ("do2", 0.3 + probes.inversion_mg_l)):
            faults.enter_context(bench.fault(signal=f"{name}.{probe}", fault="stuck", value=shown))
            faults.enter_context(bench.fault(signal=f"{name}.{probe}", fault="noise", value=0.02))
        within_s = probes.settle_s + probes.inversion_delay_s + _FOLLOW_S
        seen = yield from _in_fallback(bench, name, ("air-ratio",), within_s)
    return (yield from _returns(bench, name, seen))


def low_load(bench: Bench, name: str) -> Script[str]:
    """The sludge would take hours to use up its store, so DO2 is made to show the surplus."""
    rules = bench.plant.reactors[name].intermittent
    if not rules.enabled:
        return "not applicable: intermittent aeration is switched off"

    def air() -> float:
        return bench.sim.reactor(name).air_m3_min

    offset = bench.status(name)["do2_target"] + rules.surplus_mg_l + 0.1
    with bench.fault(signal=f"{name}.do2", fault="offset", value=offset):
        taken_s = yield from bench.until(
            lambda: _mode(bench, name) == "intermittent" and air() < 0.01,
            rules.enter_delay_s + 2 * _SETTLE_S,
            "a rest of the air",
        )
        require(_speed_pct(bench, name) > 0, "the generators stopped with the air")
        rest_s = yield from bench.until(lambda: air() > 0.01, rules.max_rest_s + _FOLLOW_S, "air")
    return f"the air rested after {minutes(taken_s)}, for {minutes(rest_s)}"


def forced_mixing(bench: Bench, name: str) -> Script[str]:
    settings = bench.plant.reactors[name]
    aim_pct = settings.generators.max_speed_pct * (-1 if settings.mixing.reverse else 1)
    yield from bench.order(Mix(unit=name))
    yield from bench.until(
        lambda: _near(_speed_pct(bench, name), aim_pct), _FOLLOW_S, f"{aim_pct:g}% speed"
    )
    taken_s = yield from bench.until(
        lambda: _mode(bench, name) != "forced-mixing" and _speed_pct(bench, name) > 0,
        settings.mixing.duration_s + 2 * _FOLLOW_S,
        "the end of the mixing",
    )
    return f"reached {aim_pct:g}% speed, and control resumed {minutes(taken_s)} later"


def blower_trip(bench: Bench, name: str) -> Script[str]:
    """`name` is a bank of blowers."""
    bank = bench.plant.blowers[name]
    blowers = numbered(f"{name}.blower", bank.count)

    def running() -> list[str]:
        return [blower for blower in blowers if bench.true(f"{blower}.running")]

    def supplied() -> bool:
        air = sum(bench.sim.reactor(reactor).air_m3_min for reactor in bank.serves)
        most = min(bank.count - 1, bank.duty) * bank.flow_m3_min * bank.max_speed_pct / 100
        return _near(air, min(bench.status(name)["demand_m3_min"], most)) or not most

    yield from bench.until(running, _SETTLE_S, "a running blower")
    before = running()
    with bench.fault(equipment=before[0], fault="tripped"):
        taken_s = yield from bench.until(
            lambda: bench.alarmed("tripped", before[0]), 120, "the trip's alarm"
        )
        if len(before) == bank.count:
            return f"{before[0]} raised its alarm; there is no standby"
        taken_s += yield from bench.until(
            lambda: set(running()) - set(before), bank.min_rest_s + 120, "a standby to start"
        )
        yield from bench.until(supplied, _FOLLOW_S, "the air that is demanded")
    return f"{before[0]} tripped; a standby ran {minutes(taken_s)} later, and met the demand"
