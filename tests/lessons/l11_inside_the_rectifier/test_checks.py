import itertools

import numpy as np
import pytest
from scipy import optimize, special

import swipt_edu as sw
from swipt_edu.checks.exercises import Described, FunctionExercise
from swipt_edu.lessons.l11_inside_the_rectifier import checks
from tests.lessons.l11_inside_the_rectifier.reference import output
from tests.support.labs import assert_correct, assert_named, every_exercise, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, *range(1, 6)]
EXERCISES = {each.name: each for each in every_exercise("11")}
DIODE = sw.Diode.named("SMS7630")
SAME_RESULT = {}


def test_no_mutant_passes():
    assert surviving_mutants("11") == set(SAME_RESULT)


def test_every_case_is_described():
    for each in EXERCISES.values():
        if isinstance(each, FunctionExercise):
            assert all(isinstance(c, Described) for c in each.cases(np.random.default_rng(0)))


def accepted(za, zr):
    return 4 * za.real * zr.real / abs(za + zr) ** 2


def test_mismatched_output():
    def by_ohms_law(p, za, zr, zeta, most):
        current = np.sqrt(8 * za.real * p) / (za + zr)
        return np.minimum(zeta * current * np.conj(current) * zr.real / 2, most)

    def to_four_figures(p, za, zr, zeta, most):
        return float(f"{min(zeta * p * accepted(za, zr), most):.4g}")

    for answer in (by_ohms_law, to_four_figures):
        assert_correct("11", "mismatched_output", answer)
    for words, answer in {
        "conjugate": lambda p, a, r, z, most: min(z * p * (1 - abs((r - a) / (r + a)) ** 2), most),
        "Square": lambda p, a, r, z, s: min(z * p * (1 - (1 - accepted(a, r)) ** 0.5), s),
        "after the ceiling": lambda p, a, r, z, most: min(z * p, most) * accepted(a, r),
        "ceiling is left out": lambda p, a, r, z, most: z * p * accepted(a, r),
        "reactances": lambda p, a, r, z, most: min(z * p * accepted(a.real, r.real), most),
    }.items():
        assert_named("11", "mismatched_output", answer, words)


@pytest.mark.parametrize("seed", range(20))
def test_the_ceiling_binds_where_the_words_say(seed):
    cases = EXERCISES["mismatched_output"].cases(np.random.default_rng(seed))
    binds = [
        (zeta * p > most, zeta * p * accepted(za, zr) > most)
        for p, za, zr, zeta, most in map(dict.values, cases)
    ]
    assert binds == [(False, False)] * 3 + [(True, False), (True, True)]


def fitted(samples):
    theta = np.linspace(0, 2 * np.pi, len(samples), endpoint=False)
    return np.linalg.lstsq(np.c_[theta * 0 + 1, np.cos(theta), np.sin(theta)], samples)[0]


def test_harmonics():
    def by_fit(samples):
        mean, cosine, sine = fitted(samples)
        return [mean, np.hypot(cosine, sine)]

    assert_correct("11", "harmonics", by_fit)
    assert_correct("11", "harmonics", lambda i: abs(np.fft.rfft(i)[:2]) * [1, 2] / len(i))
    for words, answer in {
        "factor 2": lambda i: abs(np.fft.rfft(i)[:2]) / len(i),
        "RMS": lambda i: (i.mean(), by_fit(i)[1] / 2**0.5),
        "cosine part": lambda i: fitted(i)[:2],
        "end at 2π": lambda i: (i.mean(), 2 * abs(np.mean(i * 1j ** np.linspace(0, 4, len(i))))),
        "sums": lambda i: abs(np.fft.rfft(i)[:2]) * [1, 2],
        "swapped": lambda i: by_fit(i)[::-1],
    }.items():
        assert_named("11", "harmonics", answer, words)


