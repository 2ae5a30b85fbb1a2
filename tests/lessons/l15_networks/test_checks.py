import itertools
from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import lambertw

import swipt_edu as sw
from swipt_edu import networks
from swipt_edu.checks.exercises import Described, FunctionExercise, load_checks
from swipt_edu.lessons.l15_networks.checks import _best_sum
from tests.networks.references import by_slsqp, rates_of
from tests.support.labs import assert_correct, assert_named, every_exercise, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose

STUDENTS = [None, 1, 2]
EXERCISES = {each.name: each for each in every_exercise("15")}
PARAMETERS = {each.name: each for each in load_checks("15").parameters}
SCHEMES = ("time_switching", "power_splitting")
SAME_RESULT = {
    "common_rate: surplus(1) > 0 → surplus(1) >= 0": "At equality, both give a slot of 1.",
}


def corners(*names):
    for values in itertools.product(*((PARAMETERS[n].low, PARAMETERS[n].high) for n in names)):
        numbers = given("15")
        vars(numbers).update(zip(names, values, strict=True))
        yield numbers


def three_figures(function):
    return lambda *case: np.vectorize(lambda x: float(f"{x:.3g}"))(function(*case))


def test_no_mutant_passes():
    assert surviving_mutants("15") == set(SAME_RESULT)


def test_every_case_is_described():
    for each in EXERCISES.values():
        if isinstance(each, FunctionExercise):
            assert all(isinstance(c, Described) for c in each.cases(np.random.default_rng(0)))


def test_user_rates():
    def by_energy(shares, h, g, power, noise, circuit, rate=lambda t, snr: t * np.log2(1 + snr)):
        energies = [shares[0] * circuit(gain * power) for gain in h]
        users = zip(energies, shares[1:], g, strict=True)
        return [rate(slot, e / slot * gain / noise) if slot else 0 for e, slot, gain in users]

    def unguarded(shares, h, g, power, noise, circuit):
        return rates_of(circuit(h * power) * g / noise, shares)

    for answer in (three_figures(by_energy), lambda *case: np.nan_to_num(unguarded(*case))):
        assert_correct("15", "user_rates", answer)
    for words, answer in {
        "both directions": lambda t, h, g, *rest: by_energy(t, h, h, *rest),
        "swapped": lambda t, h, g, *rest: by_energy(t, g, h, *rest),
        "before the circuit": lambda t, h, g, p, n, f: by_energy(t, h**0, h * g, p, n, f),
        "linear circuit": lambda *case: by_energy(*case[:5], lambda x: case[5].efficiency * x),
        "τ_0/τ_i": lambda t, h, g, p, n, f: t[1:] * np.log2(1 + f(h * p) * g / n),
        "only for the share": lambda t, *rest: by_energy([1, *t[1:]], *rest),
        "during the slot": partial(by_energy, rate=lambda t, snr: np.log2(1 + snr)),
        "nats": partial(by_energy, rate=lambda t, snr: t * np.log(1 + snr)),
        "NaN": unguarded,
    }.items():
        assert_named("15", "user_rates", answer, words)


def test_paid_rates():
    def by_energy(shares, harvested, uplinks, noise, drawn, paid_for=lambda t, slot: slot):
        return [
            slot
            * np.log2(
                1 + max(f * shares[0] - drawn * paid_for(shares[0], slot), 0) * g / slot / noise
            )
            for f, g, slot in zip(harvested, uplinks, shares[1:], strict=True)
        ]

    def by_factors(t, f, g, noise, drawn):
        return rates_of(np.clip(f - drawn * t[1:] / t[0], 0, None) * g / noise, t)

    for answer in (by_energy, three_figures(by_factors)):
        assert_correct("15", "paid_rates", answer)
    for words, answer in {
        "left out": partial(by_energy, paid_for=lambda t, slot: 0),
        "own slot": partial(by_energy, paid_for=lambda t, slot: 1),
        "while the user harvests": partial(by_energy, paid_for=lambda t, slot: t),
        "only for the share": lambda t, *rest: by_energy([1, *t[1:]], *rest),
        "during the slot": lambda t, *rest: by_energy(t, *rest) / t[1:],
    }.items():
        assert_named("15", "paid_rates", answer, words)


