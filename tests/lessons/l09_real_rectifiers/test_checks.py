import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from swipt_edu.checks.exercises import Described, FunctionExercise
from swipt_edu.lessons.l09_real_rectifiers.example import describe
from swipt_edu.lessons.l09_real_rectifiers.menu import best_mix
from tests.support import modes
from tests.support.labs import assert_correct, assert_named, every_exercise, given, verdict
from tests.support.linear_programme import minimise
from tests.support.mutants import surviving_mutants

STUDENTS = [None, *range(1, 9)]
EXERCISES = {each.name: each for each in every_exercise("09")}
SAME_RESULT = {}


def test_no_mutant_passes():
    assert surviving_mutants("09") == set(SAME_RESULT)


def test_every_case_is_described():
    for each in EXERCISES.values():
        if isinstance(each, FunctionExercise):
            assert all(isinstance(c, Described) for c in each.cases(np.random.default_rng(0)))


@pytest.mark.parametrize("name", ["bank", "fit_errors", "dual_bound"])
def test_six_figures_pass(name):
    reference, typed = EXERCISES[name].reference, np.vectorize(lambda x: float(f"{x:.6g}"))
    exact = {repr(list(c.values())): c for c in EXERCISES[name].cases(np.random.default_rng(0))}
    rounded = {key: typed(reference(*case.values())) for key, case in exact.items()}
    assert verdict("09", name, lambda *case: rounded[repr(list(case))]).status == "correct"


def test_equal_profit_prices():
    def by_normal(*columns):
        first, second, third = np.transpose(columns)
        normal = np.cross(second - first, third - first)
        return normal[1] / normal[0], -normal[2] / normal[0]

    def by_plane(r, e, p):
        return list(np.linalg.lstsq(np.c_[-e, p, [1, 1, 1]], r, rcond=None)[0][:2].round(4))

    for answer in (by_normal, by_plane):
        assert_correct("09", "equal_profit_prices", answer)
    assert_named("09", "equal_profit_prices", lambda *modes: by_normal(*modes)[::-1], "swapped")


def test_bank():
    def by_corners(received, m, zeta, most, on):
        return list(np.interp(received, [m * on, m * (on + most / zeta)], [0, m * most]))

    assert_correct("09", "bank", by_corners)
    for words, answer in {
        "only once": lambda p, m, zeta, most, on: np.clip(zeta * (p - on), 0, m * most),
        "before the input is shared": lambda p, m, z, most, on: np.clip(z * (p - m * on), 0, most),
        "negative": lambda p, m, zeta, most, on: np.minimum(zeta * (p - m * on), m * most),
        "one circuit's": lambda p, m, zeta, most, on: np.clip(zeta * (p / m - on), 0, most),
    }.items():
        assert_named("09", "bank", answer, words)


def by_chords(mean, peak, m, zeta, most, on):
    """The best mix of any inputs on a grid, in mW, with no thought of a knee."""
    inputs = np.linspace(0, peak, 6001)
    outputs = 1e3 * m * np.clip(zeta * (inputs / m - on), 0, most)
    return -1e-3 * minimise(-outputs, np.array([inputs / mean, inputs * 0 + 1]), [0, 1], [1, 1])[0]


def by_efficiency(mean, peak, m, zeta, most, on):
    best = zeta * (1 - on / min(peak / m, on + most / zeta))
    return np.clip(best * mean, 0, m * most)


def test_burst_harvest():
    for answer in (by_chords, by_efficiency):
        assert_correct("09", "burst_harvest", answer)
    for words, answer in {
        "steady": lambda mean, peak, *bank: by_efficiency(mean, mean, *bank),
        "left out": lambda mean, peak, *bank: by_efficiency(mean, 1, *bank),
        "wastes": lambda mean, peak, *bank: mean / peak * by_efficiency(peak, peak, *bank),
        "only once": lambda p, peak, m, z, most, on: by_efficiency(p, peak, m, z, most, on / m),
    }.items():
        assert_named("09", "burst_harvest", answer, words)


def errors(measured, model, base=None):
    rms = np.linalg.norm(model - measured) / len(model) ** 0.5
    return [rms, max(abs(model - measured) / (measured if base is None else base))]


def test_fit_errors():
    assert_correct("09", "fit_errors", lambda db, pc, out: errors(10 ** (db / 10 - 5) * pc, out))
    for words, answer in {
        "milliwatt": lambda db, pc, out: errors(10 ** (db / 10 - 2) * pc, out),
        "20·log": lambda db, pc, out: errors(10 ** (db / 20 - 5) * pc, out),
        "per cent": lambda db, pc, out: errors(10 ** (db / 10 - 3) * pc, out),
        "by the model": lambda db, pc, out: errors(10 ** (db / 10 - 5) * pc, out, out),
    }.items():
        assert_named("09", "fit_errors", answer, words)


def test_a_signed_relative_error_is_named():
    def signed(db, pc, out):
        measured = 10 ** (db / 10 - 5) * pc
        return errors(measured, out)[0], max((out - measured) / measured)

    assert_named("09", "fit_errors", signed, "absolute value")


