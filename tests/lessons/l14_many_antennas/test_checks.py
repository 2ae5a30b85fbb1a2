import itertools

import numpy as np
import pytest
from scipy.optimize import brentq, minimize

from swipt_edu import antennas
from swipt_edu.checks.exercises import Described, FunctionExercise, load_checks
from tests.lessons.l14_many_antennas.reference import channel
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mimo import dual_bound, most_received
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, 1, 2, 3]
EXERCISES = {each.name: each for each in load_checks("14").exercises}
PARAMETERS = {each.name: each for each in load_checks("14").parameters}
SAME_RESULT = {
    # An eigenmode whose floor is just at the level gets no power either way.
    "free_corner: level > floors[:used].max() → level >= floors[:used].max()",
}


def corners(*names):
    for values in itertools.product(*((PARAMETERS[n].low, PARAMETERS[n].high) for n in names)):
        numbers = given("14")
        vars(numbers).update(zip(names, values, strict=True))
        yield numbers


def three_figures(values):
    return [float(f"{value:.3g}") for value in np.ravel(values)]


def test_no_mutant_passes():
    assert surviving_mutants("14") == SAME_RESULT


def test_every_case_is_described():
    for each in EXERCISES.values():
        if isinstance(each, FunctionExercise):
            assert all(isinstance(c, Described) for c in each.cases(np.random.default_rng(0)))


def test_phase_only_power():
    def by_weights(g, power):
        return abs(g @ np.exp(-1j * np.angle(g))) ** 2 * power / len(g)

    def by_search(g, power):
        total, turns = g[0], np.exp(1j * np.radians(range(360)))
        for path in g[1:]:
            total = max(total + path * turns, key=abs)
        return abs(total) ** 2 * power / len(g)

    for answer in (by_weights, by_search, lambda *case: three_figures(by_weights(*case))):
        assert_correct("14", "phase_only_power", answer)
    for words, answer in {
        "matched beam": lambda g, p: abs(g @ g.conj()) * p,
        "only P/N": lambda g, p: by_weights(g, p) * len(g),
        "same phase": lambda g, p: abs(g @ np.full(len(g), np.sqrt(p / len(g)))) ** 2,
        "adds the antennas' powers": lambda g, p: p * np.mean(abs(g) ** 2),
        "Square it": lambda g, p: np.sqrt(p / len(g)) * abs(g).sum(),
    }.items():
        assert_named("14", "phase_only_power", answer, words)


def by_svd(G, efficiencies, power, row=0):
    return np.sqrt(power) * np.linalg.svd(np.diag(efficiencies**0.5) @ G)[2][row].conj()


def test_energy_beam():
    def by_iteration(G, efficiencies, power):
        w = G[0].conj()
        for _ in range(100):
            w = G.conj().T @ (efficiencies * (G @ w))
            w *= np.sqrt(power) / np.linalg.norm(w)
        return list(1j * w)

    for answer in (by_svd, by_iteration, lambda *case: by_svd(*case).round(3)[:, None]):
        assert_correct("14", "energy_beam", answer)
    for words, answer in {
        "Scale the unit vector": lambda G, z, p: by_svd(G, z, 1),
        "square root of the power": lambda G, z, p: p * by_svd(G, z, 1),
        "conjugate": lambda *case: by_svd(*case).conj(),
        "left out": lambda G, z, p: by_svd(G, z**0, p),
        "count twice": lambda G, z, p: by_svd(G, z**2, p),
        "weakest": lambda *case: by_svd(*case, row=-1),
        "its columns": lambda G, z, p: p**0.5 * np.linalg.eigh(G.conj().T @ np.diag(z) @ G)[1][-1],
        "row 2 alone": lambda G, z, p: by_svd(G[2:3], z[2:3], p),
        "one for each column": lambda G, z, p: np.ones(len(G)),
        "finite": lambda *case: np.nan * by_svd(*case),
        "should send": lambda *case: 0 * by_svd(*case),
    }.items():
        for seed in range(5):
            result = verdict("14", "energy_beam", answer, seed=seed)
            assert result.status == "not yet"
            assert words in result.detail


