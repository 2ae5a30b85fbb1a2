import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest
from numba import njit
from scipy.optimize import brentq, linprog

import swipt_edu as sw
from swipt_edu.checks.exercises import load_checks
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, *range(1, 30)]
SAME_RESULT = {}


def test_saturating():
    def by_a_loop(inputs, zeta, top):
        return [top if p > top / zeta else zeta * p for p in inputs]

    assert_correct("03", "saturating", by_a_loop)
    assert_correct("03", "saturating", njit(lambda p, z, top: np.where(z * p < top, z * p, top)))
    assert_named("03", "saturating", lambda p, z, top: z * p.clip(0, top), "applied to the input")
    assert_named("03", "saturating", lambda p, z, top: p * z, "ceiling is missing")
    assert_named("03", "saturating", lambda p, z, top: (z * p).clip(top), "the larger")
    assert_named("03", "saturating", lambda p, z, top: sw.Saturating(z, top)(p), "calls the kit")


def test_bank():
    assert_correct(
        "03", "bank", lambda p, r, m, z, top: sum(min(z * r * p / m, top) for _ in range(m))
    )


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda p, r, m, z, top: r * min(z * p, m * top), "before the split"),
        (lambda p, r, m, z, top: min(z * (1 - r) * p, m * top), "swapped"),
        (lambda p, r, m, z, top: min(z * r * p, top), "only one circuit's ceiling"),
        (lambda p, r, m, z, top: m * min(z * r * p, top), "must share"),
        (lambda p, r, m, z, top: min(z * r * p / m, top), "Add up"),
        (lambda p, r, m, z, top: m * z * min(r * p / m, top), "applied to the input"),
        (lambda p, r, m, z, top: z * r * p, "ceiling is missing"),
    ],
)
def test_bank_mistakes(answer, words):
    for seed in range(30):
        assert words in verdict("03", "bank", answer, seed=seed).mistake


def fit_errors(watts=lambda d: 10 ** (d / 10 - 3), size=lambda got, real: abs(got / real - 1)):
    def answer(levels, outputs, zeta, top):
        model = [min(zeta * watts(level), top) for level in levels]
        return [math.dist(model, outputs) / len(model) ** 0.5, max(map(size, model, outputs))]

    return answer


def test_fit_errors():
    assert_correct("03", "fit_errors", fit_errors())
    assert_correct("03", "fit_errors", fit_errors(watts=sw.dbm_to_watts))
    for answer, words in (
        (fit_errors(watts=float), "in dBm"),
        (fit_errors(watts=lambda d: 10 ** (d / 10)), "milliwatts"),
        (fit_errors(watts=lambda d: 10 ** (d / 20) / 1000), "20·log"),
        (fit_errors(size=lambda got, real: abs(got - real) / got), "divided by the model"),
        (fit_errors(size=lambda got, real: (got - real) / real), "take sizes"),
        (fit_errors(size=lambda got, real: 100 * abs(got / real - 1)), "per cent"),
    ):
        assert_named("03", "fit_errors", answer, words)


def fed_by(key, knee=lambda zeta, top: top / zeta):
    def answer(power, zetas, tops):
        output = 0
        for zeta, top in sorted(zip(zetas, tops, strict=True), key=lambda pair: key(*pair)):
            output += zeta * np.clip(power, 0, knee(zeta, top))
            power -= knee(zeta, top)
        return output

    return answer


def test_mixed_bank():
    def by_a_programme(power, zetas, tops):
        bounds = [(0, knee) for knee in tops / zetas / power]
        return -power * linprog(-zetas, [np.ones(zetas.size)], [1], bounds=bounds).fun

    assert_correct("03", "mixed_bank", by_a_programme)
    assert_correct("03", "mixed_bank", fed_by(lambda zeta, top: -zeta))
    for answer, words in (
        (lambda p, z, tops: sum(map(min, z * p / len(z), tops)), "evenly"),
        (lambda p, z, tops: sum(map(min, z * p, tops)), "must share"),
        (fed_by(lambda zeta, top: 0), "order given"),
        (fed_by(lambda zeta, top: zeta), "least efficient"),
        (fed_by(lambda zeta, top: -top), "highest ceiling"),
        (fed_by(lambda zeta, top: -zeta, lambda zeta, top: top), "applied to the input"),
    ):
        assert_named("03", "mixed_bank", answer, words)


