import math
from dataclasses import replace

import numpy as np
import pytest
from numba import njit

import swipt_edu as sw
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose
from tests.support.reference import raw_outcome

LINK, HARVESTER = sw.paper_setting()
STUDENTS = [None, *range(1, 15)]


def assert_always_named(name, answer, words):
    for seed in range(20):
        assert words in verdict("04", name, answer, seed=seed).mistake, seed


def snr(p, r, h, a, c):
    return (1 - r) * h * p / ((1 - r) * a + c)


def test_mean_rate():
    @njit
    def in_x_and_y(powers, splits, h, a, c):
        total = 0.0
        for k in range(len(powers)):
            y = h * powers[k]
            x = y - splits[k] * y
            if x > 0:
                total += math.log2(1 + 1 / (a / y + c / x))
        return total / len(powers)

    assert_correct("04", "mean_rate", in_x_and_y)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda *case: np.log(1 + snr(*case)).mean(), "natural logarithm"),
        (lambda p, r, *rest: np.log2(1 + snr(p, 1 - r, *rest)).mean(), "swapped"),
        (lambda *case: np.log2(1 + snr(*case)).sum(), "the sum"),
        (lambda p, r, *rest: np.log2(1 + snr(p, r, *rest))[r < 1].mean(), "take time too"),
        (lambda p, r, h, a, c: np.log2(1 + (1 - r) * h * p / (a + c)).mean(), "antenna noise"),
        (lambda *case: np.log2(1 + snr(*case).mean()), "before the nonlinearity"),
    ],
)
def test_rate_mistakes(answer, words):
    assert_always_named("mean_rate", answer, words)


def test_net_energy():
    def by_the_raw_equations(powers, splits, h, zeta, top, circuits, bill, duration):
        link = replace(LINK, gain=h, decoder_power=bill, duration=duration)
        shares = [1 / len(powers)] * len(powers)
        return raw_outcome(link, zeta, top, circuits, shares, powers, splits)[1]

    assert_correct("04", "net_energy", by_the_raw_equations)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda s, r, top, m, c, t: t * np.minimum(r * s, m * top).mean(), "P_c is forgotten"),
        (lambda s, r, top, m, c, t: t * (np.minimum(r * s, m * top) - c).mean(), "every symbol"),
        (
            lambda s, r, top, m, c, t: t * np.mean((r * s).clip(0, m * top) - c * (s - r * s > 0)),
            "silent symbol",
        ),
        (lambda s, r, top, m, c, t: np.mean(np.minimum(r * s, m * top) - c * (r < 1)), "a power"),
        (lambda s, r, top, m, c, t: t * sum(np.minimum(r * s, m * top) - c * (r < 1)), "the sum"),
        (lambda s, r, top, m, c, t: t * np.mean(np.minimum(r * s, top) - c * (r < 1)), "only one"),
        (
            lambda s, r, top, m, c, t: t * np.mean(r * s.clip(0, m * top) - c * (r < 1)),
            "before the s",
        ),
        (
            lambda s, r, top, m, c, t: t * (min(np.mean(r * s), m * top) - c * np.mean(r < 1)),
            "nonlin",
        ),
        (
            lambda s, r, top, m, c, t: t * np.mean((s - r * s).clip(0, m * top) - c * (r < 1)),
            "swap",
        ),
    ],
)
def test_energy_mistakes(slip, words):
    assert_always_named("net_energy", lambda p, r, h, z, *rest: slip(z * h * p, r, *rest), words)


@pytest.mark.parametrize("student", STUDENTS)
def test_rate_gained(student):
    g = given("04", student)

    def rate(powers, splits):
        return raw_outcome(LINK, 1, 1, 1, [0.5, 0.5], powers, splits)[0]

    powers, splits = [g.power / 4, 7 * g.power / 4], [0, g.split]
    right, plain = (
        rate([g.power] * 2, [np.average(splits, weights=weights)] * 2) - rate(powers, splits)
        for weights in (powers, None)
    )
    assert_correct("04", "rate_gained", float(f"{right:.3g}"), student)
    assert_named("04", "rate_gained", plain, "plain mean", student)
    assert_named("04", "rate_gained", right * math.log(2), "natural logarithm", student)
    assert_named("04", "rate_gained", 2 * right, "sum over the two", student)


def two_phases(powers, splits):
    resting = [p for p, r in zip(powers, splits, strict=True) if r == 1]
    rest = [(p, (1 - r) * p) for p, r in zip(powers, splits, strict=True) if r < 1]
    y, x = np.mean(rest, axis=0) if rest else (0, 0)
    return [len(resting) / len(powers), np.mean(resting or [0]), y, 1 - x / y if y else 0]


