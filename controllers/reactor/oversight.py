"""What looks after a reactor once a minute: diagnosis, learning and the adaptive strategy."""

from collections.abc import Iterator

from config.plant import Plant
from controllers.adaptive.strategy import AdaptiveStrategy, Running
from controllers.diagnostics.monitor import Monitor, Situation
from controllers.events import Condition
from controllers.memory import Memory
from controllers.orders import ClearSuspect, LabResult, Refusal, SetAdaptive
from controllers.outlet import Outlet
from controllers.reactor.degradation import Degradation
from controllers.reactor.manual import ReactorState
from controllers.reactor.modes import TESTABLE_MODES
from controllers.reactor.probes import DoProbes
from controllers.reactor.reasons import DoFault
from controllers.reactor.setpoints import SetpointPlanner
from controllers.reactor.status import OversightStatus
from controllers.scan import Scan

_ON_BOTH_PROBES = frozenset({"two-point", "intermittent"})


class Oversight:
    """It only reads the mode and the set-points, as the last scan left them."""

    def __init__(
        self,
        name: str,
        plant: Plant,
        state: ReactorState,
        air: Outlet,
        probes: DoProbes,
        planner: SetpointPlanner,
        memory: Memory,
    ) -> None:
        settings = plant.reactors[name]
        self._name, self._state, self._air = name, state, air
        self._probes, self._planner = probes.state, planner
        self._duty = settings.generators.duty
        self._mean_m3_h = plant.inflow_share(name) * plant.mean_m3_d / 24.0
        self._on_two_points = settings.strategy not in ("single-do", "air-ratio")
        self.monitor = Monitor(name, settings, air, memory)
        self.degradation = Degradation(name, settings, self.monitor, memory)
        self._adaptive = None
        if settings.strategy == "adaptive":
            self._adaptive = AdaptiveStrategy(name, plant, self.monitor.channel, memory)
        self._second_of_day = 0.0

    @property
    def pair(self) -> tuple[float, float] | None:
        """The adaptive strategy's, while it is switched on and has one."""
        return self._adaptive.in_force if self._adaptive else None

    @property
    def _acting(self) -> bool:
        return self.pair is not None and not self._planner.state.forced

    @property
    def can_spare_air(self) -> bool:
        """The adaptive pair is in force, and has no other way left to save power."""
        return self._adaptive is not None and self._acting and self._adaptive.can_spare_air

    def may_nudge(self, scan: Scan, generators: int, *, in_control: bool) -> bool:
        return (
            in_control
            and self._on_two_points
            and self._state.operator == "auto"
            and self._state.mode in TESTABLE_MODES
            and generators == self._duty
            and not (self._probes.held_until_s or self._probes.read_before_hold)
            and self._air.authority == "control"
        )

    def each_minute(
        self,
        scan: Scan,
        speed_pct: float,
        generators: int,
        inflow_m3_h: float | None,
        temperature_c: float,
        *,
        in_control: bool,
        resting: bool,
    ) -> None:
        monitor, probes, planned = self.monitor, self._probes, self._planner.state
        mode, self._second_of_day = self._state.mode, scan.second_of_day
        now = Situation(
            0.0 if mode == "forced-mixing" else speed_pct,
            generators / self._duty,
            temperature_c,
            planned.do1,
            probes.held_until_s.keys() | probes.read_before_hold.keys(),
            probes.fault == DoFault.DO_INVERTED,
            self.may_nudge(scan, generators, in_control=in_control),
            self._acting,
        )
        monitor.each_minute(scan, now)
        if not resting:
            setpoints = (planned.do1, planned.do2) if mode == "single-do" else None
            self.degradation.follow_load(scan, setpoints, self._air.applied)
        self.degradation.guard_air(probes.fault)
        point = monitor.point if mode in _ON_BOTH_PROBES and not monitor.tester.nudge else None
        if point and in_control and generators == self._duty and monitor.healthy:
            habits = self.degradation.habits
            habits.learn(scan.second_of_day, speed_pct, point.air_m3_min, inflow_m3_h)
        if adaptive := self._adaptive:
            flow = 1.0 if inflow_m3_h is None else inflow_m3_h / self._mean_m3_h
            running = point and Running(point, flow)
            obeyed = in_control and self._air.authority == "control"
            if adaptive.on and (planned.forced or not obeyed):
                running = None  # its pair has no effect now, so it would only wind up
            do_trusted = not (probes.fault or monitor.suspects)
            adaptive.update(scan, running, self._planner.tabled, do_trusted=do_trusted)

    def obey(self, order: ClearSuspect | SetAdaptive | LabResult, scan: Scan) -> object:
        if isinstance(order, ClearSuspect):
            return self.monitor.clear(order, scan)
        if not (adaptive := self._adaptive):
            raise Refusal("not-adaptive", f"the strategy of {self._name} is not adaptive")
        if isinstance(order, SetAdaptive):
            return adaptive.switch(order.on)
        adaptive.take(order, scan, self._planner.tabled)
        return None

    def conditions(self) -> Iterator[Condition]:
        yield from self.monitor.conditions()
        if self._adaptive:
            yield from self._adaptive.conditions()

    def indicators(self) -> Iterator[tuple[str, float | None, str]]:
        yield from self.monitor.indicators()
        if self._adaptive:
            yield from self._adaptive.indicators()

    def status(self) -> OversightStatus:
        learned = self.degradation.status(self._second_of_day)
        return {
            "diagnostics": {**self.monitor.status(), **learned},
            "adaptive": self._adaptive.status(acting=self._acting) if self._adaptive else None,
        }
