"""Each general claim of lesson 16, away from its example."""

import itertools

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import backscatter
from tests.support.prose import Prose

says = Prose("16").says
METRES = np.geomspace(0.5, 300, 20_000)


def by_currents(loads, antenna):
    """The mean share absorbed, and the squared swing of the current that makes the echo."""
    currents = 2 * antenna.real / (loads + antenna)  # as a share of a matched load's
    absorbed = abs(currents) ** 2 * loads.real / antenna.real
    return absorbed.mean(axis=-1), abs(np.diff(currents)[..., 0] / 2) ** 2


def by_fields(metres, factor, power=1, frequency=915e6, reader=4, tag=1.64):
    """A PSK tag's absorbed and returned power, from power densities and apertures."""
    aperture, sphere = (299_792_458 / frequency) ** 2 / (4 * np.pi), 4 * np.pi * metres**2
    available = power * reader / sphere * tag * aperture
    return (1 - factor) * available, factor * available * tag / sphere * reader * aperture


def walked_range(factor, chip, reader, **radio):
    absorbed, returned = by_fields(METRES, factor, **radio)
    return METRES[(absorbed >= chip) & (returned >= reader)].max()


@pytest.mark.parametrize("antenna", [73 + 0j, 8 + 90j, 40 - 200j])
def test_what_two_loads_give(antenna):
    says(r"1 - \frac{|\Gamma_1|^2 + |\Gamma_2|^2}{2}", r"m = \frac{|\Gamma_1 - \Gamma_2|^2}{4}")
    says("The distance between their reflection coefficients sets the strength of its signal.")
    says("No pair of loads absorbs more than PSK at the same m.", "PSK absorbs the most radio")
    says("ASK absorbs the mean share 1 - 2m, and its m is at most 1/4. PSK absorbs 1 - m.")
    rng = np.random.default_rng(0)
    offsets = rng.exponential(size=(5000, 2)) + 1j * rng.normal(size=(5000, 2))
    loads = antenna.real * offsets - 1j * antenna.imag
    first, second = ((loads - antenna.conjugate()) / (loads + antenna)).T
    share, factor = by_currents(loads, antenna)
    assert np.allclose(share, 1 - (abs(first) ** 2 + abs(second) ** 2) / 2)
    assert np.allclose(factor, abs(first - second) ** 2 / 4)
    assert np.all(share <= 1 - factor)

    share, factor = by_currents(loads * [1, 0] + [0, antenna.conjugate()], antenna)
    assert np.allclose(share, 1 - 2 * factor)
    assert 0.249 < factor.max() <= 0.25
    share, factor = by_currents(backscatter.load_for(np.c_[first, -first], antenna), antenna)
    assert np.allclose(share, 1 - factor)


@pytest.mark.parametrize(
    ("metres", "factor", "radio"), [(2, 0.7, (2.45e9, 0.1, 8, 1)), (30, 0.03, (433e6, 2, 1.5, 3))]
)
def test_the_two_link_budgets(metres, factor, radio):
    says(r"P_a = hP, \qquad P_b = m\,h^2P", "In free space it falls as 1/d^4")
    frequency, power, reader, tag = radio
    distances = metres * np.array([1, 3])
    absorbed, returned = by_fields(distances, factor, power, frequency, reader, tag)
    h = sw.path_gain(distances, frequency, reader, tag)
    assert absorbed / ((1 - factor) * h * power) == pytest.approx([1, 1])
    assert returned / (factor * h**2 * power) == pytest.approx([1, 1])
    kit = backscatter.budget(distances, factor**0.5 * np.array([1, -1]), *radio).returned
    assert kit / returned[0] == pytest.approx([1, 3**-4])


@pytest.mark.parametrize(
    ("factor", "chip", "reader", "limit"),
    [
        *[(0.25, 1e-5, 1e-11, "forward"), (0.8, 1e-4, 1e-10, "forward")],
        *[(0.25, 1e-6, 1e-11, "return"), (0.25, 1e-5, 1e-9, "return")],
        (0.01, 1e-5, 1e-11, "return"),
    ],
)
def test_only_the_link_that_fails_first_sets_the_range(factor, chip, reader, limit):
    says("Only an improvement to the link that fails first gives more range.")
    says("The read range ends where the tag is not powered, or where it is not heard.")
    says("With a more sensitive chip, a poorer reader or a very small m, the return link does.")
    start = walked_range(factor, chip, reader)
    assert (walked_range(factor, chip / 2, reader) > start) == (limit == "forward")
    assert (walked_range(factor, chip, reader / 2) > start) == (limit == "return")
    kit = backscatter.read_range(factor**0.5 * np.array([1, -1]), chip, reader)
    assert (kit.distance, kit.limited_by) == (pytest.approx(start, rel=1e-3), limit)


def test_a_second_antenna_helps_a_powered_tag_and_can_harm_one_that_fades_turn_off():
    says("so they are rarely both weak", "the bistatic reader can then miss more reads")
    there, other = np.random.default_rng(0).exponential(size=(2, 100_000))
    for heard, (powered, helps) in itertools.product((0.003, 0.03), ((0, True), (0.3, False))):
        one, two = (np.mean((there > powered) & (there * back > heard)) for back in (there, other))
        assert (two > one) == helps


@pytest.mark.parametrize("available", [8e-6, 100e-6, 3e-3])
def test_under_a_ceiling_psk_is_the_best_pair_and_free_above_the_knee(available):
    says("With a linear circuit, or one with only a ceiling, PSK harvests the most at each m.")
    says(r"PSK costs no DC power while (1 - m)P_a \ge P_s/\zeta")
    says("Power above a circuit's knee can be reflected at no cost.")
    for slope, ceiling, factor in itertools.product((0.3, 0.9), (5e-6, 1e-3), (0.05, 0.3, 0.8)):
        circuit = sw.Saturating(slope, ceiling)
        first = np.linspace(max(2 * factor**0.5 - 1, 0), min(2 * factor**0.5, 1), 201)
        sizes = np.c_[first, 2 * factor**0.5 - first].clip(0, 1)
        steady = circuit(available * (1 - factor))
        assert circuit(available * (1 - sizes**2)).mean(axis=1).max() <= steady * (1 + 1e-12)
        assert (steady == circuit(available)) == ((1 - factor) * available >= ceiling / slope)


def test_ask_beats_psk_only_below_twice_the_turn_on_power():
    says(r"that happens only when P_a < 2P_\mathrm{on}")
    says("Near the turn-on power, two unequal states can harvest more than PSK.")
    slope, ceiling, on, factor = np.random.default_rng(0).uniform(0, [1, 1, 1, 0.25], (50_000, 4)).T

    def output(share):
        return np.clip(slope * (share - on), 0, ceiling)

    ask_wins = (output(1) + output(1 - 4 * factor)) / 2 > output(1 - factor) + 1e-12
    assert 0.5 < on[ask_wins].min() < 0.51


@pytest.mark.parametrize("factor", [0.03, 0.05, 0.3])
def test_the_sensor_needs_a_better_rectifier_and_not_a_better_reader(factor):
    says("a better rectifier would help, and a more sensitive reader would not")
    least = sw.BridgeSensor().harvester.input_for(10e-6)
    start = walked_range(factor, least, 1e-11)
    assert walked_range(factor, least, 1e-13) == start < walked_range(factor, 0.8 * least, 1e-11)