def test_two_phases():
    def changed(index, value):
        def answer(powers, splits):
            result = two_phases(powers, splits)
            if index < 3 or result[2]:
                result[index] = value(powers, splits, result[index])
            return result

        return answer

    assert_correct("04", "two_phases", two_phases)
    for answer, words in (
        (changed(3, lambda p, r, _: r[r < 1].mean()), "plain mean"),
        (changed(3, lambda p, r, rho: 1 - rho), "swapped"),
        (changed(1, lambda p, r, _: p[r == 1].sum() / len(p)), "whole block"),
        (changed(0, lambda p, r, alpha: 1 - alpha), "only harvests"),
    ):
        assert_always_named("two_phases", answer, words)
        assert_always_named("averaged_schedule", split_second(answer), words)


def split_second(answer):
    return lambda *case: np.array(answer(*case))[[0, 3, 1, 2]]


def test_averaged_schedule():
    def by_masked_means(powers, splits):
        off = splits == 1
        rho = np.average(splits[~off], weights=powers[~off]) if powers[~off].any() else 0
        return off.mean(), rho, *(powers @ on / max(on.sum(), 1) for on in (off, ~off))

    assert_correct("04", "averaged_schedule", by_masked_means)
    assert_correct("04", "averaged_schedule", split_second(two_phases))
    assert_always_named("averaged_schedule", two_phases, "the order")


def waste_recovered(powers, splits, h, zeta, top, duration):
    excess = zeta * splits * h * powers - top
    kinds = excess[splits == 1], excess[splits < 1]
    return duration * sum(e.clip(0).sum() - max(e.sum(), 0) for e in kinds) / len(powers)


def test_energy_gained():
    def by_the_raw_equations(powers, splits, h, zeta, top, duration):
        hardware = replace(LINK, gain=h, duration=duration), zeta, top, 1
        alpha, p_eh, p_id, rho = two_phases(powers, splits)
        before = raw_outcome(*hardware, [1 / len(powers)] * len(powers), powers, splits)
        return raw_outcome(*hardware, [alpha, 1 - alpha], [p_eh, p_id], [1, rho])[1] - before[1]

    assert_correct("04", "energy_gained", waste_recovered)
    assert_correct("04", "energy_gained", by_the_raw_equations)
    for answer, words in (
        (lambda p, r, *rest: waste_recovered(p * r, np.ones(len(p)), *rest), "both kinds"),
        (lambda *case: waste_recovered(*case[:-1], 1), "a power"),
        (lambda p, r, h, z, *rest: waste_recovered(p, r, h, 1, *rest), "efficiency"),
        (lambda p, r, h, z, top, t: t * np.mean(np.maximum(z * r * h * p, top) - top), "wasted"),
    ):
        assert_always_named("energy_gained", answer, words)


def by_repeating(powers, splits, lengths):
    """Every length is a whole number of tenths, so cut each symbol into equal ones."""
    counts = np.rint(10 * lengths).astype(int)
    return split_second(two_phases)(powers.repeat(counts), splits.repeat(counts))


def test_merged_phases():
    def by_energies(powers, splits, lengths):
        off, on = (lengths * kind for kind in (splits == 1, splits < 1))
        y, x = on @ powers, on @ ((1 - splits) * powers)
        p_eh, p_id = (share @ powers / (share.sum() or 1) for share in (off, on))
        return off.sum() / lengths.sum(), 1 - x / y if y else 0, p_eh, p_id

    def with_split(weights, change=lambda rho: rho):
        def answer(powers, splits, lengths):
            alpha, _, p_eh, p_id = by_energies(powers, splits, lengths)
            on = weights(powers, lengths) * (splits < 1)
            return alpha, change(on @ splits / on.sum()) if p_id else 0, p_eh, p_id

        return answer

    assert_correct("04", "merged_phases", by_repeating)
    assert_correct("04", "merged_phases", by_energies)
    for answer, words in (
        (lambda p, r, _: split_second(two_phases)(p, r), "lengths are left out"),
        (with_split(lambda p, t: t), "length alone"),
        (with_split(lambda p, t: p), "power alone"),
        (with_split(np.multiply, lambda rho: 1 - rho), "swapped"),
    ):
        assert_always_named("merged_phases", answer, words)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("jensen_gap", lambda s: np.log2(np.mean(1 + s) / np.prod(1 + s) ** (1 / len(s)))),
        ("jensen_gap", lambda s: (math.log1p(sum(s) / len(s)) - np.log1p(s).mean()) / math.log(2)),
        ("power_and_split", lambda x, y, h: [y / h, (y - x) / y]),
        ("power_and_split", lambda x, y, h: np.array([y, y - x]) / [h, y]),
    ],
)
def test_the_lessons_tasks_take_other_right_answers(name, answer):
    assert_correct("04", name, answer)


