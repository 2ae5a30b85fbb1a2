import inspect
import itertools
import math

import numpy as np
import pytest
from numba import njit
from scipy import optimize

from swipt_edu.checks.exercises import load_checks
from swipt_edu.lessons.l08_compiled_core.checks import Slopes
from swipt_edu.plots.figure1 import POINTS
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, *range(1, 20)]


def golden_steps(width, tolerance, kept=0.6180339887):
    return next(steps for steps in itertools.count() if width * kept**steps <= tolerance)


def guarded_step(beta, slope, curvature, low, high):
    low, high = sorted((beta, high if slope > 0 else low))
    step = slope / abs(curvature)
    return [beta + step if abs(step) < high - low else (low + high) / 2, low, high]


def find_top(slopes, limit):
    """Brent's method in ln β, which does without the curvature."""
    if slopes(limit)[0] >= 0:
        return limit
    return limit * math.exp(optimize.brentq(lambda t: slopes(limit * math.exp(t))[0], -6, 0))


def on_a_grid(supplies, fraction, ceiling, decoder_power, noise, printed=False, points=3000):
    rates = np.zeros(len(supplies))
    for i, supply in enumerate(supplies):
        target = fraction * min(supply, ceiling)
        spare = (supply if printed else min(supply, ceiling)) - target
        limit = 1.0 if spare >= decoder_power else spare / decoder_power
        for point in range(1, points):
            beta = limit * point / points
            needed = target + beta * decoder_power
            received = supply - needed + min(needed, beta * ceiling)
            decoded_share = (supply - needed) / received
            snr = decoded_share * received / beta / (decoded_share * noise + noise)
            rates[i] = max(rates[i], beta * math.log2(1 + snr))
    return rates


def hill(beta, a, c):
    return beta * math.log(1 + (a - c * beta) / beta)


def differences(beta, a, c):
    nudge = 1e-4 * beta
    below, here, above = (hill(beta + shift, a, c) for shift in (-nudge, 0, nudge))
    return (above - below) / (2 * nudge), (above - 2 * here + below) / nudge**2


@pytest.mark.parametrize("answer", [golden_steps, guarded_step, find_top])
def test_a_second_right_function(answer):
    assert_correct("08", answer.__name__, answer)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("folded_rate", lambda r, s, c: np.polyval([c / 2, s, r], -s / c)),
        ("folded_rate", lambda r, s, c: r + s * s / abs(2 * c)),
        ("golden_steps", lambda w, t: max(0, np.ceil(np.log10(w / t) / np.log10(1.618)))),
    ],
)
def test_other_right_answers(name, answer):
    assert_correct("08", name, answer)


TIE = "Only an exact tie differs, and the search finds the same maximum either way."
SAME_RESULT = {
    "guarded_step: slope > 0 → slope >= 0": "The exercise says that the slope is not 0.",
    "find_top: slope > 0 → slope >= 0": "A slope of 0 has already ended the search.",
    "find_top: slopes(limit)[0] >= 0 → slopes(limit)[0] > 0": TIE,
    "find_top: abs(landing - beta) < 1e-10 * beta → abs(landing - beta) <= 1e-10 * beta": TIE,
    "find_top: low < landing < high → low <= landing < high": TIE,
    "find_top: low < landing < high → low < landing <= high": TIE,
    "best_rates: height > top → height >= top": TIE,
}


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("08") == set(SAME_RESULT)


def test_a_step_onto_an_end_of_the_bracket_is_not_inside_it():
    def lenient(beta, slope, curvature, low, high):
        landing = beta - slope / curvature
        right = guarded_step(beta, slope, curvature, low, high)
        return [landing, *right[1:]] if landing in (low, high) else right

    assert guarded_step(0.5, 1, -4, 0.25, 0.75) == [0.625, 0.5, 0.75]
    assert "exactly on an end" in verdict("08", "guarded_step", lenient).detail


def test_a_compiled_grid_is_right_and_compiles_once():
    kernel = njit(on_a_grid)
    assert_correct("08", "best_rates", kernel)
    assert len(getattr(kernel, "signatures", [None])) == 1


def test_the_hills_slopes_are_its_derivatives():
    assert Slopes(5, 6)(0.4) == pytest.approx(differences(0.4, 5, 6), rel=1e-6)


def backwards(beta, slope, curvature, low, high):
    low, high = (beta, high) if slope > 0 else (low, beta)
    landing = beta + slope / curvature
    return landing if low < landing < high else (low + high) / 2, low, high


def wrong_end(beta, slope, curvature, low, high):
    low, high = (low, beta) if slope > 0 else (beta, high)
    landing = beta - slope / curvature
    return landing if low < landing < high else (low + high) / 2, low, high


def old_middle(beta, slope, curvature, low, high):
    landing = beta - slope / curvature
    landing = landing if low < landing < high else (low + high) / 2
    return (landing, beta, high) if slope > 0 else (landing, low, beta)


