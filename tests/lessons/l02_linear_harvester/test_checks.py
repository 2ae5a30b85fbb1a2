import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest
from numba import njit
from scipy.optimize import brentq

import swipt_edu as sw
from swipt_edu.checks.exercises import load_checks
from tests.support.labs import assert_correct, assert_named, given, verdict
from tests.support.mutants import surviving_mutants
from tests.support.prose import Prose
from tests.support.reference import raw_outcome

STUDENTS = [None, *range(1, 20)]
NONE = (math.nan, math.nan)
SAME_RESULT = {
    "crossover: splitting >= switching → splitting > switching",
    "crossover: supply - decoder_power → supply",  # Splitting has no rate on the extra targets.
}


def block(alpha, rho, y, zeta, bill, time, antenna=1.0, conversion=1.0):
    """The rate and net energy, by eqs. 3–6."""
    noises = {"antenna_noise": antenna, "conversion_noise": conversion}
    link = SimpleNamespace(gain=1, decoder_power=bill, duration=time, **noises)
    return raw_outcome(link, zeta, math.inf, 1, [alpha, 1 - alpha], [y, y], [1, rho])[:2]


def by_root(outcome, energy):
    most = outcome(1 - 1e-12)[1]
    if most < energy * (1 - 1e-9):
        return NONE
    share = brentq(lambda share: outcome(share)[1] - min(energy, most), 0, 1 - 1e-12)
    return share, outcome(share)[0]


def switching(energy, *link):
    return by_root(lambda alpha: block(alpha, 0, *link), energy)


def splitting(energy, *link):
    return by_root(lambda rho: block(0, rho, *link), energy)


def setting(g):
    link = sw.Link(g.gain, g.power, g.antenna_noise, g.conversion_noise, g.decoder_power)
    return link, sw.Linear(g.efficiency)


def peak_power(g, **changes):
    """Search over the burst's power itself, with the limit from the library."""
    g = SimpleNamespace(**vars(g) | changes)
    link, harvester = setting(g)
    limit = sw.solve(link, harvester, g.low_energy, scheme="time_switching")
    assert limit.p_eh == math.inf

    def shortfall(peak):
        alpha = (g.low_energy + g.decoder_power) / (g.efficiency * g.gain * peak + g.decoder_power)
        powers = [peak, (g.power - alpha * peak) / (1 - alpha)]
        rate, *_ = raw_outcome(link, g.efficiency, math.inf, 1, [alpha, 1 - alpha], powers, [1, 0])
        return rate - 0.99 * limit.rate

    return brentq(shortfall, g.power, 1e6)


def best(g, scheme):
    link, harvester = setting(g)
    return sw.solve(link, harvester, g.high_share * sw.max_energy(link, harvester), scheme=scheme)


def test_ranges_by_walking_away_until_the_block_misses_its_target():
    def by_search(received, zeta, bill, target):
        def spare(metres, alpha, rho):
            return block(alpha, rho, received / metres**2, zeta, bill, 1)[1] - target

        return [brentq(spare, 0.1, 100, args=design) for design in ((0, 1 - 1e-12), (1, 0))]

    assert_correct("02", "ranges", by_search)
    assert_correct("02", "ranges", lambda p, z, c, q: (np.array([q + c, q]) / (z * p)) ** -0.5)


def spare_power(rate, y, zeta, bill, *noises):
    schemes = (
        lambda rho: block(0, rho, y, zeta, bill, 1, *noises),
        lambda alpha: block(alpha, 0, y, zeta, bill, 1, *noises),
    )
    return [at(brentq(lambda s, at=at: at(s)[0] - rate, 0, 1))[1] for at in schemes]


def crossover(y, zeta, bill, *noises):
    def lead(q):
        return (
            splitting(q, y, zeta, bill, 1, *noises)[1] - switching(q, y, zeta, bill, 1, *noises)[1]
        )

    return brentq(lead, 0, (zeta * y - bill) * (1 - 1e-6)) if lead(0) > 0 else 0


def on_the_labs_grid(y, zeta, bill, a, c, switching_pays=True):
    supply = zeta * y
    q = np.linspace(0, supply - bill, 10_000)[:-1]
    split = np.log2(1 + y / (a + c / (1 - (q + bill) / supply)))
    beta = (supply - q) / (supply + bill * switching_pays)
    return q[split >= beta * np.log2(1 + y / (a + c))].max(initial=0)


