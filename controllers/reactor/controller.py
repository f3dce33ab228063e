"""One reactor's scan: judge the signals, pick the mode, set the air and the speed."""

from collections.abc import Iterator

from config.load_modes import LOAD_MODES
from config.plant import Plant
from config.signals import INFLOW
from controllers import orders
from controllers.events import Condition
from controllers.limits import clamp
from controllers.memory import Memory
from controllers.orders import Order, Refusal
from controllers.reactor.auxiliaries import Auxiliaries
from controllers.reactor.climate import Climate
from controllers.reactor.intermittent import IntermittentAeration
from controllers.reactor.manual import ManualStation, ReactorState
from controllers.reactor.mixing import ForcedMixing
from controllers.reactor.modes import MODES, Mode, pick_mode
from controllers.reactor.outputs import Outputs
from controllers.reactor.oversight import Oversight
from controllers.reactor.probes import DoProbes
from controllers.reactor.setpoints import SetpointPlanner
from controllers.reactor.surplus import Surplus
from controllers.readings import Reading
from controllers.scan import DAY_S, Scan
from controllers.supply import Outlet
from controllers.unit import Unit

_INFLOW_FILTER_S = 120.0
_MOST_INFLOW_OF_MEAN = 20.0
_UNMIXED_S = 2 * DAY_S
_DO_MODES = frozenset({"two-point", "single-do", "intermittent"})


