import itertools

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize

import swipt_edu as sw
from swipt_edu import signals
from swipt_edu.checks.exercises import Described, FunctionExercise, load_checks
from swipt_edu.lessons.l12_waveforms.checks import RATE_SHORTFALL, ROUNDING, _best_rate
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, 1, 2, 3]
EXERCISES = {each.name: each for each in load_checks("12").exercises}
PARAMETERS = {each.name: each for each in load_checks("12").parameters}
CIRCUIT = sw.Threshold(0.8, 0.8e-3, 0.05e-3)
SAME_RESULT = {}


def corners(*names):
    for values in itertools.product(*((PARAMETERS[n].low, PARAMETERS[n].high) for n in names)):
        numbers = given("12")
        vars(numbers).update(zip(names, values, strict=True))
        yield numbers


def three_figures(function):
    return lambda *case: float(f"{function(*case):.3g}")


def test_no_mutant_passes():
    assert surviving_mutants("12") == set(SAME_RESULT)


def test_every_case_is_described():
    for each in EXERCISES.values():
        if isinstance(each, FunctionExercise):
            assert all(isinstance(c, Described) for c in each.cases(np.random.default_rng(0)))


def test_power_for_gain():
    def search(n, ratio, factor=1.5, r=50, single=1, moment=None):
        envelope = np.exp(2j * np.pi * np.outer(range(64), range(n)) / 64).sum(axis=1) / n**0.5
        moment = moment or np.mean(abs(envelope) ** 4)

        def z(p, m):
            return 0.0034 * 50 * p + factor * 0.3829 * 50 * r * p**2 * m

        return brentq(lambda p: z(p, moment) / z(p, single) - ratio, 1e-9, 1)

    for answer in (search, three_figures(search)):
        assert_correct("12", "power_for_gain", answer)
    for words, answer in {
        "1.5": lambda n, g: search(n, g, factor=1),
        "r_a²": lambda n, g: search(n, g, r=1),
        "single tone": lambda n, g: search(n, g, single=0),
        "both terms": lambda n, g: search(n, g, single=1 / g),
        "peak-to-average": lambda n, g: search(n, g, moment=n),
        "dBm": lambda n, g: 30 + 10 * np.log10(search(n, g)),
    }.items():
        assert_named("12", "power_for_gain", answer, words)


def size(amplitudes, phases, end=2 * np.pi, samples=1000):
    turns = np.exp(1j * np.linspace(0, end, samples))
    return abs(np.polyval((amplitudes * np.exp(1j * phases))[::-1], turns))


def test_papr():
    def ratio(a, phases, **grid):
        return size(a, phases, **grid).max() ** 2 / (a @ a)

    def with_both_ends(*tones):
        return size(*tones).max() ** 2 / np.mean(size(*tones) ** 2)

    assert_correct("12", "papr", three_figures(ratio))
    assert_correct("12", "papr", with_both_ends)
    for words, answer in {
        "phases are left out": lambda a, _: a.sum() ** 2 / (a @ a),
        "Square it": lambda *tones: ratio(*tones) ** 0.5,
        "for both": lambda *tones: size(*tones).max() / size(*tones)[1:].mean(),
        "in dB": lambda *tones: 10 * np.log10(ratio(*tones)),
        "twice": lambda *tones: 2 * ratio(*tones),
        "peak power": lambda *tones: size(*tones).max() ** 2,
        "square of the mean": lambda *t: (size(*t).max() / size(*t)[1:].mean()) ** 2,
        "t = 0": lambda *tones: ratio(*tones, samples=1),
    }.items():
        assert_named("12", "papr", answer, words)
    for grid in ({"end": np.pi}, {"samples": 9}):
        assert verdict("12", "papr", lambda *t, grid=grid: ratio(*t, **grid)).status == "not yet"


def test_both_limits():
    def fast(amplitudes, load, diode):
        waves = np.outer(amplitudes, np.sin(np.arange(300) * np.pi / 150))
        volts = np.linspace(0, np.max(amplitudes), 400)
        surplus = [v / load - diode.current(waves - v).mean() for v in volts]
        return np.interp(0, surplus, volts) ** 2 / load

    def each(amplitudes, *circuit):
        return np.array([fast(one, *circuit) for one in amplitudes])

    def by_table(*case):
        return each(*case).mean(), fast(*case)

    assert verdict("12", "both_limits", by_table).status == "correct"
    rounded = verdict("12", "both_limits", lambda *c: [float(f"{x:.4g}") for x in by_table(*c)])
    assert rounded.status == "correct"
    for words, answer in {
        "swapped": lambda *case: by_table(*case)[::-1],
        "not the voltages": lambda *case: (np.sqrt(each(*case)).mean() ** 2, fast(*case)),
        "each peak": lambda v, *c: (each(v, *c).mean(), fast(np.mean(v**2) ** 0.5, *c)),
        "weak part": lambda *case: (each(*case).mean(), each(*case).max()),
    }.items():
        assert_named("12", "both_limits", answer, words)