def test_spare_power_and_crossover():
    def on_a_grid(rate, y, zeta, bill, a, c):
        share = np.linspace(0, 1, 400_001)
        rho = share[np.log2(1 + y / (a + c / (1 - share))) >= rate].max()
        alpha = share[(1 - share) * np.log2(1 + y / (a + c)) >= rate].max()
        return block(0, rho, y, zeta, bill, 1)[1], block(alpha, 0, y, zeta, bill, 1)[1]

    def at_equal_rates(y, zeta, bill, a, c):
        def lead(rate):
            return np.subtract(*spare_power(rate, y, zeta, bill, a, c))

        top = 0.999 * math.log2(1 + y / (a + c))
        rates = np.linspace(1e-3, top, 20)
        ahead = [rate for rate in rates if lead(rate) > 0]
        return (
            max(0, spare_power(brentq(lead, 1e-6, ahead[0]), y, zeta, bill, a, c)[0])
            if ahead
            else 0
        )

    for answer in (spare_power, on_a_grid):
        assert_correct("02", "spare_power", answer)
    for answer in (crossover, at_equal_rates, on_the_labs_grid):
        assert_correct("02", "crossover", answer)
    for answer, words in [
        (lambda r, y, z, c, *n: spare_power(r, y, z, 0, *n), "forgotten"),
        (lambda r, y, z, c, *n: spare_power(r, y, 1, c, *n), "efficiency"),
        (lambda r, y, z, c, a, b: spare_power(r, y, z, c, a / z, b / z), "into the SNR"),
        (lambda r, y, z, c, *n: [q - c for q in spare_power(r, y, z, 0, *n)], "while it is off"),
        (lambda r, y, z, c, a, b: spare_power(r, y, z, c, 0, a + b), "splitter too"),
        (lambda *case: spare_power(*case)[::-1], "comes first"),
    ]:
        assert_named("02", "spare_power", answer, words)
    for answer, words in [
        (lambda y, z, c, a, b: z * y - c, "splitting ends"),
        (lambda *case: on_the_labs_grid(*case, switching_pays=False), "left out of time switching"),
        (lambda y, z, c, a, b: crossover(y, 1, c, a, b), "efficiency"),
        (lambda y, z, c, a, b: crossover(y, z, c, a / z, b / z), "into the SNR"),
        (lambda y, z, c, a, b: crossover(y, z, c, 0, a + b), "splitter too"),
    ]:
        assert_named("02", "crossover", answer, words)


def test_the_cases_are_what_their_words_say():
    checks = {each.name: each for each in load_checks("02").exercises}
    for seed in range(10):
        rng = np.random.default_rng(seed)
        high, low, _, costly = (spare_power(*c.values()) for c in checks["spare_power"].cases(rng))
        assert high[0] > high[1] and low[0] < low[1] and max(costly) < 0
        early, late, _, never = (
            crossover(*c.values()) / (c["efficiency"] * c["received"] - c["decoder_power"])
            for c in checks["crossover"].cases(rng)
        )
        assert never == 0 < early < 0.95 < late


def test_other_right_functions():
    assert_correct("02", "harvest", njit(lambda p, zeta, time: np.full(8, zeta * p).mean() * time))
    assert_correct("02", "net_energy", lambda *case: block(*case)[1])
    assert_correct("02", "switching", switching)
    assert_correct("02", "splitting", lambda *case: list(splitting(*case)))


@pytest.mark.parametrize(
    ("name", "share", "rate"), [("switching", 0.330357, 3.798), ("splitting", 0.37, 5.309260)]
)
def test_references_give_the_worked_values(name, share, rate):
    reference = next(each for each in load_checks("02").retired if each.name == name).reference
    assert reference(0.5e-3, 2e-3, 1, 0.24e-3, 1, 2e-5, 2e-5) == pytest.approx((share, rate), 1e-3)