class ReactorController(Unit):
    def __init__(
        self, name: str, plant: Plant, air: Outlet, returns: Outlet | None, memory: Memory
    ) -> None:
        super().__init__(name, memory, shadow=plant.authority == "shadow")
        self._settings = settings = plant.reactors[name]
        self.state = memory.keep(name, ReactorState)
        self._air, self._returns = air, returns
        self._share = plant.inflow_share(name)
        self._mean_m3_h = self._share * plant.mean_m3_d / 24.0
        most_m3_h = _MOST_INFLOW_OF_MEAN * plant.mean_m3_d / 24.0
        self._inflow = Reading(INFLOW, -0.001 * most_m3_h, most_m3_h, _INFLOW_FILTER_S)
        drives = settings.generators
        self._slowest_pct, self._fastest_pct = drives.min_speed_pct, drives.max_speed_pct
        self._generators = self.add_bank("generator", drives, reversible=drives.reversible)
        self._climate = Climate(name, settings, 24.0 * self._mean_m3_h)
        self._probes = DoProbes(
            name, settings.probes, memory, needs_do2=settings.strategy != "single-do"
        )
        self._setpoints = SetpointPlanner(name, settings, self._mean_m3_h, memory)
        self._intermittent = IntermittentAeration(name, settings.intermittent, memory)
        self._mixing = ForcedMixing(name, settings.mixing, drives.max_speed_pct, memory)
        self._outputs = Outputs(name, settings, air)
        self._auxiliaries = Auxiliaries(self, settings, returns)
        self._manual = ManualStation(self.state, self.handshake, air, drives)
        self._oversight = Oversight(
            name, plant, self.state, air, self._probes, self._setpoints, memory
        )
        self._monitor, self._degradation = self._oversight.monitor, self._oversight.degradation
        self._surplus = Surplus(settings, air, self._probes, self._setpoints, self._oversight)
        self._velocity_pct = 0.0  # the generators' speed, negative in reverse
        self._speed_demand_pct = 0.0
        self._now_s = 0.0

    def read(self, scan: Scan) -> None:
        super().read(scan)
        self._now_s = scan.now_s
        total_pct = 0.0
        for machine in (running := self._generators.running):
            total_pct += (
                -machine.state.speed_pct if machine.state.reverse else machine.state.speed_pct
            )
        self._velocity_pct = total_pct / len(running) if running else 0.0

    def drive(self, scan: Scan) -> None:
        state, handshake, probes = self.state, self.handshake, self._probes
        inflow_m3_h = self._inflow.update(scan)
        if inflow_m3_h is not None:
            inflow_m3_h = self._share * inflow_m3_h if inflow_m3_h > 0.0 else 0.0
        self._climate.update(scan)
        self._setpoints.update(scan, inflow_m3_h, self._climate.zone_m)
        if self._air.applied == 0.0 or self._velocity_pct <= 0.0 or self._mixing.state.phase:
            probes.excuse_inversion(scan.now_s)
        probes.update(scan)
        if handshake.hands_off:
            self._mixing.cancel()
            self._mixing.state.last_mixed_s = scan.now_s  # it is theirs to do, and unseen by us
            self._manual.follow_equipment(self._velocity_pct)
        elif self._mixing.state.phase:
            self._mixing.update(scan, self._velocity_pct)
        if self._air.hands_off:
            self._manual.follow_blowers()
        self._oversee(scan, inflow_m3_h)
        do_fault = do2_fault = ""
        if probes.state.fault or self._monitor.suspects:
            do_fault, do2_fault = self._degradation.faults(scan.now_s, probes.state.fault)
        self._watch_for_low_load(scan, do2_fault)

        mode, reason = pick_mode(
            state.operator,
            bool(self._mixing.state.phase),
            do_fault,
            self._inflow.lost_s > self._settings.probes.fault_delay_s,
            bool(self._intermittent.state.phase),
            self._settings.strategy,
            do2_fault,
        )
        if mode != state.mode or reason != state.reason:
            self._change_mode(scan, mode, reason)

        if self._air.changing_hands:
            self._outputs.release_air()
        if handshake.following and handshake.writing:
            self._outputs.release_speed()
        self._air.demand, speed_pct, reverse = self._wishes(scan, mode, inflow_m3_h)
        self._speed_demand_pct = speed_pct = clamp(speed_pct, self._slowest_pct, self._fastest_pct)
        on = mode != "off"
        self._generators.drive(scan, self._settings.generators.duty * on, speed_pct, reverse)
        known_m3_h = self._mean_m3_h if inflow_m3_h is None else inflow_m3_h
        self._auxiliaries.drive(scan, self._climate, known_m3_h, on)

    def _oversee(self, scan: Scan, inflow_m3_h: float | None) -> None:
        if not scan.dt_s:
            self._monitor.interrupt(scan)
        elif self._monitor.minutes.sample(scan):
            self._oversight.each_minute(
                scan,
                self._velocity_pct,
                len(self._generators.running),
                inflow_m3_h,
                self._climate.temperature_c,
                in_control=not self.handshake.following,
                resting=self._intermittent.state.phase == "rest",
            )

    def _watch_for_low_load(self, scan: Scan, do2_fault: str) -> None:
        """Without DO2 the air rests only in a reactor that has lately rested with it."""
        rests, do1 = self._intermittent, self._probes.do1
        on_do = self.state.mode in _DO_MODES and (not do2_fault or rests.usual_here(scan.now_s))
        if not (self._settings.intermittent.enabled and on_do) or self._air.hands_off:
            rests.cancel(scan)
        elif do2_fault:
            rests.update(scan, self._surplus.inferred(scan), do1, measured=False)
        else:
            rests.update(scan, self._surplus.measured(self._velocity_pct), do1)

    def _wishes(
        self, scan: Scan, mode: Mode, inflow_m3_h: float | None
    ) -> tuple[float, float, bool]:
        """Air in m³/min, speed in percent, and whether to reverse."""
        out, fallback, state = self._outputs, self._settings.fallback, self.state
        degradation = self._degradation
        if nudge := self._monitor.tester.nudge:
            running, in_control = len(self._generators.running), not self.handshake.following
            if self._oversight.may_nudge(scan, running, in_control=in_control):
                return out.air_at(nudge.air_m3_min), out.speed_at(nudge.speed_pct), False
            self._monitor.tester.abandon(scan)
        if mode in _DO_MODES:
            if self._intermittent.state.phase == "rest":
                return out.no_air(), out.speed_at(self._slowest_pct), False
            setpoints, probes = self._setpoints.state, self._probes
            air = out.air_for_do1(scan, setpoints.do1, probes.do1)
            if mode == "single-do" or self._settings.strategy == "single-do":
                return air, out.speed_at(degradation.single_do_speed_pct(scan)), False
            applied_pct = abs(self._velocity_pct) or self._slowest_pct
            return air, out.speed_for_do2(scan, setpoints.do2, probes.do2, applied_pct), False
        if mode == "air-ratio":
            if inflow_m3_h is None:
                air = out.air_held()
            else:
                air = out.air_on_meter(scan, degradation.air_m3_min(inflow_m3_h))
            return air, out.speed_at(degradation.blind_speed_pct(scan)), False
        if mode == "fixed":
            air = out.air_on_meter(scan, fallback.air_m3_min)
            return air, out.speed_at(fallback.speed_pct), False
        if mode == "forced-mixing":
            speed_pct, reverse = self._mixing.wish()
            held = self._mixing.state.air_m3_min
            return out.air_at(held) if held else out.no_air(), out.speed_at(speed_pct), reverse
        if mode == "manual":
            air = out.air_at(state.manual_air_m3_min) if state.manual_air_m3_min else out.no_air()
            return air, out.speed_at(state.manual_speed_pct), False
        return out.no_air(), out.speed_at(self._slowest_pct), False

    def _change_mode(self, scan: Scan, mode: Mode, reason: str) -> None:
        if mode != self.state.mode:
            scan.note_change("mode", self.name, self.state.mode, mode, reason)
        self.state.mode, self.state.reason = mode, reason

    def fail(self, scan: Scan, error: Exception) -> None:
        """The PLC takes the generators. The blowers are another unit, which gives fixed air."""
        super().fail(scan, error)
        off = self.state.operator == "off"
        self._air.demand = 0.0 if off else self._settings.fallback.air_m3_min
        if self._returns:
            self._returns.demand = None
        self._outputs.release_air()
        self._monitor.interrupt(scan)
        self._change_mode(scan, "off" if off else "fixed", "controller-failed")

    def obey(self, order: Order, scan: Scan) -> object:
        if order.unit != self.name:
            return super().obey(order, scan)
        match order:
            case orders.SetMode():
                before = self._manual.set_mode(order.mode, self._velocity_pct)
                if order.mode != "auto":
                    self._mixing.cancel()
                return before
            case orders.SetManual():
                return self._manual.set_outputs(order)
            case orders.SetSetpoints():
                return self._setpoints.replace(order)
            case orders.ForceLoadMode():
                return self._setpoints.force(order, scan.now_s)
            case orders.HoldProbe():
                return self._probes.hold(order, scan.now_s)
            case orders.ClearSuspect() | orders.SetAdaptive() | orders.LabResult():
                return self._oversight.obey(order, scan)
            case orders.Resume():
                self._probes.resume()
            case orders.Mix(start=True):
                self._start_mixing(scan.now_s)
            case orders.Mix():
                self._mixing.stop(scan.now_s)
            case _:
                return super().obey(order, scan)
        return None

    def _start_mixing(self, now_s: float) -> None:
        self.handshake.require_control()
        if self.state.operator != "auto":
            raise Refusal("not-auto", f"{self.name} is in {self.state.operator}")
        if self._mixing.state.phase:
            raise Refusal("already-mixing", f"{self.name} is mixing already")
        speed_pct = max(self._velocity_pct, self._slowest_pct)
        resting = self._intermittent.state.phase == "rest"
        air_m3_min = 0.0 if resting else max(self._air.applied, self._air.least)
        self._mixing.start(now_s, speed_pct, air_m3_min)

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        name, state = self.name, self.state
        if self._probes.state.fault:
            yield Condition("do-fault", name, self._probes.state.fault)
        if state.reason == "inflow-lost":
            yield Condition("fixed-air", name)
        if state.operator != "auto":
            yield Condition("not-in-auto", name, state.operator)
        if self._setpoints.edit_ignored:
            yield Condition("setpoints-ignored", name, self._setpoints.edit_ignored)
        if state.operator != "off" and self.handshake.authority == "control":
            unmixed_s = self._now_s - self._mixing.state.last_mixed_s
            if not self._generators.running and not self._mixing.state.phase:
                yield Condition("no-circulation", name)
            elif self._settings.mixing.at and unmixed_s > _UNMIXED_S:
                yield Condition("mixing-missed", name)
        if self._auxiliaries.wasting:
            yield from self._auxiliaries.wasting.conditions()
        yield from self._oversight.conditions()

    @property
    def setpoints(self) -> tuple[float, float]:
        """DO1 and DO2 as they stand on their ramps."""
        return self._setpoints.state.do1, self._setpoints.state.do2

    def indicators(self) -> Iterator[tuple[str, float | None, str]]:
        name, planned, mode = self.name, self._setpoints.state, self.state.mode
        yield f"{name}.mode", None if mode is None else MODES.index(mode), ""
        load_mode = None if planned.load_mode is None else LOAD_MODES.index(planned.load_mode)
        yield f"{name}.load_mode", load_mode, ""
        yield f"{name}.do1_setpoint", planned.do1 or None, "mg/L"
        yield f"{name}.do2_setpoint", planned.do2 or None, "mg/L"
        yield f"{name}.air_demand", self._air.demand, "m3/min"
        yield f"{name}.speed_demand", None if self.failure else self._speed_demand_pct, "%"
        if wasting := self._auxiliaries.wasting:
            yield f"{name}.asrt", wasting.asrt_d and round(wasting.asrt_d, 2), "d"
        yield from self._oversight.indicators()

    def status(self) -> dict[str, object]:
        state, climate, wasting = self.state, self._climate, self._auxiliaries.wasting
        return {
            "mode": state.mode,
            "reason": state.reason,
            "operator_mode": state.operator,
            "strategy": self._settings.strategy,
            **self._setpoints.status(self._now_s),
            "aerobic_zone_m": climate.zone_m,
            "air_demand_m3_min": self._air.demand,
            "air_range_m3_min": [self._air.least, self._air.most],
            "speed_demand_pct": self._speed_demand_pct,
            **self._probes.status(self._now_s),
            "intermittent": self._intermittent.state.phase or None,
            "mixing": self._mixing.state.phase or None,
            "mlss_setpoint_mg_l": climate.mlss_mg_l,
            "asrt_d": wasting.asrt_d if wasting else None,
            "required_asrt_d": climate.asrt_d,
            **self._oversight.status(),
            **super().status(),
        }
