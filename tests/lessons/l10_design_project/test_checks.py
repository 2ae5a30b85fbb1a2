import itertools
import math

import numpy as np
import pytest
from scipy.optimize import brentq

from swipt_edu.checks.exercises import load_checks
from swipt_edu.lessons.l10_design_project import example
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose
from tests.support.sensor import fading, mean_gain, one_block, quantiles, simulate

STUDENTS = [None, *range(1, 9)]
KEYS = ("circuits", "peak_power", "duty", "split", "storage")


@pytest.mark.parametrize("student", STUDENTS)
def test_capacitance(student):
    charge = 10 * given("10", student).load / ((3.3 + 1.8) / 2)  # at the mean voltage
    assert_correct("10", "capacitance", charge / 1.5, student)
    energy = 10 * given("10", student).load
    for words, answer in {
        "to zero": 2 * energy / 3.3**2,
        "difference of squares": 2 * energy / 1.5**2,
        "half": charge / 3,
        "unit": charge / 1.5 * 1e6,
    }.items():
        assert_named("10", "capacitance", answer, words, student)


def test_reach():
    def in_watts(sent, gains, loss, needed, f):
        return 3e8 / f / 4 / math.pi * math.sqrt(10 ** ((sent + gains - loss - needed) / 10))

    def in_tens(sent, gains, loss, needed, f):
        return 3e8 / f / 4 / math.pi * 10 ** ((sent + gains - loss - needed) / 10)

    assert_correct("10", "reach", in_watts)
    for constant in (32.4, 32.44, 32.5):  # for kilometres and megahertz

        def textbook(sent, gains, loss, needed, f, constant=constant):
            spare = sent + gains - loss - needed - constant - 20 * math.log10(f / 1e6)
            return 1e3 * 10 ** (spare / 20)

        assert_correct("10", "reach", textbook)
    for words, answer in {
        "20·log": in_tens,
        "loss is added": lambda s, g, loss, n, f: in_watts(s + loss, g, 0, n, f),
        "twice": lambda s, g, loss, n, f: in_watts(s + g, g, loss, n, f),
    }.items():
        assert_named("10", "reach", answer, words)


def by_root(load, *design):
    if one_block(1.0, *design)[1] < load:
        return math.inf
    return brentq(lambda gain: one_block(gain, *design)[1] - load, 0, 1, xtol=1e-12)


def test_least_gain():
    def only_once(load, m, peak, duty, rho):
        return by_root(load, m, peak, duty, rho) - (m - 1) * 20e-6 / (rho * peak)

    assert_correct("10", "least_gain", by_root)
    for words, answer in {
        "P_c is forgotten": lambda q, m, p, d, rho: by_root(q - d * 20e-6, m, p, d, rho),
        "sleeps": lambda q, m, p, d, rho: by_root(q + (1 - d) * 20e-6, m, p, d, rho),
        "only once": only_once,
        "ceiling": lambda q, m, p, d, rho: ((q / d + 20e-6) / 0.6 + m * 20e-6) / (rho * p),
        "swapped": lambda q, m, p, d, rho: by_root(q, m, p, d, 1 - rho),
    }.items():
        assert_named("10", "least_gain", answer, words)


@pytest.mark.parametrize("counted", [lambda duty: 0, lambda duty: duty], ids=["none", "a share"])
def test_the_whole_decoder_counts_against_the_ceiling(counted):
    def wrong(load, m, peak, duty, rho):
        if load / duty + counted(duty) * 20e-6 > m * 80e-6:
            return math.inf
        return ((load / duty + 20e-6) / 0.6 + m * 20e-6) / (rho * peak)

    assert by_root(70e-6, 1, 1, 1, 0.9) == by_root(73e-6, 2, 1, 0.5, 0.9) == math.inf
    assert "decoder" in verdict("10", "least_gain", wrong).detail