def test_least_charging():
    def by_solver(snrs, total):
        return minimize(
            lambda x: x[0],
            by_lambert(snrs).clip(1e-6),
            method="SLSQP",
            bounds=[(1e-9, 1)] * (len(snrs) + 1),
            constraints={
                "type": "ineq",
                "fun": lambda x: [1 - x.sum(), rates_of(snrs, x).sum() - total],
            },
            tol=1e-12,
        ).x[0]

    def on_a_grid(snrs, total, which=0):
        t = np.geomspace(1e-4, 0.99999, 20_000)
        enough = t[(1 - t) * np.log2(1 + snrs.sum() * t / (1 - t)) >= total]
        return enough[which] if enough.size else by_lambert(snrs)[0]

    for answer in (by_solver, on_a_grid):
        assert_correct("15", "least_charging", answer)
    for words, answer in {
        "smaller one": partial(on_a_grid, which=-1),
        "largest sum": lambda snrs, _: by_lambert(snrs)[0],
        "strongest user": lambda snrs, total: on_a_grid(np.sort(snrs)[-1:], total),
        "nats": lambda snrs, total: on_a_grid(snrs, total / np.log(2)),
    }.items():
        assert_named("15", "least_charging", answer, words)


def by_lambert(snrs, less=1):
    z = np.exp(1 + lambertw((sum(snrs) - 1) / np.e).real)
    return np.r_[z - less, snrs] / (sum(snrs) + z - less)


def test_sum_shares():
    def by_search(snrs):
        best = minimize_scalar(
            lambda t: (t - 1) * np.log2(1 + snrs.sum() * t / (1 - t)), bounds=(0, 1)
        )
        return [best.x, *((1 - best.x) * snrs / snrs.sum())]

    def with_log2(snrs):
        z = brentq(lambda z: z * np.log2(z) - z + 1 - snrs.sum(), 1, 1e7)
        return np.r_[z - 1, snrs] / (snrs.sum() + z - 1)

    def equal_slots(snrs):
        return [first := by_lambert(snrs)[0]] + [(1 - first) / len(snrs)] * len(snrs)

    for answer in (three_figures(by_lambert), by_search, partial(by_slsqp, goal="sum")):
        assert_correct("15", "sum_shares", answer)
    for words, answer in {
        "natural logarithm": with_log2,
        "and not z": partial(by_lambert, less=0),
        "missing": lambda snrs: by_lambert(snrs)[1:],
        "not last": lambda snrs: [*by_lambert(snrs)[1:], by_lambert(snrs)[0]],
        "not equal": equal_slots,
        "calls the kit": lambda snrs: networks.harvest_then_transmit(snrs).shares,
    }.items():
        assert_named("15", "sum_shares", answer, words)


def by_tables(snrs, charging, time=None):
    """Tabulate each user's rate against its slot, and read the tables backwards."""
    if min(snrs) == 0:
        return 0
    slots = np.geomspace(1e-5, 1.5, 600)
    tables = [slots * np.log2(1 + snr * charging / slots) for snr in snrs]
    weakest = tables[np.argmin(snrs)]
    needed = sum(np.interp(weakest, table, slots) for table in tables)
    return np.interp(time or 1 - charging, needed, weakest)


def test_common_rate():
    def by_bisection(snrs, charging):
        low, high = 0, 20
        for _ in range(18):
            rate, slots = (low + high) / 2, np.ones(len(snrs))
            for step in 0.5 ** np.arange(1, 17):
                enough = rates_of(snrs, np.r_[charging, slots - step]) >= rate
                slots -= step * enough
            low, high = (rate, high) if slots.sum() <= 1 - charging else (low, rate)
        return rate

    def weakest_with(snrs, charging, slot):
        return rates_of(snrs.min(), np.array([charging, slot]))[0]

    for answer in (three_figures(by_tables), by_bisection):
        assert_correct("15", "common_rate", answer)
    for words, answer in {
        "equal slot": lambda snrs, t: weakest_with(snrs, t, (1 - t) / len(snrs)),
        "all the sending time": lambda snrs, t: weakest_with(snrs, t, 1 - t),
        "whole block": partial(by_tables, time=1),
        "sum over the users": lambda snrs, t: len(snrs) * by_tables(snrs, t),
        "best τ_0": lambda snrs, _: rates_of(snrs, by_slsqp(snrs, "common")).min(),
        "nats": lambda snrs, t: by_tables(snrs, t) * np.log(2),
        "still counts": lambda snrs, t: by_tables(snrs[snrs > 0], t),
    }.items():
        assert_named("15", "common_rate", answer, words)