def unguarded(beta, slope, curvature, low, high):
    return beta - slope / curvature, *guarded_step(beta, slope, curvature, low, high)[1:]


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("golden_steps", lambda *case: golden_steps(*case, kept=0.5), "halves"),
        ("golden_steps", lambda *case: golden_steps(*case, kept=0.381966), "cut off"),
        ("golden_steps", lambda w, t: max(0, int(math.log(t / w, 0.618034))), "Round up"),
        ("golden_steps", lambda w, t: np.ceil(math.log(t / w, 0.618034)), "negative"),
        ("guarded_step", backwards, "wrong sign"),
        ("guarded_step", wrong_end, "wrong end"),
        ("guarded_step", old_middle, "old bracket"),
        ("guarded_step", unguarded, "outside"),
        ("find_top", lambda *case: 1 - find_top(*case), "That is α"),
        ("find_top", lambda slopes, _: find_top(slopes, slopes.a / slopes.c), "past the limit"),
        ("folded_rate", lambda r, s, c: r + s * (-s / c), "half"),
        ("folded_rate", lambda r, s, c: r + s * (s / c) / 2, "sign"),
        ("best_rates", on_a_grid, "not compiled"),
        ("best_rates", lambda *case: on_a_grid(*case, points=100), "too coarse"),
        ("best_rates", lambda *case: on_a_grid(*case, printed=True), "as printed"),
        ("best_rates", lambda *case: on_a_grid(*case) / math.log2(math.e), "natural"),
        ("best_rates", lambda s, f, top, _, n: on_a_grid(s, f, top, 0, n), "P_c"),
    ],
)
def test_known_mistakes(name, answer, words):
    assert_named("08", name, answer, words)


def test_a_search_that_never_stops_is_told_to():
    def search(tiny):
        def guarded_newton(slopes, limit):
            if slopes(limit)[0] >= 0:
                return limit
            beta, low, high = limit / 2, 0, limit
            for _ in range(19):
                slope, curvature = slopes(beta)
                landing = beta - slope / curvature
                if abs(landing - beta) < tiny * beta:
                    break
                low, high = (beta, high) if slope > 0 else (low, beta)
                beta = landing if low < landing < high else (low + high) / 2
            return beta

        return guarded_newton

    assert_correct("08", "find_top", search(tiny=1e-10))
    verdicts = [verdict("08", "find_top", search(tiny=0), seed=seed) for seed in range(25)]
    (mistake,) = {each.mistake for each in verdicts if each.status != "correct"}
    assert "step is tiny" in mistake


def test_a_search_that_never_tries_the_limit_is_told_to():
    def inside_only(slopes, limit):
        beta, low, high = limit / 2, 0, limit
        for _ in range(20):
            slope, curvature = slopes(beta)
            if abs(slope / curvature) < 1e-10 * beta:
                break
            beta, low, high = guarded_step(beta, slope, curvature, low, high)
        return beta

    assert_named("08", "find_top", inside_only, "return the limit")


def test_numbers_in_the_prose():
    top = optimize.brentq(lambda beta: differences(beta, 5, 6)[0], 0.1, 0.8)
    prose = Prose("08", "solutions")
    prose.says(
        f"The maximum is near {top:.3f}",
        f"{inspect.signature(on_a_grid).parameters['points'].default:,} points are enough",
        f"8 curves of {POINTS} points",
    )
    prose.takes_as_given(r"\sqrt 5", "a limit of 0.8", "at most 20 times", "10^{-8}", "within 0.5%")
    prose.takes_as_given("within 0.1%", "at most 50 ms", "deviation of 1.37 bit", "on 10 draws")
    prose.takes_as_given("grid of 20", "the 10,000 draws")
    prose.assert_all_checked()


def test_bisection_is_over_the_budget_and_unguarded_newton_falls_off_the_hill():
    def bisection(slopes, limit):
        return optimize.bisect(lambda beta: slopes(beta)[0], 1e-6, limit)

    def plain_newton(slopes, limit):
        beta = limit / 2
        if slopes(limit)[0] >= 0:
            return limit
        for _ in range(10):
            slope, curvature = slopes(beta)
            beta -= slope / curvature
        return beta

    assert "more than 20 times" in verdict("08", "find_top", bisection).detail
    assert "out of range" in verdict("08", "find_top", plain_newton).detail


@pytest.mark.parametrize("student", STUDENTS)
def test_the_unsafe_start_by_finite_differences(student):
    numbers = given("08", student)
    a, c = numbers.a, numbers.c
    start = optimize.brentq(lambda b: b - np.divide(*differences(b, a, c)), 1e-3, a / c)
    top = optimize.brentq(lambda b: differences(b, a, c)[0], 1e-3, a / c)
    assert_correct("08", "unsafe_start", start, student)
    assert_named("08", "unsafe_start", top, "the maximum", student)
    assert_named("08", "unsafe_start", a / c, "smaller ones", student)


@pytest.mark.parametrize("student", STUDENTS)
def test_the_plan_by_counting_up(student):
    numbers = given("08", student)
    draws = next(n for n in itertools.count(1) if 1.37 / math.sqrt(n) <= numbers.error)
    solving_ms = 408 * draws * numbers.optimum_ns / 1e6
    threads = next(k for k in itertools.count(1) if numbers.picture_ms + solving_ms / k <= 50)
    all_shared = math.ceil((numbers.picture_ms + solving_ms) / 50)
    assert_correct("08", "plan", (draws, threads), student)
    for plan, words in (
        ((round(1.37 / numbers.error), 1), "square root"),
        ((draws, all_shared), "picture"),
        ((draws, math.ceil(solving_ms / 50)), "picture"),
        ((draws, 1), "Every draw"),
        ((draws, threads + 1), "fewer threads"),
    ):
        assert_named("08", "plan", plan, words, student)


def test_no_issued_plan_hangs_on_one_draw_more_or_less():
    errors, costs, pictures = (
        np.arange(p.low, p.high + p.step / 2, p.step) for p in load_checks("08").parameters[2:]
    )
    for error, cost, picture in itertools.product(errors, costs, pictures):
        least = (1.37 / error) ** 2
        counts = {math.ceil(408e-6 * cost * n / (50 - picture)) for n in (least, least + 1)}
        assert len(counts) == 1, (error, cost, picture)
