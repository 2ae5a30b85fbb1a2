"""Power control: only the mean of the transmit power over the draws is held to P."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Floats, Real, unwrap
from swipt_edu._base.tables import Tabular, quantity
from swipt_edu.channels.link import Link
from swipt_edu.core import schemes
from swipt_edu.core.any_circuit import least_powers
from swipt_edu.core.problem import SLACK
from swipt_edu.harvesters.interface import SAMPLING, Harvester
from swipt_edu.splitting import limits
from swipt_edu.splitting.circuit_table import CircuitTable
from swipt_edu.splitting.draws import Sweep
from swipt_edu.splitting.system import System


@dataclass(frozen=True, eq=False)
class PowerControl(Tabular):
    """The draws' axis comes last in `powers`."""

    outage: Real = quantity("share of draws that are not served")
    powers: Real = quantity("each draw's mean transmit power", "W")


def least_outage(
    link: Link,
    harvester: Harvester,
    energy: ArrayLike,
    rate: ArrayLike = 0,
    circuits: ArrayLike | str = 1,
    peak_power: ArrayLike | None = None,
) -> PowerControl:
    """The least share of draws that miss an energy and a rate, with power control.

    Parameters
    ----------
    link : Link
        The last axis of its `gain` holds the draws. Any other axis, of any argument's fields, is
        a sweep, and comes first in the result. A single column also counts as draws.
    harvester : Harvester
        One circuit, of any kind.
    energy : array_like
        Net energy Q that a block must deliver, in J. Its axes, and `rate`'s, follow any
        sweep's.
    rate : array_like, default 0
        The rate that a block must carry too, in bit/s/Hz.
    circuits : array_like of int or "algorithm1", default 1
        The count M, or M* = ⌈ζhP/P_s⌉ for each draw. For a circuit that is not the paper's, ζ
        is its best efficiency, P_s is its largest output, and fewer than M* are switched on
        wherever that harvests more.
    peak_power : array_like, optional
        The most that any symbol may send, in W. The default is the link's.

    Returns
    -------
    PowerControl
        The `outage`, and each draw's mean transmit power in `powers`, in W, on the last axis. A
        draw that is not served gets 0. The mean of `powers` is at most P.

    Notes
    -----
    This is truncated channel inversion. A draw needs a least received power y to give both the
    energy and the rate. The strongest draws are each sent y/h, until the budget or the peak
    stops it.

    Examples
    --------
    >>> import dataclasses, swipt_edu as sw
    >>> link, harvester = sw.paper_setting()
    >>> draws = dataclasses.replace(link, gain=[1e-5, 1e-4, 1e-3])
    >>> best = sw.least_outage(draws, harvester, energy=0.5e-3)
    >>> round(best.outage, 3), best.powers
    (0.333, array([0. , 5. , 0.5]))
    """
    demands = {"energy": units.joules(energy), "rate": validate.within("rate", rate)}
    shape = validate.common_shape(**demands)
    energies, rates = (np.broadcast_to(demand, shape) for demand in demands.values())
    sweep = Sweep(link, harvester, circuits, peak_power)
    limits.of_power_control(sweep.size, sweep.draws, energies.size)
    outage = np.empty((*sweep.shape, *shape))
    powers = np.empty((*outage.shape, sweep.draws))
    for index, system in sweep:
        groups = sweep.by_circuit(system)
        tables = [(at, group, CircuitTable(group, schemes.JOINT, SAMPLING)) for at, group in groups]
        power = float(np.mean(system.link.power))
        for point in np.ndindex(shape):
            needs, tapped = both = np.empty((2, sweep.draws))
            for places, group, table in tables:
                both[:, places] = _needs(group, table, float(energies[point]), float(rates[point]))
            order = np.argsort(needs, kind="stable")
            unserved = order[np.cumsum(needs[order]) > power * sweep.draws * (1 + SLACK)]
            both[:, unserved] = 0.0
            system.refuse_bursts(tapped / (power or 1.0))
            outage[index + point], powers[index + point] = unserved.size / sweep.draws, needs
    return PowerControl(unwrap(outage), unwrap(powers.reshape(outage.shape + sweep.draws_shape)))


def _needs(system: System, table: CircuitTable, energy: float, rate: float) -> Floats:
    """Rows: each draw's least mean transmit power, or ∞, and the most that it sends to harvest."""
    gains, peaks = np.asarray(system.link.gain), table.draws[:, 1]
    needs = np.zeros((2, gains.size))
    if energy or rate:
        needs[0] = np.inf
        circuits = np.broadcast_to(system.circuits, gains.shape)
        targets = energy / (system.link.duration * circuits)
        for places in system.like_draws():
            live = places[peaks[places] > 0]
            live = live[np.argsort(-peaks[live])]
            received = least_powers(table.circuit, table.draws[live], targets[places[0]], rate)
            needs[:, live] = received.T * circuits[live] / gains[live]
    return needs
