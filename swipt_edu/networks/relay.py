"""A relay with no battery, which amplifies and forwards with what it harvests."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu._base.arrays import Floats, Indices, Real, unwrap
from swipt_edu.channels.link import LEAST_SIZES, Link
from swipt_edu.harvesters.interface import (
    Harvester,
    checked_output,
    require_harvester,
    single_circuits,
)
from swipt_edu.harvesters.sampling import FAINTEST
from swipt_edu.networks.quadrature import integrate

SCHEMES = ("time_switching", "power_splitting")
MOST_RATE = 100  # bit/s/Hz
TAIL = 40.0  # A gain passes this many times its mean in only 4e-18 of the blocks.
EDGES = np.array([1e-16, 1e-8, 1e-4, 1e-2, 0.1, 0.4, 1.5, 4, 12, TAIL])  # in mean gains
SHARP = 0.05  # A corner that changes d(ln f)/d(ln P_in) by more than this starts a new panel.
PANELS_AT_ONCE, MOST_POINTS = 5_000, 100_000


def relay_throughput(
    harvester: Harvester,
    share: ArrayLike,
    scheme: str = "time_switching",
    power: ArrayLike = 1,
    rate: ArrayLike = 3,
    antenna_noise: ArrayLike = 0.01,
    conversion_noise: ArrayLike = 0.01,
    first_gain: ArrayLike = 1,
    second_gain: ArrayLike = 1,
    *,
    circuit_power: ArrayLike = 0,
) -> Real:
    """The throughput of a relay that forwards with what it harvests, over two Rayleigh hops.

    Parameters
    ----------
    harvester : Harvester
        The relay's circuit f, of any kind.
    share : array_like
        What goes to the harvester, from 0 to 1: the share α of the block under time switching, or
        the share ρ of the received power under power splitting.
    scheme : {"time_switching", "power_splitting"}, default "time_switching"
        How the relay divides the source's signal.
    power : array_like, default 1
        The source's power P, in W.
    rate : array_like, default 3
        The fixed rate R at which the source sends, in bit/s/Hz.
    antenna_noise, conversion_noise : array_like, default 0.01
        The noise before and after the splitter, σ_A² and σ_cov², in W, at the relay and at the
        destination alike. σ_cov² must be above 0.
    first_gain, second_gain : array_like, default 1
        The means of the power gains h, from source to relay, and g, from relay to destination, as
        ratios.
    circuit_power : array_like, default 0
        What the relay's electronics consume while it forwards, P_c, in W.

    Returns
    -------
    float or ndarray
        The throughput, in bit/s/Hz. It is 0 at a share of 0 or 1. A call takes 100,000 points.

    Notes
    -----
    The model is after Nasir, Zhou, Durrani and Kennedy (arXiv:1212.5406). Time switching has ρ = 0
    and power splitting has α = 0 in::

        P_r = max(0, 2α·f(Ph)/(1 − α) + f(ρPh) − P_c)
        γ_1 = (1 − ρ)·Ph/((1 − ρ)·σ_A² + σ_cov²)
        γ_2 = P_r·g/(σ_A² + σ_cov²)
        throughput = (1 − outage)·R·(1 − α)/2

    A block is in outage if γ_1·γ_2/(γ_1 + γ_2 + 1) is below 2^R − 1. The mean over g is exact, and
    the mean over h is by adaptive quadrature, to a relative error of about 1e-6.

    The defaults are normalised: the relay receives 1 W. For a real circuit, give real gains and
    noises too.

    Examples
    --------
    >>> import swipt_edu as sw
    >>> round(relay_throughput(sw.Linear(1.0), 0.28), 3)
    0.62
    >>> relay_throughput(sw.Linear(1.0), [0, 0.63, 1], "power_splitting").round(3)
    array([0.   , 0.713, 0.   ])
    """
    require_harvester(harvester)
    switching = validate.one_of("scheme", scheme, SCHEMES) == "time_switching"
    share = validate.fraction("share", share)
    rate = validate.within("rate", rate, high=MOST_RATE, if_large="It is in bit/s/Hz, not bit/s.")
    h, g = _gain("first_gain", first_gain), _gain("second_gain", second_gain)
    link = Link(1.0, power, antenna_noise, conversion_noise)  # type: ignore[arg-type]
    drawn = validate.moderate("circuit_power", units.watts("circuit_power", circuit_power))
    given = {
        "share": share,
        "rate": rate,
        "first_gain": h,
        "second_gain": g,
        "circuit_power": drawn,
    }
    shape = validate.common_shape(**given, **vars(link), **harvester._parameters())
    if math.prod(shape) > MOST_POINTS:
        raise ValueError(f"The sweep has shape {shape}: ask for {MOST_POINTS:,} points or fewer.")
    share, received = np.broadcast_to(share, shape), link.power * h
    alpha, rho = (share, np.zeros(shape)) if switching else (np.zeros(shape), share)
    noise = link.antenna_noise + link.conversion_noise
    threshold = np.expm1(np.log(2) * np.broadcast_to(validate.moderate("rate", rate), shape))

    # A share of 0 or 1, or a gain of 0, divides by zero here. Such points are not `usable`.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        first_snr = (1 - rho) * received / ((1 - rho) * link.antenna_noise + link.conversion_noise)
        snr_per_watt = (2 * alpha / (1 - alpha) if switching else np.ones(shape)) * g / noise
    lost_snr = np.broadcast_to(drawn * g / noise, shape)
    mean_input = (np.ones(shape) if switching else rho) * received
    usable = (share < 1) & (threshold > 0) & (threshold < TAIL * first_snr)
    usable &= (snr_per_watt > 0) & (mean_input > 0)

    success = np.zeros(shape)
    for circuit, own in single_circuits(harvester, usable):
        hops = (threshold, first_snr, snr_per_watt, lost_snr, mean_input)
        success[own] = _success(circuit, np.array([np.asarray(each)[own] for each in hops]))
    return unwrap(np.maximum(success, 0) * rate * (1 - alpha) / 2)


def _gain(name: str, value: ArrayLike) -> Real:
    return validate.moderate(name, units.power_ratio(name, value), LEAST_SIZES["gain"])


def _success(circuit: Harvester, points: Floats) -> Floats:
    """1 − outage. `points` has a column for each, and the last row is the circuit's mean input."""
    corners = _sharp_corners(circuit, max(2 * TAIL * points[-1].max(), 10 * FAINTEST))
    size = max(1, PANELS_AT_ONCE // (EDGES.size + corners.size))
    parts = (points[:, start : start + size] for start in range(0, points.shape[1], size))
    return np.concatenate([_mean_over_fading(circuit, corners, *part) for part in parts])


def _sharp_corners(circuit: Harvester, top: float) -> Floats:
    """The inputs, up to `top`, at which the curve has a kink or a step."""
    inputs = np.unique(np.r_[circuit._knots(top), top])
    outputs = checked_output(circuit.output, inputs)
    bends = abs(np.diff(np.diff(outputs) / np.diff(inputs)))
    return np.asarray(inputs[1:-1][bends * inputs[1:-1] > SHARP * outputs[1:-1]])


def _mean_over_fading(
    circuit: Harvester,
    corners: Floats,
    threshold: Floats,
    first_snr: Floats,
    snr_per_watt: Floats,
    lost_snr: Floats,
    mean_input: Floats,
) -> Floats:
    """The mean over h of the chance that g is large enough. Gains are in units of their means."""
    least = threshold / first_snr  # Below this h, the first hop alone loses the block.

    def integrand(log_excess: Floats, rows: Indices) -> Floats:
        excess = np.exp(log_excess)  # h − least
        # The block needs γ_2 ≥ threshold·(γ_1 + 1)/(γ_1 − threshold).
        needed = threshold[rows] + (least * (threshold + 1))[rows] / excess
        harvest = circuit.output(mean_input[rows] * (least[rows] + excess))
        second_snr = snr_per_watt[rows] * harvest - lost_snr[rows]
        return np.asarray(
            excess * np.exp(-excess - needed / np.where(second_snr > 0, second_snr, 0))
        )

    with np.errstate(divide="ignore", over="ignore"):  # No harvest gives exp(−∞), which is 0.
        kinks = np.clip(corners / mean_input[:, None] - least[:, None], EDGES[0], TAIL)
        edges = np.sort(np.hstack([kinks, np.tile(EDGES, (least.size, 1))]))
        return np.asarray(np.exp(-least) * integrate(integrand, np.log(edges)))
