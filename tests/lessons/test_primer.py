"""The primer: its shape, its code and the numbers in its prose."""

import itertools
import math
import re
import warnings

import nbformat
import numpy as np
import pytest
from scipy import stats
from scipy.optimize import linprog, minimize, minimize_scalar

from swipt_edu import catalogue
from tests.support.prose import Prose

CELLS = nbformat.read(catalogue.ROOT / catalogue.PRIMER, 4).cells
PARTS = [
    "Decibels",
    "Complex baseband and AWGN",
    "Concavity and Jensen",
    "Lagrange multipliers and linear programmes",
    "NumPy broadcasting",
]
ANCHORS = [part.replace(" ", "-") for part in PARTS]


def db(ratio):
    return 10 * math.log10(ratio)


def test_a_folded_self_test_comes_first_and_leads_to_each_part():
    text = "\n".join(cell.source for cell in CELLS if cell.cell_type == "markdown")
    assert re.findall(r"(?m)^## (.*)", text) == PARTS
    answers = re.findall(r"(?s)<details>.*?</details>", text.split("\n## ")[0])
    assert [re.search(r"\]\(#(.*?)\)", answer)[1] for answer in answers] == ANCHORS


def test_the_lessons_link_only_to_parts_that_exist():
    for path in catalogue.notebooks("notebooks").values():
        assert set(re.findall(r"primer\.ipynb#([\w-]+)", path.read_text("utf-8"))) <= set(ANCHORS)


@pytest.mark.parametrize(
    ("part", "results"),
    [
        (PARTS[0], ["convert: -6.99 dBm", "add: -6.99 dBm"]),
        (PARTS[1], ["noise power 1.00, SNR 2"]),
        (PARTS[2], ["rates: 2.00", "SNR: 2.32"]),
        (PARTS[3], ["5.000, at u = 1.00", "5.050", "[2. 2.], value 16, multipliers [1. 2.]"]),
        (PARTS[4], ["shape (2, 3)", "[ 5.5 11. 16.5]", "[ 3 30]", "above 5: 0.5"]),
    ],
)
def test_each_part_runs_alone_and_twice_with_no_warning(part, results, capsys):
    start = next(i for i, cell in enumerate(CELLS) if cell.source.startswith(f"## {part}\n"))
    cells = itertools.takewhile(lambda cell: not cell.source.startswith("## "), CELLS[start + 1 :])
    namespace = {}
    exec(next(cell.source for cell in CELLS if cell.id == "imports"), namespace)
    printed = ""
    with warnings.catch_warnings(action="error"):
        for cell in (cell for cell in cells if cell.cell_type == "code"):
            exec(cell.source, namespace)
            first = capsys.readouterr().out
            exec(cell.source, namespace)
            assert capsys.readouterr().out == first
            printed += " ".join(first.split())
    for result in results:
        assert result in printed


def decibels(prose):
    prose.takes_as_given("200 mW", "loss of 30 dB", "noises of -60 dBm")
    prose.takes_as_given("| 1 | 2 | 10 | 100 | 1/2 | 1/1000 |")
    prose.says_in_words(10 ** ((-57 + 60) / 10), "twice the power of one")
    row = " | ".join(f"{db(ratio):.0f}" for ratio in (1, 2, 10, 100, 1 / 2, 1 / 1000))
    prose.says(
        f"| dB | {row} |",
        f"2 is {db(2):.2f} dB, which we round to {db(2):.0f} dB",
        f"10^{{u/{db(10):.0f}}}",
        rf"meet {db(10**2):.0f}\log",
        rf"2 \times {200 // 2} milliwatts",
        f"It is {db(200):.0f} dBm",
        f"{db(2):.0f} + {db(100):.0f} = {db(200):.0f} dBm",
        f"leaves {db(200 / 1000):.0f} dBm",
        f"or {200 * 10 ** (-30 / 10):.1f} mW",
        f"make {db(1e-6 + 1e-6):.0f} dBm",
    )


def baseband(prose):
    symbol = 3 + 4j
    wave = 2**0.5 * abs(symbol) * np.cos(2 * np.pi * np.arange(64) / 64 + np.angle(symbol))
    signal, noise = np.mean(wave**2), 2 * stats.norm(scale=0.5**0.5).moment(2)
    prose.takes_as_given("variance 0.5", "3 + 4j")
    prose.says(
        f"power is {signal:.0f} and the noise's is {noise:.0f}",
        f"3^2 + 4^2 = {signal:.0f}",
        f"so the ratio is {signal / noise:.0f}",
        f"is {signal / noise:.0f}, or {db(signal / noise):.0f} dB",
    )
    assert stats.chi2(2, scale=0.5).pdf(1.7) == pytest.approx(math.exp(-1.7))


