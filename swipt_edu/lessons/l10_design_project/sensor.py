"""The design project's battery-free sensor: bursts, a bank of circuits and a small store.

The transmitter does not know the channel. In every block of one second it sends one burst, during
which the decoder is on. So a watt here is also a joule a block.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu.channels.link import Link
from swipt_edu.channels.path_loss import path_gain
from swipt_edu.harvesters.threshold import Threshold
from swipt_edu.splitting.evaluate import symbol_yield
from swipt_edu.splitting.setting import PAPER_K_FACTOR

FREQUENCY = 915e6
ANTENNAS_DB = 6.0 + 6.0
CIRCUIT = Threshold(efficiency=0.6, saturation=80e-6, turn_on=20e-6)
ANTENNA_NOISE, CONVERSION_NOISE, DECODER_POWER = 1e-13, 1e-7, 20e-6
CIRCUIT_AREA, STORE_AREA = 20.0, 1e5  # mm² for a circuit, and for a joule
STORE_STEPS = 160
AMPLITUDES = np.linspace(0, 4, 4001)[1:]


class Design(NamedTuple):
    circuits: int
    peak_power: float  # W
    duty: float  # the burst's share of a block
    split: float
    storage: float  # J

    @property
    def mean_power(self) -> float:
        return self.duty * self.peak_power

    @property
    def area(self) -> float:
        return CIRCUIT_AREA * self.circuits + STORE_AREA * self.storage


class Requirement(NamedTuple):
    """A figure that a design reaches, and the limit that the brief sets on it."""

    name: str
    value: float
    limit: float
    unit: str
    is_floor: bool = False

    def is_met(self, slack: float = 1e-9) -> bool:
        if self.is_floor:
            return self.value >= self.limit * (1 - slack)
        return self.value <= self.limit * (1 + slack)


@dataclass(frozen=True)
class Specification:
    """The defaults are lesson 10's."""

    loss_db: float = 2.0
    load: float = 32e-6
    rate: float = 4.0
    mean_power: float = 0.5
    peak_power: float = 1.0
    outage: float = 0.01
    area: float = 70.0
    distance: float = 5.0
    k_factor: float = PAPER_K_FACTOR

    @property
    def mean_gain(self) -> float:
        hardware = math.pow(10, (ANTENNAS_DB - self.loss_db) / 10)
        return hardware * float(path_gain(self.distance, FREQUENCY))

    def requirements(self, design: Design) -> dict[str, Requirement]:
        outage, rate = long_run(design, self)
        return {
            "peak_power": Requirement("peak power", design.peak_power, self.peak_power, "W"),
            "mean_power": Requirement("mean power", design.mean_power, self.mean_power, "W"),
            "area": Requirement("board area", design.area, self.area, "mm²"),
            "outage": Requirement("outage", 100 * outage, 100 * self.outage, "%"),
            "rate": Requirement("mean rate", rate, self.rate, "bit/s/Hz", is_floor=True),
        }


def block_yield(design: Design, gains: Real) -> tuple[Floats, Floats]:
    """The rate and the net energy of one block at each gain."""
    link = Link(gains, 1.0, ANTENNA_NOISE, CONVERSION_NOISE, DECODER_POWER)
    rate, net = symbol_yield(link, CIRCUIT, design.peak_power, design.split, design.circuits)
    return design.duty * rate, design.duty * net


@lru_cache(maxsize=32)
def _rician_weights(k: float) -> Floats:
    """The chance of each of AMPLITUDES, whose mean square is 1."""
    bessel = np.i0(2 * AMPLITUDES * math.sqrt(k * (k + 1)))
    density = AMPLITUDES * np.exp(-(k + 1) * AMPLITUDES**2) * bessel
    return np.asarray(density / density.sum())


def mean_income(design: Design, spec: Specification) -> float:
    """The mean net energy of a block: the largest demand that an endless store could carry."""
    net = block_yield(design, spec.mean_gain * AMPLITUDES**2)[1]
    return float(_rician_weights(spec.k_factor) @ net)


def long_run(design: Design, spec: Specification) -> tuple[float, float]:
    """The outage and the mean rate over endless independent draws, with no random numbers.

    The store's level is a Markov chain. Each block's surplus is shared between the two nearest
    whole numbers of steps, which keeps its mean, and the chain is solved for its steady state.
    """
    weights = _rician_weights(spec.k_factor)
    rate, net = block_yield(design, spec.mean_gain * AMPLITUDES**2)
    surplus = net - spec.load  # rises with the gain, so the draws that fail come first
    top, step = STORE_STEPS, max(design.storage, 1e-15) / STORE_STEPS
    levels = np.arange(top + 1)

    below, part = np.divmod(np.clip(surplus / step, -top, top) + top, 1)
    chances = np.bincount(below.astype(int), weights * (1 - part), 2 * top + 2)
    chances[1:] += np.bincount(below.astype(int), weights * part, 2 * top + 1)
    at_most = np.cumsum(chances)[top + levels - levels[:, None]]  # from a row, to ≤ a column
    at_most[:, -1] = 1
    balance = np.diff(at_most, prepend=0).T - np.eye(top + 1)
    balance[-1] = 1
    steady = np.linalg.solve(balance, levels == top).clip(0)

    failing = np.searchsorted(surplus, -step * levels)
    outage = steady @ np.r_[0.0, np.cumsum(weights)][failing]
    lost_rate = steady @ np.r_[0.0, np.cumsum(weights * rate)][failing]
    return min(1.0, float(outage)), max(0.0, float(weights @ rate - lost_rate))
