import inspect
import itertools
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize

import swipt_edu as sw
from swipt_edu.checks.exercises import load_checks
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose
from tests.support.reference import convex_rate, raw_outcome

STUDENTS = [None, *range(1, 9)]
EXERCISES = {exercise.name: exercise for exercise in load_checks("05").exercises}


def receiver(numbers):
    link = sw.Link(numbers.gain, 2.0, 2e-5, 2e-5, numbers.decoder_power)
    return link, sw.Saturating(1.0, numbers.saturation)


def least_alpha(s, ceiling, q, pc):
    return np.clip((q + pc - np.minimum(s, ceiling)) / pc, 0, 1) if pc else 0


def paper_form(a, s, ceiling, q, pc, p):
    """Eqs. 15–17 as the paper writes them."""
    if a == 1:
        return [0, q * p / s, 0]
    need, room = q + (1 - a) * pc, (1 - a) * ceiling
    rho = min(need / s, room / (room + s - need))
    p_eh = (need - rho * s) / (a * (1 - rho)) * p / s if a else 0
    return [rho, p_eh, (s - need) / ((1 - a) * (1 - rho)) * p / s]


def eq4_rate(a, s, ceiling, q, pc, zeta, antenna, conversion):
    need, room = q + (1 - a) * pc, (1 - a) * ceiling
    rho = np.minimum(need / s, room / (room + s - need))
    decoded = (s - need) / ((1 - a) * zeta)
    return (1 - a) * np.log2(1 + decoded / ((1 - rho) * antenna + conversion))


def grid_search(*case, low=None, points=10_000):
    alphas = np.linspace(0, 1, points, endpoint=False)
    alphas = alphas[alphas > (least_alpha(*case[:4]) if low is None else low)]
    return alphas[np.argmax(eq4_rate(alphas, *case))]


def scipy_search(*case):
    bounds = (least_alpha(*case[:4]), 1)
    return optimize.minimize_scalar(lambda a: -eq4_rate(a, *case), bounds=bounds).x


def test_alpha_low():
    assert_correct("05", "alpha_low", least_alpha)
    for words, answer in {
        "as printed": lambda s, ceiling, q, pc: max(1 - (s - q) / pc, 0),
        "supply S": lambda s, ceiling, q, pc: max(1 - (ceiling - q) / pc, 0),
        "negative": lambda s, ceiling, q, pc: 1 - (min(s, ceiling) - q) / pc,
        "That is β": lambda s, ceiling, q, pc: min(1, (min(s, ceiling) - q) / pc),
    }.items():
        assert_named("05", "alpha_low", answer, words)


def test_closed_form():
    def swapped(*case):
        rho, *powers = paper_form(*case)
        return 1 - rho, *powers

    def whole_ceiling(a, s, ceiling, q, pc, p):
        need = q + (1 - a) * pc
        shared = min(need, ceiling)
        total = shared + s - need
        return shared / total, (need - shared) / a * p / s, total / (1 - a) * p / s

    def always_rho1(a, s, ceiling, q, pc, p):
        return (q + (1 - a) * pc) / s, 0, p / (1 - a)

    def undivided(a, *case):
        return np.multiply(paper_form(a, *case), [1, a, 1 - a])

    def always_rho1_with_the_ends(a, *case):
        return (0, 0, 0) if a == 1 else always_rho1(a, *case)

    def to_six_figures(*case):
        return [float(f"{value:.6g}") for value in paper_form(*case)]

    assert_correct("05", "closed_form", paper_form)
    for seed in range(25):
        assert verdict("05", "closed_form", to_six_figures, seed=seed).status == "correct"
    for words, answer in {
        "P_c": lambda a, s, ceiling, q, pc, p: paper_form(a, s, ceiling, q, 0, p),
        "swapped": swapped,
        "always ρ1": always_rho1,
        "ρ2 caps it": always_rho1_with_the_ends,
        "only β·L": whole_ceiling,
        "means over the block": undivided,
    }.items():
        assert_named("05", "closed_form", answer, words)


