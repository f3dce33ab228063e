"""What looks after a reactor once a minute: diagnosis, learning and the adaptive strategy."""

from collections.abc import Iterator

from config.plant import Plant
from controllers.adaptive.strategy import AdaptiveStrategy, Running
from controllers.diagnostics.monitor import Monitor, Situation
from controllers.events import Condition
from controllers.memory import Memory
from controllers.orders import ClearSuspect, LabResult, Refusal, SetAdaptive
from controllers.reactor.degradation import Degradation
from controllers.reactor.manual import ReactorState
from controllers.reactor.probes import DoProbes
from controllers.reactor.setpoints import SetpointPlanner
from controllers.scan import Scan
from controllers.supply import Outlet

_ON_BOTH_PROBES = frozenset({"two-point", "intermittent"})
_TESTABLE = frozenset({"two-point", "single-do", "air-ratio"})


class Oversight:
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
        bank = plant.blowers_of(name)
        self._blowers_remote, self._blowers_supervised = f"{bank}.remote", f"{bank}.supervised"
        self._probes, self._planner = probes.state, planner
        self._duty = settings.generators.duty
        self._mean_m3_h = plant.inflow_share(name) * plant.mean_m3_d / 24.0
        self._on_two_points = settings.strategy not in ("single-do", "air-ratio")
        self.monitor = Monitor(name, settings, air, memory)
        self.degradation = Degradation(name, settings, self.monitor, memory)
        self._adaptive = None
        if settings.strategy == "adaptive":
            self._adaptive = AdaptiveStrategy(name, plant, self.monitor.channel, memory)
            planner.adapted = self._adaptive.in_force
        self._second_of_day = 0.0

    @property
    def can_spare_air(self) -> bool:
        """The adaptive pair is in force, and has no other way left to save power."""
        adaptive = self._adaptive
        return (
            adaptive is not None and self._planner.reason == "adaptive" and adaptive.can_spare_air
        )

    def _blowers_obey(self, scan: Scan) -> bool:
        get = scan.values.get
        return get(self._blowers_remote) == get(self._blowers_supervised) == 1.0

    def may_nudge(self, scan: Scan, generators: int, *, in_control: bool) -> bool:
        return (
            in_control
            and self._on_two_points
            and self._state.mode in _TESTABLE
            and generators == self._duty
            and not self._probes.held_until_s
            and self._blowers_obey(scan)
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
            probes.held_until_s,
            probes.fault == "do-inverted",
            self.may_nudge(scan, generators, in_control=in_control),
            self._planner.reason == "adaptive",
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
            if adaptive.on and (planned.forced or not (in_control and self._blowers_obey(scan))):
                running = None  # its pair has no effect now, so it would only wind up
            do_trusted = not (probes.fault or monitor.suspects)
            adaptive.update(scan, running, self._planner.tabled, do_trusted=do_trusted)
            self._planner.adapted = adaptive.in_force

    def obey(self, order: ClearSuspect | SetAdaptive | LabResult, scan: Scan) -> object:
        if isinstance(order, ClearSuspect):
            return self.monitor.clear(order, scan)
        if not (adaptive := self._adaptive):
            raise Refusal("not-adaptive", f"the strategy of {self._name} is not adaptive")
        before = None
        if isinstance(order, SetAdaptive):
            before = adaptive.switch(order.on)
        else:
            adaptive.take(order, scan, self._planner.tabled)
        self._planner.adapted = adaptive.in_force
        return before

    def conditions(self) -> Iterator[Condition]:
        yield from self.monitor.conditions()
        if self._adaptive:
            yield from self._adaptive.conditions()

    def indicators(self) -> Iterator[tuple[str, float | None, str]]:
        yield from self.monitor.indicators()
        if self._adaptive:
            yield from self._adaptive.indicators()

    def status(self) -> dict[str, object]:
        acting = self._planner.reason == "adaptive"
        return {
            "diagnostics": self.monitor.status() | self.degradation.status(self._second_of_day),
            "adaptive": self._adaptive and self._adaptive.status(acting=acting),
        }