def test_the_small_case_of_the_store():
    prose, surplus = Prose("10", "solutions"), [20, -30, 10, -40, 70]

    def levels(size):
        return list(itertools.accumulate(surplus, lambda b, s: min(size, b + s), initial=size))[1:]

    def row(values):
        return " | ".join(map(str, values))

    least = next(size for size in itertools.count() if min(levels(size)) >= 0)
    prose.says(row(surplus), f"value is {least}, so the least store is {least} µJ")
    for size in (100, 80):
        prose.says(f"size of {size} | {row(levels(size))}", row(size - b for b in levels(size)))


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("saturating_peak", lambda h, m, rho: m * 153e-6 / h / rho),
        (
            "saturating_peak",
            lambda h, m, rho: brentq(lambda p: 0.6 * (rho * h * p / m - 20e-6) - 80e-6, 0, 99),
        ),
    ],
)
def test_right_answers_to_the_lessons_tasks(name, answer):
    assert_correct("10", name, answer)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("saturating_peak", lambda h, m, rho: m * 80e-6 / 0.6 / h / rho, "turn-on"),
        ("saturating_peak", lambda h, m, rho: 153.3e-6 / h / rho, "shared"),
        ("saturating_peak", lambda h, m, rho: m * 153.3e-6 / h, "split"),
    ],
)
def test_mistakes_in_the_lessons_tasks(name, answer, words):
    assert_named("10", name, answer, words)


SAME_RESULT = {
    "least_gain: gross > circuits * SATURATION → gross >= circuits * SATURATION": (
        "They differ only at exact equality, where rounding decides for a right answer too."
    ),
}


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("10") == set(SAME_RESULT)


def test_least_store():
    def by_halving(surplus):
        low, high = 0.0, 0.01
        for _ in range(30):
            size = (low + high) / 2
            levels = itertools.accumulate(surplus, lambda b, s: min(size, b + s), initial=size)  # noqa: B023
            low, high = (size, high) if min(levels) < 0 else (low, size)
        return high

    def worst_run(surplus):
        runs = itertools.groupby(surplus, lambda energy: energy < 0)
        return max([0, *(-sum(run) for _, run in runs)])

    assert_correct("10", "least_store", by_halving)
    for words, answer in {
        "single block": lambda surplus: max(0, *-surplus),
        "stores every": lambda surplus: max(0, *np.cumsum(-surplus)),
        "every shortfall": lambda surplus: np.maximum(0, -surplus).sum(),
        "only a part": worst_run,
    }.items():
        assert_named("10", "least_store", answer, words)


@pytest.mark.parametrize("student", STUDENTS)
def test_bare_outage(student):
    numbers, offer = given("10", student), (3, 1.0, 0.6, 0.9)
    gain = mean_gain(numbers.loss_db)
    weakest = by_root(numbers.load, *offer) / gain
    assert_correct("10", "bare_outage", fading().cdf(weakest), student)
    assert_named("10", "bare_outage", 0, "No block fails", student)
    assert_named("10", "bare_outage", 100 * fading().cdf(weakest), "per cent", student)
    # The lesson's load in place of the lab's can give just what a forgotten decoder gives.
    for load in (32e-6, numbers.load - 12e-6):
        result = verdict("10", "bare_outage", fading().cdf(by_root(load, *offer) / gain), student)
        assert (result.status, result.mistake) == ("not yet", "")


def test_the_lessons_block_is_right_for_the_lessons_link():
    gains, offer = quantiles(count=400), (3, 1.0, 0.6, 0.9)
    got = example.one_block(gains / mean_gain(), *offer)
    assert np.array(got) == pytest.approx(np.array(one_block(gains, *offer)))


@pytest.mark.parametrize("student", STUDENTS)
def test_the_lessons_block_is_no_answer_to_the_claim(student):
    numbers, fades = given("10", student), quantiles() / mean_gain()
    for draws in (fades, fades * mean_gain(numbers.loss_db)):
        pasted = np.mean(example.one_block(draws, 3, 1.0, 0.6, 0.9)[1] < numbers.load)
        assert verdict("10", "bare_outage", pasted, student).status == "not yet"


def design(*values):
    return dict(zip(KEYS, values, strict=True))


@pytest.mark.parametrize(
    "values",
    [
        (2, 0.6, 0.84, 0.88, 700e-6),
        (2, 0.7, 0.72, 0.9, 650e-6),
        (2, 0.8, 0.635, 0.85, 700e-6),
        (3, 0.75, 0.678, 0.86, 500e-6),
        (np.float64(2), np.float32(0.55), 0.925, 0.92, 7e-4),
    ],
)
def test_different_designs_pass(values):
    outage, rate = simulate(values, 48e-6, 0.4)
    assert outage < 0.01
    assert rate > 5.2
    assert_correct("10", "design", design(*values))


