"""Exercises of lab 15's earlier formats, which issued labs still need."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from swipt_edu._base.arrays import Floats
from swipt_edu._base.roots import bisect
from swipt_edu.checks.exercises import (
    Case,
    Described,
    FunctionExercise,
)
from swipt_edu.harvesters.threshold import Threshold
from swipt_edu.lessons.l15_networks.lab_formulas import (
    NO_CEILING,
    RELAY_SLIPS,
    ROUNDING,
    SCHEMES,
    SHARE_ERROR,
    relay_snr,
    slot_rate,
    sum_shares,
)


def _linear(circuit: Threshold) -> Threshold:
    return Threshold(circuit.efficiency, NO_CEILING, 0.0)


def _user_rates(
    shares: Floats,
    h: Floats,
    g: Floats,
    power: float,
    noise: float,
    circuit: Threshold,
    rate: Callable[[Floats, float, Floats], Floats] = slot_rate,
) -> Floats:
    return rate(circuit(h * power) * g / noise, shares[0], shares[1:])


def _rate_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, shares, inputs in (
        ("both users are between turn-on and the knee", [0.3, 0.5, 0.2], [70, 25]),
        ("the first user is at the ceiling", [0.25, 0.15, 0.2, 0.4], [400, 60, 20]),
        ("the second user is below turn-on", [0.45, 0.35, 0.2], [50, 5]),
        ("the second user has no slot, so its rate is 0", [0.4, 0.6, 0.0], [50, 30]),
    ):
        h = (np.array(inputs) * rng.uniform(0.4, 0.5, len(inputs))).round(1) * 1e-6
        yield Described(
            words,
            {
                "shares": np.array(shares),
                "h": h,
                "g": h * rng.uniform(0.4, 0.7, h.size).round(1),
                "power": 2.0,
                "noise": 1e-11,
                "circuit": Threshold(round(rng.uniform(0.5, 0.6), 2), 5e-5, 1e-5),
            },
        )


def _shares_from(snrs: Floats, log: Callable[[float], float] = np.log, less: float = 1) -> Floats:
    """The closed form, with a wrong logarithm, or with z in place of z − 1."""
    total = snrs.sum()
    z = bisect(lambda z: z * log(z) - z + 1 < total, 1.0, total + 3, 50)[0]
    return np.asarray(np.r_[z - less, snrs] / (total + z - less))


def _equal_slots(snrs: Floats) -> Floats:
    charging = sum_shares(snrs)[0]
    return np.asarray(np.r_[charging, np.full(snrs.size, (1 - charging) / snrs.size)])


def _snr_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, snrs in {
        "a near user and a far one": np.array([60, 9]),
        "one user": np.array([4]),
        "the users are weak, so z is near 1": np.array([0.1, 0.05, 0.03]),
        "the users are strong, so z is above 10,000": np.array([2e5, 1e5]),
        "the second user harvests nothing": np.array([20, 0, 5]),
    }.items():
        yield Described(words, {"snrs": snrs * rng.uniform(0.8, 1.2, snrs.size).round(2)})


def _relay_cases(rng: np.random.Generator) -> Iterator[Case]:
    switching, splitting = SCHEMES
    for words, scheme, share, h, g in (
        ("time switching, between turn-on and the knee", switching, 0.3, 0.25, 0.6),
        ("power splitting, between turn-on and the knee", splitting, 0.6, 0.4, 1.5),
        ("time switching, at the ceiling", switching, 0.6, 1.2, 0.4),
        ("power splitting, at the ceiling", splitting, 0.8, 1.2, 0.7),
        ("power splitting, with a split too small to turn the circuit on", splitting, 0.1, 0.3, 1),
    ):
        scale = rng.uniform(0.9, 1.1, 4).round(2).tolist()
        yield Described(
            words,
            {
                "scheme": scheme,
                "share": share * scale[0],
                "h": h * scale[1],
                "g": g * scale[2],
                "power": 2.0,
                "antenna_noise": 0.03,
                "conversion_noise": 0.02,
                "circuit": Threshold(0.7 * scale[3], 0.5, 0.1),
            },
        )


RETIRED = [
    FunctionExercise(
        name="user_rates",
        title="The users' rates",
        hints=(
            "Find each $\\gamma_i$ first. The circuit sees only the downlink. Then take "
            "`shares[0]` and `shares[1:]` apart.",
            "`circuit(h * power) * g / noise` gives every $\\gamma_i$. To avoid dividing by a "
            "slot of 0, divide by `np.maximum(slots, 1e-12)`.",
        ),
        cases=_rate_cases,
        reference=_user_rates,
        rtol=ROUNDING,
        atol=1e-6,
        may_use=["harvester"],
        mistakes={
            "The uplink has its own gain, g. That uses h in both directions.": (
                lambda shares, h, _, *rest: _user_rates(shares, h, h, *rest)
            ),
            "The two gains are swapped. The circuit's input is h·P.": (
                lambda shares, h, g, *rest: _user_rates(shares, g, h, *rest)
            ),
            "The downlink comes before the circuit: the harvest is f(hP), and not h·f(P).": (
                lambda shares, h, g, *rest: _user_rates(shares, np.ones_like(h), h * g, *rest)
            ),
            "That is a linear circuit. Call `circuit`, which has a turn-on and a ceiling.": (
                lambda t, h, g, p, noise, f: _user_rates(t, h, g, p, noise, _linear(f))
            ),
            "A user's energy is spent in its slot, so its SNR has the factor τ_0/τ_i.": (
                partial(_user_rates, rate=lambda snr, _, slot: slot_rate(snr, slot, slot))
            ),
            "A user harvests only for the share τ_0. That factor is missing.": (
                partial(_user_rates, rate=lambda snr, _, slot: slot_rate(snr, 1, slot))
            ),
            "That is the rate during the slot. Multiply it by τ_i.": partial(
                _user_rates, rate=lambda snr, t, slot: slot_rate(snr, t, slot) / (slot + 1e-100)
            ),
            "That is in nats. Use log2.": lambda *case: np.log(2) * _user_rates(*case),
            "A slot of 0 gives 0·∞, which is NaN. Treat that user apart.": partial(
                _user_rates, rate=lambda snr, t, slot: slot * np.log2(1 + snr * t / slot)
            ),
        },
    ),
    FunctionExercise(
        name="sum_shares",
        title="The shares for the largest sum",
        hints=(
            "The left side is 0 at $z = 1$, and rises from there. So there is one root above "
            "1. Your upper limit must grow with $A$.",
            "`brentq(lambda z: z * np.log(z) - z + 1 - A, 1, A + 3)` finds $z$. The shares "
            "are in the ratio $z - 1 : \\gamma_1 : \\gamma_2 : \\ldots$",
        ),
        cases=_snr_cases,
        reference=sum_shares,
        rtol=ROUNDING,
        atol=SHARE_ERROR,
        mistakes={
            "The equation for z has the natural logarithm, and not log2.": (
                partial(_shares_from, log=np.log2)
            ),
            "The SNR in a slot is z − 1, and not z.": partial(_shares_from, less=0),
            "τ_0 is missing. It comes first.": lambda snrs: sum_shares(snrs)[1:],
            "τ_0 comes first, and not last.": lambda snrs: np.roll(sum_shares(snrs), -1),
            "The slots are not equal. Each is proportional to its user's γ_i.": _equal_slots,
        },
    ),
    FunctionExercise(
        name="relay_snr",
        title="One block through the relay",
        hints=(
            "The relay's power is the energy that it harvests, divided by the time for which "
            "it forwards. Work that out for each row of the table.",
            "Time switching has $P_r = 2\\alpha f(hP)/(1 - \\alpha)$. Under power splitting "
            "the two times are equal, so $P_r = f(\\rho hP)$.",
        ),
        cases=_relay_cases,
        reference=relay_snr,
        rtol=ROUNDING,
        may_use=["harvester"],
        mistakes=RELAY_SLIPS,
    ),
]
