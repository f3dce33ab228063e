"""Rule 12, judged in each scan by the bench's truth and the orders that were accepted."""

from collections import defaultdict

from controllers import orders
from controllers.plant import PlantController
from tests.controllers.bench import Bench
from tests.controllers.watchdog import check_commands_are_whole, obeyed_outputs

LONGEST_WITHOUT_S = 300.0
ALARMS = {"handed-back", "controller-failed", "plc-not-following", "local"}


class JudgedBench(Bench):
    """Its methods under "What may happen" are the steps of a story."""

    def __init__(self, plant, dt_s=10.0):
        super().__init__(plant)
        self.dt_s = dt_s
        self._outputs = obeyed_outputs(plant)
        self._operator = dict.fromkeys(plant.reactors, "auto")
        self._air_stopped, self._held, self._forced_off = set(), set(), set()
        self.rest_left_s = dict.fromkeys(plant.reactors, 0.0)
        self._called = dict.fromkeys(self.machines)
        self._changes_s = defaultdict(list)
        self.without_s = defaultdict(float)

    def scan(self, dt_s=1.0, *given):
        result = super().scan(dt_s, *given)
        check_commands_are_whole(self, self._outputs, result)
        for event in result.events:
            assert event.kind != "controller-failed" or event.unit in self.failing, event
        for order, refusal in zip(given, result.refusals, strict=True):
            if not refusal:
                self._accepted(order)
        self._time_rests(result.events, dt_s)
        for group in self.groups:
            self._time_machines(group)
            for reactor in group.reactors:
                self._judge(group, reactor, dt_s)
        return result

    def _accepted(self, order):
        name = order.unit
        if isinstance(order, orders.SetMode):
            if order.mode != "manual":
                _put(self._air_stopped, name, order.mode == "off")
            self._operator[name] = order.mode
        elif isinstance(order, orders.SetManual) and order.air_m3_min is not None:
            _put(self._air_stopped, name, not order.air_m3_min)
        elif isinstance(order, orders.SetMachine):
            _put(self._held, name, order.mode != "auto")
            if order.mode == "auto" or order.run or getattr(order, "force", None):
                _put(self._forced_off, name, order.mode != "auto" and not order.run)

    def _time_rests(self, events, dt_s):
        for reactor, left_s in self.rest_left_s.items():
            self.rest_left_s[reactor] = max(left_s - dt_s, 0.0)
        for event in events:
            if event.kind == "aeration":
                most_s = self.plant.reactors[event.unit].intermittent.max_rest_s
                self.rest_left_s[event.unit] = 0.0 if event.detail["on"] else most_s

    def _time_machines(self, group):
        for name in group.machines:
            called = (self._calls[name][0], self.values[f"{name}.running"])
            if self._called[name] not in (None, called):
                self._changes_s[name].append(self.now_s)
            self._called[name] = called

    def _judge(self, group, reactor, dt_s):
        key, values = (group.duty, reactor), self.values
        if group.meter:
            given = values[f"{reactor}.{group.meter}"] > 0
        else:
            given = any(map(self.gives, group.machines))
        owed = not given and self._wanted(group, reactor) and not self._handed_back(group.unit)
        if not (owed and self._possible(group, reactor) and self._witnessed(group)):
            self.without_s[key] = 0.0
        elif not (group.duty == "air" and self.rest_left_s[reactor]):
            self.without_s[key] += dt_s
            assert self.without_s[key] <= LONGEST_WITHOUT_S, (
                f"no {group.duty} for {reactor}, and not handed back with an alarm"
            )

    def _wanted(self, group, reactor):
        if group.duty == "air":
            return reactor not in self._air_stopped
        return group.duty == "return sludge" or self._operator[reactor] != "off"

    def _handed_back(self, unit):
        """The service raises `handshake-lost` itself, from the quality of those two signals."""
        if not self.falling_back(unit):
            return False
        alarmed = any(c.unit == unit and c.kind in ALARMS for c in self.controller.conditions())
        return alarmed or bool(self.lost & {f"{unit}.remote", f"{unit}.supervised"})

    def _possible(self, group, reactor):
        """The flow has a way, and a sound machine is there for dualdo to run."""
        values, valve = self.values, f"{group.unit}.{reactor}"
        if not values[f"{group.unit}.remote"]:
            return False
        if valve in self.stuck and not values[f"{valve}.valve"]:
            return False
        sound = [
            m
            for m in group.machines
            if not (values[f"{m}.tripped"] or values[f"{m}.local"])
            and m not in self.stuck | self.beltless | self._held
        ]
        if self._forced_off.intersection(group.machines):
            return any(self._ready(m, group.settings) for m in sound)
        return bool(sound)

    def _ready(self, machine, limits):
        """An operator who forces a stop accepts the standby as it is shown, and its limits."""
        if any(self.seen().get(f"{machine}.{bit}") != 0.0 for bit in ("tripped", "local")):
            return False
        ago_s = [self.now_s - at_s for at_s in self._changes_s[machine]]
        capped = sum(s < 3600 for s in ago_s) >= 2 * limits.max_starts_per_hour - 1
        return not capped and min(ago_s, default=limits.min_rest_s) >= limits.min_rest_s

    def _witnessed(self, group):
        """Whether any signal tells the truth: a flowmeter that nothing flows, or, of each machine
        that is called for or seems to run, its bit, its speed or its trip that it stands still.

        Two witnesses are weak: DO1 alone, as an overload looks the same, and a speed that the bit
        and the meter outvote. They count only while the standbys are faultless and one is ready.
        Against a meter that shows air, DO1 is no witness.
        """
        seen, values = self.seen(), self.values

        def true(signal):
            return seen.get(signal) == values[signal]

        def hidden(m):
            seems = self._calls[m][0] or seen.get(f"{m}.running") or seen.get(f"{m}.speed")
            if values[f"{m}.running"]:
                return m in self.beltless
            outvoted = flow_shown and seen.get(f"{m}.running") and not easy
            shown = true(f"{m}.running") or (true(f"{m}.speed") and not outvoted)
            return seems and not (shown or (values[f"{m}.tripped"] and true(f"{m}.tripped")))

        def sound(signal):
            return signal in seen and signal not in self.forced

        wanting = [r for r in group.reactors if self._wanted(group, r)]
        meters = [f"{r}.{group.meter}" for r in group.reactors if group.meter]
        flow_shown = any(seen.get(meter, 0.0) > 0 for meter in meters)
        easy = self._standbys_are_faultless(group)
        if not flow_shown:
            if any(sound(f"{r}.{group.meter}") for r in wanting):
                return True
            if group.duty == "air" and easy and all(sound(f"{r}.do1") for r in wanting):
                return True
        return not any(map(hidden, group.machines))

    def _standbys_are_faultless(self, group):
        faulty = {name.rpartition(".")[0] for name in self.lost | self.forced.keys()}
        faulty |= self.stuck | self.beltless
        idle = [m for m in group.machines if not self._calls[m][0]]
        belts = self.beltless.intersection(group.machines)
        ready = any(self._ready(m, group.settings) for m in idle if m not in self._held)
        return ready and len(belts) <= 1 and not faulty.intersection(idle)

    # What may happen

    def wait(self, seconds):
        self.run(seconds, self.dt_s)

    def give(self, order):
        self.scan(self.dt_s, order)

    def lose(self, *names):
        self.lost |= set(names)

    def freeze(self, *names):
        self.forced = {name: self.values[name] for name in names} | self.forced

    def falsify(self, name, value):
        self.forced[name] = value

    def trip(self, machine):
        self.values[f"{machine}.tripped"] = 1.0

    def untrip(self, machine):
        self.values[f"{machine}.tripped"] = 0.0

    def jam(self, part):
        self.stuck.add(part)

    def break_belt(self, machine):
        self.beltless.add(machine)

    def switch(self, machine, position):
        if position == "auto":
            self.values[f"{machine}.local"] = 0.0
        else:
            self.switch_by_hand(machine, run=position == "run")

    def panel(self, unit, remote):
        self.values[f"{unit}.remote"] = float(remote)

    def fail(self, unit, method):
        self.failing[unit] = method

    def load(self, fed_mg_l):
        """Where DO1 stands while there is air. A high one brings on the rests."""
        self.fed_mg_l = fed_mg_l

    def reboot(self, down_s):
        self.stand_alone(down_s)
        self.now_s -= down_s
        self.controller = PlantController(self.plant, self.controller.save())
        result = Bench.scan(self, down_s + 1.0)
        check_commands_are_whole(self, self._outputs, result)
        self._time_rests(result.events, 0.0)

    def mend(self, part):
        self.lost = {name for name in self.lost if not name.startswith(part)}
        self.forced = {n: value for n, value in self.forced.items() if not n.startswith(part)}
        self.stuck.discard(part)
        self.beltless.discard(part)
        self.failing.pop(part, None)
        if part in self.machines:
            self.untrip(part)

    def play(self, story):
        for step, *arguments in story:
            getattr(self, step)(*arguments)


def _put(names, name, present):
    (names.add if present else names.discard)(name)
