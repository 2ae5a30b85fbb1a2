import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

import swipt_edu as sw
from swipt_edu.checks.exercises import Described, FunctionExercise, load_checks
from tests.support.labs import assert_correct, assert_named, every_exercise, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, *range(1, 9)]


def receiver(numbers):
    link = sw.Link(1e-3, 2.0, numbers.antenna_noise, 2e-5, numbers.decoder_power)
    return link, sw.Saturating(1.0, numbers.saturation)


def test_least_feasible():
    def by_counting(q, s, ps):
        return next(m for m in itertools.count(1) if m * ps >= q * (1 - 1e-9)) * (q <= s)

    assert_correct("06", "least_feasible", by_counting)
    for words, answer in {
        "Rounding error": lambda q, s, ps: 0 if q > s else max(np.ceil(q / ps), 1),
        "at least one": lambda q, s, ps: 0 if q > s else math.ceil(q / ps - 1e-9),
        "the supply": lambda q, s, ps: max(1, math.ceil(q / ps - 1e-9)),
        "rounds down": lambda q, s, ps: 0 if q > s else max(1, int(q / ps)),
    }.items():
        assert_named("06", "least_feasible", answer, words)


def test_best_bank():
    def by_dividing(power, zeta, top, loss_db):
        inputs, totals = np.array([power]), {}
        for _ in range(5):
            totals[inputs.size] = np.minimum(zeta * inputs, top).sum()
            inputs = np.repeat(inputs / 2 / 10 ** (loss_db / 10), 2)
        return max(totals.items(), key=lambda bank: bank[1])

    def until_nothing_saturates(power, zeta, top, loss_db):
        fits = (n for n in range(5) if zeta * power / 10 ** (n * loss_db / 10) <= 2**n * top)
        n = next(fits, 4)
        return 2**n, min(zeta * power / 10 ** (n * loss_db / 10), 2**n * top)

    assert_correct("06", "best_bank", by_dividing)
    assert verdict("06", "best_bank", until_nothing_saturates).status == "not yet"


def test_counts_by_phase():
    def by_counting(q, beta, pc, ps):
        def fewest(off, on):
            def net(m):
                return (1 - beta) * off * m * ps + beta * (on * m * ps - pc)

            return next(m for m in itertools.count(1) if net(m) >= q)

        return fewest(True, False), fewest(False, True), fewest(True, True)

    def ratios(need, beta, ps):
        return need / ps / np.array([1 - beta, beta, 1])

    def by_division(q, beta, pc, ps):
        return ratios(q + beta * pc, beta, ps) // 1 + 1

    for seed, answer in itertools.product(range(15), (by_counting, by_division)):
        assert verdict("06", "counts_by_phase", answer, seed=seed).status == "correct"
    for words, answer in {
        "forgotten": lambda q, beta, pc, ps: np.ceil(ratios(q, beta, ps)),
        "only for the share": lambda q, beta, pc, ps: np.ceil(ratios(q + pc, beta, ps)),
        "swapped": lambda q, beta, pc, ps: np.ceil(ratios(q + beta * pc, 1 - beta, ps)),
        "rounds down": lambda q, beta, pc, ps: np.floor(ratios(q + beta * pc, beta, ps)),
    }.items():
        assert_named("06", "counts_by_phase", answer, words)


def test_real_load():
    def by_phase(eh, sent, rho, h, zeta, m):
        return (zeta * h * np.array([1, rho]) * [eh, sent] / m).max()

    assert_correct("06", "real_load", by_phase)
    for seed in range(25):
        rounded = verdict("06", "real_load", lambda *c: float(f"{by_phase(*c):.6g}"), seed=seed)
        assert rounded.status == "correct"
    for words, answer in {
        "left out": lambda eh, sent, rho, h, z, m: z * h * max(eh, sent) / m,
        "swapped": lambda eh, sent, rho, h, z, m: z * h * max(eh, (1 - rho) * sent) / m,
        "not split": lambda eh, sent, rho, h, z, m: z * h * rho * max(eh, sent) / m,
        "whole bank": lambda eh, sent, rho, h, z, m: z * h * max(eh, rho * sent),
        "by ζ": lambda eh, sent, rho, h, z, m: h * max(eh, rho * sent) / m,
    }.items():
        assert_named("06", "real_load", answer, words)


