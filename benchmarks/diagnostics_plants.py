"""Seeded plants, seasons and weather for the benchmarks of diagnosis and adaptive set-points.

Seeds below 2000 were used in tuning, and 2020 and 2032 for the adaptive strategy's rests.
"""

import random
from datetime import datetime, timedelta

from config.loader import load_plant
from config.plant import Plant
from simulators.closed_loop import ClosedLoop
from simulators.scenario import Event, Scenario
from simulators.sewage import site_year

R = "reactor1"
FIRST_UNTUNED_SEED = 2000
HOUR_S, DAY_S = 3600.0, 86400.0
_DEMO = load_plant("demo")


def strategy_of(seed: int) -> str:
    return ("two-point", "load-modes", "adaptive")[seed // 3 % 3]


def varied_plant(seed: int, **reactor_changes: object) -> Plant:
    """The demo plant at another size and shape, with other sludge, diffusers and probes."""
    between = random.Random(seed).uniform
    data = _DEMO.model_dump()
    reactor, train = data["reactors"][R], data["trains"]["train1"]
    size = 2 ** between(-1, 2)
    volume = size * between(0.9, 1.2)
    length = volume ** (1 / 3) * between(0.85, 1.2)
    length_m = 88 * length
    diffuser_end_m = length_m * between(0.15, 0.21)
    reactor["geometry"] = {
        "volume_m3": 1100 * volume,
        "anaerobic_m3": 150 * volume,
        "length_m": length_m,
        "diffuser_end_m": diffuser_end_m,
        "do1_at_m": diffuser_end_m + length_m * between(0.02, 0.05),
        "do2_at_m": length_m * between(0.43, 0.51),
    }
    full_speed_m_s = 0.35 * length * between(0.9, 1.1)
    for section, keys, factor in (
        (data["sewage"], ("mean_m3_d", "max_day_m3_d"), size),
        (reactor["generators"], ("power_kw",), volume),
        (reactor["air_loop"], ("gain",), volume),
        (reactor["fallback"], ("air_m3_min",), size),
        (reactor["wasting"]["pump"], ("flow_m3_min", "power_kw"), size),
        (data["blowers"]["air1"], ("flow_m3_min", "power_kw"), size * between(1.0, 1.3)),
        (data["return_pumps"]["return1"], ("flow_m3_min", "power_kw"), size),
        (train, ("area_m2",), size),
        (train["wash_pumps"], ("flow_m3_min",), size),
        (train["wash_tank"], ("volume_m3",), size),
        (train["raw_sludge"]["pump"], ("flow_m3_min",), size),
    ):
        for key in keys:
            section[key] *= factor
    reactor["strategy"], reactor["adaptive"] = strategy_of(seed), {"act": True}
    # The velocity was measured at commissioning, but only to within a tenth.
    reactor["diagnostics"] = {"full_speed_m_s": full_speed_m_s * between(0.9, 1.1)}
    reactor.update(reactor_changes)

    truth = data["simulation"]
    truth["loop"].update(
        cells=round(between(32, 52)),
        inlet_share=between(0.2, 0.5),
        oxygen_transfer_pct=between(25, 32),
        full_speed_m_s=full_speed_m_s,
    )
    truth["instruments"].update(do_lag_s=between(15, 60), do_noise_mg_l=between(0.005, 0.05))
    for constant, spread in (("k_oh", 0.25), ("k_oa", 0.25), ("mu_a", 0.1)):
        truth["kinetics"][constant] *= between(1 - spread, 1 + spread)
    return Plant.model_validate(data)


def storm(at_s: float, flow: float) -> list[Event]:
    """A first flush, then half a day of thin sewage."""
    return [
        Event(at_s=at_s, for_s=12 * HOUR_S, ramp_s=HOUR_S, flow=flow, load=1),
        Event(at_s=at_s, for_s=2 * HOUR_S, ramp_s=HOUR_S / 2, load=2),
    ]


def varied_loop(seed: int, stormy_days: float = 0.0, **reactor_changes: object) -> ClosedLoop:
    """Days that differ, at any season and at 70 to 110% of the design flow.

    One run in three has a storm within `stormy_days`.
    """
    plant = varied_plant(seed, **reactor_changes)
    between = random.Random(f"weather {seed}").uniform
    start = datetime(2025, 1, 1, tzinfo=plant.zone) + timedelta(days=int(between(0, 365)))
    influent = site_year(plant, seed, start.date()).scaled_to(plant.mean_m3_d * between(0.7, 1.1))
    events = []
    if stormy_days and seed % 3 == 0:
        events = storm(between(0, stormy_days - 0.5) * DAY_S, between(1.8, 3))
    return ClosedLoop(
        plant, start=start, influent=influent, scenario=Scenario(events=events), seed=seed
    )