def test_most_received():
    def by_turning(h, g, power, noise, rate):
        """Raw beams, from the energy receiver's matched beam to the decoder's."""
        t = np.linspace(0, 1, 4001)[:, None]
        beams = (1 - t) * g.conj() + t * h.conj() * np.exp(1j * np.angle(h @ g.conj()))
        beams *= np.sqrt(power) / np.linalg.norm(beams, axis=1, keepdims=True)
        return max(abs(beams @ g)[np.log2(1 + abs(beams @ h) ** 2 / noise) >= rate]) ** 2

    def by_angles(h, g, power, noise, rate, snr=None, cosine=None, least=0, exponent=2):
        lengths = np.linalg.norm(h), np.linalg.norm(g)
        cosine = (cosine or float)(abs(np.vdot(h, g)) / np.prod(lengths))
        snr = 2**rate - 1 if snr is None else snr
        turn = np.arccos(cosine) - np.arccos(np.sqrt(snr * noise / power) / lengths[0])
        return power * lengths[1] ** 2 * np.cos(max(least, turn)) ** exponent

    def by_the_kit(h, g, power, noise, rate):
        return 2 ** antennas.best_covariance(g, h, power, (2**rate - 1) * noise).rate - 1

    for answer in (by_turning, by_angles, lambda *case: three_figures(by_angles(*case))):
        assert_correct("14", "most_received", answer)
    for words, answer in {
        "need not turn": lambda *case: by_angles(*case, least=-np.pi),
        "square of that sum": lambda *case: by_angles(*case, exponent=1),
        "orthogonal": lambda *case: by_angles(*case, cosine=lambda _: 0),
        "conjugated": lambda h, *rest: by_angles(h.conj(), *rest),
        "square root of c": lambda *case: by_angles(*case, cosine=np.sqrt),
        "1 is left out": lambda *case: by_angles(*case, snr=2 ** case[-1]),
        "rate as an SNR": lambda *case: by_angles(*case, snr=case[-1]),
        "calls the kit": by_the_kit,
    }.items():
        assert_named("14", "most_received", answer, words)


def water(floors, power):
    level = brentq(lambda x: np.maximum(0, x - floors).sum() - power, 0, 2 * power + floors.min())
    return np.maximum(0, level - floors)


def by_covariance(H, G, power, noise, share_out=water):
    gains, beams = np.linalg.eigh(H.conj().T @ H / noise)
    gains, beams = gains[-min(H.shape) :], beams[:, -min(H.shape) :]
    S = beams * share_out(1 / gains, power) @ beams.conj().T
    rate = np.log2(np.linalg.det(np.eye(len(H)) + H @ S @ H.conj().T / noise).real)
    return rate, np.trace(G @ S @ G.conj().T)


def test_free_corner():
    def by_pouring(H, G, power, noise):
        _, sizes, Vh = np.linalg.svd(H)
        heights = noise / sizes**2
        for _ in range(2000):
            heights[heights.argmin()] += power / 2000
        powers = heights - noise / sizes**2
        received = sum(
            p * np.linalg.norm(G @ v.conj()) ** 2 for p, v in zip(powers, Vh, strict=False)
        )
        return [np.log2(heights * sizes**2 / noise).sum(), received]

    def unsquared(H, *rest):
        U, sizes, Vh = np.linalg.svd(H, full_matrices=False)
        return by_covariance(U * sizes**0.5 @ Vh, *rest)

    def one_signal(H, G, power, noise):
        gains, beams = (each[..., -min(H.shape) :] for each in np.linalg.eigh(H.conj().T @ H))
        w = beams @ water(noise / gains, power) ** 0.5
        return by_covariance(H, G, power, noise)[0], np.linalg.norm(G @ w) ** 2

    def sharing(rule):
        return lambda *case: by_covariance(*case, rule)

    for answer in (by_covariance, by_pouring, lambda *c: three_figures(np.real(by_covariance(*c)))):
        assert_correct("14", "free_corner", answer)
    for words, answer in {
        "same power": sharing(lambda floors, p: p / len(floors)),
        "all the power": sharing(lambda floors, p: p * np.eye(len(floors))[-1]),
        "negative": sharing(lambda floors, p: p / len(floors) + floors.mean() - floors),
        "its square": unsquared,
        "add their powers": one_signal,
        "conjugates": lambda H, *rest: by_covariance(H.conj(), *rest),
        "natural logarithm": lambda *case: np.array(by_covariance(*case)) * [np.log(2), 1],
        "swapped": lambda *case: by_covariance(*case)[::-1],
    }.items():
        assert_named("14", "free_corner", answer, words)


@pytest.mark.parametrize("seed", range(10))
def test_the_cases_are_what_their_words_say(seed):
    used = []
    for case in EXERCISES["free_corner"].cases(np.random.default_rng(seed)):
        floors = case["noise"] / np.linalg.svd(case["H"])[1] ** 2
        used.append(np.count_nonzero(water(floors, case["power"])))
    assert used == [2, 2, 1, 2, 1]
    binds = []
    for case in EXERCISES["most_received"].cases(np.random.default_rng(seed)):
        h, g, power, noise, rate = case.values()
        assert rate < np.log2(1 + power * np.linalg.norm(h) ** 2 / noise)
        binds.append(
            rate > np.log2(1 + power * abs(h @ by_svd(g[None], np.ones(1), 1)) ** 2 / noise)
        )
    assert binds == [True, False, True, True, False]


def rows(*degrees):
    return np.exp(1j * np.pi * np.outer(np.sin(np.radians(degrees)), range(4)))


def two_rates(numbers, zeta=0.8, ceiling=0.8e-3, corner_harvests=1, beam_decodes=1):
    """With none of the library: the best rate is the least of the dual bounds."""
    H, G, power = rows(0, -20) / 100, rows(numbers.angle - 10, numbers.angle) / 100, numbers.power
    beam_rate = np.log2(1 + np.linalg.norm(H @ by_svd(G, np.ones(2), power)) ** 2 / 2e-5)
    corner_rate, free = np.real(by_covariance(H, G, power, 2e-5))
    outputs = np.minimum(
        zeta * np.array([corner_harvests * free, most_received(G, power)]), ceiling
    )
    assert outputs[0] < numbers.output < outputs[1]
    best = dual_bound(H / 2e-5**0.5, G, power, np.array([numbers.output / zeta]))[0]
    return np.interp(numbers.output, outputs, [corner_rate, beam_decodes * beam_rate]), best