def student_loop(overflows):
    def algorithm1(link, harvester, energy, most):
        m = 1
        while m < most:
            best = sw.solve(link, harvester, energy, m)
            if not overflows(best, link, harvester.efficiency, m * harvester.saturation):
                break
            m += 1
        return m

    return algorithm1


def test_algorithm1():
    def all_at_once(link, harvester, energy, most):
        """The paper's test on the last circuit's input, for every count together."""
        m, limit = np.arange(1, most + 1), harvester.saturation / harvester.efficiency
        best = sw.solve(link, harvester, energy, m)
        strongest = np.maximum(np.maximum(best.p_eh, best.p_id), link.power)
        return min(m[link.gain * strongest - (m - 1) * limit <= limit], default=most)

    for seed in range(25):
        assert verdict("06", "algorithm1", all_at_once, seed=seed).status == "correct"
    assert_named("06", "algorithm1", lambda *_: 1, "second pass")
    for words, overflows in {
        "infeasible": lambda b, k, z, top: z * k.gain * max(b.p_eh, b.p_id, k.power) > top,
        "P is missing": lambda b, k, z, top: not z * k.gain * max(b.p_eh, b.p_id) <= top,
        "ζ is missing": lambda b, k, z, top: not k.gain * max(b.p_eh, b.p_id, k.power) <= top,
        "first feasible count": lambda b, k, z, top: (
            not z * k.gain * max(b.p_eh, b.rho * b.p_id) <= top * (1 + 1e-9)
        ),
    }.items():
        assert_named("06", "algorithm1", student_loop(overflows), words)
    assert_named("06", "algorithm1", lambda *case: sw.algorithm1(*case), "calls the kit")


def test_least_linear():
    def by_comparing_rates(link, harvester, energy):
        ideal = sw.solve(link, sw.Linear(harvester.efficiency), energy).rate
        rates = sw.solve(link, harvester, energy, np.arange(1, 100)).rate
        return np.argmax(rates >= ideal * (1 - 1e-9)) + 1

    def with_load(load, whole=lambda ratio: math.ceil(ratio - 1e-9)):
        def least_linear(link, harvester, energy):
            beta = 1 - sw.solve(link, sw.Linear(harvester.efficiency), energy).alpha
            return whole(load(energy, link.duration, beta, link) / harvester.saturation)

        return least_linear

    for seed in range(25):
        assert verdict("06", "least_linear", by_comparing_rates, seed=seed).status == "correct"
    for words, load in {
        "P_c": lambda energy, t, beta, link: energy / t / beta,
        "only while decoding": lambda energy, t, beta, link: energy / t + link.decoder_power,
        "block length": lambda energy, t, beta, link: energy / beta + link.decoder_power,
    }.items():
        assert_named("06", "least_linear", with_load(load), words)

    def right_load(energy, t, beta, link):
        return energy / t / beta + link.decoder_power

    assert_correct("06", "least_linear", with_load(right_load))
    assert_correct("06", "least_linear", with_load(right_load, math.ceil))
    assert_named("06", "least_linear", with_load(right_load, int), "rounds down")
    for seed in range(10):
        nearest = verdict("06", "least_linear", with_load(right_load, round), seed=seed)
        assert nearest.status == "not yet"
        assert "P_c" not in nearest.mistake

    def paper_cap(link, harvester, energy):
        return math.ceil(harvester.efficiency * link.gain * link.power / harvester.saturation)

    assert_named("06", "least_linear", paper_cap, "M_max")