def test_best_alpha():
    for seed, search in itertools.product(range(25), (grid_search, scipy_search)):
        assert verdict("05", "best_alpha", search, seed=seed).status == "correct"
    for words, answer in {
        "as printed": lambda *c: grid_search(*c, low=max(0, 1 - (c[0] - c[2]) / c[3])),
        "always α_low": lambda *case: least_alpha(*case[:4]),
        "That is β": lambda *case: 1 - grid_search(*case),
        "best rate": lambda *case: eq4_rate(grid_search(*case), *case),
    }.items():
        assert_named("05", "best_alpha", answer, words)
    assert verdict("05", "best_alpha", lambda *c: grid_search(*c, points=20)).status == "not yet"


@pytest.mark.parametrize("places", [3, 4])
def test_best_alpha_may_be_rounded(places):
    def rounded(*case):
        return round(grid_search(*case, points=50_000), places)

    assert_correct("05", "best_alpha", rounded)


@pytest.mark.parametrize(
    "tapped",
    [
        lambda need, beta, ceiling: need,
        lambda need, beta, ceiling: beta * ceiling,
        lambda need, beta, ceiling: np.minimum(need, ceiling),
        lambda need, beta, ceiling: 0,
    ],
    ids=["E", "βL", "min(E, L)", "0"],
)
def test_a_search_with_the_wrong_u_is_refused_and_not_misnamed(tapped):
    def search(s, ceiling, q, pc, zeta, antenna, conversion):
        beta = np.linspace(0, 1 - least_alpha(s, ceiling, q, pc), 10_000)[1:-1]
        need = q + beta * pc
        noise = antenna / (tapped(need, beta, ceiling) + s - need) + conversion / (s - need)
        return 1 - beta[np.argmax(beta * np.log2(1 + 1 / (beta * zeta * noise)))]

    for seed in range(10):
        result = verdict("05", "best_alpha", search, seed=seed)
        assert (result.status, result.mistake) == ("not yet", "")
        assert "This case" in str(result)


def solver(search):
    def solve_block(s, ceiling, q, pc, *rest):
        if q > s or q > ceiling:
            return [math.nan] * 4
        alpha = 0 if pc == 0 else 1 if q in (s, ceiling) else search(s, ceiling, q, pc, *rest[:3])
        return alpha, *paper_form(alpha, s, ceiling, q, pc, rest[3])

    return solve_block


def test_solve_block_with_any_search_that_exercise_2_accepts():
    searches = (grid_search, scipy_search, lambda *case: round(grid_search(*case), 3))
    for seed, search in itertools.product(range(5), searches):
        result = verdict("05", "solve_block", solver(search), seed=seed)
        assert result.status == "correct", str(result)


def test_solve_block_refuses_each_wrong_schedule_with_its_reason():
    right = solver(scipy_search)

    def changed(change):
        return lambda *case: change(*right(*case))

    def printed(s, ceiling, q, pc, *rest):
        return grid_search(s, ceiling, q, pc, *rest, low=max(0, 1 - (s - q) / pc))

    def stops_decoding_at_the_ceiling(s, ceiling, q, pc, *rest):
        return right(s, ceiling, q, pc or 1e-9 * (q == ceiling), *rest)

    for words, answer in {
        "swapped": changed(lambda a, r, eh, sent: (a, 1 - r, eh, sent)),
        "means over the block": changed(lambda a, r, eh, sent: (a, r, a * eh, (1 - a) * sent)),
        "That is β": changed(lambda a, *rest: (1 - a, *rest)),
    }.items():
        assert_named("05", "solve_block", answer, words)
    for words, answer in {
        "below the target": solver(printed),
        "above P": changed(lambda a, r, eh, sent: (a, r, eh, 1.01 * sent)),
        "The best rate is": stops_decoding_at_the_ceiling,
        "four NaNs": lambda s, ceiling, q, *rest: right(s, ceiling, min(q, s, ceiling), *rest),
        "This target is feasible": lambda s, top, q, *rest: right(s, top, q * 1.0001, *rest),
    }.items():
        assert words in verdict("05", "solve_block", answer).detail


