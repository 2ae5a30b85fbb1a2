import math

import numpy as np
import pytest
from numba import njit
from scipy.optimize import brentq, minimize_scalar

import swipt_edu as sw
from swipt_edu import catalogue
from swipt_edu.checks.exercises import Described, FunctionExercise
from tests.support.labs import assert_correct, assert_named, every_exercise, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, *range(1, 30)]


def friis(distance, frequency, tx_gain_db, rx_gain_db):
    loss = 20 * math.log10(distance) + 20 * math.log10(frequency) - 147.55
    return 10 ** ((tx_gain_db + rx_gain_db - loss) / 10)


def received(g, distance):
    return g.power * friis(distance, g.frequency, g.antenna_gain_db, g.antenna_gain_db)


def rate(gain, power, rho, antenna, conversion):
    return 0.0 if rho == 1 else math.log2(1 + gain * power / (antenna + conversion / (1 - rho)))


def reach(g):
    return brentq(lambda d: 10 * math.log10(received(g, d)) + 30 - g.wake_up_dbm, 0.1, 1e4)


def placement(g):
    """Search over the split, for the least power that meets both requirements."""

    def needed(rho):
        noise = g.antenna_noise + g.conversion_noise / (1 - rho)
        return max(g.harvester_input / rho, (2**g.least_rate - 1) * noise)

    best = minimize_scalar(needed, bounds=(0.01, 0.99), options={"xatol": 1e-9})
    return math.sqrt(received(g, 1) / best.fun), best.x


def test_other_right_functions():
    assert_correct("01", "to_watts", lambda dbm: math.exp((dbm - 30) * math.log(10) / 10))
    assert_correct("01", "path_gain", friis)
    assert_correct(
        "01", "path_gain", lambda d, f, a, b: 10 ** ((a + b) / 10) * (3e8 / f / 4 / np.pi / d) ** 2
    )
    assert_correct("01", "split_rate", rate)
    assert_correct(
        "01",
        "split_rate",
        njit(lambda h, p, r, a, c: np.log2(1 + (1 - r) * h * p / (a + c - r * a))),
    )


@pytest.mark.parametrize("student", STUDENTS)
def test_other_right_numbers(student):
    g = given("01", student)
    assert_correct("01", "reach", reach(g), student)

    def fall(share):
        before, after = (2 ** rate(1, 1, rho, 1 - share, share) - 1 for rho in (0, 0.9))
        return 10 * math.log10(before / after) - g.snr_drop_db

    assert_correct("01", "conversion_share", brentq(fall, 0, 1), student)
    distance, rho = placement(g)
    assert_correct("01", "placement", [distance, rho], student)
    assert_correct("01", "placement", (round(0.995 * distance, 3), round(rho, 3)), student)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("to_watts", lambda x: 10 ** (x / 10), "milliwatts"),
        ("to_watts", lambda x: 10 ** (x / 20) / 1000, "20·log"),
        ("to_watts", lambda x: 10 ** ((x + 30) / 10), "other way"),
        ("to_watts", lambda x: sw.dbm_to_watts(x), "calls the kit"),
        ("path_gain", lambda d, f, a, b: a * b * (3e8 / f / (4 * np.pi * d)) ** 2, "are in dB"),
        ("path_gain", lambda d, f, a, b: 10 ** ((a + b) / 20) * friis(d, f, 0, 0), "20·log"),
        ("path_gain", lambda d, f, a, b: 10 ** ((a + b) / 10) * 3e8 / f / 4 / np.pi / d, "square"),
        ("path_gain", lambda d, f, a, b: a + b + 147.55 - 20 * np.log10(d * f), "plain ratio"),
        ("path_gain", lambda d, f, a, b: (3e8 / f / (4 * np.pi * d)) ** 2, "left out"),
        (
            "split_rate",
            lambda h, p, r, a, c: np.log2(1 + r * h * p / (r * a + c)),
            "1 − ρ are swapped",
        ),
        (
            "split_rate",
            lambda h, p, r, a, c: np.log(1 + (1 - r) * h * p / (a - r * a + c)),
            "base 2",
        ),
        (
            "split_rate",
            lambda h, p, r, a, c: np.log2(1 + (1 - r) * h * p / (a + c)),
            "splitter too",
        ),
        ("split_rate", lambda h, p, r, a, c: np.log2(1 + h * p / (a + c)), "does not scale"),
        (
            "split_rate",
            lambda h, p, r, a, c: np.log2(1 + (1 - r) * h * p / (a + c - r * c)),
            "noises",
        ),
        ("split_rate", lambda h, p, r, a, c: rate(h, p, r, a * a, c * c), "not square"),
    ],
)
def test_mistaken_functions_are_named(name, answer, words):
    assert_named("01", name, answer, words)


