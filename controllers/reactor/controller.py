"""One reactor's scan. Each stage returns a value, and none writes into another's state:

signals → assessment → set-points → demands → machines
"""

from collections.abc import Iterator, Sequence

from config.load_modes import LOAD_MODES
from config.plant import Plant
from config.unit_kinds.reactors import ReactorAlarm
from controllers import orders
from controllers.events import Condition
from controllers.handback import Trouble
from controllers.memory import Memory
from controllers.orders import Order, Refusal
from controllers.outlet import Demand, Outlet
from controllers.reactor.aeration import Aeration
from controllers.reactor.assessment import Assessor, Operation
from controllers.reactor.auxiliaries import Auxiliaries
from controllers.reactor.climate import Climate
from controllers.reactor.intermittent import IntermittentAeration
from controllers.reactor.load import DailyFlow, inflow_reading
from controllers.reactor.manual import ManualStation, ReactorState
from controllers.reactor.mixing import ForcedMixing
from controllers.reactor.modes import MODES
from controllers.reactor.outputs import Outputs
from controllers.reactor.oversight import Oversight
from controllers.reactor.probes import DoProbes
from controllers.reactor.reasons import ModeReason
from controllers.reactor.setpoints import SetpointPlanner
from controllers.reactor.status import ReactorStatus
from controllers.reactor.surplus import Surplus
from controllers.scan import DAY_S, Scan
from controllers.unit import Unit

_UNMIXED_S = 2 * DAY_S
_KNOWN_WHEN_FAILED = (".mode", ".air_demand")