def test_solver_reference_agrees_with_a_convex_solver():
    exercise = EXERCISES["solve_block"]
    for case in list(exercise.cases(np.random.default_rng(0)))[-8:]:
        s, ceiling, q, pc, zeta, *noises, power = case.values()
        alpha, rho, p_eh, p_id = exercise.reference(*case.values())
        link = sw.Link(s / zeta / power, power, *noises, pc)
        best = convex_rate(link, zeta, ceiling, q * (1 - 1e-6))
        assert math.isnan(alpha) == (best == -math.inf)
        if best > -math.inf:
            phases = (alpha, 1 - alpha), (p_eh, p_id), (1, rho)
            rate, energy, mean = raw_outcome(link, zeta, ceiling, 1, *phases)
            assert (rate, energy / q) == pytest.approx((best, 1), abs=1e-3)
            assert mean <= power * (1 + 1e-9)


def test_half_block():
    link, harvester = sw.paper_setting()
    block = sw.theorem1(link, harvester, 0.48e-3, 0.5)
    assert_correct("05", "half_block", (block.rho, block.p_eh, block.p_id))
    assert_correct("05", "half_block", [0.222, 0.4, 3.6])
    for words, ceiling, decoder in (("U = E", 1.0, 0.24e-3), ("P_c", 0.8e-3, 0)):
        assert_named("05", "half_block", paper_form(0.5, 2e-3, ceiling, 0.48e-3, decoder, 2), words)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("silent_until", lambda top, q, pc: np.clip((top - pc - q) / (top - pc), 0, 1)),
        (
            "silent_until",
            lambda top, q, pc: max(0, optimize.brentq(lambda a: q + (1 - a) * (pc - top), -9, 1)),
        ),
    ],
)
def test_the_lessons_tasks_take_other_right_answers(name, answer):
    assert_correct("05", name, answer)


SAME_RESULT = {
    "best_alpha: rate(middle + 1e-09) > rate(middle) → rate(middle + 1e-09) >= rate(middle)": (
        "The two rates are equal only at the maximum, which both halves hold."
    ),
}


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("05") == set(SAME_RESULT)


def test_search_reference_agrees_with_a_convex_solver():
    exercise = EXERCISES["best_alpha"]
    for case in exercise.cases(np.random.default_rng(0)):
        s, ceiling, q, pc, zeta, *noises = case.values()
        rate = eq4_rate(exercise.reference(*case.values()), *case.values())
        link = sw.Link(s / zeta, 1.0, *noises, pc)
        assert rate == pytest.approx(convex_rate(link, zeta, ceiling, q), rel=1e-4)


@pytest.mark.parametrize("student", STUDENTS)
def test_audit(student):
    numbers = given("05", student)
    printed = sw.errata.solve_as_printed(*receiver(numbers), numbers.energy)
    assert_correct("05", "audit", [printed.rate, printed.harvested], student)
    assert_correct("05", "audit", [round(printed.rate, 2), printed.harvested], student)
    for words, answer in {
        "the target": (printed.rate, numbers.energy),
        "P_c": (printed.rate, printed.harvested + numbers.decoder_power),
        "natural": (math.log(2**printed.rate), printed.harvested),
        "joules": (printed.rate, printed.harvested * 1e3),
    }.items():
        assert_named("05", "audit", answer, words, student)


@pytest.mark.parametrize("student", STUDENTS)
def test_an_audit_that_takes_rho1(student):
    numbers = given("05", student)
    link, harvester = receiver(numbers)
    rho1 = (numbers.energy + link.decoder_power) / (link.gain * link.power)
    outcome = sw.evaluate(link, harvester, link.power, rho1)
    assert_named("05", "audit", (outcome.rate, outcome.harvested), "always ρ1", student)


@pytest.mark.parametrize("student", STUDENTS)
def test_an_audit_that_spends_all_the_power(student):
    numbers = given("05", student)
    link, harvester = receiver(numbers)
    rho = sw.errata.solve_as_printed(link, harvester, numbers.energy).rho
    outcome = sw.evaluate(link, harvester, link.power, rho)
    assert_named("05", "audit", (outcome.rate, outcome.harvested), "P_ID = P", student)


