"""Harvest-then-transmit: how to share a block between the access point and its users.

The unknowns are u_i = ln(1 + γ_i·τ_0/τ_i − c_i), the nat/s/Hz of each user while it sends. Here c_i
is the SNR that its circuit power would have bought. Then τ_i/τ_0 = γ_i/(e^u_i − 1 + c_i), and at
either optimum Σ γ_i/(φ(u_i) − c_i) = 1, with φ(u) = u·e^u − e^u + 1.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Floats
from swipt_edu._base.roots import bisect
from swipt_edu._base.tables import Tabular, quantity

LEAST_SNR, MOST_USERS = 1e-100, 1_000_000
MOST_STEPS = 60  # Newton's method needs about ten.


@dataclass(frozen=True, eq=False)
class Allocation(Tabular):
    """The shares of a block, and the rates that they give, along the last axis."""

    shares: Floats = quantity("shares of the block: τ_0 to harvest, then each user's τ_i")
    rates: Floats = quantity("each user's rate, R_i", "bit/s/Hz")

    def _columns(self) -> dict[str, tuple[Any, str]]:
        """One row for each share. Row 0 is the access point's, which has no rate."""
        rates = np.insert(self.rates, 0, np.nan, axis=-1)
        return super()._columns() | {"rates": (rates, "bit/s/Hz")}


def harvest_then_transmit(
    snrs: ArrayLike,
    goal: str = "sum",
    *,
    harvested: ArrayLike | None = None,
    circuit_power: ArrayLike | None = None,
) -> Allocation:
    """The best shares of a block, for users who harvest first and then send in turn.

    Parameters
    ----------
    snrs : array_like
        Each user's γ_i, as a ratio, along the last axis. Any other axis is a sweep. One number is
        a list of one user. For a circuit f, γ_i = f(h_i·P)·h′_i/σ², with h_i the gain to the user
        and h′_i the gain back. A call takes up to a million, or 100,000 with `circuit_power`.
    goal : {"sum", "common"}, default "sum"
        The largest sum of the rates, or the largest rate that every user gets.
    harvested, circuit_power : array_like, optional
        Each user's DC power while it harvests, f(h_i·P), and what its electronics consume while
        it sends, in W. Give both or neither. Without them, the electronics consume nothing.

    Returns
    -------
    Allocation
        `shares`, which add up to 1: τ_0 for the access point, then τ_i for each user. `rates`, in
        bit/s/Hz, one for each user.

    Notes
    -----
    R_i = τ_i·log2(1 + γ_i·τ_0/τ_i), after Ju and Zhang (arXiv:1304.7886). For the largest sum, with
    A = Σγ_i and z·ln z − z + 1 = A, τ_0 = (z − 1)/(A + z − 1) and τ_i = γ_i/(A + z − 1).

    Circuit power takes γ_i·circuit_power/harvested from the SNR, so users send in shorter bursts.

    A user with γ_i = 0 gets no time and no rate. One such user makes the common rate 0, for every
    user: leave it out to serve the others. Where the goal is 0 whatever the shares, τ_0 is 1.

    Examples
    --------
    >>> harvest_then_transmit([100, 10]).rates.round(3)
    array([3.572, 0.357])
    >>> harvest_then_transmit([100, 10], goal="common").rates.round(3)
    array([1.429, 1.429])
    >>> harvest_then_transmit([100, 10], harvested=[20e-6, 5e-6], circuit_power=1e-4).rates.round(3)
    array([0.936, 0.191])
    """
    common = validate.one_of("goal", goal, ("sum", "common")) == "common"
    gammas = np.atleast_1d(validate.moderate("snrs", units.power_ratio("snrs", snrs), LEAST_SNR))
    if not gammas.shape[-1]:
        raise ValueError(f"snrs has shape {gammas.shape}: list at least one user on its last axis.")
    if (harvested is None) != (circuit_power is None):
        raise ValueError("harvested and circuit_power go together: give both, in W, or neither.")
    if gammas.size > MOST_USERS:
        raise ValueError(f"snrs holds {gammas.size:,} users: pass {MOST_USERS:,} or fewer at once.")
    costs = None
    if circuit_power is not None:
        gammas, costs = _circuit_costs(gammas, harvested, circuit_power)
    served = np.asarray((gammas.min(axis=-1) if common else gammas.max(axis=-1)) > 0)
    nats = np.ones(gammas.shape)
    if costs is None:
        nats[served] = (_for_common_rate if common else _for_largest_sum)(gammas[served])
    else:
        nats[served] = (_common_with_costs if common else _sum_with_costs)(
            gammas[served], costs[served]
        )
    spent = np.expm1(nats) if costs is None else np.expm1(nats) + costs
    lengths = served[..., None] * gammas / spent  # τ_i/τ_0
    shares = np.insert(lengths, 0, 1.0, axis=-1) / (1 + lengths.sum(axis=-1, keepdims=True))
    return Allocation(shares, shares[..., 1:] * nats / np.log(2))


def _for_largest_sum(gammas: Floats) -> Floats:
    """Every user has the same u, so φ(u) = Σγ_i."""
    total = gammas.sum(axis=-1, keepdims=True)

    def step(u: Floats) -> Floats:
        slope = _rate_slope(u)
        return np.asarray((np.log(total / slope) - u) * slope / u)

    return _newton(step, np.log1p(np.sqrt(total)))