def test_every_common_rate_is_in_the_promised_range():
    for seed in range(30):
        for case in EXERCISES["common_rate"].cases(np.random.default_rng(seed)):
            assert 0.01 < by_tables(**case) < 20 or not case["snrs"].all()
        for case in EXERCISES["sum_shares"].cases(np.random.default_rng(seed)):
            assert 0.1 < case["snrs"].sum() < 1e6


def by_signals(scheme, share, h, g, power, antenna, conversion, circuit):
    """Follow the signal and the noise through the relay's amplifier."""
    alpha, rho = (share, 0) if scheme == "time_switching" else (0, share)
    energy = alpha * circuit(h * power) + (1 - alpha) / 2 * circuit(rho * h * power)
    signal, noise = (1 - rho) * h * power, (1 - rho) * antenna + conversion
    gain = g * energy / ((1 - alpha) / 2) / (signal + noise)
    return gain * signal / (gain * noise + antenna + conversion)


def best_of(snr, steps=1000, factor=1):
    def throughput(scheme, *block):
        shares = np.arange(1, steps) / steps
        bits = np.log2(1 + snr(scheme, shares, *block))
        return factor * max(bits * (1 - shares * (scheme == "time_switching"))) / 2

    return throughput


def test_the_relay_in_one_block():
    def snr(scheme, x, h, g, p, antenna, conversion, f, slip=""):
        if scheme == "time_switching":
            time = {"twice": 1 - x, "an energy": 1}.get(slip, (1 - x) / 2)
            first, sent = h * p / (antenna + conversion), x * f(h * p) / time
        else:
            noise = {
                "antenna's noise": antenna + conversion,
                "does not scale": (1 - x) * (antenna + conversion),
            }.get(slip, (1 - x) * antenna + conversion)
            wrong = {"before the circuit": x * f(h * p), "half of the block": 2 * f(x * h * p)}
            first, sent = (1 - x) * h * p / noise, wrong.get(slip, f(x * h * p))
        second = sent * g / (antenna + conversion)
        if slip == "weaker hop":
            return np.minimum(first, second)
        return first * second / (first + second + (slip != "denominator"))

    for answer in (by_signals, three_figures(snr)):
        assert_correct("15", "relay_snr", answer)
    for words in (
        *("twice", "an energy", "antenna's noise", "does not scale"),
        *("before the circuit", "half of the block", "weaker hop", "denominator"),
    ):
        assert_named("15", "relay_snr", partial(snr, slip=words), words)
        assert_named("15", "known_throughput", best_of(partial(snr, slip=words)), words)
    for answer in (best_of(by_signals), three_figures(best_of(snr, steps=5000))):
        assert_correct("15", "known_throughput", answer)
    for words, factor in {"factor of 1/2": 2, "nats": np.log(2)}.items():
        assert_named("15", "known_throughput", best_of(snr, factor=factor), words)


def best_throughputs(saturation, turn_on, snr=7):
    """For each share, the least h by a root search. Then a search over the share."""

    def circuit(power):
        return min(0.8 * max(power - turn_on, 0), saturation)

    def loss(share, scheme):
        def margin(h):
            return by_signals(scheme, share, h, 1, 1, 0.01, 0.01, circuit) - snr

        chance = np.exp(-brentq(margin, 0, 50)) if margin(50) > 0 else 0
        return -chance * 1.5 * (1 - share if scheme == "time_switching" else 1)

    def best(scheme):
        start = min(np.arange(0.05, 1, 0.05), key=partial(loss, scheme=scheme))
        return -minimize_scalar(loss, bounds=(start - 0.049, start + 0.049), args=(scheme,)).fun

    return np.array([best(scheme) for scheme in SCHEMES])


def test_throughputs_at_the_ends_of_every_range():
    for numbers in corners("saturation", "turn_on"):
        exact = best_throughputs(numbers.saturation, numbers.turn_on)
        assert EXERCISES["throughputs"].reference(numbers) == pytest.approx(exact, rel=3e-3)
        assert exact[0] > exact[1]
        assert 7 < numbers.saturation / 0.02 < 8.5  # "just above" the SNR that a block needs


