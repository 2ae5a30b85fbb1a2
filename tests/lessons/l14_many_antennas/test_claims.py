"""Each general claim of lesson 14, away from its example."""

from dataclasses import replace

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import antennas
from tests.lessons.l14_many_antennas.reference import WAVELENGTH, best_weights, channel
from tests.support.convex import cp
from tests.support.mimo import cvxpy_solver, gaussian
from tests.support.prose import Prose
from tests.support.reference import convex_form
from tests.support.settings import OTHER_SETTINGS

says = Prose("14").says


def length(row):
    """Squared."""
    return np.vdot(row, row).real


def most_input(G, power):
    """Over every transmit covariance, by a convex solver."""
    G = np.atleast_2d(G)
    S = cp.Variable((G.shape[1],) * 2, hermitian=True)
    received = cp.real(cp.trace(G @ S @ G.conj().T)) / length(G)
    problem = cp.Problem(cp.Maximize(received), [S >> 0, cp.real(cp.trace(S)) <= 1])
    return problem.solve(cp.CLARABEL) * power * length(G)


@pytest.mark.parametrize(("count", "power"), [(2, 0.3), (5, 7)])
def test_no_transmission_beats_the_matched_beam(count, power):
    says(r"the largest input to a sensor with one antenna is P\|\mathbf{g}\|^2")
    says(r"A matched beam gives the input P\|\mathbf{g}\|^2")
    g = gaussian(np.random.default_rng(count), count)
    matched = np.sqrt(power / length(g)) * g.conj()
    assert [power * length(g), abs(g @ matched) ** 2] == pytest.approx([most_input(g, power)] * 2)


@pytest.mark.parametrize("count", [5, 16, 64])
@pytest.mark.parametrize("degrees", [0, 45, 90])
def test_at_the_limit_on_eirp_a_distant_sensor_gains_nothing(count, degrees):
    says("In the far field, that is N times the input from one antenna.")
    says("more antennas give a distant sensor no more power", "only save transmit power")
    far_field = (count - 1) ** 2 / 2 * WAVELENGTH
    for metres in (far_field, 10 * far_field):
        gain = length(channel(count, degrees, metres)) / length(channel(1, 0, metres))
        assert gain == pytest.approx(count, rel=0.03)


def test_unequal_paths_give_another_array_gain():
    says("If the paths are equally strong, the sensor receives N times")
    assert length(channel(64, 0, 2)) / length(channel(1, 0, 2)) < 32


@pytest.mark.parametrize("count", [2, 3, 7])
def test_the_best_beam_for_two_receivers(count):
    says(r"is 1 if a \le c", r"\kappa = \left(\sqrt{ac} + \sqrt{(1 - a)(1 - c)}\right)^2")
    says("a focus up to c costs no rate", r"\cos^2(\psi_c - \psi_a)")
    h, g = gaussian(np.random.default_rng(count), 2, count) * [[3], [0.1]]
    c = abs(np.vdot(g, h)) ** 2 / length(h) / length(g)

    def kept(a):
        return abs(h @ best_weights(h, g, 5, a * 5 * length(g))) ** 2 / (5 * length(h))

    assert [kept(0.3 * c), kept(c)] == pytest.approx([1, 1], abs=1e-6)
    for a in (c + 0.2 * (1 - c), 0.99):
        by_angles = np.cos(np.arccos(c**0.5) - np.arccos(a**0.5)) ** 2
        by_formula = (np.sqrt(a * c) + np.sqrt((1 - a) * (1 - c))) ** 2
        assert [by_angles, by_formula] == pytest.approx([kept(a)] * 2, abs=1e-5)


@pytest.mark.parametrize(("snr_db", "holds"), [(30, False), (40.01, True), (90, True)])
def test_a_strong_decoder_keeps_half_of_its_rate(snr_db, holds):
    says("If the best SNR is above 40 dB, even a focus of 0.99 leaves more than half of the rate.")
    snr, g, rates = 10 ** (snr_db / 10), np.array([1, 0j]), []
    for c in (0, 0.01, 0.5):
        h = np.sqrt([c, 1 - c + 0j])
        rates.append(np.log2(1 + snr * abs(h @ best_weights(h, g, 1, 0.99)) ** 2))
    assert (min(rates) > np.log2(1 + snr) / 2) == holds


