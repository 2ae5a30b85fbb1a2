"""Lesson 05's general claims, away from its example."""

from dataclasses import replace

import numpy as np
import pytest

import swipt_edu as sw
from tests.support import grid
from tests.support.prose import Prose
from tests.support.reference import convex_rate, raw_outcome
from tests.support.settings import OTHER_SETTINGS

PROSE = Prose("05")
every_setting = pytest.mark.parametrize(("link", "efficiency", "ceiling"), OTHER_SETTINGS)
every_target = pytest.mark.parametrize("fraction", [0.1, 0.6, 0.95])


def most(link, efficiency, ceiling):
    return min(efficiency * link.gain * link.power, ceiling)


def boxed(link, efficiency, ceiling, target, beta, share_of_u=1):
    """The box's schedule as (shares, powers, splits), or one with a smaller U."""
    harvested = target + beta * link.decoder_power
    decoded = efficiency * link.gain * link.power - harvested
    shared = share_of_u * min(harvested, beta * ceiling)
    shares = np.array([1 - beta, beta])
    powers = [harvested - shared, shared + decoded] / (shares * efficiency * link.gain)
    return shares, powers, (1, shared / (shared + decoded))


def profile(link, efficiency, ceiling, fraction, points=1000):
    """The target, the allowed β, and the true rate, energy and mean power of the box at each."""
    target = fraction * most(link, efficiency, ceiling)
    longest = min(1, (most(link, efficiency, ceiling) - target) / link.decoder_power)
    betas = np.linspace(0, longest * (1 - 1e-9), points + 1)[1:]
    plans = (boxed(link, efficiency, ceiling, target, beta) for beta in betas)
    outcomes = [raw_outcome(link, efficiency, ceiling, 1, *plan) for plan in plans]
    return target, betas, *np.transpose(outcomes)


@every_target
@every_setting
def test_the_boxed_schedule_is_optimal(link, efficiency, ceiling, fraction):
    PROSE.says("an optimal schedule is", "a power balance fixes the other three unknowns")
    target, betas, rates, energies, powers = profile(link, efficiency, ceiling, fraction)
    energy = target * link.duration
    assert energies == pytest.approx(energy)
    assert powers == pytest.approx(link.power)
    assert rates.max() == pytest.approx(convex_rate(link, efficiency, ceiling, energy), rel=1e-3)
    kit = sw.theorem1(link, sw.Saturating(efficiency, ceiling), energy, 1 - betas)
    assert kit.rate == pytest.approx(rates, abs=1e-9)


@every_setting
def test_the_largest_feasible_target(link, efficiency, ceiling):
    PROSE.says(r"The target is feasible exactly when q \le \min(S, L)")
    for factor in (0.999, 1.001):
        energy = factor * most(link, efficiency, ceiling) * link.duration
        is_feasible = convex_rate(link, efficiency, ceiling, energy) > -np.inf
        assert is_feasible == sw.solve(link, sw.Saturating(efficiency, ceiling), energy).feasible
        assert is_feasible == (factor < 1)


@every_setting
def test_no_schedule_meets_the_target_below_alpha_low(link, efficiency, ceiling):
    PROSE.says(r"The harvest E cannot be more than \min(S, L), and this gives \alpha_{\rm low}")
    energy = (most(link, efficiency, ceiling) - 0.3 * link.decoder_power) * link.duration
    least = sw.alpha_low(link, sw.Saturating(efficiency, ceiling), energy)
    for alpha in (least - 0.01, least + 0.01):
        steady = (alpha, 1 - alpha), [link.power] * 2, (1, 1 - 1e-12)  # the most, by Jensen
        meets = raw_outcome(link, efficiency, ceiling, 1, *steady)[1] >= energy
        assert meets == (alpha > least)


@every_setting
def test_the_printed_bound_fails_only_if_the_ceiling_is_below_the_supply(link, efficiency, ceiling):
    PROSE.says("The printed bound leaves out L")
    misses = []
    for fraction in (0.1, 0.6, 0.999):
        energy = fraction * most(link, efficiency, ceiling) * link.duration
        plan = sw.errata.solve_as_printed(link, sw.Saturating(efficiency, ceiling), energy)
        phases = (plan.alpha, 1 - plan.alpha), (plan.p_eh, plan.p_id), (1, plan.rho)
        misses.append(raw_outcome(link, efficiency, ceiling, 1, *phases)[1] < energy * (1 - 1e-9))
    assert any(misses) == (ceiling < efficiency * link.gain * link.power)


@every_target
@every_setting
def test_the_rate_is_concave_and_bisection_finds_its_maximum(link, efficiency, ceiling, fraction):
    PROSE.says(r"R(\alpha) is concave, so bisection finds its maximum")
    target, betas, rates, *_ = profile(link, efficiency, ceiling, fraction, 200)
    assert (np.diff(rates, 2) < 1e-12).all()

    def rate(beta):
        plan = boxed(link, efficiency, ceiling, target, beta)
        return raw_outcome(link, efficiency, ceiling, 1, *plan)[0]

    low, high = 0, betas[-1]
    for _ in range(25):
        middle = (low + high) / 2
        low, high = (middle, high) if rate(middle * (1 + 1e-9)) > rate(middle) else (low, middle)
    best = sw.solve(link, sw.Saturating(efficiency, ceiling), target * link.duration)
    assert rate(low) == pytest.approx(best.rate, rel=1e-6)


@every_setting
def test_a_larger_u_helps_against_antenna_noise_alone(link, efficiency, ceiling):
    PROSE.says("U does not help against the conversion noise")
    target = 0.05 * most(link, efficiency, ceiling)
    for receiver in (link, replace(link, antenna_noise=0)):
        plans = (boxed(receiver, efficiency, ceiling, target, 0.1, share) for share in (0.5, 1))
        less, full = (raw_outcome(receiver, efficiency, ceiling, 1, *plan)[0] for plan in plans)
        assert full > less * (1 + 1e-5) if receiver is link else full == pytest.approx(less)


@pytest.mark.parametrize("metres", [7, 8, 9.5])
def test_the_limit_on_eirp_costs_a_linear_circuit_little_and_the_diode_much(metres):
    PROSE.says(
        "In the theorem's model, a steady EIRP of 4 W gives almost the same rate",
        "The real diode is more efficient at strong inputs, so such bursts would raise its rate",
    )
    sensor = sw.BridgeSensor(metres)
    link, efficiency = sensor.link, sensor.harvested / sensor.received
    free = sw.solve(replace(link, peak_power=np.inf), sw.Linear(efficiency), sensor.needed)
    assert free.p_id > 1.3 * sensor.eirp
    capped = grid.fixed_power_rate(link, lambda watts: efficiency * watts, sensor.needed, "on_off")
    assert capped == pytest.approx(free.rate, rel=0.01)
    limited, bursts = (
        grid.best_rate(link, sensor.harvester, sensor.needed, peak) for peak in (sensor.eirp, 16)
    )
    assert bursts > 1.15 * limited
