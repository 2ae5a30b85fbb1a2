"""The optimum when a battery lets strong draws pay for weak ones."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Floats, unwrap
from swipt_edu.channels.link import Link
from swipt_edu.core import schemes
from swipt_edu.harvesters.interface import Harvester
from swipt_edu.splitting import limits
from swipt_edu.splitting.best_schedule import BestSchedule, as_result
from swipt_edu.splitting.curves import Curve
from swipt_edu.splitting.draws import Sweep
from swipt_edu.splitting.one_price import OnePrice
from swipt_edu.splitting.optimum import scheme_code
from swipt_edu.splitting.schedules import Schedules, largest_energies, optimal_schedules
from swipt_edu.splitting.two_prices import TwoPrices


@dataclass(frozen=True, eq=False)
class BatteryCurve(Curve):
    """A rate–energy curve with a battery, and the schedules that reach it."""

    @cached_property
    def policy(self) -> BestSchedule:
        """Each draw's schedule at each energy. It is worked out when you first ask for it.

        The draws are on the last axis of its `rate` and `harvested`, and its modes on the axis
        after that. `harvested` is below 0 in a draw that takes from the battery.
        """
        solve: Callable[[], BestSchedule] = vars(self)["_solve"]
        return solve()


def battery_curve(
    link: Link,
    harvester: Harvester,
    energies: ArrayLike,
    circuits: ArrayLike | str = 1,
    peak_power: ArrayLike | None = None,
    power_control: bool = False,
    *,
    every_draw_pays: bool = False,
    scheme: str = "joint",
) -> BatteryCurve:
    """The best mean rate if a battery lets strong draws pay for weak ones.

    Parameters
    ----------
    link : Link
        The last axis of its `gain` holds the draws. Any other axis, of any argument's fields, is
        a sweep, and comes first in the result. A single column also counts as draws.
    harvester : Harvester
        One circuit, of any kind.
    energies : array_like
        Mean net energies of a block, in J.
    circuits : array_like of int or "algorithm1", default 1
        The count M, or M* = ⌈ζhP/P_s⌉ for each draw. For a circuit that is not the paper's, ζ
        is its best efficiency, P_s is its largest output, and fewer than M* are switched on
        wherever that harvests more.
    peak_power : array_like, optional
        The most that any symbol may send, in W. The default is the link's.
    power_control : bool, default False
        Whether only the mean of the power over the draws is held to P. Otherwise each draw's
        is.
    every_draw_pays : bool, default False
        Whether each draw must harvest what its decoder uses, so that Q(h) ≥ 0. Otherwise the
        battery may run the decoder.
    scheme : str, default "joint"
        One of `SCHEMES`. With a battery, blocks of the same gain may take turns at different
        splits, even in a scheme that has one split for each block.

    Returns
    -------
    BatteryCurve
        The `energy` in J and the mean `rate` in bit/s/Hz, within 0.01 bit of the optimum. Past
        the maximum the rate is NaN. `policy` holds each draw's schedule, for `evaluate`.

    Notes
    -----
    The battery is ideal: it never fills, empties or leaks. By Lagrange's method, all draws work
    at one price of energy, −dR/dQ. With power control they share a price of power too, which for
    Q = 0 and P_c = 0 is water-filling.

    Examples
    --------
    >>> import dataclasses, swipt_edu as sw
    >>> link, harvester = sw.paper_setting()
    >>> two_draws = dataclasses.replace(link, gain=[1e-4, 1e-3])
    >>> curve = sw.battery_curve(two_draws, harvester, [0.1e-3, 1e-3])
    >>> curve.rate.round(2), (curve.policy.harvested[0] * 1e3).round(2)
    (array([3.97,  nan]), array([-0.24,  0.44]))
    """
    wanted, code = units.joules(energies, "energies"), scheme_code(scheme)
    for name, flag in (("power_control", power_control), ("every_draw_pays", every_draw_pays)):
        if not isinstance(flag, int | np.bool_) or flag not in (False, True):
            raise ValueError(f"{name} is {flag!r:.60}: pass True or False.")
    if power_control and schemes.has_fixed_power(code):
        validate.one_of("With power control, scheme", scheme, ("joint", "time_switching"))
    sweep = Sweep(link, harvester, circuits, peak_power)
    limits.of_curves(sweep.size, np.size(wanted))
    if power_control:
        limits.of_power_control(sweep.size, sweep.draws, np.size(wanted))
    method = partial(TwoPrices if power_control else OnePrice, code, bool(every_draw_pays))
    rates = np.empty((*sweep.shape, np.size(wanted)))
    for index, system in sweep:
        rates[index] = method(list(sweep.by_circuit(system))).rates(np.ravel(wanted))
    rates = rates.reshape(sweep.shape + np.shape(wanted))
    curve = BatteryCurve(unwrap(np.full(rates.shape, wanted)), unwrap(rates))
    vars(curve)["_solve"] = partial(_policy, sweep, method, np.asarray(wanted), code)
    return curve


def _policy(
    sweep: Sweep, method: Callable[..., OnePrice | TwoPrices], wanted: Floats, scheme: int
) -> BestSchedule:
    """The prices say what each draw is sent and must deliver. It then has its own best schedule."""
    shape = (*sweep.shape, *wanted.shape, sweep.draws)
    places = np.arange(limits.of_schedules(shape)).reshape(*sweep.shape, wanted.size, sweep.draws)
    found = Schedules.empty(places.size)
    for index, system in sweep:
        groups = list(sweep.by_circuit(system))
        powers, energies = method(groups).allotments(wanted.ravel())
        for draws, group in groups:
            sent, asked = powers[:, draws].ravel(), energies[:, draws].ravel()
            each = group.part(np.tile(np.arange(draws.size), wanted.size)).unlimited()
            vars(each.link)["power"] = np.nan_to_num(sent)
            asked = np.minimum(asked, largest_energies(each, scheme))
            own = optimal_schedules(each, np.nan_to_num(asked, nan=1e100), scheme)
            found.fill(places[index][:, draws].ravel(), own)
    is_estimate = sweep.by_algorithm1 or not sweep.harvester.is_exact
    return as_result(found, (*shape[:-1], *sweep.draws_shape), is_estimate)