def _for_common_rate(gammas: Floats) -> Floats:
    """Equal rates need the same γ_i·u_i/(e^u_i − 1), so the weakest user's u fixes all the rest."""
    weakest = gammas.min(axis=-1, keepdims=True)
    advantages = np.log(gammas / weakest)

    def nats_at(cost: Floats) -> Floats:
        costs = cost + advantages
        return _newton(lambda u: (costs - _energy_cost(u)) / _energy_cost_slope(u), 2 * costs)

    def step(cost: Floats) -> Floats:
        u = nats_at(cost)
        slope = _rate_slope(u)
        terms = gammas * np.exp(-u) / slope  # γ_i/φ(u_i)
        total = terms.sum(axis=-1, keepdims=True)
        fall = (terms * u / slope / _energy_cost_slope(u)).sum(axis=-1, keepdims=True)
        return np.asarray(np.log(total) * total / fall)

    return nats_at(_newton(step, _energy_cost(_for_largest_sum(weakest))))


def _circuit_costs(gammas: Floats, harvested: Any, circuit_power: Any) -> tuple[Floats, Floats]:
    income = validate.moderate("harvested", units.watts("harvested", harvested), LEAST_SNR)
    drawn = validate.moderate("circuit_power", units.watts("circuit_power", circuit_power))
    shape = validate.common_shape(snrs=gammas, harvested=income, circuit_power=drawn)
    if math.prod(shape) > (most := MOST_USERS // 10):
        raise ValueError(f"The sweep has shape {shape}: pass {most:,} users or fewer at once.")
    if np.any((income == 0) & (gammas > 0)):
        raise ValueError("harvested is 0 for a user whose SNR is not. Are they in the same order?")
    costs = gammas * drawn / np.maximum(income, LEAST_SNR)
    return np.broadcast_to(gammas, shape), np.asarray(costs)


def _nats_at_price(price: Floats | float, costs: Floats) -> Floats:
    """The u that makes the most of a joule if time costs `price`: φ(u) − c = price·e^u."""

    def step(u: Floats) -> Floats:
        return np.asarray((price + costs * np.exp(-u) - _rate_slope(u)) / (u - price))

    least = price + np.maximum(costs, LEAST_SNR**2)
    return _newton(step, np.minimum(price + 1 + np.log1p(costs), least + np.sqrt(2 * least)))


def _sum_with_costs(gammas: Floats, costs: Floats) -> Floats:
    """Dinkelbach's method: the price of time is the sum rate, so each finds the other in turn."""

    def sum_rate(u: Floats, costs: Floats | float) -> Floats:
        lengths = gammas / (np.expm1(u) + costs)
        return np.asarray((lengths * u).sum(-1, keepdims=True) / (1 + lengths.sum(-1)[..., None]))

    without = sum_rate(_for_largest_sum(gammas), 0.0)
    price = _newton(lambda q: sum_rate(_nats_at_price(q, costs), costs) - q, without)
    return _nats_at_price(price, costs)


def _common_with_costs(gammas: Floats, costs: Floats) -> Floats:
    """A nat takes least energy at u*. Users hurry beyond it, until all send equally many nats."""
    costs = np.maximum(costs, LEAST_SNR**2)
    thrifty = _nats_at_price(0.0, costs)  # u*, where ln((e^u − 1 + c)/u) is u* too
    most_nats = np.log(gammas) - thrifty
    unhurried = thrifty + (most_nats - most_nats.min(axis=-1, keepdims=True))

    def nats_at(log_hurry: Floats) -> Floats:
        allowed = unhurried + np.exp(log_hurry)

        def step(u: Floats) -> Floats:
            share = costs / np.expm1(u)
            excess = _energy_cost(u) + np.log1p(share) - allowed
            slope = _energy_cost_slope(u) + share / (1 + share) / np.expm1(-u)
            return np.asarray(np.maximum(-excess.clip(0) / slope.clip(LEAST_SNR), thrifty - u))

        return _newton(step, np.minimum(2 * allowed, allowed + 10))

    def too_slow(log_hurry: Floats) -> Floats:
        u = nats_at(log_hurry)
        room = (np.exp(u) * _rate_slope(u) - costs).clip(LEAST_SNR**2)
        return np.asarray((gammas / room).sum(axis=-1, keepdims=True) > 1)

    ends = np.full((2, len(gammas), 1), [[[-130.0]], [[5.0]]])
    return nats_at(bisect(too_slow, ends[0], ends[1], halvings=32)[1])


def _rate_slope(u: Floats) -> Floats:
    """∂R_i/∂τ_i in nats, which is u − 1 + e^−u, or e^−u·φ(u)."""
    # Near 0 the terms cancel, so the series takes over.
    series = u**2 / 2 * (1 - u / 3 * (1 - u / 4 * (1 - u / 5 * (1 - u / 6))))
    return np.where(u < 0.01, series, u + np.expm1(-u))


def _energy_cost(u: Floats) -> Floats:
    """ln((e^u − 1)/u): the logarithm of the energy that a nat takes, against the least possible."""
    return np.asarray(u + np.log1p(-_rate_slope(u) / u))


def _energy_cost_slope(u: Floats) -> Floats:
    return np.asarray(_rate_slope(u) / (-u * np.expm1(-u)))


def _newton(step: Callable[[Floats], Floats], point: Floats) -> Floats:
    """Each function here bends one way, and each start is on the side that cannot overshoot."""
    for _ in range(MOST_STEPS):
        change = step(point)
        point = point + change
        if np.all(abs(change) <= 1e-8 * point):  # The error left is about the square of this.
            break
    return point
