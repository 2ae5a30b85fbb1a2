"""The formulas that lab 15's checks share with those of its earlier formats."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu.harvesters.threshold import Threshold
from swipt_edu.networks import harvest_then_transmit

ROUNDING = 5e-3  # three significant figures
SHARE_ERROR = 2e-3  # a general solver's, or that of four shares rounded to three places
NO_CEILING = 1e3  # W
SCHEMES = ("time_switching", "power_splitting")


def slot_rate(snr: Real, charging: Real, slot: Real) -> Floats:
    """A user's rate over the whole block, which is 0 for a slot of 0."""
    return np.asarray(slot * np.log2(1 + snr * charging / np.maximum(slot, 1e-100)))


def sum_shares(snrs: Floats) -> Floats:
    """The shares for the largest sum, with τ_0 first."""
    return harvest_then_transmit(snrs).shares


def relay_snr(
    scheme: str,
    share: Real,
    h: Real,
    g: float,
    power: float,
    antenna_noise: float,
    conversion_noise: float,
    circuit: Threshold,
    *,
    boost: Callable[[Real], Real] = lambda alpha: 2 * alpha / (1 - alpha),
    tapped: Callable[[Threshold, Real, Real], Any] = lambda f, rho, received: f(rho * received),
    kept_noise: Callable[[Real], tuple[Real, Real]] = lambda rho: (1 - rho, 1),
    joined: Callable[[Real, Real], Real] = lambda one, two: one * two / (one + two + 1),
) -> Real:
    """The end-to-end SNR, unless one of its parts is replaced."""
    noise, received = antenna_noise + conversion_noise, h * power
    if scheme == "time_switching":
        first, sent = received / noise, boost(share) * circuit(received)
    else:
        antenna, conversion = kept_noise(share)
        first = (1 - share) * received / (antenna * antenna_noise + conversion * conversion_noise)
        sent = tapped(circuit, share, received)
    return joined(first, sent * g / noise)


# Each mistake in the relay's SNR, by the words that name it.
RELAY_SLIPS: dict[str, Callable[..., Real]] = {
    "The relay forwards for only half of 1 − α, so its power is twice that.": (
        partial(relay_snr, boost=lambda alpha: alpha / (1 - alpha))
    ),
    "α·f(hP) is an energy. Divide it by the forwarding time.": (
        partial(relay_snr, boost=lambda alpha: alpha)
    ),
    "The splitter comes before the circuit: the harvest is f(ρhP), and not ρ·f(hP).": (
        partial(relay_snr, tapped=lambda f, rho, received: rho * f(received))
    ),
    "Under power splitting, the relay harvests for only half of the block.": (
        partial(relay_snr, tapped=lambda f, rho, received: 2 * f(rho * received))
    ),
    "The splitter scales the antenna's noise too, by 1 − ρ.": (
        partial(relay_snr, kept_noise=lambda _: (1, 1))
    ),
    "The conversion noise comes after the splitter, so 1 − ρ does not scale it.": (
        partial(relay_snr, kept_noise=lambda rho: (1 - rho, 1 - rho))
    ),
    "That is the weaker hop's SNR. This relay forwards its own noise too.": (
        partial(relay_snr, joined=np.minimum)
    ),
    "The 1 in the denominator is missing.": (
        partial(relay_snr, joined=lambda one, two: one * two / (one + two))
    ),
}