def test_dual_bound():
    def lagrangian(rates, nets, powers, q, budget, mu, nu):
        rows = zip(rates, nets, powers, strict=True)
        return max(r + mu * (e - q) + nu * (budget - p) for r, e, p in rows)

    assert_correct("09", "dual_bound", lagrangian)
    for words, answer in {
        "only the best profit": lambda r, e, p, q, b, mu, nu: max(r + mu * e - nu * p),
        "signs": lambda r, e, p, q, b, mu, nu: max(r + mu * e - nu * p) + mu * q - nu * b,
        "swapped": lambda r, e, p, q, b, mu, nu: max(r + nu * (e - q) + mu * (b - p)),
    }.items():
        assert_named("09", "dual_bound", answer, words)


def by_vertices(rates, nets, powers, target, budget):
    """Every choice of three from the modes and the two slacks."""
    columns = np.hstack([[nets, powers, np.ones(8)], [[-1, 0], [0, 1], [0, 0]]])
    vertices = []
    for three in map(list, itertools.combinations(range(10), 3)):
        if abs(np.linalg.det(columns[:, three])) > 1e-9:
            vertex = np.zeros(10)
            vertex[three] = np.linalg.solve(columns[:, three], [target, budget, 1])
            vertices += [vertex[:8]] * int(vertex.min() > -1e-12)
    return max(vertices, key=lambda shares: shares @ rates)


@pytest.mark.parametrize("seed", range(0, 60, 3))
def test_every_menu_has_an_answer(seed):
    for answer in (by_vertices, lambda *menu: by_vertices(*menu).round(3)):
        assert verdict("09", "best_shares", answer, seed=seed).status == "correct"


@pytest.mark.parametrize("seed", range(20))
def test_the_cases_are_what_their_words_say(seed):
    slack = []
    for case in EXERCISES["best_shares"].cases(np.random.default_rng(seed)):
        shares = best_mix(**case).shares
        spare = shares @ case["nets"] - case["target"], case["budget"] - shares @ case["powers"]
        slack.append([each > 0.1 for each in spare])
    assert slack == [[False, False], [False, False], [True, False], [False, True], [True, True]]
    burst, weak, silence, _ = (
        c["powers"][np.argmax(c["rates"] + c["mu"] * c["nets"] - c["nu"] * c["powers"])]
        for c in EXERCISES["dual_bound"].cases(np.random.default_rng(seed))
    )
    assert silence == 0 < weak < 2 < burst


def test_best_prices():
    def marginals(r, e, p, q, budget):
        return linprog(-r, [-e, p], [-q, budget], [[1] * 8], [1]).ineqlin.marginals

    def by_slopes(r, e, p, q, budget):
        limits = (q, budget), (q + 1e-6, budget), (q, budget + 1e-6)
        best, harder, richer = (by_vertices(r, e, p, *each) @ r for each in limits)
        return round((best - harder) / 1e-6, 4), round((richer - best) / 1e-6, 4)

    for answer in (by_slopes, lambda *menu: -marginals(*menu)):
        assert_correct("09", "best_prices", answer)
    assert_named("09", "best_prices", marginals, "wrong sign")
    assert_named("09", "best_prices", lambda *menu: -marginals(*menu)[::-1], "swapped")
    assert_named("09", "best_prices", lambda *menu: best_mix(*menu)[2:], "calls the kit")
    for words, answer in {
        "but the best rate is": lambda *menu: 0.1 - marginals(*menu),
        "two numbers": lambda *menu: (1, 2, 3),
    }.items():
        assert words in verdict("09", "best_prices", answer).detail


def test_a_slack_constraint_taken_as_an_equality_is_refused():
    def all_equal(r, e, p, q, budget):
        return linprog(-r, A_eq=[e, p, [1] * 8], b_eq=[q, budget, 1]).x

    assert_named("09", "best_shares", all_equal, "not equalities")
    for words, answer in {
        "more than the target": lambda r, e, p, q, b: linprog(-r, [p], [b], [e, [1] * 8], [q, 1]).x,
        "less than the budget": lambda r, e, p, q, b: (
            linprog(-r, [-e], [-q], [p, [1] * 8], [b, 1]).x
        ),
    }.items():
        assert_named("09", "best_shares", answer, "exactly")
        assert words in verdict("09", "best_shares", answer).detail


def test_the_lessons_solver_is_no_answer():
    assert_named("09", "best_shares", lambda *menu: best_mix(*menu).shares, "calls the kit")


def test_the_lessons_solver_says_when_the_target_is_too_high():
    with pytest.raises(ValueError, match="No mix of these modes gives 9 mW"):
        best_mix(np.array([0, 1]), np.array([0, 16]), np.array([0, 4]), 9, 2)


