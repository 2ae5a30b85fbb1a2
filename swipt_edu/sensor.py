"""The one sensor that runs through the course."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Real, unwrap
from swipt_edu._base.tables import Comparable, quantity
from swipt_edu.channels.link import Link
from swipt_edu.channels.radio import radio_link
from swipt_edu.harvesters.diode import Diode
from swipt_edu.harvesters.interface import Harvester, require_harvester
from swipt_edu.harvesters.rectifier import Rectifier
from swipt_edu.harvesters.store import Store

RECTIFIER = Rectifier(Diode.named("SMS7630"), load=1250, source_resistance=750)
CAPACITOR = Store(1e-3, on_voltage=1.25, off_voltage=1.02, leakage_resistance=1e6)


@dataclass(frozen=True, eq=False)
class BridgeSensor(Comparable):
    """The course's sensor: in a bridge, 5 m from a 915 MHz reader, with a report to make.

    Parameters
    ----------
    distance : array_like, default 5
        From the reader, through free space, in m. The sensor's antenna is a dipole.
    eirp : array_like, default 4
        The reader's EIRP, in W.
    harvester : Harvester, optional
        By default one SMS7630 diode, with a load of 1250 Ω and a source of 750 Ω.
    store : Store, optional
        By default 1 mF, which starts the sensor at 1.25 V, stops it at 1.02 V and leaks through
        1 MΩ.
    decoder_power : array_like, default 50e-6
        What the decoder consumes while it listens, in W.
    report_power, report_time, period : array_like, default 10e-3, 20e-3 and 10
        The task: to measure and report, at this power in W, for this time, once in each period,
        both in s.

    Notes
    -----
    The diode is a real part, with its maker's figures. The store, the decoder and the task are
    examples of a likely size. The decoder has no amplifier, so its noise figure is 40 dB, in
    1 MHz. Concrete, mismatch and the converter between rectifier and store lose nothing here, and
    a real design must allow for each.

    Examples
    --------
    >>> sensor = BridgeSensor()
    >>> [round(1e6 * watts, 1) for watts in (sensor.received, sensor.harvested, sensor.needed)]
    [178.4, 113.1, 21.6]
    >>> round(sensor.store.charging_time(sensor.harvested), 1), round(sensor.reach(), 1)
    (7.0, 9.9)
    """

    distance: Real = quantity("distance from the reader", "m", default=5.0)
    _: KW_ONLY
    eirp: Real = quantity("the reader's EIRP", "W", default=4.0)
    harvester: Harvester = quantity("the circuit", default_factory=lambda: RECTIFIER)
    store: Store = quantity("the capacitor", default_factory=lambda: CAPACITOR)
    decoder_power: Real = quantity("power that the decoder consumes", "W", default=50e-6)
    report_power: Real = quantity("power that a report consumes", "W", default=10e-3)
    report_time: Real = quantity("length of a report", "s", default=20e-3)
    period: Real = quantity("time from one report to the next", "s", default=10.0)

    def __post_init__(self) -> None:
        require_harvester(self.harvester)
        if not isinstance(self.store, Store):
            raise ValueError(f"store is {self.store!r:.60}: pass a Store.")
        for name in ("distance", "eirp", "report_power", "report_time", "period"):
            vars(self)[name] = validate.within(name, getattr(self, name), strict=True)
        vars(self)["decoder_power"] = self.link.decoder_power
        validate.common_shape(**vars(self))
        if np.any(self.report_time > self.period):
            raise ValueError(
                f"report_time is {self.report_time}, longer than period. Both are in s."
            )
        if np.any(self.report_energy > self.store.usable_energy):
            raise ValueError(
                f"A report takes {np.max(self.report_energy):g} J, and the store gives only "
                f"{np.min(self.store.usable_energy):g} J before it browns out. Use a larger one."
            )

    @property
    def link(self) -> Link:
        """The link, with the EIRP as its mean and its peak power."""
        return radio_link(
            self.distance, eirp=self.eirp, noise_figure_db=40, decoder_power=self.decoder_power
        )

    @property
    def received(self) -> Real:
        """The RF power at the antenna, in W."""
        return self.link.gain * self.eirp

    @property
    def harvested(self) -> Real:
        """The DC power in W, if the reader sends a plain carrier and all of it is harvested."""
        return self.harvester(self.received)

    @property
    def report_energy(self) -> Real:
        """What one report takes, in J."""
        return self.report_power * self.report_time

    @property
    def needed(self) -> Real:
        """The mean DC power that pays for the reports and the leak, without the decoder, in W."""
        return self.report_energy / self.period + self._leak

    def reports_per_hour(self, harvested: ArrayLike) -> Real:
        """The most reports that a steady power can pay for, after the leak of a full store.

        Parameters
        ----------
        harvested : array_like
            DC power into the store, less what the decoder consumes, in W. NaN passes through.

        Returns
        -------
        float or ndarray
        """
        spare = validate.real("harvested", harvested) - self._leak
        return unwrap(3600 * np.clip(spare / self.report_power, 0, 1) / self.report_time)

    def reach(self, harvested: ArrayLike | None = None) -> Real:
        """The greatest distance at which a plain carrier gives a DC power.

        Parameters
        ----------
        harvested : array_like, optional
            In W. By default it is `needed`.

        Returns
        -------
        float or ndarray
            In m. It is NaN where the circuit never gives that much.
        """
        wanted = self.needed if harvested is None else harvested
        least = self.harvester.input_for(units.watts("harvested", wanted, strict=True))
        return unwrap(self.distance * np.sqrt(self.received / least))

    @property
    def _leak(self) -> Real:
        return self.store.on_voltage**2 / self.store.leakage_resistance