@pytest.mark.parametrize("student", STUDENTS)
def test_other_right_numbers(student):
    g = given("02", student)
    assert_correct("02", "peak_power", peak_power(g), student)
    on_off = best(g, "on_off")
    assert_correct("02", "design", (on_off.alpha, on_off.rho), student)

    alpha, rho = np.meshgrid(*[np.arange(1000) / 1000] * 2)
    supply = g.efficiency * g.gain * g.power
    met = alpha * supply + (1 - alpha) * (rho * supply - g.decoder_power) >= g.high_share * supply
    snr = g.gain * g.power / (g.antenna_noise + g.conversion_noise / (1 - rho))
    top = np.argmax(met * (1 - alpha) * np.log2(1 + snr))
    assert_correct("02", "design", np.array([alpha.flat[top], rho.flat[top]]), student)


def test_the_prompts_hold_at_every_corner_of_the_issued_numbers():
    ends = {each.name: (each.low, each.high) for each in load_checks("02").parameters}
    for corner in itertools.product(*ends.values()):
        g = SimpleNamespace(**dict(zip(ends, corner, strict=True)))
        assert peak_power(g) > 4 * g.power
        assert not best(g, "static_splitting").feasible
        assert best(g, "time_switching_fixed_power").rate < 0.95 * best(g, "on_off").rate


def in_nats(scheme):
    return lambda *case: np.multiply(scheme(*case), [1, math.log(2)])


def whole_block_rate(q, y, zeta, bill, t, a, c):
    alpha = (q / t + bill) / (zeta * y + bill)
    return (alpha, math.log2(1 + y / (a + c))) if alpha <= 1 else NONE


def always_billed(q, y, zeta, bill, t, a, c):
    alpha = (q / t + bill) / (zeta * y)
    return (alpha, (1 - alpha) * math.log2(1 + y / (a + c))) if alpha <= 1 else NONE


def splitting_with(snr):
    def answer(q, y, zeta, bill, t, a, c):
        rho = (q / t + bill) / (zeta * y)
        return (rho, math.log2(1 + snr(rho, y, a, c))) if rho <= 1 else NONE

    return answer


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("harvest", lambda p, z, t: z * p, "duration"),
        ("harvest", lambda p, z, t: p * t, "efficiency"),
        ("harvest", lambda p, z, t: z * p * t * 1000, "millijoules"),
        ("harvest", lambda p, z, t: sw.Linear(z)(p) * t, "calls the kit"),
        ("net_energy", lambda a, r, y, z, c, t: t * z * y * (a + r - a * r), "forgotten"),
        ("net_energy", lambda a, r, y, z, c, t: t * (z * y * (a + r - a * r) - c), "whole block"),
        ("net_energy", lambda a, r, y, z, c, t: t * z * (a * y + (1 - a) * (r * y - c)), "apply"),
        ("net_energy", lambda a, r, y, z, c, t: t * (z * y - (1 - a) * (r * z * y + c)), "swapped"),
        ("net_energy", lambda a, r, y, z, c, t: t * (a * y + (1 - a) * (r * y - c)), "efficiency"),
        ("net_energy", lambda a, r, y, z, c, t: a * z * y + (1 - a) * (r * z * y - c), "duration"),
        ("switching", whole_block_rate, "only 1 − α"),
        ("switching", always_billed, "whole block"),
        ("splitting", splitting_with(lambda r, y, a, c: r * y / (r * a + c)), "swapped"),
        ("splitting", splitting_with(lambda r, y, a, c: (1 - r) * y / (a + c)), "splitter too"),
    ],
)
def test_mistaken_functions_are_named(name, answer, words):
    assert_named("02", name, answer, words)


@pytest.mark.parametrize("scheme", [switching, splitting])
def test_slips_common_to_both_schemes_are_named(scheme):
    for answer, words in [
        (lambda q, y, z, c, t, *noises: scheme(q, y, z, 0, t, *noises), "forgotten"),
        (lambda q, y, z, c, t, *noises: scheme(q, y, 1, c, t, *noises), "efficiency"),
        (lambda q, y, z, c, t, *noises: scheme(q * t, y, z, c, t, *noises), "duration"),
        (lambda q, y, z, c, t, a, b: scheme(q, y, z, c, t, a / z, b / z), "into the SNR"),
        (in_nats(scheme), "base 2"),
        (lambda *case: scheme(*case)[::-1], "wrong order"),
    ]:
        assert_named("02", scheme.__name__, answer, words)