@pytest.mark.parametrize(("rows", "power"), [(2, 0.5), (3, 20)])
def test_the_two_ends_of_the_mimo_region(rows, power):
    says(r"it is feasible for P_\mathrm{req} \le Pg_{\max}", "is the decoder's water-filling")
    says("water-filling over the eigenmodes gives the best rate, and one beam gives the most")
    says("At the largest target it is the sensor's one beam")
    H, G = np.random.default_rng(rows).normal(size=(2, rows, 3))
    gains, beams = np.linalg.eigh(G.T @ G)
    top, rate = power * gains[-1], cvxpy_solver(H, G, power)
    assert top == pytest.approx(most_input(G, power), rel=1e-5)

    floors = 1 / np.linalg.svd(H)[1] ** 2
    level = np.min((power + floors.cumsum()) / np.arange(1, rows + 1))
    assert rate(0) == pytest.approx(np.log2(np.maximum(level / floors, 1)).sum(), abs=1e-4)
    one_beam = np.log2(1 + power * length(H @ beams[:, -1]))
    assert rate(top * (1 - 1e-6)) == pytest.approx(one_beam, abs=0.03)
    kit = antennas.best_covariance(H, G, power, top * np.array([0.8, 1.01]))
    assert kit.rate[0] == pytest.approx(rate(0.8 * top), abs=1e-4)
    assert not kit.feasible[1]


def test_a_sensor_with_two_equal_beams_leaves_the_decoder_both_streams():
    says(r"unless several beams have the gain g_{\max}")
    H = np.array([[1, 0.2], [0.4, 2]])
    one_beam = np.log2(1 + 30 * np.linalg.norm(H, 2) ** 2)
    assert cvxpy_solver(H, np.eye(2), 30)(30 * (1 - 1e-7)) > one_beam + 1


@pytest.mark.parametrize(("power", "costs_rate"), [(3.5, False), (4, True)])
def test_equal_channels_have_a_trade_off_only_with_two_streams(power, costs_rate):
    says("even equal channels have a trade-off, if the decoder wants both beams")
    first = np.linspace(0, power, 20_001)
    rates = np.log2((1 + 2.25 * first) * (1 + 0.25 * (power - first)))
    assert (rates[-1] < rates.max()) == costs_rate


@pytest.mark.parametrize(("count", "degrees", "metres"), [(2, 20, 1), (3, 70, 2), (8, 25, 0.9)])
def test_focus_past_the_knee_adds_no_energy(count, degrees, metres):
    says("more focus adds no energy, and can only lower the rate")
    h, g = channel(count, 0, 8), channel(count, degrees, metres)
    circuit = sw.Saturating(0.6, 0.6 * 0.4 * length(g))
    beams = np.array([best_weights(h, g, 1, a * length(g)) for a in (0.4, 0.6, 0.9)])
    assert circuit(abs(beams @ g) ** 2) == pytest.approx([circuit.saturation] * 3)
    heard = abs(beams @ h) ** 2 / length(h)
    assert np.all(np.diff(heard) < 1e-6)
    assert heard[-1] < heard[0] - 0.01


@pytest.mark.parametrize(("link", "efficiency", "ceiling"), OTHER_SETTINGS)
def test_the_papers_results_hold_with_the_squared_length(link, efficiency, ceiling):
    """The paper's rate and energy depend on the beams only through the mean received power."""
    says(r"all hold, with \|\mathbf{h}\|^2 in place of h")
    says(r"T\min(\zeta P\|\mathbf{h}\|^2,\; MP_s)")
    h = gaussian(np.random.default_rng(0), 3) * link.gain**0.5
    searched = replace(link, gain=most_input(h, link.power) / link.power)
    rate, energy, rules, _ = convex_form(searched, efficiency, ceiling)
    most = link.duration * min(efficiency * link.power * length(h), ceiling)
    largest = cp.Problem(cp.Maximize(energy / most), rules).solve(cp.CLARABEL)
    assert largest == pytest.approx(1, abs=1e-4)
    best = cp.Problem(cp.Maximize(rate), [*rules, energy / most >= 0.6]).solve(cp.CLARABEL)
    circuit = sw.Saturating(efficiency, ceiling / 2)
    kit = sw.solve(replace(link, gain=length(h)), circuit, 0.6 * most, 2)
    assert kit.rate == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("degrees", [0, 40])
def test_only_antennas_at_the_sensor_extend_its_range(degrees):
    says("a larger array does not extend that range", "Two dipoles, added in phase, would double")
    sensor, metres = sw.BridgeSensor(), np.arange(6, 16, 0.05)

    def reach(count, dipoles=1):
        inputs = [dipoles * 4 / count * length(channel(count, degrees, d)) for d in metres]
        return metres[sensor.harvester(inputs) >= sensor.needed].max()

    assert [reach(count) for count in (1, 4, 8, 16)] == pytest.approx([9.9] * 4, abs=0.1)
    assert reach(4, dipoles=2) == pytest.approx(14, abs=0.1)
