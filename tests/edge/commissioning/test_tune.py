import asyncio
import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from benchmarks.tuning import errors, tuned, variant, with_gains
from config.loader import load_plant
from edge.cli.main import build_app
from edge.tools.commissioning.tune.design import MOST_PEAK, NoProposal, propose
from edge.tools.commissioning.tune.live import step_on_site
from edge.tools.commissioning.tune.model import fit
from edge.tools.commissioning.tune.steps import SAMPLE_S, Bounds, Record, Sample
from simulators.virtual_plc.bench import save_copy
from tests.edge.commissioning.site import demo, on_modbus, served, virtual_plant

KNOWN = [(0.5, 40.0, 30.0), (-0.03, 60.0, 40.0), (0.8, 50.0, 150.0), (0.02, 70.0, 20.0)]


def through(values, gain, lag_s, delay_s):
    delayed = np.concatenate([np.zeros(round(delay_s / SAMPLE_S)), values])[: len(values)]
    share = 1 - np.exp(-SAMPLE_S / lag_s)
    return gain * np.convolve(delayed, share * (1 - share) ** np.arange(500))[: len(values)]


def record_of(paths, noise=0.02):
    """Four tests of a linear process, under a load that drifts."""
    doublet, still = np.repeat([0, 0, 1, 1, -1, -1, 0], 30), np.zeros(210)
    air = 0.4 * np.concatenate([doublet, still, -doublet, still])
    speed = 6.0 * np.concatenate([still, doublet, still, -doublet])
    at_s, random = SAMPLE_S * np.arange(len(air)), np.random.default_rng(0)
    do1 = through(air, *paths[0]) + through(speed, *paths[1]) + 0.2 * np.sin(at_s / 5000)
    do2 = through(do1, *paths[2]) + through(speed, *paths[3]) - at_s / 40000
    do1, do2 = (do + random.normal(0, noise, len(do)) for do in (1.75 + do1, 0.6 + do2))
    samples = [Sample(*row) for row in zip(at_s, 4 + air, 40 + speed, do1, do2, strict=True)]
    return Record(samples, [(2100.0 * n + 300, 2100.0 * (n + 1)) for n in range(4)])


def test_the_fit_finds_known_paths_through_drift_and_noise():
    model = fit(record_of(KNOWN))
    for found, (gain, lag_s, delay_s) in zip(model.do1.paths + model.do2.paths, KNOWN, strict=True):
        assert found.gain == approx(gain, rel=0.08)
        assert found.lag_s + found.delay_s == approx(lag_s + delay_s, abs=15)


def test_gains_follow_the_process_and_too_high_ones_are_called_unstable():
    settings = demo().reactors["reactor1"]
    usual = propose(fit(record_of(KNOWN, 0)), settings)
    strong = propose(fit(record_of([(5.0, 40.0, 30.0), *KNOWN[1:]], 0)), settings)
    assert max(*usual.peaks, *strong.peaks) <= MOST_PEAK
    rates = [p.air_loop.gain / p.air_loop.integral_s for p in (usual, strong)]
    assert rates[0] / rates[1] == approx(10, rel=0.2)
    assert strong.present_peaks.air == np.inf


@pytest.mark.parametrize(
    ("paths", "noise", "why"),
    [
        ([(-0.5, 40.0, 30.0), *KNOWN[1:]], 0.02, "more air does not raise DO1"),
        ([*KNOWN[:3], (-0.02, 70.0, 20.0)], 0.02, "more speed does not raise DO2"),
        (KNOWN, 0.3, "the fit explains only"),
    ],
)
def test_poor_evidence_gives_no_gains(paths, noise, why):
    with pytest.raises(NoProposal, match=why):
        propose(fit(record_of(paths, noise)), demo().reactors["reactor1"])


@pytest.mark.parametrize("factor", [0.5, 2])
def test_the_gains_hold_both_errors_on_a_plant_of_half_or_double_the_demo(factor):
    plant = variant(length=factor, transfer=factor, lag=factor)
    result = errors(with_gains(plant, tuned(plant)), days=1)
    assert max(result.do1, result.do2) <= 0.10
    assert result.share > 0.7


