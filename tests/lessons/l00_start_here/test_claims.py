"""Lesson 00's general claims, away from its example."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import swipt_edu as sw
from swipt_edu.lessons.l00_start_here.send_picture import STORE
from tests.support.prose import Prose
from tests.support.reference import convex_rate
from tests.support.settings import OTHER_SETTINGS

says = Prose("00").says
TRIES = 8


def sent(link, circuit, split, modulation="QPSK"):
    options = {"store": STORE, "voltage": STORE.on_voltage, "length": 10**5, "rng": 0}
    return sw.simulate(link, circuit, link.power, split, modulation=modulation, **options)


@pytest.mark.parametrize("efficiency", [0.4, 0.9])
def test_too_small_a_split_stops_the_decoder_and_a_large_one_spoils_the_bits(efficiency):
    says("If the harvester gets too little, the decoder runs out of energy")
    says("the more easily noise spoils the bits")
    link, circuit = sw.Link(2e-3, 3, 4e-4, 3e-4, decoder_power=6e-4), sw.Linear(efficiency)
    least = link.decoder_power / (efficiency * 6e-3)
    assert sent(link, circuit, 0.8 * least).lost > 0 == sent(link, circuit, 1.05 * least).lost
    splits = np.array([0.4, 0.7, 0.9])
    wrong = [sent(link, circuit, split).bit_error_rate for split in splits]
    assert wrong == pytest.approx(stats.norm.sf((6 / (0.4 + 0.3 / (1 - splits))) ** 0.5), rel=0.15)
    assert np.all(np.diff(wrong) > 0)


def loss_at_a_small_target(link, efficiency, ceiling):
    """The share of the rate that is lost, at 30% of the greatest target."""
    most = link.duration * min(ceiling, efficiency * link.gain * link.power)
    free, paying = (convex_rate(link, efficiency, ceiling, q) for q in (0, 0.3 * most))
    assert sw.solve(link, sw.Saturating(efficiency, ceiling), 0.3 * most).rate == pytest.approx(
        paying, rel=1e-3
    )
    return 1 - paying / free


def test_a_small_target_is_cheap_and_the_rate_falls_steeply_at_the_limit():
    says("only a little, if the SNR is high and the decoder consumes much less than the circuits")
    says("a higher target forces that decoder off for part of the time")
    rng = np.random.default_rng(0)
    for _ in range(TRIES):
        received, efficiency = 10 ** rng.uniform(-4, -2), rng.uniform(0.3, 1)
        ceiling = efficiency * received * rng.uniform(0.1, 0.9)
        noises = received * 10 ** rng.uniform(-4, -2.3, 2)
        link = sw.Link(received / 3, 3, *noises, decoder_power=ceiling * rng.uniform(0.02, 0.3))
        assert loss_at_a_small_target(link, efficiency, ceiling) < 0.1
        full, step = ceiling - link.decoder_power, link.decoder_power / 2
        before, at, after = (
            convex_rate(link, efficiency, ceiling, full + k * step) for k in (-1, 0, 1)
        )
        assert at - after > 2 * (before - at)
        assert sw.solve(link, sw.Saturating(efficiency, ceiling), full + step).alpha > 0.49


@pytest.mark.parametrize("change", [{"conversion_noise": 2e-2}, {"decoder_power": 3e-3}])
def test_a_small_target_is_not_cheap_in_strong_noise_or_with_a_hungry_decoder(change):
    assert loss_at_a_small_target(replace(sw.paper_setting()[0], **change), 1, 2e-3) > 0.22


def test_more_circuits_help_only_if_the_schedule_reaches_their_limit():
    says("They help only if the best schedule would otherwise bring the circuits to their limit")
    seen = set()
    for link, efficiency, ceiling in OTHER_SETTINGS:
        circuit = sw.Saturating(efficiency, ceiling)
        for energy in sw.max_energy(link, circuit) * np.array([0.1, 0.5, 0.99]):
            best = sw.solve(link, circuit, energy)
            strongest = max(best.p_eh * (best.alpha > 0), best.rho * best.p_id)
            is_full = efficiency * link.gain * strongest > 0.999 * ceiling
            helps = convex_rate(link, efficiency, 3 * ceiling, energy) > best.rate * 1.001
            seen.add((bool(is_full), bool(helps)))
    assert {(False, False), (True, True)} <= seen and (False, True) not in seen


@pytest.mark.parametrize("metres", [2, 5, 10, 20])
def test_the_sensor_gets_bits_more_easily_than_energy(metres):
    says("energy is much harder to get than bits")
    sensor = sw.BridgeSensor(metres)
    snr = 0.01 * 178e-6 * (5 / metres) ** 2 / 10 ** (-74 / 10 - 3)
    assert 2 * stats.norm.sf((2 * snr) ** 0.5 * np.sin(np.pi / 8)) < 1e-12  # for 8PSK
    rate = sw.evaluate(sensor.link, sensor.harvester, sensor.eirp, 0.99).rate
    assert rate == pytest.approx(np.log2(1 + snr), abs=0.05)
    assert (sensor.harvested > sensor.decoder_power) == (metres <= 5)
