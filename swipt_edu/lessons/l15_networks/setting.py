"""Lesson 15's network and relay: the numbers that its explorers share."""

import math

import numpy as np
from numpy.typing import ArrayLike

import swipt_edu as sw
from swipt_edu._base.arrays import Floats
from swipt_edu.harvesters.interface import Harvester

POWER = 2.0  # W, while the access point radiates
GAIN_AT_1_M = 1e-3
NOISE = 1e-11  # W, at the access point
TURN_ON = 10e-6  # W
REACH = math.sqrt(POWER * GAIN_AT_1_M / TURN_ON)  # m
OUT_OF_REACH = f"The far user harvests nothing.\nKeep it within {REACH:.1f} m."
NO_CEILING = 100.0  # W: above any output in the lesson

CIRCUIT_NAMES = {
    "linear": "linear",
    "ceiling": "with a ceiling",
    "turn_on": "with a turn-on power",
    "both": "with both",
}


def _circuits(efficiency: float, saturation: float, turn_on: float) -> dict[str, Harvester]:
    return {
        "linear": sw.Linear(efficiency),
        "ceiling": sw.Saturating(efficiency, saturation),
        "turn_on": sw.Threshold(efficiency, NO_CEILING, turn_on),
        "both": sw.Threshold(efficiency, saturation, turn_on),
    }


USER_CIRCUITS = _circuits(0.5, 20e-6, TURN_ON)
RELAY_CIRCUITS = _circuits(1.0, 0.1, 0.2)  # in units of the relay's mean received power


def snrs_at(distances: ArrayLike, circuit: str) -> Floats:
    """γ = f(hP)·h/σ² of users at these distances, in metres."""
    gains = GAIN_AT_1_M / np.square(distances)
    return np.asarray(USER_CIRCUITS[circuit](gains * POWER) * gains / NOISE)
