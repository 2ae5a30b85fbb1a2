"""Lesson 15's two systems from their raw formulas, by SLSQP and quadrature."""

import numpy as np
from scipy.optimize import minimize

USERS = {"linear": (1, 0), "ceiling": (20e-6, 0), "turn_on": (1, 10e-6), "both": (20e-6, 10e-6)}
RELAYS = {"linear": (99, 0), "ceiling": (0.1, 0), "turn_on": (99, 0.2), "both": (0.1, 0.2)}
GAINS = (np.arange(3000) + 0.5) / 200


def harvest(distance, circuit="linear", power=2):
    ceiling, turn_on = USERS[circuit]
    return np.clip(0.5 * (power * 1e-3 / np.square(distance) - turn_on), 0, ceiling)


def factors(distances, circuit="linear"):
    return harvest(distances, circuit) * 1e-3 / np.square(distances) / 1e-11


def rates(snrs, shares):
    shares = np.asarray(shares)
    return shares[1:] * np.log2(1 + np.asarray(snrs) * shares[0] / shares[1:])


def divide(snrs, goal="sum", weights=1):
    """The best shares and their rates. The last unknown is a rate that every user must reach."""
    count = len(snrs) + 1
    best = minimize(
        lambda x: -x[-1] if goal == "common" else -np.sum(weights * rates(snrs, x[:-1])),
        [1 / count] * count + [0],
        method="SLSQP",
        bounds=[(1e-9, 1)] * count + [(0, 10 * (goal == "common"))],
        constraints=[
            {"type": "eq", "fun": lambda x: x[:-1].sum() - 1},
            {"type": "ineq", "fun": lambda x: rates(snrs, x[:-1]) - x[-1]},
        ],
        tol=1e-13,
    )
    return best.x[:-1], rates(snrs, best.x[:-1])


def relay(circuit, alpha=0.0, rho=0.0, rate=3):
    """The throughput, by the midpoint rule in h. The chance that g is large enough is exact."""
    ceiling, turn_on = RELAYS[circuit]
    forwarding, needed = (1 - alpha) / 2, 2**rate - 1
    energy = alpha * np.clip(GAINS - turn_on, 0, ceiling)
    energy += forwarding * np.clip(rho * GAINS - turn_on, 0, ceiling)
    first = (1 - rho) * GAINS / ((1 - rho) * 0.01 + 0.01)
    margin = (first - needed) * energy / forwarding / 0.02
    live = margin > 0
    success = np.exp(-GAINS[live] - needed * (first[live] + 1) / margin[live]).sum() / 200
    return success * rate * forwarding


def best_share(circuit, name, rate=3):
    """The most throughput on the slider's grid, and the `name`, alpha or rho, that gives it."""
    return max((relay(circuit, rate=rate, **{name: k / 100}), k / 100) for k in range(1, 100))


def best_joint(circuit, rate=3):
    """The most throughput with both an alpha and a rho, and those two."""
    best = minimize(lambda x: -relay(circuit, *x, rate), [0.2, 0.4], bounds=[(0, 0.9)] * 2)
    return -best.fun, *best.x