def curve(power, zeta, most, on):
    return np.clip(zeta * (power - on), 0, most)


def by_quadrature(mean, *circuit):
    return quad(lambda x: curve(mean * x, *circuit) * np.exp(-x), 0, np.inf)[0]


QUANTILES = -np.log((np.arange(20_000) + 0.5) / 20_000)


def by_quantiles(mean, *circuit):
    return curve(mean * QUANTILES, *circuit).mean()


def test_gaussian_mean():
    for answer in (by_quadrature, by_quantiles, three_figures(by_quantiles)):
        assert_correct("12", "gaussian_mean", answer)
    for words, answer in {
        "at the mean input": curve,
        "turn-on power is left out": lambda p, z, most, on: by_quantiles(p, z, most, 0),
        "ceiling is left out": lambda p, z, most, on: by_quantiles(p, z, 1, on),
        "each symbol": lambda p, z, most, on: by_quantiles(p - on, z, most, 0),
        "moves it": lambda p, z, most, on: by_quantiles(p, z, most - z * on, on),
        "is an output": lambda p, z, most, on: z * by_quantiles(p, 1, most, on),
        "calls the kit": lambda p, *c: signals.mean_output(sw.Threshold(*c), "gaussian", p),
    }.items():
        assert_named("12", "gaussian_mean", answer, words)


def net(alpha, rho, p_eh, p_id, link, circuit, first=curve, second=by_quantiles, paid=None):
    numbers = circuit.efficiency, circuit.saturation, circuit.turn_on
    gross = alpha * first(link.gain * p_eh, *numbers)
    gross += (1 - alpha) * second(rho * link.gain * p_id, *numbers)
    return link.duration * (gross - link.decoder_power * (1 - alpha if paid is None else paid))


def test_net_energy():
    def calling_the_circuit(alpha, rho, p_eh, p_id, link, circuit):
        decoding = circuit(rho * link.gain * p_id * QUANTILES).mean() - link.decoder_power
        return np.dot([alpha, 1 - alpha], [circuit(link.gain * p_eh), decoding]) * link.duration

    def by_the_kit(alpha, rho, p_eh, p_id, link, circuit):
        schedule = [p_eh, p_id], [1, rho], 1, [alpha, 1 - alpha]
        return sw.evaluate(link, circuit, *schedule, symbols="gaussian").harvested

    for answer in (three_figures(net), calling_the_circuit):
        assert_correct("12", "net_energy", answer)
    for words, answer in {
        "constant envelope": lambda *case: net(*case, second=curve),
        "plain carrier": lambda *case: net(*case, first=by_quantiles),
        "power is left out": lambda *case: net(*case, paid=0),
        "only in the second": lambda *case: net(*case, paid=1),
        "split is left out": lambda alpha, _, *rest: net(alpha, 1, *rest),
        "block's length": lambda *case: net(*case) / case[4].duration,
        "calls the kit": by_the_kit,
    }.items():
        assert_named("12", "net_energy", answer, words)


def best_mix(numbers, names=("QPSK", "16PSK", "16QAM", "64QAM"), snr=None):
    """A linear programme over all the constellations: the last one's share, and the rate."""
    from scipy.optimize import linprog

    snr = snr or 10 ** (numbers.snr_db / 10)
    bits = np.array([signals.mutual_information(name, snr) for name in names])
    powers = [numbers.input_power * abs(signals.constellation(name)) ** 2 for name in names]
    outputs = np.array([curve(each, 0.5, 0.5e-3, 0).mean() for each in powers])
    shares = linprog(-bits, [-outputs / numbers.harvest], [-1], [np.ones(len(names))], [1]).x
    return shares[-1], shares @ bits


def test_mix_at_the_ends_of_every_range():
    for numbers in corners("snr_db", "input_power", "harvest"):
        assert EXERCISES["mix"].reference(numbers) == pytest.approx(best_mix(numbers))