class ReactorController(Unit):
    """It only reads its outlets. The plant takes `air_demand` and `return_demand` to the banks."""

    def __init__(
        self, name: str, plant: Plant, air: Outlet, returns: Outlet | None, memory: Memory
    ) -> None:
        super().__init__(name, memory, shadow=plant.authority == "shadow")
        self._settings = settings = plant.reactors[name]
        self.state = state = memory.keep(name, ReactorState)
        state.unconfirmed |= memory.lost(name)
        self._air = air
        self.share = self._usual_share = plant.inflow_share(name)
        """Of the plant's inflow. The plant raises it while another reactor is off."""
        self._plant_m3_h = plant.mean_m3_d / 24.0
        drives = settings.generators
        self._generators = self.add_bank("generator", drives, reversible=drives.reversible)

        self._inflow = inflow_reading(plant)
        self._climate = Climate(name, settings, self.share * plant.mean_m3_d)
        needs_do2 = settings.strategy != "single-do"
        self._probes = probes = DoProbes(
            name, settings.probes, memory, needs_do2=needs_do2, limits=settings.limits
        )
        self._setpoints = SetpointPlanner(name, settings, self.share * self._plant_m3_h, memory)
        self._oversight = Oversight(name, plant, state, air, probes, self._setpoints, memory)
        self._monitor, self._degradation = self._oversight.monitor, self._oversight.degradation
        daily_flow = DailyFlow(name, plant, memory)
        self._assessor = Assessor(
            name,
            plant,
            air,
            returns,
            self._inflow,
            daily_flow,
            self._climate,
            probes,
            self._oversight,
        )

        self._intermittent = IntermittentAeration(name, settings.intermittent, memory)
        self._mixing = ForcedMixing(name, settings.mixing, drives.max_speed_pct, memory)
        self._outputs = Outputs(name, settings, air)
        self._manual = ManualStation(state, self.handshake, air, drives)
        self._aeration = Aeration(
            name,
            settings,
            state,
            air,
            self._outputs,
            self._intermittent,
            self._mixing,
            Surplus(settings, air, probes, self._setpoints, self._oversight),
            self._degradation,
        )
        self._auxiliaries = Auxiliaries(self, settings, returns)

        self._air_demand = self._return_demand = Demand(0.0)
        self._velocity_pct = 0.0  # the generators' speed, negative in reverse
        self._steered_pct = 0.0  # that of those which the DO2 loop moves
        self._speed_demand_pct = 0.0
        self._now_s = 0.0

    @property
    def air_demand(self) -> Demand:
        """With this controller failed, the PLC takes the generators. The blowers and the return
        pumps are other units, which go on at fixed flows."""
        if not self.failure:
            return self._air_demand
        off, air_m3_min = self.state.operator == "off", self._settings.fallback.air_m3_min
        return Demand(0.0 if off else air_m3_min * self.share / self._usual_share, off, air_m3_min)

    @property
    def return_demand(self) -> Demand:
        if not self.failure:
            return self._return_demand
        return self._auxiliaries.unmetered_return(self.share * self._plant_m3_h)

    def read(self, scan: Scan) -> None:
        self._generators.least = int(self.state.operator != "off")
        super().read(scan)
        self._now_s = scan.now_s
        total_pct, steered_pct = 0.0, []
        for machine in (giving := self._generators.giving):
            speed_pct = machine.state.speed_pct
            total_pct += -speed_pct if machine.state.reverse else speed_pct
            if not machine.by_hand:
                steered_pct.append(speed_pct)
        self._velocity_pct = total_pct / len(giving) if giving else 0.0
        self._steered_pct = sum(steered_pct) / len(steered_pct) if steered_pct else 0.0

    def _hold_if_standing(self) -> None:
        machines = self._generators.machines
        in_use = self._generators.running or self._air.applied
        if in_use or all(machine.tripped for machine in machines):
            self.state.unconfirmed = False
        elif all(machine.state.seen for machine in machines):
            self.state.operator = "off"

    def drive(self, scan: Scan) -> None:
        if self.state.unconfirmed and self.state.operator != "off":
            self._hold_if_standing()
        handshake, generators, velocity_pct = self.handshake, self._generators, self._velocity_pct
        operation = Operation(
            velocity_pct,
            len(generators.giving),
            not handshake.following,
            bool(self._mixing.state.phase),
            self._intermittent.state.phase == "rest",
            self._setpoints.state.do2,
        )
        found = self._assessor.assess(scan, operation, self.share)
        targets = self._setpoints.aim(scan, found.inflow_m3_h, found.zone_m, found.adapted)
        self._follow_other_hands(scan)
        self._air_demand, self._speed_demand_pct, reverse = self._aeration.demands(
            scan, found, targets, self._steered_pct or velocity_pct, self.share / self._usual_share
        )

        on = self.state.mode != "off"
        generators.least = int(on)
        count = self._settings.generators.duty * on
        generators.drive(scan, count, self._speed_demand_pct, reverse, at_once=not on)
        mean_m3_h = self.share * self._plant_m3_h
        inflow_m3_h = mean_m3_h if found.inflow_m3_h is None else found.inflow_m3_h
        self._return_demand = self._auxiliaries.drive(
            scan, self._climate, inflow_m3_h, on, mean_m3_h * found.inflow_dead
        )

    def _follow_other_hands(self, scan: Scan) -> None:
        handshake = self.handshake
        if handshake.hands_off:
            self._mixing.cancel()
            self._mixing.state.last_mixed_s = scan.now_s  # it is theirs to do, and unseen by us
            self._manual.follow_equipment(self._velocity_pct)
        elif handshake.authority == "handed-back":
            self._mixing.cancel()
        elif self._mixing.state.phase:
            self._mixing.update(scan, self._velocity_pct)
        if self._air.hands_off:
            self._manual.follow_blowers()
        if handshake.following and handshake.writing:
            self._outputs.release_speed()

    def troubles(self) -> Sequence[Trouble]:
        trouble = self._generators.trouble()
        return (trouble,) if trouble else ()

    def fail(self, scan: Scan, error: Exception) -> None:
        super().fail(scan, error)
        self._aeration.fail(scan)
        self._monitor.interrupt(scan)

    def unconfirmed(self) -> Iterator[str]:
        if self.state.unconfirmed:
            yield self.name
        yield from super().unconfirmed()

    def confirm(self) -> None:
        super().confirm()
        if self.state.unconfirmed:
            self.state.operator, self.state.unconfirmed = "auto", False

    def obey(self, order: Order, scan: Scan) -> object:
        if order.unit != self.name:
            return super().obey(order, scan)
        match order:
            case orders.SetMode():
                self._require_machines(order.mode)
                before = self._manual.set_mode(order.mode, self._velocity_pct)
                if order.mode != "auto":
                    self._mixing.cancel()
                self._hand_back.hasten()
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

    def _require_machines(self, mode: orders.OperatorMode) -> None:
        """Or the unit would be handed back, and the PLC would start a machine that is held."""
        was, generators = self.state.operator, self._generators
        for name, needed, held in (
            (generators.stem, was == "off" != mode, generators.held),
            (self._air.bank, was != "auto" == mode, self._air.held),
        ):
            if needed and held:
                raise Refusal("no-machine", f"put a machine of {name} back in auto first")

    def _start_mixing(self, now_s: float) -> None:
        self.handshake.require_control()
        if self.state.operator != "auto":
            raise Refusal("not-auto", f"{self.name} is in {self.state.operator}")
        if self._mixing.state.phase:
            raise Refusal("already-mixing", f"{self.name} is mixing already")
        speed_pct = max(self._velocity_pct, self._settings.generators.min_speed_pct)
        self._mixing.start(now_s, speed_pct, self._manual.present_air_m3_min)

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        name, state = self.name, self.state
        yield from self._probes.conditions(self._now_s)
        if state.reason == ModeReason.INFLOW_LOST:
            yield Condition(ReactorAlarm.FIXED_AIR, name)
        if self._aeration.raised and not self.failure and self._air.authority == "control":
            yield Condition(ReactorAlarm.AIR_RAISED, name)
        if state.operator != "auto":
            yield Condition(ReactorAlarm.NOT_IN_AUTO, name, state.operator)
        if self._setpoints.edit_ignored:
            yield Condition(ReactorAlarm.SETPOINTS_IGNORED, name, self._setpoints.edit_ignored)
        if state.operator != "off" and self.handshake.authority in ("control", "handed-back"):
            unmixed_s = self._now_s - self._mixing.state.last_mixed_s
            if not self._generators.running and not self._mixing.state.phase:
                yield Condition(ReactorAlarm.NO_CIRCULATION, name)
            elif self._settings.mixing.at and unmixed_s > _UNMIXED_S:
                yield Condition(ReactorAlarm.MIXING_MISSED, name)
        if self._auxiliaries.wasting:
            yield from self._auxiliaries.wasting.conditions()
        yield from self._oversight.conditions()

    @property
    def setpoints(self) -> tuple[float, float]:
        """DO1 and DO2 as they stand on their ramps."""
        return self._setpoints.state.do1, self._setpoints.state.do2

    def indicators(self) -> Iterator[tuple[str, float | None, str]]:
        for tag, value, measure in self._indicators():
            unknown = self.failure and not tag.endswith(_KNOWN_WHEN_FAILED)
            yield tag, None if unknown else value, measure

    def _indicators(self) -> Iterator[tuple[str, float | None, str]]:
        name, planned, mode = self.name, self._setpoints.state, self.state.mode
        yield f"{name}.mode", None if mode is None else MODES.index(mode), ""
        load_mode = None if planned.load_mode is None else LOAD_MODES.index(planned.load_mode)
        yield f"{name}.load_mode", load_mode, ""
        yield f"{name}.do1_setpoint", planned.do1 or None, "mg/L"
        yield f"{name}.do2_setpoint", planned.do2 or None, "mg/L"
        yield f"{name}.air_demand", self._air.demand, "m3/min"
        yield f"{name}.speed_demand", self._speed_demand_pct, "%"
        if wasting := self._auxiliaries.wasting:
            yield f"{name}.asrt", wasting.asrt_d and round(wasting.asrt_d, 2), "d"
        yield from self._oversight.indicators()

    def status(self) -> ReactorStatus:
        state, climate, wasting = self.state, self._climate, self._auxiliaries.wasting
        return {
            "mode": state.mode,
            "reason": state.reason,
            "operator_mode": state.operator,
            "strategy": self._settings.strategy,
            **self._setpoints.status(self._now_s),
            "aerobic_zone_m": climate.zone_m,
            "air_demand_m3_min": self._air.demand,
            "air_raised": self._aeration.raised and not self.failure,
            "air_range_m3_min": [self._air.least, self._air.most],
            "speed_demand_pct": None if self.failure else self._speed_demand_pct,
            **self._probes.status(self._now_s),
            "intermittent": self._intermittent.state.phase or None,
            "mixing": self._mixing.state.phase or None,
            "mlss_setpoint_mg_l": climate.mlss_mg_l,
            "asrt_d": wasting.asrt_d if wasting and not self.failure else None,
            "required_asrt_d": climate.asrt_d,
            **self._oversight.status(),
            **super().status(),
        }
