"""Lesson 01's general claims, away from its example."""

import numpy as np
import pytest
from scipy import constants, stats
from scipy.optimize import brentq

import swipt_edu as sw
from tests.support.prose import Prose
from tests.support.settings import OTHER_SETTINGS

says = Prose("01").says
LINKS = [link for link, *_ in OTHER_SETTINGS]


def rate(link, split):
    return sw.evaluate(link, sw.Linear(1), link.power, split).rate


def test_powers_add_in_watts():
    says("Go back to watts before you add powers")
    noises = np.random.default_rng(0).normal(size=(2, 10**5)) * np.sqrt([[1e-7], [3e-7]])
    total = sw.watts_to_dbm(sw.dbm_to_watts([-40, -35.23]).sum())
    assert total == pytest.approx(10 * np.log10(1e3 * noises.sum(axis=0).var()), abs=0.05)


@pytest.mark.parametrize("frequency", [433e6, 2.45e9, 24e9])
def test_friis_holds_far_away_and_a_large_antenna_must_be_further(frequency):
    says("many wavelengths apart, and large antennas must be further apart still")
    wavelength = constants.c / frequency

    def over_friis(count, wavelengths):
        """Add the waves from a row of `count` antennas, whose gain is `count`."""
        paths = np.hypot(wavelengths, (np.arange(count) - (count - 1) / 2) / 2)
        gain = abs(np.sum(np.exp(2j * np.pi * paths) / (4 * np.pi * paths))) ** 2 / count
        return gain / sw.path_gain(wavelengths * wavelength, frequency, count, 1)

    assert [over_friis(4, 20), over_friis(64, 5000)] == pytest.approx([1, 1], abs=0.01)
    assert over_friis(64, 20) < 0.1


@pytest.mark.parametrize(("frequency", "least"), [(433e6, 1e-4), (5.8e9, 1e-9)])
def test_twice_the_range_takes_four_times_the_eirp_in_free_space(frequency, least):
    says("In free space, path loss grows as d^2")

    def reach(eirp, exponent):
        def spare(metres):
            return eirp * sw.radio_link(metres, frequency, eirp, exponent=exponent).gain - least

        return brentq(spare, 1, 1e5)

    assert reach(1, 2) == pytest.approx((1.64 / least) ** 0.5 * constants.c / frequency / 4 / np.pi)
    assert reach(4, 2) == pytest.approx(2 * reach(1, 2))
    assert reach(4, 3) < 1.6 * reach(1, 3)


@pytest.mark.parametrize("snr", [0.1, 3, 300])
def test_gaussian_symbols_reach_the_capacity_and_constellations_do_not(snr):
    says("and at no rate above it. Reaching this limit needs symbols with a Gaussian distribution")

    def entropy(power):  # of one real part, in bits
        spread = stats.norm(scale=(power / 2) ** 0.5)
        return spread.entropy() / np.log(2)

    capacity = 2 * (entropy(snr + 1) - entropy(1))
    assert rate(sw.Link(1e-3, snr, 4e-4, 6e-4), 0) == pytest.approx(capacity)
    for name in ("BPSK", "8PSK", "64QAM"):
        assert sw.signals.mutual_information(sw.signals.constellation(name), snr) < capacity


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("split", [0.2, 0.97])
def test_the_rate_after_the_splitter_is_that_of_the_waveforms(link, split):
    says("The rate after the splitter. Suppose", r"Power splitting gives \rho hP to the harvester")
    symbol, antenna, conversion = np.random.default_rng(0).normal(size=(3, 40_000, 2)) @ [1, 1j]
    signal = (link.gain * link.power / 2) ** 0.5 * symbol
    wanted = (1 - split) ** 0.5 * signal
    heard = (1 - split) ** 0.5 * (signal + (link.antenna_noise / 2) ** 0.5 * antenna)
    heard += (link.conversion_noise / 2) ** 0.5 * conversion
    snr = np.var(wanted) / np.var(heard - wanted)
    assert 2 ** rate(link, split) - 1 == pytest.approx(snr, rel=0.03)
    net = sw.evaluate(link, sw.Linear(1), link.power, split).harvested / link.duration
    assert net + link.decoder_power == pytest.approx(np.var(split**0.5 * signal), rel=0.03)


@pytest.mark.parametrize("antenna_noise", [1e-7, 1e-2])
def test_only_conversion_noise_makes_a_split_cost_bits(antenna_noise):
    says("Conversion noise is not, which is why a split costs bits")
    splits = np.array([[0], [0.5], [0.99]])
    free = rate(sw.Link(1e-3, 3, antenna_noise, 1e-12 * antenna_noise), splits)
    assert free == pytest.approx(np.log2(1 + 3e-3 / antenna_noise))
    assert np.all(np.diff(rate(sw.Link(1e-3, 3, antenna_noise, antenna_noise), splits)) < 0)


@pytest.mark.parametrize(
    ("bandwidth", "figure_db", "needed", "energy_decides"),
    [
        (1e4, 5, 4, True),
        (2e7, 10, 6, True),
        (1e6, 40, 4, True),
        (1e6, 97, 4, False),  # the paper's noise
        (2e7, 40, 16, False),  # a very high rate
    ],
)
def test_energy_sets_the_range_with_real_noise_and_a_modest_rate(
    bandwidth, figure_db, needed, energy_decides
):
    says("with a real receiver's noise and a modest rate, energy sets the range")
    noise = constants.k * 290 * bandwidth * 10 ** (figure_db / 10)
    for frequency in (433e6, 2.45e9):
        radio = {"bandwidth": bandwidth, "noise_figure_db": figure_db}
        at_one_metre = 4 * sw.path_gain(1, frequency, 1, 1.64)
        for harvester_needs in (2e-5, 1e-4):  # at the edge of its range, with a split of 0.9
            link = sw.radio_link((0.9 * at_one_metre / harvester_needs) ** 0.5, frequency, **radio)
            assert (rate(link, 0.9) > needed) == energy_decides
            assert (np.log2(1 + harvester_needs / 9 / noise) > needed) == energy_decides


@pytest.mark.parametrize("metres", [2, 5, 9])
def test_the_sensor_should_give_almost_all_of_its_signal_to_the_harvester(metres):
    says("for the greatest range, this sensor should give almost all of its signal")
    sensor = sw.BridgeSensor(metres)
    assert np.all(np.diff(sensor.harvester(np.array([0.5, 0.9, 0.99]) * sensor.received)) > 0)
    assert stats.norm.sf((0.01 * sensor.received / 10 ** (-74 / 10 - 3)) ** 0.5) < 1e-12