def test_matching_network():
    def by_search(frequency, antenna, wanted):
        def admittance(reactance):
            return 1 / (antenna + 1j * reactance)

        x = optimize.brentq(lambda x: admittance(x).real - 1 / wanted, 0, wanted)
        return np.array([x, -admittance(x).imag]) / (2 * np.pi * frequency)

    def resonant(frequency, reactance):
        return np.array([reactance, 1 / reactance]) / (2 * np.pi * frequency)

    assert by_search(915e6, 50, 750) == pytest.approx([32.5e-9, 0.87e-12], rel=0.005, abs=0)
    for answer in (by_search, lambda *case: [float(f"{x:.4g}") for x in by_search(*case)]):
        assert_correct("11", "matching_network", answer)
    for words, answer in {
        "2πf": lambda *case: 2 * np.pi * by_search(*case),
        "swapped": lambda *case: by_search(*case)[::-1],
        "quite resonate": lambda f, a, r: resonant(f, (a * (r - a)) ** 0.5),
        "Be exact": lambda f, a, r: resonant(f, (a * r) ** 0.5),
    }.items():
        assert_named("11", "matching_network", answer, words)


def test_power_shares():
    def by_reflection(v, i, source, load, direct=np.mean):
        resistance = np.mean(v**2) / np.mean(v * i)
        enters = accepted(source, resistance)
        delivered = enters * direct(i) ** 2 * load / np.mean(v * i)
        return np.array([1 - enters, enters - delivered, delivered])

    def by_the_diode(v, i, source, load):
        v_o, v_s = i.mean() * load, v.max() + source * np.hypot(*fitted(i)[1:])
        lost, delivered = np.array([np.mean((v - v_o) * i), v_o**2 / load]) * 8 * source / v_s**2
        return 1 - lost - delivered, lost, delivered

    for answer in (by_reflection, by_the_diode):
        assert_correct("11", "power_shares", answer)
    for words, answer in {
        "only the mean": lambda *case: by_reflection(*case, lambda i: np.mean(i**2) ** 0.5),
        "that enters": lambda *case: by_reflection(*case) / by_reflection(*case)[1:].sum(),
        "The order": lambda *case: by_reflection(*case)[::-1],
    }.items():
        assert_named("11", "power_shares", answer, words)


def test_diode_current():
    def by_lambert(v, i_s, slope, r):
        return slope / r * special.lambertw(i_s * r / slope * np.exp((v + i_s * r) / slope)) - i_s

    def by_current(v, i_s, slope, r, one=1):
        return optimize.brentq(lambda i: i_s * (np.exp((v - r * i) / slope) - one) - i, -1e-3, 1)

    for answer in (by_lambert, by_current):
        assert_correct("11", "diode_current", answer)
    for words, answer in {
        "resistance is left out": lambda v, i_s, slope, r: i_s * (np.exp(v / slope) - 1),
        "−1 is missing": lambda *case: by_current(*case, one=0),
        "junction's voltage": lambda *case: case[0] - case[3] * by_current(*case),
        "calls the kit": lambda v, i_s, slope, r: sw.Diode(i_s, slope / 0.025865, r, 9).current(v),
    }.items():
        assert_named("11", "diode_current", answer, words)


def by_bisection(amplitude, load, diode, count=64):
    low, high, wave = 0, amplitude, amplitude * np.sin(2 * np.pi * np.arange(count) / count)
    for _ in range(20):
        middle = (low + high) / 2
        charging = diode.current(wave - middle).mean() > middle / load
        low, high = (middle, high) if charging else (low, middle)
    return low


def test_output_voltage():
    def by_half_a_cycle(amplitude, load, diode):
        wave = amplitude * np.cos(np.linspace(0, np.pi, 101))
        return optimize.fsolve(
            lambda vo: load * np.trapezoid(diode.current(wave - vo), dx=0.01) - vo, amplitude / 2
        )

    for answer in (by_bisection, by_half_a_cycle):
        assert_correct("11", "output_voltage", answer)
    cosines = np.cos(np.arange(200) * np.pi / 100)
    for words, answer in {
        "load's current": lambda v1, load, diode: by_bisection(v1, np.inf, diode),
        "leaves out V_o": lambda v1, load, diode: load * diode.current(v1 * cosines).mean(),
        "output power": lambda v1, load, diode: by_bisection(v1, load, diode) ** 2 / load,
        "calls the kit": lambda v1, load, diode: sw.Rectifier(diode, load, 1).voltages(v1**2 / 8),
    }.items():
        assert_named("11", "output_voltage", answer, words)


