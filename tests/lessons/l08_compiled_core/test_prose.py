import inspect
import math
import pkgutil
import re

import mpmath
import nbformat
import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import catalogue
from swipt_edu.plots.figure1 import POINTS
from swipt_edu.widgets import SearchRace, WarmStart
from tests.support.prose import Prose

CELLS = nbformat.read(catalogue.find("notebooks", "08"), 4).cells
GOLDEN = (math.sqrt(5) - 1) / 2

# What the lesson shows of the core, and what its prose tells the student to look for there.
SHOWN = {
    "theorem1:closed_form": ("@kernel", "p.supply", "p.ceiling", "SLACK", "eq. 15", "eq. 17"),
    "alpha_search:best_beta": ("kink", "newton(", "slopes_at", "probes"),
}


def source(name):
    return inspect.getsource(pkgutil.resolve_name(f"swipt_edu.core.{name}"))


def rate(beta, target=1.8e-3):
    needed = target + beta * 0.24e-3
    left, shared = 2e-3 - needed, min(needed, beta * 2.4e-3)
    return beta * mpmath.log(1 + 1 / (beta * 2e-5 * (1 / (shared + left) + 1 / left)), 2)


def top(target=1.8e-3):
    return mpmath.findroot(lambda beta: mpmath.diff(lambda b: rate(b, target), beta), (0.3, 0.31))


def first_within_a_millionth():
    errors = {
        line.get_label(): line.get_ydata() for line in SearchRace(evaluations=30).axes[1].lines
    }
    return [
        next((count for count, error in enumerate(errors[name], 1) if error < 1e-6), None)
        for name in ("grid", "golden section", "Newton (the core)")
    ]


def check_small_cases(prose):
    first, second = float(top()), float(top(1.85e-3))
    assert second == pytest.approx(0.75 * first, rel=1e-9)
    assert first * 2.4e-3 < 1.8e-3  # The circuits are saturated.
    value, slope, bend = (float(mpmath.diff(rate, 0.4, order)) for order in range(3))
    step, best = -slope / bend, float(rate(first))
    rise = slope * step / 2
    prose.says(
        f"for 1.80 mW is {first:.3f}. For 1.85 mW the formula gives {second:.3f}",
        f"R = {value:.3f}, R' = {slope:.3f} and R'' = {bend:.1f}",
        f"predicts {value + rise:.3f}, and the true maximum is {best:.3f}",
        f"takes {20 + 40} ms. Will four threads take {60 // 4} ms",
        f"20 + 40/4 = {20 + 40 // 4} ms",
    )
    prose.takes_as_given("S = 2 mW", "beta = 0.4", "40 ms", "20 ms")


def check_the_sensor(prose):
    def shares(metres):
        sensor = sw.BridgeSensor(metres)
        link, circuit = sensor.link, sw.Linear(sensor.harvested / sensor.received)
        limit = min(1, (sensor.harvested - sensor.needed) / sensor.decoder_power)
        return 1 - sw.solve(link, circuit, sensor.needed).alpha, limit

    assert shares(5) == (1, 1)
    best, limit = shares(8)
    assert 0.85 * limit < best < limit
    prose.says("At 5 m", rf"At 8 m the limit is \beta = {limit:.2f}")


def check_the_words(prose):
    best, errors = top(), [0.4 - top()]
    for _ in range(3):
        beta = best + errors[-1]
        errors.append(beta - mpmath.diff(rate, beta) / mpmath.diff(rate, beta, 2) - best)
    digits = -np.log10(np.abs(np.array(errors, dtype=float)))
    assert digits[2] < 6 < digits[3]
    prose.says("It needs three steps")
    for phrase in ("correct digits doubles", "method doubles the correct digits"):
        prose.says_in_words(digits[3] / digits[2], phrase)
    prose.says_in_words(rate(0.4, 1.8e-3) / rate(0.2, 1.9e-3), "so R doubles too")
    spacings = [np.diff(np.linspace(0, 1, points)).max() for points in (100, 1000)]
    prose.says_in_words(spacings[0] / spacings[1], "costs ten times the work")


def check_the_traces(prose):
    high = (2 - 1.8) / 0.24
    assert high * 2.4 == pytest.approx(1.8 + high * 0.24)  # The kink is at the limit.

    def slope(beta, order=1):
        return float(mpmath.diff(lambda b: mpmath.log(b) - 10 * b, beta, order))

    beta = 0.5
    for _ in range(3):
        assert slope(beta) < 0
        landing = beta - slope(beta) / slope(beta, 2)
        lands = f"{round(landing, 3):g}"
        kept = lands if landing > 0 else f"{beta / 2:g}, the midpoint"
        prose.says(f"| {beta:g} | {slope(beta):g} | 0 to {beta:g} | {lands} | {kept} |")
        beta /= 2
    assert slope(0.1) == pytest.approx(0, abs=1e-9)
    prose.says("maximum at 0.1")
    prose.takes_as_given("for 1.8 mJ")


