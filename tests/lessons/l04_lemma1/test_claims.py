"""Lesson 04's general claims, away from its example."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swipt_edu as sw
from tests.lessons.l04_lemma1.test_prose import averaged, score
from tests.support import grid
from tests.support.diode_table import by_table
from tests.support.prose import Prose
from tests.support.reference import convex_rate
from tests.support.settings import OTHER_SETTINGS

PROSE = Prose("04")
every_setting = pytest.mark.parametrize("setting", OTHER_SETTINGS)
SYMBOL = st.tuples(st.floats(0, 10).map(lambda p: round(p, 3)), st.integers(0, 20))


def symbols(count, seed=0):
    rng = np.random.default_rng(seed)
    return 10 ** rng.uniform(-2, 1.5, count), rng.random(count)


def by_the_kit(powers, splits, link, efficiency, ceiling):
    outcome = sw.evaluate(link, sw.Saturating(efficiency, ceiling), powers, splits)
    return np.array([outcome.rate, outcome.harvested * 1e3])


@every_setting
def test_the_boxed_lemma_against_every_mix_of_a_grid_of_symbols(setting):
    PROSE.says("any schedule can be replaced by one that has only two phases")
    PROSE.says("That proves Lemma 1, and leaves four unknowns")
    link, efficiency, ceiling = setting
    energy = 0.7 * min(efficiency * link.gain * link.power, ceiling) * link.duration
    any_mix = grid.best_rate(
        link, lambda watts: np.minimum(efficiency * watts, ceiling), energy, 12 * link.power
    )
    two_phases = convex_rate(*setting, energy)
    assert 0.97 * two_phases < any_mix < two_phases * (1 + 1e-6)
    best = sw.solve(link, sw.Saturating(efficiency, ceiling), energy)
    assert best.rate == pytest.approx(two_phases, rel=1e-5)


@given(st.lists(SYMBOL, min_size=1, max_size=10), st.sampled_from(OTHER_SETTINGS))
def test_averaging_keeps_the_power_and_loses_neither_rate_nor_energy(schedule, setting):
    PROSE.says(
        "has the same mean power. Its rate and its net energy are at least as high as before",
        "averaging x and y within each phase loses nothing",
        "The proof also holds under a limit on each P_k",
    )
    powers, splits = np.array(schedule).T / [[1], [20]]
    before, after = score(powers, splits, *setting), score(*averaged(powers, splits), *setting)
    assert after[0] >= before[0] - 1e-12
    assert after[1] >= before[1] - 1e-12
    assert after[2] == pytest.approx(before[2])
    assert averaged(powers, splits)[0].max() <= powers.max() * (1 + 1e-12)


@every_setting
def test_each_symbol_is_evaluated_before_the_mean(setting):
    PROSE.says("evaluate each symbol first, and then take the mean")
    powers, splits = symbols(12)
    splits[::3] = 1
    each = [score([p], [rho], *setting)[:2] for p, rho in zip(powers, splits, strict=True)]
    assert by_the_kit(powers, splits, *setting) == pytest.approx(np.mean(each, axis=0))


@every_setting
def test_no_chord_in_x_and_y_lies_above_the_rate_or_the_harvest(setting):
    PROSE.says("the rate and the harvest are jointly concave in the powers x and y")

    def at(x, y):
        return by_the_kit(y[:, None], 1 - (x / y)[:, None], *setting)

    (y1, rho1), (y2, rho2), (_, w) = (symbols(2000, seed) for seed in range(3))
    x1, x2 = (1 - rho1) * y1, (1 - rho2) * y2
    chord = (1 - w) * at(x1, y1) + w * at(x2, y2)
    assert (at((1 - w) * x1 + w * x2, (1 - w) * y1 + w * y2) > chord - 1e-9).all()


@every_setting
def test_the_snr_is_the_lowest_of_its_family(setting):
    PROSE.says("the SNR can be written as a minimum too")
    link, t = setting[0], np.linspace(0, 1, 100_001)
    for power, rho in zip(*symbols(5), strict=True):
        y = link.gain * power
        family = (
            t**2 * y / link.antenna_noise + (1 - t) ** 2 * (1 - rho) * y / link.conversion_noise
        )
        rate = by_the_kit([power], [rho], *setting)[0]
        assert family.min() == pytest.approx(2**rate - 1, rel=1e-5)


@every_setting
def test_plain_averaging_loses_energy_if_the_stronger_symbol_has_the_larger_split(setting):
    PROSE.says("Averaging P_k and \\rho_k instead can lose energy")
    link, efficiency, ceiling = setting
    powers = min(ceiling / (efficiency * link.gain), 10) * np.array([0.2, 0.9])
    for splits, sign in (([0.1, 0.7], -1), ([0.7, 0.1], 1)):
        after = score(*averaged(powers, splits, plainly=True), *setting)[1]
        assert np.sign(after - by_the_kit(powers, splits, *setting)[1]) == sign


@pytest.mark.parametrize(
    ("metres", "load", "pulses_win"),
    [(3, 1250, True), (9, 1250, True), (6, 5000, True), (5, 400, True), (1, 1250, False)],
)
def test_pulses_beat_a_steady_signal_until_they_saturate_the_diode(metres, load, pulses_win):
    PROSE.says(
        "the sensor's diode is less efficient at weak inputs",
        "At 1 m the pulses would saturate the circuit, and the steady signal would give more",
    )
    sensor = sw.BridgeSensor(metres)
    inputs = sensor.received * np.array([1, 1 / 4])
    strong, steady = outputs = [by_table(power, load, 750)[1] ** 2 / load for power in inputs]
    assert (strong / 4 > steady) == pulses_win
    assert replace(sensor.harvester, load=load)(inputs) == pytest.approx(outputs, rel=0.01)