SAME_RESULT = {}


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("04") == set(SAME_RESULT)


@pytest.mark.parametrize("student", STUDENTS)
def test_counter_example_by_random_search(student):
    g, rng = given("04", student), np.random.default_rng(0)
    link = replace(LINK, gain=g.weak_gain)
    powers, splits = 2 * g.power * rng.dirichlet([1, 1], 2000), rng.random((2000, 2))
    plain = sw.evaluate(link, HARVESTER, g.power, splits.mean(axis=1, keepdims=True)).rate
    kept = plain / sw.evaluate(link, HARVESTER, powers, splits).rate
    for ratio, words in ((0.8, ""), (0.95, "too small"), (1.1, "agrees with the claim")):
        pick = np.argmin(abs(kept - ratio))
        result = verdict("04", "counter_example", (powers[pick], splits[pick]), student)
        assert words in result.mistake if words else result.status == "correct"
    assert_named("04", "counter_example", ([2 * g.power, 0], [0, 1]), "must decode", student)
    assert_named("04", "counter_example", ([g.power, 0], [0, 0.9]), "mean power", student)


def searched(g, resting):
    """The best on a grid of P_EH and ρ, with this many harvest-only symbols."""
    p_eh, rho = (axis.reshape(-1, 1) for axis in np.mgrid[0:1.5:31j, 0:0.99:199j])
    first = np.arange(12) < resting
    powers = np.where(first, p_eh, (12 * g.power - resting * p_eh) / (12 - resting))
    splits = np.where(first, 1.0, rho)
    outcome = sw.evaluate(LINK, HARVESTER, powers, splits)
    rates = np.where(outcome.harvested >= g.energy, outcome.rate, 0)
    return rates.max(), powers[rates.argmax()], splits[rates.argmax()]


@pytest.mark.parametrize("student", STUDENTS[:8])
def test_schedule_by_grid_search(student):
    g = given("04", student)
    _, powers, splits = max((searched(g, count) for count in range(12)), key=lambda row: row[0])
    assert_correct("04", "schedule", (powers[::-1], splits[::-1]), student)
    typed = [float(f"{power:.3g}") for power in powers], splits.round(3)
    assert_correct("04", "schedule", typed, student)
    assert_named("04", "schedule", (powers * 1.01, splits), "power budget", student)
    assert_named("04", "schedule", (powers * 0.8, splits), "short of the target", student)
    assert_named("04", "schedule", ([g.power] * 12, [0.5] * 12), "always on", student)
    slower = searched(g, np.sum(splits == 1) + 1)[1:]
    assert_named("04", "schedule", slower, "more rate", student)


def test_just_filling_the_circuit_meets_the_brief_for_every_issued_pair():
    power, energy = np.meshgrid(np.linspace(1.5, 2.5, 11), np.linspace(0.59e-3, 0.75e-3, 9))
    link = replace(LINK, power=power)
    alphas = np.arange(12)[:, None, None] / 12
    best = np.nanmax(sw.theorem1(link, HARVESTER, energy, alphas).rate, axis=0)
    alpha = np.ceil(12 * (1 - (0.8e-3 - energy) / 0.24e-3)) / 12
    p_id = (power - 0.8 * alpha) / (1 - alpha)
    assert np.all((1 - alpha) * np.log2(1 + snr(p_id, 0.8 / p_id, 1e-3, 2e-5, 2e-5)) > 0.992 * best)


def test_numbers_in_the_written_answer():
    prose, circuit = Prose("04", "solutions"), sw.Threshold(1.0, 0.8, turn_on=0.5)
    low, high, middle = circuit([0, 1, 0.5])
    prose.says(
        f"harvest {low:g} mW and {high:g} mW, a mean of {(low + high) / 2:g} mW",
        f"each sends 0.5 mW, and both harvest {middle:g} mW",
    )
    prose.takes_as_given("send 0 mW and 1 mW", "reaches 0.5 mW", "ceiling of 0.8 mW")
    prose.takes_as_given("P_s = 0.8 mW", "P_c = 0.24 mW", "0.5%", "10%", "within 1%")
    prose.takes_as_given("P/4", "7P/4", "h = 10^{-3}", r"2 \times 10^{-5} W", "multiple of 1/12")
    prose.assert_all_checked()
