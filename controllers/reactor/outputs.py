"""The air and the generator speed that each mode asks for."""

from config.reactor import Reactor
from controllers.limits import clamp
from controllers.outlet import Outlet
from controllers.pi import PI, FlowLoop
from controllers.scan import LONG_AGO_S, Scan

SHORT_MG_L = 0.2  # DO1 this far below its set-point means that air is short


class Outputs:
    """A loop that sits out a scan is released, so it comes back from the equipment's position.

    A loop without its reading holds its last demand. The equipment's position will not do for
    that, as it dips when one machine takes over from another.
    """

    def __init__(self, name: str, settings: Reactor, air: Outlet) -> None:
        self._air = air
        self._air_flow = f"{name}.air_flow"
        self._do1_loop = PI(settings.air_loop)
        self._do2_loop = PI(settings.speed_loop)
        self._flow_loop = FlowLoop(settings.flow_loop)
        self._short_gap_s = settings.probes.fault_delay_s
        self._short_of_air = False
        self._last_air: float | None = None
        self._last_speed_pct: float | None = None
        self._do1_read_s = self._do2_read_s = LONG_AGO_S

    def release_air(self) -> None:
        self._short_of_air, self._last_air = False, None
        self._do1_loop.release()
        self._flow_loop.release()

    def release_speed(self) -> None:
        self._last_speed_pct = None
        self._do2_loop.release()

    def air_for_do1(self, scan: Scan, setpoint: float, do1: float | None) -> float:
        self._flow_loop.release()
        if do1 is None:
            if scan.now_s - self._do1_read_s > self._short_gap_s:
                self._short_of_air = False
                self._do1_loop.release()
            return self.air_held()
        self._do1_read_s = scan.now_s
        wish = self._do1_loop.update(setpoint - do1, self._air.applied, scan.dt_s)
        self._short_of_air = setpoint - do1 > SHORT_MG_L and self._air.at_maximum
        return self._in_range(wish)

    def air_held(self) -> float:
        return self._in_range(self._last_air or self._air.applied)

    def air_on_meter(self, scan: Scan, target_m3_min: float) -> float:
        self._do1_loop.release()
        metered = scan.within(self._air_flow, 0.0, 1e4)
        demand = self._flow_loop.hold(target_m3_min, metered, self._air.applied, scan.dt_s)
        return self._in_range(demand)

    def air_at(self, air_m3_min: float) -> float:
        self.release_air()
        return self._in_range(air_m3_min)

    def no_air(self) -> float:
        self.release_air()
        return 0.0

    def speed_for_do2(
        self, scan: Scan, setpoint: float, do2: float | None, applied_pct: float
    ) -> float:
        if do2 is None:
            if scan.now_s - self._do2_read_s > self._short_gap_s:
                self._do2_loop.release()
            wish_pct = applied_pct if self._last_speed_pct is None else self._last_speed_pct
        else:
            self._do2_read_s = scan.now_s
            wish_pct = self._do2_loop.update(setpoint - do2, applied_pct, scan.dt_s)
            # With no more air to be had, more speed only spreads the same oxygen, at cubic cost.
            if self._short_of_air and wish_pct > applied_pct:
                wish_pct = applied_pct
        self._last_speed_pct = wish_pct
        return wish_pct

    def speed_at(self, speed_pct: float) -> float:
        self._do2_loop.release()
        self._last_speed_pct = speed_pct
        return speed_pct

    def _in_range(self, air_m3_min: float) -> float:
        self._last_air = air_m3_min = clamp(air_m3_min, self._air.least, self._air.most)
        return air_m3_min
