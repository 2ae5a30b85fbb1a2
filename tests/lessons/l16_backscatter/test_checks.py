"""Second right answers, written apart from the master's, and wrong ones."""

import itertools

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import backscatter
from swipt_edu.checks.exercises import load_checks
from tests.support.labs import assert_correct, assert_named, given
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

EXERCISES = {each.name: each for each in load_checks("16").exercises}
PARAMETERS = {each.name: each for each in load_checks("16").parameters}
SAME_RESULT = {
    "largest_factors: missing > 0 → missing >= 0": "No case has a need of exactly half.",
}
FACTORS = np.linspace(0, 1, 100_001)


def corners(*names):
    for values in itertools.product(*((PARAMETERS[n].low, PARAMETERS[n].high) for n in names)):
        numbers = given("16")
        vars(numbers).update(zip(names, values, strict=True))
        yield numbers


def status(name, answer, numbers):
    return EXERCISES[name].check(answer, numbers, np.random.default_rng(0)).status


def load_parts(gamma, antenna):
    ratio = (1 + gamma) / (1 - gamma)
    return [antenna.real * ratio.real, antenna.real * ratio.imag - antenna.imag]


def walked_range(distance, wake_power, echo, full_power, reader_sensitivity):
    metres = np.geomspace(1, 100, 20_000)
    sent = full_power / wake_power * (distance / metres) ** 2
    return metres[(sent >= 1) & (echo * sent * (distance / metres) ** 2 >= reader_sensitivity)][-1]


def best_factor(forward, back):
    return FACTORS[np.minimum(forward**4 * (1 - FACTORS) ** 2, back**4 * FACTORS).argmax()]


def largest_factors(available, needed, efficiency, saturation, turn_on):
    outputs = np.clip(efficiency * (available * (1 - FACTORS) - turn_on), 0, saturation)
    return FACTORS[outputs + outputs[0] >= 2 * needed][-1] / 4, FACTORS[outputs >= needed][-1]


def least_power(h, m, tag_sensitivity, reader_sensitivity):
    return 1 / min(h * (1 - m) / tag_sensitivity, h * h * m / reader_sensitivity)


def simulated_chances(numbers, count=1_000_000):
    x, y = np.random.default_rng(1).exponential(size=(2, count))
    tag = backscatter.budget(numbers.distance, [0.1**0.5, -(0.1**0.5)])
    powered = x * tag.absorbed >= 10e-6
    heard = (x * back * tag.returned >= numbers.reader_sensitivity for back in (x, y))
    return [np.mean(powered & each) for each in heard]


def searched_pair(numbers):
    sizes = np.linspace(0, 0.9, 601)
    outputs = 0.5 * np.maximum(40e-6 * (1 - sizes**2) - numbers.turn_on, 0)
    apart = (sizes[:, None] + sizes) * (outputs[:, None] + outputs >= 2 * numbers.needed)
    first, second = sizes[list(np.unravel_index(apart.argmax(), apart.shape))]
    return np.array([first, -second])


def loads_of(pair, numbers):
    antenna = complex(numbers.resistance, numbers.reactance)
    return [complex(*(float(f"{x:.4g}") for x in load_parts(each, antenna))) for each in pair]


def test_no_mutant_passes():
    assert surviving_mutants("16") == set(SAME_RESULT)


@pytest.mark.parametrize(
    "answer", [load_parts, walked_range, best_factor, largest_factors, least_power]
)
def test_another_method_is_correct(answer):
    assert_correct("16", answer.__name__.replace("walked", "tested"), answer)


def test_a_million_simulated_reads_are_correct_for_every_student():
    for numbers in corners("distance", "reader_sensitivity"):
        assert status("read_chances", simulated_chances(numbers), numbers) == "correct"


def test_a_searched_design_is_correct_and_ask_and_psk_are_not_for_every_student():
    for numbers in corners("resistance", "reactance", "turn_on", "needed"):
        pair = searched_pair(numbers)
        for turned in (pair, -pair[::-1], 1j * pair):
            assert status("design", loads_of(turned, numbers), numbers) == "correct"
        size = largest_factors(40e-6, numbers.needed, 0.5, 1, numbers.turn_on)[1] ** 0.5
        for wrong in ([size, -size], [0, -0.9], pair * [0.95, 1], pair * [1.05, 1]):
            assert status("design", loads_of(wrong, numbers), numbers) == "not yet"


def test_each_fault_of_a_design_is_named():
    numbers = given("16")
    for pair, words in (
        ([0.3, -1], "more than the switch allows"),
        ([0.6, -0.9], "not harvest enough"),
        ([0.3, 0.9], "larger modulation factor"),
    ):
        assert_named("16", "design", loads_of(pair, numbers), words)
    assert_named("16", "design", searched_pair(numbers), "in ohms")
    assert_named("16", "design", [-5, 20], "negative resistance")


def test_every_number_in_the_lab():
    prose, numbers = Prose("16", "solutions"), given("16")
    steady = largest_factors(40e-6, numbers.needed, 0.5, 1, numbers.turn_on)[1]
    one, two = simulated_chances(numbers)
    powered = np.exp(-10e-6 / (0.9 * sw.path_gain(numbers.distance, 915e6, 4, 1.64)))
    prose.says(
        f"PSK reaches only m = {steady:.2f}",
        f"It reaches m = {np.ptp(searched_pair(numbers)) ** 2 / 4:.2f}",
        f"probability {one:.2f}, and the bistatic reader with {two:.2f}",
        f"also gives {powered:.2f}",
    )
    prose.takes_as_given("0.5%", "1%", "20 + 150j Ω", "1 W", "m = 0.1", "10 µW", "40 µW", "0.9")
    prose.assert_all_checked()
