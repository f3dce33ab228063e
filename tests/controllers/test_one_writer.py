"""Two controllers on one PLC, which read its heartbeats back."""

import pytest

from controllers.plant import PlantController
from tests.controllers.rig import Rig


class Plc(Rig):
    """Each scan runs every controller on the same readings. The last write stays."""

    def __init__(self):
        super().__init__(settle=False)
        self.services, self.wrote = {}, {}

    def start(self, name, offset, saved=None):
        self.services[name] = PlantController(self.plant, saved, beat_offset=offset)

    def scan(self, dt_s=1.0):
        self.now_s += dt_s
        self._move(dt_s)
        self._show()
        seen = self.seen() | {n: v for n, v in self.latched.items() if n.endswith(".heartbeat")}
        for name, service in self.services.items():
            commands = service.scan(seen, dt_s, self.second_of_day, self.month).commands
            self.wrote[name] = set(commands)
            self._beat_at |= dict.fromkeys(commands, self.now_s)
            for own in commands.values():
                self.latched |= own

    def authority(self, name):
        return self.services[name].status()["blowers"]["air1"]["authority"]

    def writers(self, unit):
        return [name for name in self.services if unit in self.wrote[name]]


@pytest.fixture
def plc():
    plc = Plc()
    plc.start("a", 100)
    plc.run(10)
    return plc


def test_a_second_service_never_writes_and_says_why(plc):
    plc.start("b", 9000, saved=plc.services["a"].save())
    for _ in range(300):
        plc.scan()
        assert (plc.wrote["a"], plc.wrote["b"]) == (set(plc.plant.units), set())
    assert (plc.authority("a"), plc.authority("b")) == ("control", "displaced")
    assert ("other-writer", "air1", "") in plc.services["b"].conditions()


def test_a_fast_newcomer_watches_long_enough_to_see_a_slow_service():
    plc = Plc()
    plc.start("a", 100)
    plc.run(30, 10.0)
    slow = plc.services.pop("a")
    plc.services["b"] = PlantController(plc.plant.model_copy(update={"scan_s": 0.2}))
    for _ in range(5):
        plc.run(10, 0.2)
        plc.latched["air1.heartbeat"] = slow.scan(plc.seen(), 10.0, 0.0, 1).commands["air1"][
            "air1.heartbeat"
        ]
        assert "air1" not in plc.wrote["b"]


def test_it_takes_over_before_the_plc_falls_back_once_the_first_has_gone(plc):
    plc.start("b", 9000)
    plc.run(60)
    del plc.services["a"]
    for _ in range(60):
        plc.scan()
        assert plc.values["air1.supervised"]
    assert plc.authority("b") == "control"


def test_it_gives_way_at_once_to_a_program_that_does_not_look(plc):
    for beat in range(5000, 5100):
        plc.latched["air1.heartbeat"] = float(beat)
        plc.scan()
        assert plc.wrote["a"] == set(plc.plant.units) - {"air1"}
    plc.run_until(lambda: plc.authority("a") == "control", 30)


@pytest.mark.parametrize("offset", [101, 107, 114, 9000, 29990])
def test_of_two_that_start_together_one_is_left(offset):
    plc = Plc()
    plc.start("a", 100)
    plc.start("b", offset)
    plc.run(120)
    for _ in range(100):
        plc.scan()
        assert all(len(plc.writers(unit)) == 1 for unit in plc.plant.units)


def test_new_settings_go_on_from_the_same_heartbeat_without_a_pause(plc):
    plc.services["a"] = PlantController(plc.plant, plc.services["a"].save())
    plc.scan()
    assert plc.wrote["a"] == set(plc.plant.units)


def test_a_plc_that_clears_its_heartbeat_is_no_other_writer(plc):
    plc.latched["air1.heartbeat"] = 0.0
    plc.scan()
    assert plc.authority("a") == "control"
