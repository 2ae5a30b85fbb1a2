"""Rate–energy curves, averaged over channel draws."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Floats, Real, unwrap
from swipt_edu._base.tables import Tabular, quantity
from swipt_edu.channels.link import Link
from swipt_edu.harvesters.interface import Harvester
from swipt_edu.splitting import limits, sums
from swipt_edu.splitting.draws import Draws, Sweep, with_paper_counts
from swipt_edu.splitting.optimum import scheme_code


@dataclass(frozen=True, eq=False)
class Curve(Tabular):
    """A rate–energy curve."""

    energy: Real = quantity("mean net energy, Q", "J")
    rate: Real = quantity("mean rate, R", "bit/s/Hz")


@dataclass(frozen=True, eq=False)
class OutageCurve(Curve):
    """A rate–energy curve on which a draw that cannot meet the target counts as rate 0."""

    energy: Real = quantity("energy asked of every draw, Q", "J")
    outage: Real = quantity("share of draws that cannot meet it")


def average_curve(
    link: Link,
    harvester: Harvester,
    fractions: ArrayLike,
    circuits: ArrayLike | str = 1,
    scheme: str = "joint",
    peak_power: ArrayLike | None = None,
) -> Curve:
    """Mean energy and rate, with each draw asked for a fraction of its own maximum.

    One gain gives the plain rate–energy curve.

    Parameters
    ----------
    link : Link
        The last axis of its `gain` holds the draws. Any other axis, of any argument's fields, is
        a sweep, and comes first in the result. A single column also counts as draws.
    harvester : Harvester
        One circuit, of any kind.
    fractions : array_like
        Shares of `max_energy`, from 0 to 1.
    circuits : array_like of int or "algorithm1", default 1
        The count M, or M* = ⌈ζhP/P_s⌉ for each draw. For a circuit that is not the paper's, ζ
        is its best efficiency, P_s is its largest output, and fewer than M* are switched on
        wherever that harvests more.
    scheme : str, default "joint"
        One of `SCHEMES`.
    peak_power : array_like, optional
        The most that any symbol may send, in W. The default is the link's.

    Returns
    -------
    Curve
        The mean `energy` in J and `rate` in bit/s/Hz. The rate is NaN where some draw is
        infeasible, as it can be for a scheme at fixed power.

    Notes
    -----
    The rate is the mean of R(f·Q_max(h)) over the draws h. It is exact for `Linear` and
    `Saturating` circuits, and within 0.01 bit for others. Fig. 1 of Kang, Kim and Kim
    (arXiv:1804.00387) does not say how it averages; this is the kit's default.

    Examples
    --------
    >>> import swipt_edu as sw
    >>> curve = sw.average_curve(*sw.paper_setting(), fractions=[0, 0.875, 1])
    >>> curve.energy * 1e3, curve.rate.round(3)
    (array([0. , 0.7, 0.8]), array([5.579, 2.647, 0.   ]))
    """
    levels = validate.fraction("fractions", fractions)
    sweep = Sweep(link, harvester, circuits, peak_power)
    rate, failed, energy = _means(sweep, levels, scheme_code(scheme), relative=True)
    return Curve(unwrap(energy), unwrap(np.where(failed > 0, np.nan, rate)))


def outage_curve(
    link: Link,
    harvester: Harvester,
    energies: ArrayLike,
    circuits: ArrayLike | str = 1,
    scheme: str = "joint",
    peak_power: ArrayLike | None = None,
) -> OutageCurve:
    """Mean rate and outage, with every draw asked for the same energy.

    Parameters
    ----------
    link : Link
        The last axis of its `gain` holds the draws. Any other axis, of any argument's fields, is
        a sweep, and comes first in the result. A single column also counts as draws.
    harvester : Harvester
        One circuit, of any kind.
    energies : array_like
        Net energies Q of a block, in J.
    circuits : array_like of int or "algorithm1", default 1
        The count M, or M* = ⌈ζhP/P_s⌉ for each draw. For a circuit that is not the paper's, ζ
        is its best efficiency, P_s is its largest output, and fewer than M* are switched on
        wherever that harvests more.
    scheme : str, default "joint"
        One of `SCHEMES`.
    peak_power : array_like, optional
        The most that any symbol may send, in W. The default is the link's.

    Returns
    -------
    OutageCurve
        The `energy` in J, the mean `rate` in bit/s/Hz, and the share of draws in `outage`.

    Notes
    -----
    The rate is the mean of `best_schedule`'s R(Q), with 0 for each draw that cannot deliver Q.
    It is exact for `Linear` and `Saturating` circuits, and within 0.01 bit for others.

    Examples
    --------
    >>> import dataclasses, swipt_edu as sw
    >>> link, harvester = sw.paper_setting()
    >>> two_draws = dataclasses.replace(link, gain=[1e-4, 1e-3])
    >>> sw.outage_curve(two_draws, harvester, energies=0.7e-3).outage
    0.5
    """
    levels = units.joules(energies, "energies")
    sweep = Sweep(link, harvester, circuits, peak_power)
    rate, failed, energy = _means(sweep, levels, scheme_code(scheme), relative=False)
    return OutageCurve(unwrap(energy), unwrap(rate), unwrap(failed))


def _means(sweep: Sweep, levels: Real, scheme: int, relative: bool) -> Floats:
    """The mean rate, the share of failed draws and the energy, at each point and level."""
    flat = np.ravel(levels)
    limits.of_curves(sweep.size, flat.size, bool(sweep.harvester._slope_and_ceiling()))
    means = np.empty((*sweep.shape, 3, flat.size))
    for index, system in sweep:
        if not system.harvester._slope_and_ceiling():
            groups = sweep.by_circuit(system)
            parts = [sums.on_any_circuit(group, flat, scheme, relative) for _, group in groups]
            totals, most = np.sum([t for t, _ in parts], axis=0), sum(m for _, m in parts)
        elif system.has_peak:
            counted = with_paper_counts(system) if sweep.by_algorithm1 else system
            totals, most = sums.under_a_peak(counted, flat, scheme, relative)
        else:
            draws = Draws(system, sweep.by_algorithm1)
            totals, most = sums.by_theorem1(draws, flat, scheme, relative)
        means[index][:2] = totals / sweep.draws
        means[index][2] = flat * (most / sweep.draws) if relative else flat
    return np.moveaxis(means, -2, 0).reshape(3, *sweep.shape, *np.shape(levels))