def test_every_issued_receiver_is_as_the_prompts_say():
    ranges = [np.arange(p.low, p.high + p.step / 2, p.step) for p in load_checks("05").parameters]
    gain, saturation, decoder, energy, rate = np.meshgrid(*ranges, sparse=True)
    link, harvester = sw.Link(gain, 2.0, 2e-5, 2e-5, decoder), sw.Saturating(1.0, saturation)
    printed = sw.errata.solve_as_printed(link, harvester, energy)
    assert (printed.alpha == 0).all()
    assert not printed.meets_target.any()
    assert sw.solve(link, harvester, energy).feasible.all()
    assert (sw.solve(link, harvester, 0, circuits=2).rate > rate).all()


@pytest.mark.parametrize("student", STUDENTS)
def test_switching_alpha(student):
    numbers = given("05", student)
    link, harvester = receiver(numbers)

    def surplus(alpha):
        phases = ((alpha, 1 - alpha), (link.power / alpha, 0), (1, 0))
        return raw_outcome(link, 1, numbers.saturation, 1, *phases)[1] - numbers.energy

    least = optimize.brentq(surplus, 1e-3, 1)
    assert_correct("05", "switching_alpha", round(least, 3), student)
    for words, answer in {
        "Theorem 1's": sw.alpha_low(link, harvester, numbers.energy),
        "P_c": numbers.energy / numbers.saturation,
        "only for the share": (numbers.energy + link.decoder_power) / numbers.saturation,
        "linear harvester's": sw.solve(
            link, sw.Linear(1.0), numbers.energy, scheme="time_switching_fixed_power"
        ).alpha,
        "That is β": 1 - least,
    }.items():
        assert_named("05", "switching_alpha", answer, words, student)


@pytest.mark.parametrize("student", STUDENTS)
def test_schedule(student):
    numbers = given("05", student)
    link, harvester = receiver(numbers)

    def schedule_at(energy):
        best = sw.solve(link, harvester, energy, 2)
        return best.alpha, best.rho, best.p_eh, best.p_id

    def margin(energy):
        return sw.solve(link, harvester, energy, 2).rate - numbers.rate

    most = optimize.brentq(margin, 0, sw.max_energy(link, harvester, 2))
    alpha, rho, p_eh, p_id = schedule_at(most)
    assert_correct("05", "schedule", np.round([alpha, rho, p_eh, p_id], 3), student)
    assert_correct("05", "schedule", [float(f"{x:.3g}") for x in schedule_at(most)], student)
    for words, answer in {
        "mean power": (alpha, rho, p_eh, 1.1 * p_id),
        "too slow": schedule_at(1.005 * most),
        "more energy": schedule_at(0.99 * most),
        "their ceiling": (0.3, 0.1, 3.0, 1.5),
    }.items():
        assert_named("05", "schedule", answer, words, student)


def test_checks_do_not_load_the_compiler():
    code = "import sys, swipt_edu.lessons.l05_theorem1.checks; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_numbers_in_the_prose():
    prose = Prose("05", "solutions")
    link, harvester = sw.paper_setting()
    delivered = sw.errata.solve_as_printed(link, harvester, 0.7e-3).harvested
    prose.says(
        f"P = {link.power:g} W",
        f"L = {3e3 * harvester.saturation:g} mW against S = {1e3 * link.gain * link.power:g} mW",
        f"only {delivered * 1e3:.2f} mJ",
    )
    three = sw.errata.solve_as_printed(link, harvester, np.linspace(0, 2e-3, 1000), 3)
    assert three.meets_target.all()
    prose.takes_as_given("within 0.1%", "within 0.5%", "Q = 0.7 mJ")
    prose.says(f"a grid of {inspect.signature(grid_search).parameters['points'].default:,} points")
    prose.takes_as_given("missed by 0.1%")
    prose.assert_all_checked()