@pytest.mark.parametrize(
    ("limits", "fault", "why"),
    [
        ({"max_do1": 1.8}, None, "outside 0.5 to 1.8"),
        ({}, {"signal": "reactor1.do2", "fault": "no-signal"}, "do-fault"),
    ],
)
def test_a_limit_or_a_fault_ends_the_tests_and_puts_the_outputs_back(limits, fault, why):
    outputs = ("air1.blower1.speed", "reactor1.generator1.speed")
    bounds = replace(Bounds.of(demo(), "reactor1"), **limits)

    async def run():
        async with virtual_plant(demo(), clock_port=0) as virtual:
            await virtual.advance(300)
            found, jobs = [virtual.sim.read()[name] for name in outputs], []

            def say(text):
                if fault and "Stepping" in text:
                    jobs.append(asyncio.ensure_future(virtual.inject(**fault)))

            record, stopped = await step_on_site(
                virtual.plant, "reactor1", bounds, virtual.clock_address, say
            )
            assert why in stopped
            assert (record.tests, record.samples[-1].speed_pct != approx(found[1])) == ([], True)
            commands = virtual.sim.outputs()
            assert [commands[f"{name}_cmd"] for name in outputs] == approx(found, rel=0.02)
            assert commands["train1.heartbeat"] == commands["return1.heartbeat"] == 0

    asyncio.run(run())


def test_outputs_that_cannot_be_put_back_fail_the_tests(monkeypatch):
    async def fail(_):
        return False

    async def run():
        async with virtual_plant(demo(), clock_port=0) as virtual:
            bounds = Bounds.of(demo(), "reactor1")
            return await step_on_site(virtual.plant, "reactor1", bounds, virtual.clock_address, str)

    for step in ("run", "restore"):
        monkeypatch.setattr(f"edge.tools.commissioning.tune.steps.StepTests.{step}", fail)
    assert "could not be put back" in asyncio.run(run())[1]


def test_the_other_reactors_on_the_header_keep_their_air():
    plant = load_plant("demo")
    reactor = plant.reactors["reactor1"]
    bank = plant.blowers["air1"].model_copy(update={"serves": ["a", "b"], "duty": 2})
    sewage = plant.sewage.model_copy(update={"mean_m3_d": 5600, "max_day_m3_d": 7500})
    units = {"reactors": {"a": reactor, "b": reactor}, "blowers": {"air1": bank}, "trains": {}}
    plant = on_modbus(plant.model_copy(update={**units, "return_pumps": {}, "sewage": sewage}))

    async def run():
        async with virtual_plant(plant, clock_port=0) as virtual:
            await virtual.advance(300)
            found, air = virtual.sim.reactor("b").air_m3_min, []

            def say(text):
                if "Stepping" in text:
                    air.extend(virtual.sim.reactor(name).air_m3_min for name in "ab")

            bounds = Bounds(min_do1=0.5, max_do1=1.8, max_do2=2)
            await step_on_site(virtual.plant, "a", bounds, virtual.clock_address, say)
            assert air[0] != approx(found, rel=0.05)
            assert air[1] == approx(found, rel=0.02)

    asyncio.run(run())


@pytest.mark.parametrize("accepted", [False, True])
def test_the_command_changes_the_file_only_when_told_to(tmp_path, accepted):
    path, report = tmp_path / "plant.yaml", tmp_path / "tune.html"
    with served(demo()) as virtual:
        save_copy(virtual.plant, path)
        before = path.read_bytes()
        command = ["tune", str(path), "--yes", "--json", "--hold", "5", "--report", str(report)]
        command += ["--clock", virtual.clock_address, *["--accept"] * accepted]
        done = CliRunner().invoke(build_app(), command, catch_exceptions=False)
    result = json.loads(done.stdout)
    assert (done.exit_code, result["accepted"], result["failure"]) == (0, accepted, None)
    assert result["paths"]["speed_to_do1"]["gain"] < 0 < result["paths"]["speed_to_do2"]["gain"]
    assert "DO2 fitted" in report.read_text(encoding="utf-8")
    gain = load_plant(path).reactors["reactor1"].air_loop.gain
    assert (gain == result["proposal"]["air_loop"]["gain"]) == accepted
    assert (tmp_path / ("plant.yaml" + ".before-tune-1" * accepted)).read_bytes() == before