@pytest.mark.parametrize("student", STUDENTS)
def test_mistaken_numbers_are_named(student):
    g = given("01", student)
    ratio, antenna = 10 ** (g.snr_drop_db / 10), 10 ** (g.antenna_gain_db / 10)
    distance, rho = placement(g)
    for name, answer, words in [
        ("reach", math.sqrt(received(g, 1) / 10 ** (g.wake_up_dbm / 10)), "taken for watts"),
        ("reach", reach(g) / antenna**0.5, "one antenna"),
        ("reach", reach(g) / antenna, "left out"),
        ("reach", received(g, 1) / 10 ** (g.wake_up_dbm / 10 - 3), "square root"),
        ("conversion_share", (g.snr_drop_db - 1) / 9, "in dB"),
        ("conversion_share", (ratio**0.5 - 1) / 9, "20·log"),
        ("conversion_share", (10 - ratio) / 9, "antenna noise"),
        ("conversion_share", (ratio - 1) / (1 / 0.9 - 1), "swapped"),
        ("placement", (distance, 1 - rho), "swapped"),
        ("placement", (0.98 * distance, rho), "further away"),
        ("placement", (0.98 * distance, 0.999 * 0.98**2 * rho), "within rounding"),
        ("placement", (distance, rho + 0.02), "rate is too low"),
        ("placement", (distance, rho - 0.02), "too little"),
        ("placement", (1.02 * distance, rho), "Neither"),
    ]:
        assert_named("01", name, answer, words, student)


@pytest.mark.parametrize("answer", [(0, 0.5), (3, 70), (math.nan, 0.5), (math.inf, 0.5), 3.0])
def test_impossible_placement_is_told_the_form(answer):
    assert "(distance, rho)" in verdict("01", "placement", answer).detail


def legal(received):
    """`received(G_t, G_r, spreading, max_power, max_eirp)`, with the gains as ratios."""
    return lambda d, f, a, b, *limits: received(
        10 ** (a / 10), 10 ** (b / 10), friis(d, f, 0, 0), *limits
    )


def test_most_received():
    def by_trying_every_power(d, f, a, b, power, eirp):
        powers = np.linspace(0, power, 5000)
        return powers[10 * np.log10(powers / eirp) + a <= 0].max() * friis(d, f, a, b)

    assert_correct("01", "most_received", by_trying_every_power)
    assert_correct("01", "most_received", legal(lambda t, r, s, p, e: min(t * p, e) * r * s))
    for answer, words in [
        (legal(lambda t, r, s, p, e: t * p * r * s), "EIRP is ignored"),
        (legal(lambda t, r, s, p, e: e * r * s), "transmit power is ignored"),
        (legal(lambda t, r, s, p, e: min(t * r * p, e) * s), "receive antenna"),
        (lambda d, f, a, b, p, e: min(a * p, e) * b * friis(d, f, 0, 0), "are in dB"),
        (legal(lambda t, r, s, p, e: min(t**0.5 * p, e) * r**0.5 * s), "20·log"),
        (legal(lambda t, r, s, p, e: min(t * p, e) * r * s**0.5), "square"),
    ]:
        assert_named("01", "most_received", answer, words)


def lossy(per_db=-0.1, noise=1, harvester=1, log=math.log2):
    """Follows the watts. `noise` and `harvester` say whether the loss applies to each."""

    def answer(y, needed, loss_db, a, c):
        t = 10 ** (per_db * loss_db)
        signal = t * (y - needed / t**harvester)
        return log(1 + signal / (signal / y * a * t ** (noise - 1) + c)) if signal >= 0 else np.nan

    return answer


def test_remaining_rate():
    def by_search(y, needed, loss_db, a, c):
        t = 10 ** (-loss_db / 10)
        if t * y < needed:
            return math.nan
        return rate(t, y, brentq(lambda rho: rho * t * y - needed, 0, 1), t * a, c)

    assert_correct("01", "remaining_rate", by_search)
    assert_correct("01", "remaining_rate", lossy())
    for answer, words in [
        (lossy(per_db=0), "left out"),
        (lossy(per_db=0.1), "below 1"),
        (lossy(per_db=-0.05), "20·log"),
        (lossy(noise=0), "antenna noise"),
        (lossy(harvester=0), "must be larger"),
        (lossy(log=math.log), "base 2"),
    ]:
        assert_named("01", "remaining_rate", answer, words)


def test_numbers_in_the_prose():
    prose = Prose("01", "solutions")
    prose.takes_as_given("299,792,458 m", "1.5%", "within 1%", "by 0.2%", r"\rho = 0.9")
    prose.says_in_words(1 - 0.9, "gets a tenth of the power")
    prose.says(f"fall by {-10 * math.log10(1 - 0.9):.0f} dB")
    prose.assert_all_checked()


