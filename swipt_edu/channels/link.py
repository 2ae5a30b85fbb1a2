"""The radio link: everything about the problem but the harvester and the target."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Real
from swipt_edu._base.tables import Comparable, quantity

# These may be 0, so they may be nearly 0 too.
LEAST_SIZES = {"gain": 1e-100, "antenna_noise": 1e-220, "decoder_power": 1e-220}


@dataclass(frozen=True, eq=False)
class Link(Comparable):
    """One transmitter, one channel and one receiver.

    Any field may be an array. Change one with `dataclasses.replace(link, gain=...)`.

    Parameters
    ----------
    gain : array_like
        Channel power gain h, as a ratio.
    power : array_like
        Average transmit power P, in W. An array may hold 0, for a draw that is sent nothing.
    antenna_noise : array_like
        Noise before the splitter, σ_A², in W.
    conversion_noise : array_like
        Noise after the splitter, σ_cov², in W. It must be above 0.
    decoder_power : array_like, default 0
        What the decoder consumes while it is on, P_c, in W.
    duration : array_like, default 1
        Block length T, in s.
    peak_power : array_like, optional
        The most that any symbol may send, in W. Every solver obeys it, unless it is given a
        `peak_power` of its own. `math.inf` asks for no limit.

    Notes
    -----
    The receiver takes in hP. The symbols are those of Kang, Kim and Kim (arXiv:1804.00387).

    Examples
    --------
    >>> link = Link(gain=1e-3, power=2.0, antenna_noise=2e-5, conversion_noise=2e-5)
    >>> link.gain * link.power
    0.002
    >>> Link(gain=-30, power=2.0, antenna_noise=2e-5, conversion_noise=2e-5)
    Traceback (most recent call last):
    ValueError: gain is -30: it must be at least 0. Is that in dB? Convert it with db_to_linear.
    """

    gain: Real = quantity("channel power gain, h")
    power: Real = quantity("average transmit power, P", "W")
    antenna_noise: Real = quantity("noise before the splitter, σ_A²", "W")
    conversion_noise: Real = quantity("noise after the splitter, σ_cov²", "W")
    decoder_power: Real = quantity("power that the decoder consumes, P_c", "W", default=0.0)
    duration: Real = quantity("block length, T", "s", default=1.0)
    peak_power: Real | None = quantity("most that a symbol may send", "W", default=None)

    def __post_init__(self) -> None:
        no_optimum = "Without it, no split is best. Use a small value."
        power = validate.real("power", self.power)
        vars(self).update(
            gain=units.power_ratio("gain", self.gain),
            power=units.watts("power", power, strict=not np.ndim(power), if_zero=units.IN_DBM),
            antenna_noise=units.watts("antenna_noise", self.antenna_noise),
            conversion_noise=units.watts(
                "conversion_noise", self.conversion_noise, strict=True, if_zero=no_optimum
            ),
            decoder_power=units.watts("decoder_power", self.decoder_power),
            duration=validate.within("duration", self.duration, strict=True),
        )
        for name, value in vars(self).items():
            if name != "peak_power":
                validate.moderate(name, value, LEAST_SIZES.get(name, 1 / validate.VAST))
        vars(self)["peak_power"] = _checked_peak(self.peak_power)
        validate.common_shape(**vars(self))


def _checked_peak(peak_power: object) -> Real | None:
    if peak_power is None:
        return None
    if isinstance(peak_power, str):
        raise ValueError(
            f"peak_power is {peak_power!r:.60}: it must be in watts. If that is a scheme, pass "
            "both by name, as scheme=… and peak_power=…."
        )
    peak = validate.real("peak_power", peak_power)
    finite = np.where(peak == math.inf, 1.0, peak)
    validate.moderate("peak_power", units.watts("peak_power", finite, strict=True))
    return peak


def peak_of(link: Link, peak_power: object = None) -> Real | None:
    """A solver's own limit, or else the link's. None means that neither states one."""
    return link.peak_power if peak_power is None else _checked_peak(peak_power)


def require_link(link: object) -> None:
    if not isinstance(link, Link):
        raise ValueError(
            f"link is {link!r:.60}: pass a Link first, then the harvester, as in "
            "`link, harvester = paper_setting()`."
        )
