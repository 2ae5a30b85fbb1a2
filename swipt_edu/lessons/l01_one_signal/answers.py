"""Lab 01: the formulas and slips that its present and its retired exercises share."""

import math

from swipt_edu._base.units import db_to_linear
from swipt_edu.channels.path_loss import path_gain

TWENTY_LOG = "That is the rule for voltages, 20·log. A ratio of powers takes 10·log."
SWAPPED = "ρ and 1 − ρ are swapped. ρ is the harvester's share, and the decoder gets the rest."


def channel_gain(distance: float, frequency: float, tx_gain_db: float, rx_gain_db: float) -> float:
    spreading = path_gain(distance, frequency)
    return float(db_to_linear(tx_gain_db + rx_gain_db) * spreading)


def split_rate(gain: float, power: float, rho: float, antenna: float, conversion: float) -> float:
    return math.log2(1 + (1 - rho) * gain * power / ((1 - rho) * antenna + conversion))