def by_halving(watts=sw.dbm_to_watts):
    def answer(levels, outputs, top):
        low, high = 0, 1
        for _ in range(50):
            zeta = (low + high) / 2
            is_safe = np.all(np.minimum(zeta * watts(levels), top) <= outputs)
            low, high = (zeta, high) if is_safe else (low, zeta)
        return low

    return answer


def test_safe_efficiency():
    def by_candidates(levels, outputs, top):
        inputs = 10 ** (levels / 10 - 3)
        tried = [1, *(outputs / inputs)]
        return max(z for z in tried if all(np.minimum(z * inputs, top) <= outputs * (1 + 1e-12)))

    assert_correct("03", "safe_efficiency", by_halving())
    assert_correct("03", "safe_efficiency", by_candidates)
    for answer, words in (
        (lambda d, out, top: min(out / 10 ** (d / 10 - 3)), "was counted"),
        (lambda d, out, top: out[0] / 10 ** (d[0] / 10 - 3), "Only the weakest"),
        (by_halving(lambda d: 10 ** (d / 10)), "milliwatts"),
        (by_halving(lambda d: 10 ** (d / 20 - 3)), "20·log"),
    ):
        assert_named("03", "safe_efficiency", answer, words)


@pytest.mark.parametrize("student", STUDENTS)
def test_pulsed_output(student):
    g = given("03", student)
    circuit = sw.Saturating(g.efficiency, g.saturation)
    inputs = np.where(np.arange(100) < round(100 * g.duty), g.mean_input / g.duty, 0)
    assert_correct("03", "pulsed_output", circuit(inputs).mean(), student)
    assert_named("03", "pulsed_output", circuit(inputs.mean()), "before the nonlinearity", student)
    assert_named("03", "pulsed_output", circuit(inputs).max(), "during a pulse", student)


def test_other_pulse_mistakes():
    assert_named("03", "pulsed_output", 0.2 * 0.7 * 0.65e-3, "applied to the input")
    assert_named("03", "pulsed_output", 0.2 * 0.7 * 0.5e-3, "was taken for the input")


def hardware(g):
    link = sw.Link(1.0, g.received, 1e-5, 1e-5, g.decoder_power)
    return link, sw.Saturating(g.efficiency, g.saturation)


@pytest.mark.parametrize("student", STUDENTS)
def test_delivered(student):
    g = given("03", student)
    link, real = hardware(g)

    def energy(alpha, circuit):
        return sw.evaluate(
            link, circuit, g.received, [1, 0], fractions=[alpha, 1 - alpha]
        ).harvested

    alpha = brentq(lambda a: energy(a, sw.Linear(g.efficiency)) - g.energy, 0, 1)
    assert_correct("03", "delivered", energy(alpha, real), student)
    always_on = alpha * g.saturation - g.decoder_power
    assert_named("03", "delivered", g.energy, "promised", student)
    for answer, words in ((always_on, "whole block"), (alpha * g.saturation, "is forgotten: ")):
        result = verdict("03", "delivered", answer, student)
        assert result.status == "not yet"
        assert words in result.mistake or (student and not result.mistake)


def test_other_delivery_mistakes():
    alpha = 1.82 / 3.85
    assert_named("03", "delivered", alpha * 0.65e-3 - (1 - alpha) * 0.15e-3, "forgotten in α")
    assert_named("03", "delivered", alpha * 0.65e-3, "both in the design")
    assert_named("03", "delivered", 0.65e-3 - 0.15e-3, "static splitting")


@pytest.mark.parametrize("student", STUDENTS)
def test_design_by_search(student):
    g = given("03", student)
    splits, counts = np.arange(1000) / 1000, np.arange(1, 9)
    enough = sw.evaluate(*hardware(g), g.received, splits[:, None], counts[:, None]).harvested
    row, column = np.argwhere(enough >= g.energy)[0]
    circuits, rho = counts[row], splits[column]
    assert_correct("03", "design", [circuits, rho], student)
    assert_named("03", "design", (circuits - 1, rho), "ceiling cannot cover", student)
    assert_named("03", "design", (circuits + 1, rho), "fewer circuits", student)
    forgetful = g.energy / (g.efficiency * g.received)
    assert_named("03", "design", (circuits, forgetful), "P_c is forgotten", student)


