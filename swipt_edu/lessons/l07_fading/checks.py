"""Lab 07: outage, the Rician factor, and the two ways to average over them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import swipt_edu as sw
from swipt_edu._base.arrays import Real
from swipt_edu.checks.exercises import (
    Case,
    Described,
    DesignExercise,
    FunctionExercise,
    LabChecks,
    NumberExercise,
)
from swipt_edu.checks.given import Given, Parameter
from swipt_edu.checks.verdict import CORRECT, Verdict
from swipt_edu.lessons.l07_fading.retired import RETIRED

LINK, HARVESTER = sw.paper_setting()
SPARE_POWER = 1.05  # a design may use this many times the least power
MEAN_FIRST = "The mean was taken before the nonlinearity. Treat each draw first, and average last."


def _survey_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, ratio in (
        ("the direct path is stronger than the echoes", rng.uniform(0.6, 0.75)),
        ("the gain varies little, so the echoes are weak", rng.uniform(0.3, 0.45)),
        ("the echoes are stronger than the direct path", rng.uniform(0.88, 0.93)),
        ("the deviation equals the mean, as in Rayleigh fading", 1.0),
        ("the gain varies more than in any Rician channel", rng.uniform(1.05, 1.2)),
    ):
        mean = 10 ** rng.uniform(-5, -2)
        yield Described(words, {"mean": mean, "deviation": ratio * mean})


def _factor(mean: float, deviation: float) -> float:
    """The larger root of (2K + 1)/(K + 1)² = variance/mean²."""
    variance = min(1.0, (deviation / mean) ** 2)
    return (1 - variance + math.sqrt(1 - variance)) / variance


def _some_gains(rng: np.random.Generator, count: int) -> Any:
    """Rician draws, among them a deep fade and one that saturates three circuits."""
    gains = sw.rician_gains(count, float(LINK.gain), 2.0, rng)
    gains[:2] = LINK.gain * rng.uniform((0.03, 2.0), (0.1, 3.0))
    return gains


def _outage_cases(rng: np.random.Generator) -> Iterator[Case]:
    gains = np.array([0.2e-3, 0.6e-3, 0.9e-3, 1.4e-3, 2.4e-3])
    for words, energy, power, ceiling in (
        ("the ceiling is high enough, but some draws are too weak", 0.7e-3, 2.0, 1.6e-3),
        ("the target is above the ceiling", 1e-3, 2.0, 0.8e-3),
        ("the target is 0", 0.0, 2.0, 0.8e-3),
        ("the target equals the ceiling, which strong draws can deliver", 0.8e-3, 2.0, 0.8e-3),
        ("the mean channel fails, but the strongest draw does not", 2.5e-3, 3.0, 6e-3),
        ("the target is just below the ceiling, which applies after ζ", 1.5e-3, 4.0, 1.6e-3),
        ("every draw is too weak", 1.5e-3, 1.0, 4e-3),
    ):
        case = {"gains": gains, "energy": energy, "power": power}
        yield Described(words, case | {"efficiency": 0.5, "ceiling": ceiling})
    for _ in range(3):
        yield Described(
            "there are many draws, and the ceiling is above the target",
            {
                "gains": _some_gains(rng, 201),
                "energy": rng.uniform(0.3e-3, 1.5e-3),
                "power": rng.uniform(1, 4),
                "efficiency": rng.uniform(0.4, 0.8),
                "ceiling": rng.uniform(1.6e-3, 3e-3),
            },
        )


def _outage(gains: Any, energy: float, power: float, efficiency: float, ceiling: float) -> Any:
    return np.mean(np.minimum(efficiency * gains * power, ceiling) < energy)


def _fraction_cases(rng: np.random.Generator) -> Iterator[Case]:
    yield Described(
        "the supply limits the weak draw, and the ceiling limits the strong one",
        {"gains": np.array([0.1e-3, 1.9e-3]), "fraction": 0.5, "circuits": 1},
    )
    for words, fraction, circuits in (
        ("no energy is required", 0.0, 2),
        ("there are three circuits, which only the strong draws fill", rng.uniform(0.3, 0.6), 3),
        ("each draw is near its maximum, with two circuits", rng.uniform(0.8, 0.95), 2),
    ):
        gains = _some_gains(rng, 40)
        yield Described(words, {"gains": gains, "fraction": fraction, "circuits": circuits})


def _same_fraction(gains: Any, fraction: float, circuits: int) -> tuple[Real, Real]:
    curve = sw.average_curve(replace(LINK, gain=gains), HARVESTER, fraction, circuits)
    return curve.energy, curve.rate


def _fraction_of_the_mean(gains: Any, fraction: float, circuits: int) -> tuple[Real, Real]:
    mean_link = replace(LINK, gain=gains.mean())
    energy = fraction * sw.max_energy(mean_link, HARVESTER, circuits)
    return energy, _rates(gains, energy, circuits).mean()


def _fraction_of_one_circuit(gains: Any, fraction: float, circuits: int) -> tuple[Real, Real]:
    energies = fraction * sw.max_energy(replace(LINK, gain=gains), HARVESTER)
    return float(np.mean(energies)), _rates(gains, energies, circuits).mean()


def _energy_cases(rng: np.random.Generator) -> Iterator[Case]:
    yield Described(
        "one of the two draws is in outage",
        {"gains": np.array([0.1e-3, 1.9e-3]), "energy": 0.5e-3, "circuits": 1},
    )
    for words, energy, circuits in (
        ("the target is 0, so no draw is in outage", 0.0, 1),
        ("there are two circuits, and the weak draws fail", rng.uniform(0.4e-3, 1.5e-3), 2),
        ("the target is above the ceiling, so every draw is in outage", 1.2e-3, 1),
        ("there are three circuits, and only the strong draws succeed", 2.2e-3, 3),
    ):
        gains = _some_gains(rng, 40)
        yield Described(words, {"gains": gains, "energy": energy, "circuits": circuits})


def _rates(gains: Any, energy: Real, circuits: int) -> Any:
    return sw.solve(replace(LINK, gain=gains), HARVESTER, energy, circuits).rate


def _same_energy(gains: Any, energy: float, circuits: int) -> Any:
    return sw.outage_curve(replace(LINK, gain=gains), HARVESTER, energy, circuits).rate


def _without_outages(gains: Any, energy: float, circuits: int) -> Any:
    rates = _rates(gains, energy, circuits)
    served = rates[~np.isnan(rates)]
    return served.mean() if served.size else math.nan


def _rayleigh_energy(given: Given) -> float:
    """The mean of min(S, P_s) for an exponential S."""
    supply: float = given.mean_gain * LINK.power
    return -supply * math.expm1(-given.saturation / supply)


def _least_power(given: Given) -> float:
    """2(K + 1)·h/h̄ is non-central χ², with 2 degrees of freedom and non-centrality 2K."""
    from scipy.special import chndtrix

    k = given.k_factor
    weakest_served = given.mean_gain * chndtrix(given.outage, 2, 2 * k) / (2 * (k + 1))
    return float(given.energy / weakest_served)


def _exact_outage(power: float, circuits: float, given: Given) -> float:
    from scipy.special import chndtr

    if circuits * given.saturation < given.energy:
        return 1.0
    k, weakest_served = given.k_factor, given.energy / power
    return float(chndtr(2 * (k + 1) * weakest_served / given.mean_gain, 2, 2 * k))


def _judge_design(answer: Any, given: Given) -> Verdict:
    power, circuits = map(float, answer)
    if not (0 < power < math.inf and circuits.is_integer() and circuits >= 1):
        raise ValueError("The power must be above 0, and the circuits a whole number from 1 up.")
    fewest, least = math.ceil(given.energy / given.saturation), _least_power(given)
    if circuits < fewest:
        mistake = "The circuits saturate below the target, so every block is an outage."
    elif math.isclose(power, given.energy / given.mean_gain, rel_tol=0.06):
        mistake = "That power suits the mean channel. The weak draws need a margin."
    elif power < least * (1 - 1e-6):
        mistake = "The outage is above the limit."
    elif power > least * SPARE_POWER:
        mistake = "The outage is within the limit, but with more power than the brief allows."
    elif circuits > fewest:
        mistake = "Fewer circuits would do. Past the target, more of them remove no outage."
    else:
        return CORRECT
    outage = _exact_outage(power, circuits, given)
    detail = f"With P = {power:.4g} W and M = {circuits:g}, the outage is {outage:.3%}."
    return Verdict("not yet", detail, mistake)


LAB = LabChecks(
    parameters=[
        Parameter("mean_gain", "mean channel power gain", "", 1.2e-3, 0.6e-3, 1.4e-3, 0.05e-3),
        Parameter("saturation", "ceiling of one circuit P_s", "W", 0.7e-3, 0.5e-3, 1.1e-3, 0.05e-3),
        Parameter("k_factor", "Rician factor K", "", 6.0, 4.0, 10.0, 0.5, "exercise 6"),
        Parameter("energy", "energy Q", "J", 1.52e-3, 1.22e-3, 2.42e-3, 0.1e-3, "exercise 6"),
        Parameter("outage", "largest outage allowed", "", 0.05, 0.03, 0.1, 0.01, "exercise 6"),
    ],
    exercises=[
        FunctionExercise(
            name="outage",
            title="Count the outages",
            hints=(
                "What is the most energy that one draw can deliver? Two things limit it.",
                "Compare `np.minimum(efficiency * gains * power, ceiling)` with `energy`. The mean "
                "of an array of `True` and `False` is the share that is `True`.",
            ),
            cases=_outage_cases,
            reference=_outage,
            atol=1e-9,
            mistakes={
                "That is the share of draws that succeed.": lambda h, q, p, zeta, top: (
                    1 - _outage(h, q, p, zeta, top)
                ),
                "That is a percentage. Return a share, from 0 to 1.": (
                    lambda h, q, p, zeta, top: 100 * _outage(h, q, p, zeta, top)
                ),
                "The ceiling is forgotten: even a strong draw gives no more than M·P_s.": (
                    lambda gains, q, power, zeta, _: _outage(gains, q, power, zeta, math.inf)
                ),
                "The efficiency ζ is forgotten.": (
                    lambda gains, q, power, _, ceiling: _outage(gains, q, power, 1, ceiling)
                ),
                "A draw that can deliver exactly Q is not in outage.": (
                    lambda h, q, p, zeta, top: np.mean(np.minimum(zeta * h * p, top) <= q)
                ),
                "The ceiling limits the output, so multiply by ζ before you apply it.": (
                    lambda h, q, p, zeta, top: _outage(h, q, p, zeta, zeta * top)
                ),
                MEAN_FIRST: lambda h, q, p, zeta, top: _outage(h.mean(), q, p, zeta, top),
            },
        ),
        FunctionExercise(
            name="rician_factor",
            title="Measure the Rician factor",
            hints=(
                "Write $h/\\bar h = (a + bu)^2 + (bv)^2$, and multiply out. The variances of "
                "uncorrelated terms add. What is their sum, as a function of $K$?",
                "The variance of $h/\\bar h$ is $(2K + 1)/(K + 1)^2$, which is also "
                "$1 - (K/(K+1))^2$. Solve for $K/(K+1)$ first, and then for $K$.",
            ),
            cases=_survey_cases,
            reference=_factor,
            rtol=5e-3,
            atol=1e-3,
            mistakes={
                "That is the direct path's share of the power, K/(K + 1). Solve it for K.": (
                    lambda mean, deviation: 1 - 1 / (1 + _factor(mean, deviation))
                ),
                "The deviation was used as a variance. Square its ratio to the mean.": (
                    lambda mean, deviation: _factor(1, math.sqrt(deviation / mean))
                ),
                "That takes the variance as 1/(K + 1). Work it out from the terms of h.": (
                    lambda mean, deviation: max(0, (mean / deviation) ** 2 - 1)
                ),
            },
        ),
        FunctionExercise(
            name="same_fraction",
            title="The fading average",
            hints=(
                "Each draw has its own maximum, and so its own target. `replace(link, gain=gains)` "
                "makes one link that holds all the draws.",
                "`targets = fraction * sw.max_energy(fading, harvester, circuits)` is an array. "
                "Pass it to `sw.solve`, and only then take the two means.",
            ),
            cases=_fraction_cases,
            reference=_same_fraction,
            rtol=1e-4,
            may_use=("solve", "max_energy"),
            mistakes={
                MEAN_FIRST: lambda gains, f, circuits: _same_fraction(gains.mean(), f, circuits),
                "Every draw was given the mean channel's target. Each has its own maximum.": (
                    _fraction_of_the_mean
                ),
                "The two results are swapped: the energy comes first.": (
                    lambda gains, f, circuits: _same_fraction(gains, f, circuits)[::-1]
                ),
                "That is one circuit's maximum. Pass `circuits` to `sw.max_energy` too.": (
                    _fraction_of_one_circuit
                ),
                "The number of circuits is not used.": (
                    lambda gains, fraction, _: _same_fraction(gains, fraction, 1)
                ),
            },
        ),
        FunctionExercise(
            name="same_energy",
            title="The average with outages",
            hints=(
                "Look at what `sw.solve` returns for a draw that cannot meet the target.",
                "Its rate is NaN, and `feasible` is false. Replace those rates by 0 with "
                "`np.where`, and take the mean over *all* the draws.",
            ),
            cases=_energy_cases,
            reference=_same_energy,
            rtol=1e-4,
            may_use=("solve", "max_energy"),
            mistakes={
                "The outages were left out of the mean. They count, with rate 0.": _without_outages,
                "An outage's rate is NaN, and one NaN spoils a mean. Count it as 0.": (
                    lambda *case: _rates(*case).mean()
                ),
                MEAN_FIRST: lambda gains, *rest: _same_energy(gains.mean(), *rest),
            },
        ),
        NumberExercise(
            name="true_energy",
            title="A claim about the mean",
            hints=(
                "The circuit clips the strong draws, and nothing lifts the weak ones. What does "
                "*one* draw deliver?",
                "Average $\\min(hP, P_s)\\,T$ over a million draws with $K = 0$. Or integrate: "
                "with $K = 0$, $\\Pr\\{h \\gt h_0\\} = e^{-h_0/\\bar h}$.",
            ),
            reference=_rayleigh_energy,
            mistakes={
                MEAN_FIRST: lambda given: given.saturation,
                "The ceiling P_s is forgotten.": lambda given: given.mean_gain * LINK.power,
                "That counts only the draws that fill the circuit. The rest give something too.": (
                    lambda given: (
                        given.saturation
                        * math.exp(-given.saturation / (given.mean_gain * LINK.power))
                    )
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="Design for an outage",
            hints=(
                "The two choices are separate. The circuits must be able to carry $Q$, and the "
                "power must bring $Q$ on all but the weakest draws.",
                "Find the gain that only the allowed share of draws falls below, with "
                "`np.quantile` on a million draws. Choose $P$ so that this gain just delivers $Q$, "
                "and add 2%.",
            ),
            judge=_judge_design,
            form="a pair (power in watts, number of circuits)",
        ),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("outage", "rician_draws", "same_fraction", "same_energy", "true_energy", "design")
    ),
)
