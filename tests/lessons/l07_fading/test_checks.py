import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

import swipt_edu as sw
from swipt_edu.checks.exercises import Described, FunctionExercise
from tests.support.labs import assert_correct, assert_named, every_exercise, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose
from tests.support.rician import distribution, grid_rates, supplies

LINK, HARVESTER = sw.paper_setting()
STUDENTS = [None, *range(1, 20)]
SAME_RESULT = {}


def outage(gains, energy, power, efficiency, ceiling):
    return sum(energy > ceiling or energy > efficiency * h * power for h in gains) / len(gains)


def rician_draws(x, y, mean_gain, k):
    spread = math.sqrt(mean_gain / (2 * k + 2))
    return np.hypot(spread * (math.sqrt(2 * k) + x), spread * y) ** 2


def rician_factor(mean, deviation):
    """From SciPy's distribution, with no formula."""
    if deviation >= mean:
        return 0
    return optimize.brentq(lambda k: distribution(k).std() - deviation / mean, 0, 50, rtol=1e-4)


def direct_share(variance):
    return max(0, 1 - variance) ** 0.5


def same_fraction(gains, fraction, circuits):
    targets = fraction * np.minimum(2 * gains, circuits * 0.8e-3)
    return [targets.mean(), grid_rates(2 * gains, circuits * 0.8e-3, targets, points=5000).mean()]


def same_energy(gains, energy, circuits):
    return grid_rates(2 * gains, circuits * 0.8e-3, energy, points=5000).mean()


def rates(gains, energy, circuits):
    return sw.solve(replace(LINK, gain=gains), HARVESTER, energy, circuits).rate


def mean_channels_target(gains, fraction, circuits):
    target = fraction * min(2 * gains.mean(), circuits * 0.8e-3)
    return target, rates(gains, target, circuits).mean()


def one_circuits_target(gains, fraction, circuits):
    targets = fraction * np.minimum(2 * gains, 0.8e-3)
    return targets.mean(), rates(gains, targets, circuits).mean()


def amplitude(x, y, k):
    return np.sqrt(k / (k + 1)) + (x + 1j * y) / np.sqrt(2 * k + 2)


@pytest.mark.parametrize(
    "answer", [outage, rician_draws, rician_factor, same_fraction, same_energy]
)
def test_a_second_right_function(answer):
    assert_correct("07", answer.__name__, answer)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("outage", lambda h, q, p, z, top: np.mean(np.minimum(z * h * p, top) >= q), "succeed"),
        ("outage", lambda *case: 100 * outage(*case), "percentage"),
        ("outage", lambda h, q, p, z, top: np.mean(z * h * p < q), "ceiling"),
        ("outage", lambda h, q, p, z, top: np.mean(np.minimum(h * p, top) < q), "efficiency"),
        ("outage", lambda h, q, p, z, top: min(z * h.mean() * p, top) < q, "mean was taken"),
        ("outage", lambda h, q, p, z, top: np.mean(np.minimum(z * h * p, top) <= q), "exactly Q"),
        ("outage", lambda h, q, p, z, top: np.mean(z * np.minimum(h * p, top) < q), "before you"),
        ("rayleigh_outage", lambda q, s: distribution(0).sf(q / s), "success"),
        ("rayleigh_outage", lambda q, s: 100 * distribution(0).cdf(q / s), "percentage"),
        ("rician_draws", lambda x, y, m, k: m * abs(k**0.5 + x + 1j * y) ** 2 / (k + 1), "twice"),
        ("rician_draws", lambda x, y, m, k: abs(m**0.5 * amplitude(x, y, k)), "its square."),
        ("rician_draws", lambda x, y, m, k: abs(m * amplitude(x, y, k)) ** 2, "square root"),
        (
            "rician_draws",
            lambda x, y, m, k: m * abs((k + (x + 1j * y) / 2**0.5) / (k + 1)) ** 2,
            "their roots",
        ),
        ("rician_factor", lambda m, s: direct_share((s / m) ** 2), "share of the power"),
        ("rician_factor", lambda m, s: 1 / (1 - direct_share(s / m)) - 1, "as a variance"),
        ("rician_factor", lambda m, s: max(m**2 - s**2, 0) / s**2, "1/(K + 1)"),
        ("same_fraction", lambda h, f, m: same_fraction(h.mean(), f, m), "mean was taken"),
        ("same_fraction", mean_channels_target, "its own maximum"),
        ("same_fraction", one_circuits_target, "one circuit's maximum"),
        ("same_fraction", lambda *case: same_fraction(*case)[::-1], "swapped"),
        ("same_fraction", lambda h, f, m: same_fraction(h, f, 1), "circuits"),
        ("same_energy", lambda *case: np.nanmean(rates(*case)), "left out"),
        ("same_energy", lambda *case: np.mean(rates(*case)), "NaN"),
        ("same_energy", lambda h, q, m: same_energy(h.mean(), q, m), "mean was taken"),
        (
            "same_energy",
            lambda h, q, m: sw.outage_curve(replace(LINK, gain=h), HARVESTER, q, m).rate,
            "calls the kit",
        ),
    ],
)
def test_known_mistakes(name, answer, words):
    assert_named("07", name, answer, words)


