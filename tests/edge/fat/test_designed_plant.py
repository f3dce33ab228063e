from config.loader import load_plant
from edge.tools.fat.cases import CASES
from edge.tools.fat.suite import accept
from tests.edge.commissioning.site import on_modbus
from tests.planning.support import plan
from tests.planning.test_plant_file import TEN_THOUSAND


def test_a_plant_designed_for_10000_m3_d_passes_every_case(tmp_path):
    given, plant = tmp_path / "design.yaml", tmp_path / "plant.yaml"
    given.write_text(TEN_THOUSAND, encoding="utf-8")
    plan("design", given, "--write-plant", plant)
    designed = load_plant(plant)
    assert accept(designed, only=["handshake"]).passed
    verdicts = accept(on_modbus(designed)).verdicts  # its own map takes several times as long
    assert [(v.case.name, v.detail) for v in verdicts if not v.passed] == []
    assert len(verdicts) == len(CASES)