def test_best_shares():
    def solve(costs, rows, limits):
        return linprog(costs, rows, limits, [[1] * 8], [1]).x

    for words, answer in {
        "minimises": lambda r, e, p, q, budget: solve(r, [-e, p], [-q, budget]),
        "wrong way": lambda r, e, p, q, budget: solve(-r, [e, p], [q, budget]),
        "left out": lambda r, e, p, q, budget: solve(-r, [-e], [-q]),
    }.items():
        assert_named("09", "best_shares", answer, words)
    assert "add up to 1" in verdict("09", "best_shares", lambda *_: [0.1] * 8).detail


@pytest.mark.parametrize("student", STUDENTS)
def test_harvests(student):
    numbers = given("09", student)
    crossing = 0.7 * numbers.received / (1e-3 + 0.7 * numbers.turn_on)

    def unsaturated(count):
        return 0.7 * (numbers.received - count * numbers.turn_on)

    best = max(np.floor(crossing) * 1e-3, unsaturated(np.ceil(crossing)))
    assert unsaturated(12) < 0.9 * best
    assert_correct("09", "harvests", [best, unsaturated(12)], student)
    assert_correct("09", "harvests", [np.array([best]), np.array([unsaturated(12)])], student)
    assert verdict("09", "harvests", best, student).status == "not yet"
    for words, answer in {
        "turn-on power is left out": [unsaturated(0)] * 2,
        "swapped": [unsaturated(12), best],
        "only once": [unsaturated(1)] * 2,
        "unit": [best * 1e3, unsaturated(12) * 1e3],
    }.items():
        assert_named("09", "harvests", answer, words, student)


def switched(numbers, splits=None, step=0.1, extra_mj=0, curve=modes.logistic):
    splits = [0, numbers.split, 1] if splits is None else splits
    powers = np.arange(0, 8 + 1e-9, step)
    return modes.best_on_menu(curve, numbers.gain, 1e3 * numbers.energy + extra_mj, powers, splits)


@pytest.mark.parametrize("student", STUDENTS)
def test_schedule(student):
    numbers = given("09", student)
    for step in (0.1, 0.01):
        assert_correct("09", "schedule", switched(numbers, step=step)[1], student)
    best = switched(numbers)[1]
    with_rest = [*best.tolist(), (0, 99, 0.5)]
    assert_correct("09", "schedule", with_rest, student)
    spiked = np.vstack([best, [1e-6, 9, 1]])
    for words, answer in {
        "three positions": switched(numbers, [0, 0.8, 1])[1],
        "add up to 1": best * [0.9, 1, 1],
        "mean transmit power": best * [1, 1.05, 1],
        "peak": spiked,
        "misses the energy": best * [1, 0.99, 1],
        "uses P_c": switched(numbers, extra_mj=-0.24)[1],
        "higher rate": switched(numbers, extra_mj=0.6)[1],
    }.items():
        assert_named("09", "schedule", answer, words, student)


@pytest.mark.parametrize("student", range(1, 41))
def test_shares_to_three_decimal_places_pass(student):
    assert_correct("09", "schedule", switched(given("09", student))[1].round(3), student)


@pytest.mark.parametrize(
    "corner", list(itertools.product((4.4e-3, 4.8e-3), (5e-3, 5.6e-3), (0.9, 0.94)))
)
def test_no_two_phases_pass_and_steps_of_a_tenth_of_a_watt_do(corner):
    numbers = given("09")
    numbers.gain, numbers.energy, numbers.split = corner
    best = switched(numbers, step=0.01)[0]
    assert switched(numbers)[0] > 0.997 * best
    # Even with all the room that the check leaves for rounding, in power and in energy.
    gain, energy_mj = 1.005 * numbers.gain, 0.995e3 * numbers.energy
    assert modes.best_two_phases(modes.logistic, gain, energy_mj, 8) < 0.99 * best


def test_powers_to_two_decimal_places_pass():
    numbers = given("09")
    numbers.gain, numbers.energy, numbers.split = 4.8e-3, 5.6e-3, 0.92
    typed = [(0.554, 0.57, 0), (0.085, 0.65, 0), (0.361, 4.53, 0.92)]  # a mean of 2.006 W
    assert EXERCISES["schedule"].check(typed, numbers, None).status == "correct"


def test_two_phases_are_named():
    assert_named("09", "schedule", [(0.4, 4, 1), (0.6, 0.6, 0)], "Lemma 1")


def test_the_lessons_menu_is_right_for_the_lessons_link():
    powers, splits = np.mgrid[0:8:9j, 0:1:11j].reshape(2, -1)
    expected = [*modes.earnings(modes.logistic, 5e-3, powers, splits), powers]
    assert np.array(describe(powers, splits)) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("student", STUDENTS)
def test_the_lessons_menu_is_no_answer_to_the_switch(student):
    numbers = given("09", student)
    menu = np.reshape(np.meshgrid(np.linspace(0, 8, 81), [0, numbers.split, 1]), (2, -1))
    shares = best_mix(*describe(*menu), 1e3 * numbers.energy, 2).shares
    pasted = [(shares[j], *menu[:, j]) for j in np.flatnonzero(shares)]
    assert_named("09", "schedule", pasted, "gain", student)