def test_two_rates_at_the_ends_of_every_range():
    for numbers in corners("angle", "power", "output"):
        exercise, rates = EXERCISES["two_rates"], two_rates(numbers)
        assert exercise.reference(numbers) == pytest.approx(rates)
        assert rates[1] > 1.5 * rates[0]
        for mistaken in exercise.mistakes.values():
            assert exercise.check(mistaken(numbers), numbers, None).status == "not yet"


@pytest.mark.parametrize("student", STUDENTS[:2])
def test_two_rates(student):
    numbers = given("14", student)
    rates = two_rates(numbers)
    for answer in (rates, three_figures(rates)):
        assert_correct("14", "two_rates", answer, student)
    for words, answer in {
        "ceiling is left out": two_rates(numbers, ceiling=1),
        "efficiency is left out": two_rates(numbers, zeta=1),
        "Divide it by ζ": (rates[0], two_rates(numbers, zeta=1)[1]),
        "some energy too": two_rates(numbers, corner_harvests=0),
        "some rate too": two_rates(numbers, beam_decodes=0),
        "swapped": rates[::-1],
    }.items():
        assert_named("14", "two_rates", answer, words, student)


def sensors_of(numbers):
    return np.sqrt([[numbers.near_gain], [numbers.far_gain]]) * rows(10, numbers.far_angle)


def output(sensors, w):
    return np.minimum(0.8 * abs(sensors @ w) ** 2, 0.8e-3).sum()


def optimised(sensors):
    """All eight real unknowns and the two outputs in mW, on the raw constraints."""

    def room(x):
        w = x[:4] + 1j * x[4:8]
        return [2 - x[:8] @ x[:8], *(800 * abs(sensors @ w) ** 2 - x[8:]), *(0.8 - x[8:])]

    start = [0.5] * 4 + [0.1, 0, 0, 0, 0, 0]
    x = minimize(lambda x: -x[8:].sum(), start, constraints={"type": "ineq", "fun": room}).x
    return x[:4] + 1j * x[4:8]


@pytest.mark.parametrize("student", STUDENTS)
def test_design(student):
    sensors = sensors_of(given("14", student))
    best = optimised(sensors)
    for answer in (best, list((1j * best).round(3))):
        assert_correct("14", "design", answer, student)
    for words, answer in {
        "too high": 1.01 * best,
        "not used": best / np.sqrt(2),
        "conjugate": best.conj(),
        "past its knee": by_svd(sensors, np.ones(2), 2),
        "higher total": by_svd(sensors, np.array([0, 1]), 2),
    }.items():
        assert_named("14", "design", answer, words, student)
    assert "finite" in verdict("14", "design", [np.nan] * 4).detail


def test_the_pass_mark_and_the_hinted_steps_at_the_ends_of_every_range():
    worths = np.linspace([0, 1], [1, 0], 1001)
    for numbers in corners("far_angle", "near_gain", "far_gain"):
        sensors = sensors_of(numbers)
        best = optimised(sensors)
        assert abs(sensors[0] @ best) ** 2 == pytest.approx(1e-3, rel=1e-3)  # the knee
        beams = np.sqrt(2) * np.linalg.svd(worths[..., None] ** 0.5 * sensors)[2][:, 0].conj()
        outputs = np.minimum(0.8 * abs(beams @ sensors.T) ** 2, 0.8e-3).sum(axis=1)
        assert outputs.max() > 0.995 * output(sensors, best)
        for share, status in ((0.991, "correct"), (0.989, "not yet")):
            answer = np.sqrt(share) * best
            assert EXERCISES["design"].check(answer, numbers, None).status == status


def test_every_number_in_the_lab():
    prose, sensors = Prose("14", "solutions"), sensors_of(given("14"))
    for w, words in (
        (by_svd(sensors, np.ones(2), 2), "delivers {:.2f} mW of radio power and gives {:.2f} mW"),
        (optimised(sensors), "delivers only {:.2f} mW, and gives {:.2f} mW"),
    ):
        prose.says(words.format(1e3 * np.sum(abs(sensors @ w) ** 2), 1e3 * output(sensors, w)))
    prose.says(f"can use only {1e3 * abs(sensors[0] @ optimised(sensors)) ** 2:.0f} mW")
    four, eight = (np.vdot(g, g).real for g in (channel(4, 20, 50), channel(8, 20, 50)))
    prose.says_in_words(eight / four, "Its output doubles only while")
    prose.takes_as_given("twice as many antennas", "always give twice the DC output")
    prose.takes_as_given("0.5%", "within 1%", "2 W", r"\zeta = 0.8 and P_s = 0.8 mW")
    prose.assert_all_checked()