@pytest.mark.parametrize("student", STUDENTS)
def test_last_match(student):
    link, harvester = receiver(given("06", student))
    energies, cap = np.linspace(0, 1.99e-3, 2000), math.ceil(2e-3 / harvester.saturation)
    ideal = sw.solve(link, sw.Linear(1.0), energies).rate
    behind = sw.solve(link, harvester, energies, cap).rate < ideal * (1 - 1e-9)
    assert_correct("06", "last_match", energies[behind][0], student)
    assert_named("06", "last_match", sw.max_energy(link, harvester, cap), "feasible", student)
    always_on = cap * harvester.saturation - link.decoder_power
    words = "feasible" if always_on == pytest.approx(2e-3, rel=5e-3) else "always on"
    assert_named("06", "last_match", always_on, words, student)


def test_no_issued_receiver_is_on_a_rounding_edge():
    saturation = load_checks("06").parameters[0]
    ratios = 2e-3 / np.arange(saturation.low, saturation.high + 1e-9, saturation.step)
    assert (abs(ratios - ratios.round()) > 0.01).all()


@pytest.mark.parametrize("student", STUDENTS)
def test_design(student):
    numbers = given("06", student)
    link, harvester = receiver(numbers)

    def least_power(count):
        def margin(power):
            best = sw.solve(replace(link, power=power), harvester, numbers.energy, count)
            return best.rate - numbers.rate if best.feasible else -1

        return optimize.brentq(margin, 1, 1e3) if margin(1e3) > 0 else math.inf

    count = min(range(1, 16), key=lambda m: m + 4 * least_power(m))
    power = least_power(count)
    assert_correct("06", "design", [count, round(power + 0.005, 2)], student)
    for words, answer in {
        "ceiling": (2, 100),
        "supply": (count, 1),
        "too slow": (count, 0.98 * power),
        "cheaper": (count + 2, power),
    }.items():
        assert_named("06", "design", answer, words, student)
    assert verdict("06", "design", (count + 0.5, power), student).status == "not yet"


def test_numbers_in_the_prose():
    prose = Prose("06", "solutions")
    link, harvester = sw.paper_setting()
    share = sw.solve(link, harvester, 1.9e-3, 3).rate / sw.solve(link, sw.Linear(1), 1.9e-3).rate
    assert sw.solve(link, harvester, 1.6e-3, 2).rate == 0
    prose.says(
        f"P = {link.power:g} W",
        f"{sw.algorithm1(link, harvester, 1.99e-3, 1000)} circuits at 1.99 mJ",
        f"At 1.9 mJ three circuits already reach {share:.1%}",
    )
    prose.takes_as_given("within 0.5%", "within 0.1%", "most 1% more", "at 1.6 mJ two")
    prose.takes_as_given("two stages feed 4", "1, 2, 4, 8 or 16 circuits", "a watt costs 4")
    prose.says(rf"S/P_s \rceil = {sw.algorithm1(link, harvester, 1e-3)}")
    prose.assert_all_checked()


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("fewest_for_share", lambda r, top, s: np.argmax(r >= s * top) + any(r >= s * top)),
        (
            "fewest_for_share",
            lambda r, top, s: next((m + 1 for m in range(len(r)) if r[m] / top >= s), 0),
        ),
    ],
)
def test_right_answers_to_the_lessons_tasks(name, answer):
    assert_correct("06", name, answer)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("fewest_for_share", lambda r, top, s: np.argmax(r >= s * top), "index"),
        ("fewest_for_share", lambda r, top, s: np.argmax(r >= s * top) + 1, "return 0"),
    ],
)
def test_mistakes_in_the_lessons_tasks(name, answer, words):
    assert_named("06", name, answer, words)


def test_every_case_says_what_it_tests():
    for exercise in every_exercise("06"):
        if isinstance(exercise, FunctionExercise):
            cases = exercise.cases(np.random.default_rng(0))
            assert all(isinstance(case, Described) for case in cases), exercise.name


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("06") == set()