@pytest.mark.parametrize("student", STUDENTS)
def test_answers_rounded_as_the_prompts_say(student):
    g = given("01", student)
    share = (10 ** (g.snr_drop_db / 10) - 1) / 9
    assert_correct("01", "conversion_share", float(f"{share:.3g}"), student)
    distance, rho = placement(g)
    assert_correct("01", "placement", (math.floor(100 * distance) / 100, round(rho, 4)), student)


@pytest.mark.parametrize("constant", [32.4, 32.44, 32.5])
def test_a_textbooks_rounded_path_loss_is_right(constant):
    def textbook(d, f, a, b):
        return 10 ** ((a + b - constant - 20 * math.log10(d / 1e3 * f / 1e6)) / 10)

    assert_correct("01", "path_gain", textbook)
    further = math.sqrt(textbook(1, 1, 0, 0) / friis(1, 1, 0, 0))
    for student in STUDENTS:
        g = given("01", student)
        distance, rho = placement(g)
        assert_correct("01", "reach", further * reach(g), student)
        assert_correct("01", "placement", (further * distance, rho), student)


def test_the_share_after_the_split_is_named():
    """Not for every student: near a fall of 5 dB it equals the antenna noise's share."""
    share = (10 ** (given("01").snr_drop_db / 10) - 1) / 9
    assert_named("01", "conversion_share", share / (share + 0.1 * (1 - share)), "at the decoder")


def test_a_swap_is_not_named_for_a_sensor_that_is_also_too_near():
    """Nearer in, many splits work, so that 1 − ρ works is no sign of a swap."""
    distance, _ = placement(given("01"))
    assert_named("01", "placement", (0.7 * distance, 0.3), "too little")


def test_wrong_only_at_an_edge_is_told_which():
    def no_gain_below_one(d, f, a, b):
        return friis(d, f, abs(a), abs(b))

    def never_below_one_bit(h, p, r, a, c):
        return max(rate(h, p, r, a, c), r < 1)

    def divides_by_zero(h, p, r, a, c):
        return math.log2(1 + h * p / (a + c / (1 - r)))

    assert "below 0 dB" in verdict("01", "path_gain", no_gain_below_one).detail
    assert "weaker than the noise" in verdict("01", "split_rate", never_below_one_bit).detail
    assert "gets no signal" in verdict("01", "split_rate", divides_by_zero).detail


def test_a_rate_that_misses_zero_by_rounding_is_right():
    def by_difference(h, p, r, a, c):
        noise = (1 - r) * a + c
        return math.log((1 - r) * h * p + noise, 2) - math.log2(noise)

    assert_correct("01", "split_rate", by_difference)


def test_other_right_answers_to_the_lessons_tasks():
    neper = math.log(10) / 10

    def by_search(snr, y, a, c):
        return brentq(lambda rho: rate(1, y, rho, a, c) - math.log2(1 + snr), 0, 1)

    assert_correct("01", "add_dbm", lambda a, b: np.logaddexp(a * neper, b * neper) / neper)
    assert_correct("01", "add_dbm", lambda a, b: a + 10 * math.log10(1 + 10 ** ((b - a) / 10)))
    assert_correct("01", "largest_split", by_search)
    assert_correct("01", "largest_split", lambda s, y, a, c: (y - s * (a + c)) / (y - s * a))


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("add_dbm", lambda a, b: a + b, "multiplies"),
        ("add_dbm", lambda a, b: 20 * np.log10(10 ** (a / 20) + 10 ** (b / 20)), "voltages"),
        ("add_dbm", lambda a, b: 10 ** (a / 10) + 10 ** (b / 10), "in milliwatts"),
        (
            "add_dbm",
            lambda a, b: 10 * np.log10(10 ** (a / 10 - 3) + 10 ** (b / 10 - 3)),
            "one watt",
        ),
        ("largest_split", lambda s, y, a, c: c / (y / s - a), "decoder's share"),
        ("largest_split", lambda s, y, a, c: 1 - a / (y / s - c), "swapped"),
        ("largest_split", lambda s, y, a, c: 1 - c * s / y, "left out"),
        ("largest_split", lambda s, y, a, c: 1 - (a + c) * s / y, "split too"),
    ],
)
def test_mistakes_in_the_lessons_tasks_are_named(name, answer, words):
    assert_named("01", name, answer, words)


def test_every_case_says_what_it_tests():
    for exercise in every_exercise("01"):
        if isinstance(exercise, FunctionExercise):
            cases = exercise.cases(np.random.default_rng(0))
            assert all(isinstance(case, Described) for case in cases)


def test_the_lesson_defines_none_of_the_labs_functions():
    lesson = catalogue.find("notebooks", "01").read_text("utf-8")
    for name in ("to_watts", "most_received", "remaining_rate"):
        assert f"def {name}(" not in lesson


def test_no_mutant_survives():
    assert surviving_mutants("01") == set()