def test_numbers_in_the_prose():
    prose = Prose("08")
    check_small_cases(prose)
    check_the_traces(prose)
    check_the_sensor(prose)
    grid, golden, newton = first_within_a_millionth()
    assert grid is None
    costs = [WarmStart(start=start).numbers["mean"] for start in ("middle", "last", "scaled")]
    folded = WarmStart(start="scaled", fold=True).numbers
    assert folded["error"] < 1e-12
    assert round(math.log(0.1, GOLDEN)) == 5
    prose.says(
        f"10,000 draws at {POINTS} energies: {10_000 * POINTS:,}",
        f"{GOLDEN:.3f}",
        f"beta = 0.4, with an error of about {float(top() - 0.4):.1f}",
        f"method does so after {newton} evaluations",
        f"search does so after {golden}",
        "{:.1f} evaluations. It needs {:.1f} from the last answer, and {:.1f}".format(*costs),
        f"Keep {WarmStart().energies} energies and {WarmStart().digits} digits",
        f"that down to {folded['mean']:.1f}",
    )
    prose.says(
        f"all {10_000 * POINTS:,} problems", f"still has {WarmStart().digits} correct digits"
    )
    prose.says_in_words(10_000 * POINTS / 1e6, "How can half a million problems")
    prose.says(rf"r = (\sqrt 5 - 1)/2 \approx {max(np.roots([1, 1, -1])):.3f}")
    check_the_words(prose)
    prose.takes_as_given("Q at 1.8 mJ", "Q to 0.7 mJ", "within 10^{-6}", "below one millionth")
    prose.assert_all_checked()


def test_the_source_that_is_shown_is_there_and_holds_what_the_prose_points_to():
    code = "\n".join(cell.source for cell in CELLS if cell.cell_type == "code")
    assert re.findall(r'(?m)^source\("(.*)"\)', code) == list(SHOWN)
    for name, words in SHOWN.items():
        assert [word for word in words if word not in source(name)] == [], name


def test_the_lesson_leaves_the_labs_searches_and_general_rate_to_the_student():
    code = "\n".join([*(c.source for c in CELLS if c.cell_type == "code"), *map(source, SHOWN)])
    for what, pattern in {
        "moving an end of a bracket": r"\b(low|high|near|far)\b[\w, ]* = ",
        "the safeguard": r"low < .* < high",
        "the limit on β": r"min(imum)?\((S|supplies), L\)",
        "the rate on both sides of the kink": r"min(imum)?\(E, ",
    }.items():
        assert not re.search(pattern, code), what


def test_every_folder_that_the_lesson_names_is_there():
    text = "\n".join(cell.source for cell in CELLS)
    folders = set(re.findall(r'[`"]((?:\w+/)+)[`"]', text))
    assert len(folders) == 4
    assert [name for name in folders if not (catalogue.ROOT / "swipt_edu" / name).is_dir()] == []


def test_a_stored_lesson_survives_a_core_that_has_changed():
    names = {}
    for cell in CELLS:
        if cell.id in ("imports", "source-helper"):
            exec(cell.source, names)
    assert "def closed_form" in names["source"]("theorem1:closed_form").data
    for gone in ("theorem1:gone", "gone:closed_form"):
        assert "has moved" in names["source"](gone).data


def test_the_kink_takes_three_probes_and_golden_section_is_worst_at_the_limit():
    hill = SearchRace(energy_mj=1.69, method="newton", evaluations=30).axes[0]
    (probes,) = (line.get_xdata() for line in hill.lines if line.get_label() == "_probes")
    assert list(probes) == pytest.approx([1, 1.69 / 2.16, 1.69 / 2.16])
    errors = SearchRace(energy_mj=0.7, circuits=1, evaluations=30).numbers
    assert errors["golden"] > 1e-8 > max(errors["grid"], errors["newton"])


def test_a_coarse_sweep_costs_more_and_is_as_accurate():
    coarse, fine = (WarmStart(start="scaled", fold=True, energies=n).numbers for n in (5, 100))
    assert coarse["mean"] > 2 * fine["mean"]
    assert coarse["error"] < 1e-12