def test_other_design_mistakes():
    assert_named("03", "design", (4, 1 - 1.97 / 3.85), "swapped")
    assert_named("03", "design", (4, 0.3), "too little")
    assert_named("03", "design", (4, 0.9), "smaller split")
    for answer in ((3.5, 0.512), (4, 1), (0.512, 4)):
        assert "should be a pair" in verdict("03", "design", answer).detail


def test_every_issued_combination_is_a_fair_problem():
    ranges = {
        p.name: np.arange(p.low, p.high + p.step / 2, p.step) for p in load_checks("03").parameters
    }
    g = dict(zip(ranges, np.array(list(itertools.product(*ranges.values()))).T, strict=True))
    mean_output = g["efficiency"] * g["mean_input"]
    assert np.all((mean_output < g["saturation"]) & (g["saturation"] < mean_output / g["duty"]))
    needed = g["energy"] + g["decoder_power"]
    assert np.all(needed < g["efficiency"] * g["received"])
    assert np.all(
        abs(needed - np.round(needed / g["saturation"]) * g["saturation"]) > 5e-3 * needed
    )


def test_numbers_in_the_written_answer():
    prose, curve = Prose("03", "solutions"), sw.measured_curve("wang_negra_2013")
    fit, level = sw.fit(curve, "saturating"), 10**-0.7 * 1e-3
    one, two, model = curve(level), 2 * curve(level / 2), fit.harvester(level)
    assert fit.rms < 0.01 * fit.harvester.saturation
    prose.says(
        f"it is {fit.rms * 1e3:.3f} mW",
        f"give {one * 1e3:.3f} mW",
        f"gives {model * 1e3:.3f} mW, which is {model / one - 1:.0%} too high",
        f"about {sw.watts_to_dbm(level / 2):.0f} dBm",
        f"is only {two / level:.0%}",
        f"gives {two * 1e3:.3f} mW: {1 - two / one:.0%} less",
        f"about {fit.harvester.saturation / fit.harvester.efficiency * 1e3:.0f} mW",
    )
    prose.takes_as_given("to 0.5%", "of 0.2%", "most 1%", "under 1%", "-7 dBm")
    prose.assert_all_checked()


def test_the_best_design_passes_to_three_decimals():
    for student in range(1, 200):
        g = given("03", student)
        needed = g.energy + g.decoder_power
        rho = round(needed / (g.efficiency * g.received), 3)
        assert_correct("03", "design", (math.ceil(needed / g.saturation), rho), student)


def test_no_slip_is_named_where_two_give_the_same_answer():
    exercise = next(each for each in load_checks("03").exercises if each.name == "pulsed_output")
    g = SimpleNamespace(efficiency=0.7, duty=0.2, saturation=0.6e-3, mean_input=0.6e-3)
    result = exercise.check(0.2 * 0.7 * 0.6e-3, g, np.random.default_rng(0))
    assert (result.status, result.mistake) == ("not yet", "")


def test_the_lessons_tasks_take_other_right_answers():
    def by_a_loop(symbols, mean, top):
        scale = mean * len(symbols) / sum(abs(s) ** 2 for s in symbols)
        return sum(min(scale * abs(s) ** 2, top) for s in symbols) / len(symbols)

    def by_the_conjugate(symbols, mean, top):
        powers = (symbols * np.conj(symbols)).real
        return np.clip(powers * mean / powers.mean(), 0, top).mean()

    for name, answer in [
        ("symbol_harvest", by_a_loop),
        ("symbol_harvest", by_the_conjugate),
    ]:
        assert_correct("03", name, answer)
    # The figure in the worked solution.
    assert by_a_loop([-3, -1, 1, 3], 1, 1) == pytest.approx(3 / 5)


def test_every_case_is_described():
    for module in ("checks", "practice"):
        for exercise in load_checks("03", module=module).exercises:
            cases = getattr(exercise, "cases", lambda _: [])(np.random.default_rng(0))
            assert all(case.words for case in cases)


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("03") == set(SAME_RESULT)