@pytest.mark.parametrize("power", [1e-6, 1e-4, 2e-3])
def test_the_balance_at_dc_agrees_with_the_kit(power):
    state = sw.Rectifier(DIODE, 1250, 750).voltages(power)
    found = EXERCISES["output_voltage"].reference(state.amplitude, 1250, DIODE)
    assert found == pytest.approx(state.output, rel=1e-4)


@pytest.mark.parametrize("corner", list(itertools.product((1e-6, 3e-6, 5e-6), (400, 600, 1000))))
def test_best_load(corner):
    numbers = given("11")
    numbers.power, numbers.source_resistance = power, source = corner
    best = optimize.minimize_scalar(
        lambda load: -sw.Rectifier(DIODE, load, source)(power) / power, bounds=(100, 5e4)
    ).x

    def check(answer):
        return EXERCISES["best_load"].check(answer, numbers, None)

    assert check(best).status == check(round(best / 50) * 50).status == "correct"
    assert check(1.04 * best).status == "not yet"
    assert "unit" in check(best / 1e3).mistake
    assert "That is R_g" in check(source).mistake
    assert "ideal diode" in check(2 * source).mistake


def by_slsqp(weak, strong):
    def circuit(logs):
        return sw.Rectifier(DIODE, *np.exp(logs))

    found = optimize.minimize(
        lambda logs: -circuit(logs)(weak) / weak,
        np.log([800, 800]),
        method="SLSQP",
        bounds=[np.log([100, 5e4])] * 2,
        constraints={"type": "ineq", "fun": lambda logs: circuit(logs)(2e-3) / strong - 1},
        options={"eps": 1e-5, "ftol": 1e-8},
    )
    return np.exp(found.x), -found.fun


@pytest.mark.parametrize("corner", list(itertools.product((5e-6, 2e-5), (4.5e-4, 7e-4, 9e-4))))
def test_the_best_design_is_found_and_steps_of_one_per_cent_are_enough(corner):
    numbers = given("11")
    numbers.weak_input, numbers.strong_output = corner
    design, efficiency = by_slsqp(*corner)
    assert checks._best_efficiency(*corner) == pytest.approx(efficiency, rel=1e-3)
    assert (design > 500).all() and (design < 3000).all()  # the range of the worked solution
    for steps in ([0.99, 0.99], [0.99, 1.01]):
        assert EXERCISES["design"].check(design * steps, numbers, None).status == "correct"


@pytest.mark.parametrize("student", STUDENTS)
def test_design(student):
    numbers = given("11", student)
    (load, source), _ = by_slsqp(numbers.weak_input, numbers.strong_output)
    for answer in ((load, source), [round(load), round(source, -2)]):
        assert_correct("11", "design", answer, student)
    for words, answer in {
        "too low": (1.02 * load, source),
        "breakdown": (2e4, 1e4),
        "higher efficiency": (load, load / 2),
        "is possible": (0.9 * load, source),
        "in ohms": (load / 1e3, source / 1e3),
    }.items():
        assert_named("11", "design", answer, words, student)
    assert "two numbers" in verdict("11", "design", load, student).detail


def test_numbers_in_the_prose():
    numbers, prose = given("11"), Prose("11", "solutions")
    (load, source), weak = by_slsqp(numbers.weak_input, numbers.strong_output)
    middle = output(DIODE, 3e-4, load, source) / 3e-4
    prose.says(
        f"about {load / 1e3:.1f} kΩ",
        f"limit at {2**2 / (4 * round(load, -2)) * 1e3:.2f} mW",
        f"{weak:.0%} at {numbers.weak_input * 1e6:.0f} µW, and about {middle:.0%} at",
        f"within {checks.FOUR_FIGURES:.1%}",
        f"within {checks.ROUNDING:.1%}",
        f"within {checks.LOAD_TOLERANCE:.0%}",
        f"at least {1 - checks.EFFICIENCY_SHORTFALL} times",
        f"power is {checks.STRONG_INPUT * 1e3:.0f} mW",
    )
    prose.takes_as_given("915 MHz, 50 Ω and 750 Ω", "-1 V to 1.5 V", "2.4 GHz", "0.3 mW")
    prose.takes_as_given("256 evenly", "200 evenly", "100 Ω", "50 kΩ", "steps of 1%")
    prose.assert_all_checked()
