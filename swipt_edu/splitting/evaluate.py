"""What any schedule really delivers, by eqs. 3–6."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Floats, Real, unwrap
from swipt_edu._base.tables import Tabular, quantity
from swipt_edu.channels.link import Link
from swipt_edu.core.rate import symbol_rate
from swipt_edu.harvesters.gaussian import gaussian_output
from swipt_edu.harvesters.interface import Harvester
from swipt_edu.splitting import limits
from swipt_edu.splitting.draws import counted, is_algorithm1
from swipt_edu.splitting.system import System


@dataclass(frozen=True, eq=False)
class Outcome(Tabular):
    """The three means that problem (P1) is about."""

    rate: Real = quantity("mean rate, R", "bit/s/Hz")
    harvested: Real = quantity("net energy delivered", "J")
    mean_power: Real = quantity("mean transmit power", "W")


def are_gaussian(symbols: str) -> bool:
    return validate.one_of("symbols", symbols, ("constant", "gaussian")) == "gaussian"


def symbol_yield(
    link: Link,
    harvester: Harvester,
    powers: Real,
    splits: Real,
    circuits: Real,
    gaussian: bool = False,
) -> tuple[Floats, Floats]:
    """Each symbol's rate (eq. 4) and net harvested power (eq. 5)."""
    received = link.gain * powers
    rate = symbol_rate(received, splits, link.antenna_noise, link.conversion_noise)
    tapped = splits * received / circuits
    each = harvester.output(tapped)
    if gaussian:
        varying = gaussian_output(harvester, np.where(splits < 1, tapped, 0.0))
        each = np.where(splits < 1, varying, each)
    return np.asarray(rate), np.asarray(circuits * each - link.decoder_power * (splits < 1))


def evaluate(
    link: Link,
    harvester: Harvester,
    powers: ArrayLike,
    splits: ArrayLike,
    circuits: ArrayLike | str = 1,
    fractions: ArrayLike | None = None,
    symbols: str = "constant",
) -> Outcome:
    """What any schedule really delivers, on any circuit.

    The last axis of `powers`, `splits` and `fractions` runs over symbols. The other axes
    broadcast with the link and `circuits`.

    Parameters
    ----------
    link : Link
        The transmitter, channel and decoder.
    harvester : Harvester
        One circuit, of any kind.
    powers : array_like
        Each symbol's transmit power P_k, in W.
    splits : array_like
        Each symbol's share ρ_k for the harvester. Below 1, the decoder consumes its power.
    circuits : array_like of int or "algorithm1", default 1
        Circuits in parallel, M. They share the input evenly. "algorithm1" counts them as the
        fading curves do.
    fractions : array_like, optional
        Each symbol's share of the block. They are equal by default.
    symbols : {"constant", "gaussian"}, default "constant"
        The paper takes every symbol to have its mode's power. With "gaussian", a mode that decodes
        harvests from Gaussian symbols, with a slow envelope, and any other from a plain carrier.

    Returns
    -------
    Outcome
        The mean `rate` in bit/s/Hz, the net energy `harvested` in J, and the `mean_power` in W.
        They are NaN for a schedule that holds NaN, as a solver's infeasible ones do.

    Notes
    -----
    Eqs. 3–6 of Kang, Kim and Kim (arXiv:1804.00387). For a circuit f, a symbol gives::

        rate = log2(1 + (1 − ρ_k)·hP_k/((1 − ρ_k)·σ_A² + σ_cov²))
        net power = M·f(ρ_k·hP_k/M), less P_c if ρ_k < 1

    Examples
    --------
    >>> import swipt_edu as sw
    >>> outcome = sw.evaluate(*sw.paper_setting(), powers=[0.8, 3.2], splits=[1, 0.25])
    >>> round(outcome.harvested * 1e3, 3), outcome.mean_power
    (0.68, 2.0)
    """
    by_algorithm1 = is_algorithm1(circuits)
    system = System.checked(link, harvester, 1 if by_algorithm1 else circuits, None)
    given = {
        "powers": powers,
        "splits": splits,
        "fractions": 1.0 if fractions is None else fractions,
    }
    rows = {name: validate.real(name, row) for name, row in given.items()}
    shape = validate.common_shape(**rows) or (1,)
    limits.of_points(shape)
    if not shape[-1]:
        raise ValueError("powers is empty: a schedule needs at least one symbol.")
    each_power, each_split, share = (np.broadcast_to(row, shape) for row in rows.values())
    infeasible = np.isnan(each_power) | np.isnan(each_split) | np.isnan(share)
    each_power = np.asarray(units.watts("powers", np.where(infeasible, 0.0, each_power)))
    each_split = np.asarray(validate.fraction("splits", np.where(infeasible, 1.0, each_split)))
    validate.fraction("fractions", share[~infeasible])
    share = np.where(infeasible, np.nan, share)
    totals = share.sum(axis=-1, keepdims=True)
    if fractions is None:
        share = share / totals
    elif (wrong := totals[abs(totals - 1) > 1e-6]).size:
        raise ValueError(f"fractions add up to {wrong[0]:g}: the shares of a block add up to 1.")
    outer, gaussian = system.shape(schedules=each_power[..., 0]), are_gaussian(symbols)
    limits.of_points((*outer, shape[-1]))

    # With the symbols first, the link's own arrays line up with the remaining axes.
    each_power, each_split, share = (
        np.moveaxis(np.broadcast_to(row, (*outer, shape[-1])), -1, 0)
        for row in (each_power, each_split, share)
    )
    if by_algorithm1:
        rate, net = both = np.empty((2, *each_power.shape))
        sent, tapped = (row.reshape(shape[-1], -1) for row in (each_power, each_split))
        for own, (part, circuit, count, _) in counted(system.flat(outer)):
            each = symbol_yield(part, circuit, sent[:, own], tapped[:, own], count, gaussian)
            both.reshape(2, shape[-1], -1)[..., own] = each
    else:
        rate, net = symbol_yield(link, harvester, each_power, each_split, system.circuits, gaussian)
    means = ((share * row).sum(axis=0) for row in (rate, net * link.duration, each_power))
    return Outcome(*map(unwrap, means))