@pytest.mark.parametrize(
    ("values", "missed"),
    [
        ((3, 1.1, 0.46, 0.8, 500e-6), "peak power and mean rate"),
        ((2, 0.6, 0.9, 0.88, 700e-6), "mean power"),
        ((2, 0.6, 0.84, 0.88, 710e-6), "board area"),
        ((2, 0.6, 0.84, 0.88, 400e-6), "outage"),
        ((2, 0.6, 0.84, 0.98, 700e-6), "mean rate"),
        ((2, 0.6, 0.84, 1, 700e-6), "mean rate"),
        ((2, 0.85, 0.58, 0.92, 300e-6), "outage and mean rate"),  # the lesson's
        ((1, 0.5, 0.8, 0.9, 100e-6), "outage and mean rate"),  # the prompt's
    ],
)
def test_says_which_requirements_are_missed(values, missed):
    result = verdict("10", "design", design(*values))
    assert result.mistake == f"It misses the brief on {missed}."
    assert result.detail.count("MISSED") == 1 + missed.count(" and ")


def test_slips_of_form_are_named():
    good = design(2, 0.6, 0.84, 0.88, 700e-6)
    for key, value in zip(KEYS, (2.5, -1, 84, 88, 700), strict=True):
        assert_named("10", "design", good | {key: value}, f"`{key}`")
        assert verdict("10", "design", good | {key: math.nan}).status == "not yet"
    assert "peak_power" in verdict("10", "design", {"circuits": 2}).detail


def test_every_issued_brief_can_be_met_with_room_to_spare():
    checks, numbers = load_checks("10"), given("10")
    ranges = [np.arange(p.low, p.high + p.step / 2, p.step) for p in checks.parameters]
    briefs = list(itertools.product(*ranges))
    assert len(briefs) >= 200
    for numbers.loss_db, numbers.load, rate in briefs:
        numbers.rate = 1.03 * rate
        peak = 0.6 * mean_gain(0.4) / mean_gain(numbers.loss_db)
        duty = numbers.load / (0.24 * mean_gain(numbers.loss_db)) / peak
        answer = design(2, peak, duty, 0.89, 690e-6)
        result = checks.retired[0].check(answer, numbers, None)
        assert result.status == "correct", f"{numbers}\n{result}"
        peak = numbers.load / (0.2 * mean_gain(numbers.loss_db)) / 0.8
        result = checks.exercises[-1].check(design(3, peak, 0.8, 0.92, 600e-6), numbers, None)
        assert result.status == "correct", f"{numbers}\n{result}"


def leaking(circuits, storage, settings=(0.75, 0.81, 0.93), loss_db=0.4):
    return simulate((circuits, *settings, storage), 48e-6 + 0.02 * storage, loss_db)


@pytest.mark.parametrize(
    ("circuits", "storage", "settings", "passes"),
    [
        (3, 600e-6, (0.75, 0.81, 0.93), True),
        (2, 500e-6, (0.7, 0.87, 0.94), True),
        (3, 250e-6, (0.75, 0.81, 0.93), False),
        (3, 1400e-6, (0.75, 0.81, 0.93), False),
        (2, 700e-6, (0.6, 0.84, 0.88), False),  # right if the store does not leak
    ],
)
def test_a_leaking_store_can_be_too_small_or_too_large(circuits, storage, settings, passes):
    outage, rate = leaking(circuits, storage, settings)
    assert (outage < 0.01 and rate > 5.2) == passes
    result = verdict("10", "leaky_design", design(circuits, *settings, storage))
    assert (result.status == "correct") == passes
    assert passes or "outage" in result.mistake
    assert "area" not in result.detail


def test_the_leaky_project_limits_the_mean_power():
    assert 0.75 * 0.81 < 48e-6 / (0.2 * mean_gain(0.4)) < 0.75 * 0.82
    assert_named("10", "leaky_design", design(3, 0.75, 0.82, 0.93, 600e-6), "on mean power.")


def test_numbers_in_the_model_report():
    prose = Prose("10", "solutions")
    outage, rate = leaking(3, 600e-6)
    incomes, weaker = (one_block(quantiles(loss), 3, 0.75, 0.81, 0.93)[1] for loss in (0.4, 1.4))
    assert weaker.mean() < 48e-6 + 12e-6 < incomes.mean() < 48e-6 + 0.02 * 1500e-6
    prose.says(
        f"outage of {outage:.1%} and a rate of {rate:.1f} bit",
        f"give an outage of {leaking(2, 600e-6)[0]:.1%}",
        f"and give {leaking(4, 600e-6)[0]:.1%}",
        f"is {incomes.mean() * 1e6:.0f} µJ",
        f"in {np.mean(incomes < 48e-6):.0%} of",
        f"leaks {0.02 * 600:.0f} µJ",
        f"outage is {leaking(3, 600e-6, loss_db=1.4)[0]:.0%}",
    )