@pytest.mark.parametrize("student", STUDENTS)
def test_the_true_energy_by_simulation(student):
    numbers = given("07", student)
    supply = np.random.default_rng(student or 0).exponential(2 * numbers.mean_gain, 1_000_000)
    full = numbers.saturation
    assert supply.mean() > full  # as the report says
    assert_correct("07", "true_energy", np.minimum(supply, full).mean(), student)
    assert_named("07", "true_energy", min(supply.mean(), full), "mean was taken", student)
    assert_named("07", "true_energy", supply.mean(), "ceiling", student)
    assert_named("07", "true_energy", full * np.mean(supply > full), "only the draws", student)


@pytest.mark.parametrize("student", STUDENTS)
def test_the_design_by_root_finding(student):
    numbers = given("07", student)
    relative, steady = distribution(numbers.k_factor), numbers.energy / numbers.mean_gain
    least = optimize.brentq(lambda power: relative.cdf(steady / power) - numbers.outage, 0.1, 100)
    fewest = next(m for m in range(1, 10) if m * numbers.saturation >= numbers.energy)
    for power in (least, 1.049 * least):
        assert_correct("07", "design", [power, fewest], student)
    for design, words in (
        ((least, fewest - 1), "saturate"),
        ((least, fewest + 1), "Fewer circuits"),
        ((steady, fewest), "mean channel"),
        ((0.99 * least, fewest), "above the limit"),
        ((1.06 * least, fewest), "more power"),
    ):
        assert_named("07", "design", design, words, student)
    for design, share in (
        ((0.999 * least, fewest), relative.cdf(steady / (0.999 * least))),
        ((least, fewest - 1), 1),
    ):
        assert f"outage is {share:.3%}" in verdict("07", "design", design, student).detail
    assert verdict("07", "design", (least, fewest + 0.5), student).status == "not yet"


def test_numbers_in_the_prose():
    prose, supply = Prose("07", "solutions"), supplies()
    ceiling = np.ceil(supply / 0.8e-3) * 0.8e-3
    prose.says(
        f"at {grid_rates(supply, ceiling, supply / 2).mean():.1f} bit",
        f"about {distribution(2).cdf(0.5):.0%}",
        f"about {grid_rates(supply, ceiling, 1e-3).mean():.1f} bit",
    )
    prose.takes_as_given("1 mJ", "2 W", "0.01%", "0.5%", "than 5%", "add 2%")
    prose.takes_as_given("10,000 Rician", "fraction, a half,")
    prose.says_in_words(1e-3 / (LINK.gain * LINK.power), "below half of its mean")
    prose.assert_all_checked()


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("rician_draws", lambda x, y, m, k: m * amplitude(x, y, k) * np.conj(amplitude(x, y, k))),
        ("rician_factor", lambda m, s: round(1 / (1 - direct_share((s / m) ** 2)) - 1, 3)),
        ("outage", lambda h, q, p, z, top: 1 if q > top else np.mean(h < q / (z * p))),
        ("rayleigh_outage", lambda q, s: distribution(0).cdf(q / s)),
        ("rayleigh_outage", lambda q, s: round(1 - math.e ** (-q / s), 4)),
    ],
)
def test_other_right_answers(name, answer):
    assert_correct("07", name, answer)


def test_a_target_at_the_ceiling_can_be_met():
    def refuses_the_ceiling(h, q, p, z, top):
        return np.mean((z * h * p < q) | (top <= q))

    detail = verdict("07", "outage", refuses_the_ceiling).detail
    assert "equals the ceiling" in detail
    assert "expected 0.4" in detail


@pytest.mark.parametrize(
    "answer",
    [
        lambda h, q, p, z, top: 0,
        lambda h, q, p, z, top: 1,
        lambda h, q, p, z, top: top < q,
        lambda h, q, p, z, top: np.all(np.minimum(z * h * p, top) < q),
        lambda h, q, p, z, top: np.any(np.minimum(z * h * p, top) < q),
        lambda h, q, p, z, top: np.sum(np.minimum(z * h * p, top) < q),
        lambda h, q, p, z, top: np.mean(np.maximum(z * h * p, top) < q),
        lambda h, q, p, z, top: np.mean(np.minimum(z * h, top) < q),
        lambda h, q, p, z, top: np.mean((z * h * p < q) & (top < q)),
    ],
)
def test_outage_names_no_mistake_that_was_not_made(answer):
    for seed in range(10):
        result = verdict("07", "outage", answer, seed=seed)
        assert (result.status, result.mistake) == ("not yet", "")


def test_every_case_says_what_it_tests():
    for exercise in every_exercise("07"):
        if isinstance(exercise, FunctionExercise):
            cases = exercise.cases(np.random.default_rng(0))
            assert all(isinstance(case, Described) for case in cases), exercise.name


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("07") == set(SAME_RESULT)