@pytest.mark.parametrize("student", STUDENTS)
def test_mistaken_numbers_are_named(student):
    g = given("02", student)
    peak, on_off = peak_power(g), best(g, "on_off")
    alpha = (g.low_energy + g.decoder_power) / (g.efficiency * g.gain * peak + g.decoder_power)
    one_per_cent = 100 * (g.low_energy + g.decoder_power) / (g.efficiency * g.gain)
    for name, answer, words in [
        ("peak_power", peak_power(g, decoder_power=0), "forgotten"),
        ("peak_power", peak_power(g, efficiency=1), "efficiency"),
        ("peak_power", 2 * g.power, "colleague"),
        ("peak_power", alpha, "That is α"),
        ("peak_power", one_per_cent, "α = 0.01"),
        ("peak_power", g.gain * peak, "at the receiver"),
        ("design", (0, g.high_share), "forgotten"),
        ("design", (on_off.alpha, 1 - on_off.rho), "swapped"),
        ("design", (on_off.alpha - 0.01, on_off.rho), "too little"),
        ("design", (best(g, "time_switching_fixed_power").alpha, 0), "time switching"),
        ("design", (on_off.alpha + 0.02, on_off.rho), "higher rate"),
        ("design", (0, 1), "higher rate"),
    ]:
        assert_named("02", name, answer, words, student)


@pytest.mark.parametrize("answer", [(50, 0.9), (0.5, -0.1), (math.nan, 0.5), 0.5])
def test_impossible_design_is_told_the_form(answer):
    assert "(alpha, rho)" in verdict("02", "design", answer).detail


def test_the_prose_holds_no_results():
    prose = Prose("02", "solutions")
    prose.takes_as_given("At 1 m", "right to 0.1%", "99% of", "within 2%", "within 1%", "by 0.05%")
    prose.takes_as_given("peak at twice the mean", "grid of 10,000 targets")
    prose.assert_all_checked()


@pytest.mark.parametrize("student", STUDENTS)
def test_the_best_design_passes_to_three_decimals(student):
    on_off = best(given("02", student), "on_off")
    assert_correct(
        "02", "design", (round(float(on_off.alpha), 3), round(float(on_off.rho), 3)), student
    )


@pytest.mark.parametrize(("scheme", "words"), [(switching, "Q/T = S,"), (splitting, "S − P_c,")])
def test_the_largest_feasible_target_has_a_share_of_one_and_no_rate(scheme, words):
    def too_strict(*case):
        return scheme(*case) if scheme(*case)[0] < 1 - 1e-9 else NONE

    detail = verdict("02", scheme.__name__, too_strict).detail
    assert "expected (1, 0)" in detail
    assert words in detail


def test_a_design_in_the_wrong_order_is_told_so():
    on_off = best(given("02"), "on_off")
    assert_named("02", "design", (on_off.rho, on_off.alpha), "wrong order")


def test_a_design_that_only_falls_short_is_not_blamed_on_a_slip():
    # The first would meet the target with 1 − ρ, and the second with no decoder.
    for answer in [(0.85, 0.05), (0.6, 0.8)]:
        assert_named("02", "design", answer, "too little")


def test_the_lessons_tasks_take_other_right_answers():
    def by_interpolation(energy, *ends):
        energies, rates = zip(*sorted([ends[:2], ends[2:]]), strict=True)
        return np.interp(energy, energies, rates, left=np.nan, right=np.nan)

    def by_weights(q, q1, r1, q2, r2):
        return (
            np.average([r1, r2], weights=[q2 - q, q - q1]) if (q - q1) * (q - q2) <= 0 else np.nan
        )

    for name, answer in [
        ("shared_rate", by_interpolation),
        ("shared_rate", by_weights),
    ]:
        assert_correct("02", name, answer)


def test_every_case_is_described():
    for module in ("checks", "practice"):
        for exercise in load_checks("02", module=module).exercises:
            cases = getattr(exercise, "cases", lambda _: [])(np.random.default_rng(0))
            assert all(case.words for case in cases)


def test_no_mutant_that_changes_a_result_passes():
    assert surviving_mutants("02") == set(SAME_RESULT)
