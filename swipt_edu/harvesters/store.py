"""The capacitor between a harvester and its load."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Floats, Real, Truth, unwrap
from swipt_edu._base.tables import Comparable, Tabular, quantity
from swipt_edu.core.store import Levels, run_tasks, time_between

MOST_PERIODS = 10_000_000
_LEAST_LEAK = 1e-100  # 1/s: no leak at all, in a form that the formulas can divide by


@dataclass(frozen=True, eq=False)
class StoreRun(Tabular):
    """A store's history. The last axis of each array counts the periods."""

    time: Floats = quantity("end of each period", "s")
    voltage: Floats = quantity("voltage at that time", "V")
    powered: Floats = quantity("time for which each task had power", "s")
    missed: Truth = quantity("whether each task lost power")
    missed_share: Real = quantity("share of the tasks that were missed")


@dataclass(frozen=True, eq=False)
class Store(Comparable):
    """A leaky capacitor, with a switch that connects the load between two voltages.

    Parameters
    ----------
    capacitance : array_like
        C, in F.
    on_voltage, off_voltage : array_like
        The load starts at the first, and browns out at the second, in V.
    leakage_resistance : array_like, default ∞
        R, across the capacitor, in Ω.
    max_voltage : array_like, optional
        The store is full here, and spills any more. By default it is full at `on_voltage`.

    Notes
    -----
    The load is whatever the store powers. It is given as a power, which lesson 10 calls the demand.
    With a net power p coming in, C·V·dV/dt = p − V²/R. The harvest does not depend on V, as
    behind a converter that keeps the rectifier at its best operating point.

    Examples
    --------
    >>> store = Store(100e-6, on_voltage=1.25, off_voltage=1.02, leakage_resistance=100e3)
    >>> round(store.charging_time(100e-6), 3), round(store.duty_cycle(100e-6, load=240e-6), 3)
    (0.849, 0.362)
    """

    capacitance: Real = quantity("capacitance, C", "F")
    on_voltage: Real = quantity("voltage at which the load starts", "V")
    off_voltage: Real = quantity("voltage at which it browns out", "V")
    leakage_resistance: Real = quantity("leakage resistance, R", "Ω", default=math.inf)
    max_voltage: Real | None = quantity("voltage when full", "V", default=None, kw_only=True)

    def __post_init__(self) -> None:
        slip = "It is in farads: 100 µF is 100e-6."
        resistance = validate.real("leakage_resistance", self.leakage_resistance)
        validate.within("leakage_resistance", np.minimum(resistance, validate.VAST), strict=True)
        voltages = {
            name: validate.within(name, value, high=100, if_large="Is that in mV?")
            for name in ("off_voltage", "on_voltage", "max_voltage")
            if (value := getattr(self, name)) is not None or name != "max_voltage"
        }
        capacitance = validate.within("capacitance", self.capacitance, 1e-15, 10, if_large=slip)
        vars(self).update(voltages, capacitance=capacitance, leakage_resistance=resistance)
        validate.common_shape(**vars(self))
        for low, high in (("off_voltage", "on_voltage"), ("on_voltage", "max_voltage")):
            if high in voltages and np.any(voltages[low] > voltages[high]):
                raise ValueError(
                    f"{low} is {voltages[low]}, above {high}, {voltages[high]}. Are they swapped?"
                )

    @property
    def usable_energy(self) -> Real:
        """What the store gives up between turning on and browning out, in J."""
        on, off, *_ = self._levels()
        return unwrap(on - off)

    def charging_time(self, harvested: ArrayLike) -> Real:
        """How long a steady harvest takes to start the load, from empty.

        Parameters
        ----------
        harvested : array_like
            The harvester's DC output, in W. The NaN of an infeasible point passes through.

        Returns
        -------
        float or ndarray
            The time in s. It is ∞ if the leak at `on_voltage` would take the whole harvest.
        """
        (income,) = self._powers(harvested=harvested)
        on, _, _, leak = self._levels()
        with np.errstate(all="ignore"):
            return unwrap(np.where(on > 0, time_between(0.0, on, income, leak), 0 * income))

    def duty_cycle(self, harvested: ArrayLike, load: ArrayLike) -> Real:
        """The share of the time for which a load runs, if it runs whenever it can.

        Parameters
        ----------
        harvested : array_like
            The harvester's steady DC output, in W. The NaN of an infeasible point passes through.
        load : array_like
            What the load consumes while it is on, in W.

        Returns
        -------
        float or ndarray
            The share in the long run: 0 if the load never starts, and 1 if it never stops.
        """
        income, drawn = self._powers(harvested=harvested, load=load)
        on, off, _, leak = self._levels()
        with np.errstate(all="ignore"):
            filling = time_between(off, on, income, leak)
            draining = time_between(on, off, income - drawn, leak)
            spare = income - leak * on
            duty = np.where(on > off, 1 / (1 + filling / draining), np.minimum(spare / drawn, 1))
        return unwrap(np.where(spare <= 0, 0.0, duty))

    def run(
        self,
        harvested: ArrayLike,
        load: ArrayLike,
        period: ArrayLike = 1.0,
        *,
        task_time: ArrayLike | None = None,
        sleep: ArrayLike = 0.0,
        voltage: ArrayLike = 0.0,
    ) -> StoreRun:
        """Follow the store through periods, each of which ends with one task.

        The last axis of each argument but `voltage` counts the periods. The store's own arrays
        broadcast against the axes before it. A call takes up to 10 million periods in all.

        Parameters
        ----------
        harvested : array_like
            The harvester's DC output in each period, in W: one fading draw each, for example.
        load : array_like
            What the task consumes, in W.
        period : array_like, default 1
            The length of each period, in s.
        task_time : array_like, optional
            The length of the task, in s. By default it fills the period.
        sleep : array_like, default 0
            What the load consumes before the task, in W.
        voltage : array_like, default 0
            The voltage at the start.

        Returns
        -------
        StoreRun
            A task is missed unless it has power from its start to its end.

        Examples
        --------
        >>> store = Store(100e-6, 1.25, 1.02)
        >>> store.run([50e-6, 50e-6, 0, 0], load=2e-3, task_time=0.01).missed
        array([ True, False,  True,  True])
        """
        seconds = validate.within("period", period, strict=True)
        task = (
            seconds if task_time is None else validate.within("task_time", task_time, strict=True)
        )
        series = {
            "harvested": units.watts("harvested", harvested),
            "load": units.watts("load", load),
            "period": seconds,
            "task_time": task,
            "sleep": units.watts("sleep", sleep),
        }
        start = validate.within("voltage", voltage)
        steps = validate.common_shape(**series) or (1,)
        rows = validate.common_shape(**vars(self), voltage=start, periods=np.empty(steps[:-1], []))
        shape = (*rows, steps[-1])
        if not 0 < math.prod(shape) <= MOST_PERIODS:
            raise ValueError(f"That is {math.prod(shape):,} periods: run 1 to {MOST_PERIODS:,}.")
        if np.any(task > seconds):
            raise ValueError(f"task_time is {task}, longer than period, {seconds}. Both are in s.")
        first, levels = self._energy(start), self._levels()
        if np.any(first > levels[2]):
            raise ValueError(f"voltage is {start}, above a full store's. Set max_voltage.")

        first, *levels = (np.broadcast_to(each, rows) for each in (first, *levels))
        periods = [np.broadcast_to(each, shape) for each in series.values()]
        energies, powered = np.empty(shape), np.empty(shape)
        for row in np.ndindex(rows):
            own = Levels(*(float(each[row]) for each in levels))
            table = np.array([each[row] for each in periods])
            run_tasks(float(first[row]), own, table, energies[row], powered[row])
        missed = powered < task * (1 - 1e-9)
        voltages = np.sqrt(2 * energies / np.expand_dims(self.capacitance, -1))
        return StoreRun(periods[2].cumsum(-1), voltages, powered, missed, unwrap(missed.mean(-1)))

    def _energy(self, voltage: Real) -> Floats:
        return np.asarray(self.capacitance * voltage**2 / 2)

    def _levels(self) -> list[Floats]:
        """The fields of `core.store.Levels`."""
        full = self.on_voltage if self.max_voltage is None else self.max_voltage
        leak = np.maximum(2 / (self.leakage_resistance * self.capacitance), _LEAST_LEAK)
        return [*map(self._energy, (self.on_voltage, self.off_voltage, full)), np.asarray(leak)]

    def _powers(self, **powers: ArrayLike) -> list[Real]:
        values = {name: validate.real(name, value) for name, value in powers.items()}
        for name, value in values.items():
            units.watts(name, np.where(np.isnan(value), 0.0, value))
        validate.common_shape(**vars(self), **values)
        return list(values.values())


def levels_of(store: Store) -> Levels:
    """One store, as a kernel takes it."""
    if not isinstance(store, Store):
        raise ValueError(f"store is {store!r:.60}: pass a Store, as in Store(100e-6, 1.25, 1.02).")
    return Levels(*(validate.scalar("store", level) for level in store._levels()))