def jensen(prose):
    low, high, steady = (math.log2(1 + snr) for snr in (1, 7, (1 + 7) / 2))
    slope = (math.log2(1 + 3.0001) - math.log2(1 + 2.9999)) / 0.0002
    assert slope == pytest.approx(1 / ((1 + 3) * math.log(2)))
    prose.takes_as_given("1 for half of the time, and 7")
    prose.says(
        f"same mean, {(1 + 7) / 2:g}",
        f"are {low:g} and {high:g}, so their mean is {(low + high) / 2:g} bit",
        f"gives {steady:.2f} bit",
    )


def multipliers(prose):
    def best(limit):
        return minimize_scalar(lambda x: -(x**0.5) - 2 * (limit - x) ** 0.5, bounds=(0, limit))

    def lagrangian(point, price):
        return np.sqrt(point) @ [1, 2] - price * (point.sum() - 5)

    def lagrangians_best(price):
        return minimize(
            lambda point: -lagrangian(point, price), [1, 1], bounds=[(1e-6, None)] * 2
        ).x

    def bound(price):
        return lagrangian(lagrangians_best(price), price)

    price = (best(4.999).fun - best(5.001).fun) / 0.002
    gain = best(5).fun - best(5.1).fun
    lowest = minimize_scalar(bound, bounds=(0.2, 2))
    assert bound(0.7) == pytest.approx(5 * 0.7 + 5 / (4 * 0.7))
    prose.takes_as_given(
        "from 5 to 5.1", "rises to 5.1", r"u + v \le 5", "u + v - 5", "exactly 5 units"
    )
    assert lagrangians_best(0.7) == pytest.approx([1 / (4 * 0.7**2), 1 / 0.7**2], rel=1e-3)
    prose.says(r"u = 1/(4\lambda^2) and v = 1/\lambda^2", r"5\lambda + 5/(4\lambda)")
    prose.says(
        f"multiplier is {price:.1f}",
        f"gain about {gain:.2f}",
        rf"u = {best(5).x:.3g}, v = {5 - best(5).x:.3g} and \lambda = {price:.3g}",
        f"maximum is {-best(5).fun:.3g}",
        rf"{5.1 - 5:.1f}\lambda = {gain:.2f}",
        rf"is {bound(1):.2f} at \lambda = 1",
        rf"lowest bound is {lowest.fun:.3g}, at \lambda = {lowest.x:.2g}",
    )


def linear_programme(prose):
    def best(*limits):
        return -linprog([-5, -3], A_ub=[[1, 1], [2, 1]], b_ub=limits).fun

    values = [5 * x + 3 * y for x, y in [(0, 0), (3, 0), (2, 2), (0, 4)]]
    assert max(values) == pytest.approx(best(4, 6))
    first, second = ((more - best(4, 6)) / 0.1 for more in (best(4.1, 6), best(4, 6.1)))
    prose.takes_as_given(r"u + v \le 4 and 2u + v \le 6", r"u + v - 4) - \lambda_2(2u + v - 6)")
    prose.says(
        "| (0, 0) | (3, 0) | (2, 2) | (0, 4) |",
        rf"5u + 3v \le {4 * first + 6 * second:.3g}",
        rf"2\lambda_2 = {first + 2 * second:.3g} and \lambda_1 + \lambda_2 = {first + second:.3g}",
    )
    prose.says(" | ".join(map(str, values)), f"multipliers are {first:.3g} and {second:.3g}")


@pytest.mark.parametrize("concave", [np.log1p, np.sqrt, lambda u: np.minimum(u, 1)])
def test_jensens_inequality_holds_for_other_functions_and_distributions(concave):
    Prose("primer").says(r"\mathbb{E}[\phi(u)] \le \phi(\mathbb{E}[u])")
    rng = np.random.default_rng(0)
    for values in (rng.exponential(2, 99), rng.uniform(0, 3, 99), rng.lognormal(0, 2, 99)):
        assert concave(values).mean() < concave(values.mean())
        assert np.square(values).mean() > values.mean() ** 2  # a convex function


def test_numbers_in_the_prose():
    prose = Prose("primer")
    for part in (decibels, baseband, jensen, multipliers, linear_programme):
        part(prose)
    prose.assert_all_checked()