@pytest.mark.parametrize("student", STUDENTS)
def test_throughputs(student):
    numbers = given("15", student)
    most, turn_on = numbers.saturation, numbers.turn_on
    best, circuit = best_throughputs(most, turn_on), sw.Threshold(0.8, most, turn_on)
    shares, h = np.arange(1, 1000) / 1000, -np.log((np.arange(1500)[:, None] + 0.5) / 1500)
    assert_correct("15", "throughputs", tuple(best.round(3)), student)
    if student is None:
        arrived = [by_signals(s, shares, h, 1, 1, 0.01, 0.01, circuit) >= 7 for s in SCHEMES]
        counted = np.mean(arrived, axis=1) * 1.5 * [1 - shares, 1 + 0 * shares]
        assert_correct("15", "throughputs", counted.max(axis=1))
    for words, answer in {
        "swapped": best[::-1],
        "1/2": 2 * best,
        "only half of the block": best * [1, 2],
        "fade too": [networks.relay_throughput(circuit, shares[::5], s).max() for s in SCHEMES],
        "ceiling is left out": best_throughputs(np.inf, turn_on),
        "turn-on power is left out": best_throughputs(most, 0),
        "uses 2^R": best_throughputs(most, turn_on, snr=8),
    }.items():
        assert_named("15", "throughputs", answer, words, student)


def inputs_and_snrs(numbers):
    gains = 1e-3 / np.array([4, numbers.middle, numbers.far]) ** 2
    return 3 * gains, np.clip(0.5 * (3 * gains - 10e-6), 0, 40e-6) * gains / 1e-11


def optimised(snrs, least):
    return minimize(
        lambda x: -rates_of(snrs, x).sum(),
        [0.4, 0.2, 0.2, 0.2],
        method="SLSQP",
        bounds=[(1e-4, 1)] * 4,
        constraints={"type": "ineq", "fun": lambda x: [1 - x.sum(), *(rates_of(snrs, x) - least)]},
        tol=1e-10,
    ).x


@pytest.mark.parametrize("student", STUDENTS)
def test_design(student):
    numbers = given("15", student)
    snrs, least = inputs_and_snrs(numbers)[1], numbers.least_rate
    best = optimised(snrs, least)
    for answer in (best, tuple(best.round(3)), optimised(snrs, least * 1.02)):
        assert_correct("15", "design", answer, student)
    for words, answer in {
        "negative": best * [1, 1, 1, -1],
        "one block": best * 1.01,
        "User 3": optimised(snrs, least * 0.98),
        "User 2": best * [1, 1, 0.3, 1],
        "far user too little": by_lambert(snrs),
        "has enough": optimised(snrs, least * 1.2),
        "common rate": by_slsqp(snrs, "common"),
    }.items():
        assert_named("15", "design", answer, words, student)
    assert "four shares" in verdict("15", "design", best[1:], student).detail


def test_the_design_at_the_ends_of_every_range():
    for numbers in corners("middle", "far", "least_rate"):
        (inputs, snrs), least = inputs_and_snrs(numbers), numbers.least_rate
        best = optimised(snrs, least)
        assert _best_sum(snrs, least) == pytest.approx(rates_of(snrs, best).sum(), rel=1e-3)
        assert EXERCISES["design"].judge(best.round(3), numbers).status == "correct"
        assert rates_of(snrs, best)[2] == pytest.approx(least)
        assert rates_of(snrs, by_slsqp(snrs, "common")).min() > 1.2 * least
        assert inputs[0] > 90e-6 > inputs[1]  # the knee


def test_every_number_in_the_lab():
    prose, numbers = Prose("15", "solutions"), given("15")
    inputs, snrs = inputs_and_snrs(numbers)
    for name, shares in {
        "largest sum": by_slsqp(snrs, "sum"),
        "exercise 6": optimised(snrs, numbers.least_rate),
        "common rate": by_slsqp(snrs, "common"),
    }.items():
        rates = rates_of(snrs, shares)
        prose.says(f"| {name} | {rates[2]:.2f} | {rates.sum():.2f} |")
    switching, splitting = best_throughputs(numbers.saturation, numbers.turn_on)
    prose.says(
        f"takes {10e-6 / inputs[2]:.0%}",
        f"{switching:.2f} bit/s/Hz with time switching, and only {splitting:.2f}",
    )
    prose.takes_as_given("0.5%", "1%", "Steps of 0.001", "between 0.01 and 20", "R = 3 bit")
    prose.takes_as_given("P = 1 W", "= 0.01 W", "radiates 3 W", "10^{-11} W")
    prose.assert_all_checked()