@pytest.mark.parametrize("student", STUDENTS)
def test_mix(student):
    numbers = given("12", student)
    share, rate = best_mix(numbers)
    for answer in ([share, rate], (round(share, 3), round(rate, 2))):
        assert_correct("12", "mix", answer, student)
    for words, answer in {
        "lower rate": (1 - share, rate),
        "swapped": (rate, share),
        "as dB": best_mix(numbers, ("16PSK", "64QAM"), numbers.snr_db),
        "16PSK with 16QAM": best_mix(numbers, ("16PSK", "16QAM")),
        "QPSK with 16QAM": best_mix(numbers, ("QPSK", "16QAM")),
        "QPSK with 64QAM": best_mix(numbers, ("QPSK", "64QAM")),
    }.items():
        assert_named("12", "mix", answer, words, student)


def link_of(numbers):
    return sw.Link(numbers.gain, 2.0, 2e-5, 2e-5, decoder_power=0.24e-3)


def rate_of(numbers, alpha, rho, _, p_id):
    return (1 - alpha) * np.log2(1 + (1 - rho) * numbers.gain * p_id / (2e-5 * (2 - rho)))


def optimised(numbers, limit=None, extra=0, **model):
    """All four unknowns, on the raw constraints."""
    link = link_of(numbers)

    def room(x):
        energy = net(*x, link, CIRCUIT, **model) - numbers.energy - extra
        return [1e4 * energy, 2 - x[0] * x[2] - (1 - x[0]) * x[3]]

    return minimize(
        lambda x: -rate_of(numbers, *x),
        [0.5, 0.5, 0.8, 3],
        method="SLSQP",
        bounds=[(0, 0.99), (0, 0.99), (0, limit or numbers.carrier_limit), (0, 50)],
        constraints={"type": "ineq", "fun": room},
    ).x


@pytest.mark.parametrize("student", STUDENTS)
def test_design(student):
    numbers = given("12", student)
    best = optimised(numbers)
    for answer in (best, tuple(best.round(3))):
        assert_correct("12", "design", answer, student)
    for words, answer in {
        "order": best[::-1],
        "above its limit": optimised(numbers, limit=8),
        "mean transmit power": best * [1, 1, 1, 1.05],
        "misses the energy": best * [1, 0.9, 1, 1],
        "constant envelope": optimised(numbers, second=curve),
        "higher rate": optimised(numbers, extra=2e-5),
    }.items():
        assert_named("12", "design", answer, words, student)


@pytest.mark.parametrize("student", STUDENTS)
def test_a_constant_envelope_design_is_named_on_the_promised_steps(student):
    numbers = given("12", student)
    exact = (numbers.energy + 0.24e-3 + 0.8 * 0.05e-3) / (0.8 * 2 * numbers.gain)
    answer = (0, np.ceil(100 * exact) / 100, 0, 2)
    assert_named("12", "design", answer, "constant envelope", student)


def test_the_best_rate_and_the_promised_steps_at_the_ends_of_every_range():
    alpha, rho = np.mgrid[0:1:0.01, 0.01:1:0.01]
    for numbers in corners("gain", "energy", "carrier_limit"):
        h, limit, best = numbers.gain, numbers.carrier_limit, optimised(numbers)
        assert best[2] == pytest.approx(limit, rel=1e-4)
        assert h * limit < 1.05e-3  # the knee
        top = rate_of(numbers, *best)
        assert _best_rate(h, numbers.energy, limit) == pytest.approx(top, rel=1e-3)
        p_id = (2 - alpha * limit) / (1 - alpha)
        symbols = signals.mean_output(CIRCUIT, "gaussian", rho * h * p_id) - 0.24e-3
        feasible = alpha * CIRCUIT(h * limit) + (1 - alpha) * symbols >= numbers.energy
        assert rate_of(numbers, alpha, rho, limit, p_id)[feasible].max() > 0.99 * top


def test_numbers_in_the_prose():
    prose = Prose("12", "solutions")
    weak, strong = (1e3 * by_quadrature(p, 0.8, 0.8e-3, 0.05e-3) for p in (0.05e-3, 1.05e-3))
    assert CIRCUIT([0.05e-3, 1.05e-3]) == pytest.approx([0, 0.8e-3])
    prose.says(
        f"0.05 mW, the turn-on power, a carrier gives nothing and Gaussian symbols give {weak:.3f}",
        f"1.05 mW, a carrier gives 0.8 mW and the symbols give only {strong:.2f} mW",
        f"within {ROUNDING:.1%}",
        f"within {RATE_SHORTFALL:.0%}",
    )
    prose.takes_as_given("+ 1.5 k_4", "0.0034", "0.3829", "r_a = 50 Ω", "at most 2 W")
    prose.takes_as_given("200 evenly", "Steps of 0.01")
    prose.assert_all_checked()
