"""The map of the course, drawn from what the catalogue says each lesson needs."""

import textwrap
from itertools import pairwise
from math import copysign
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, Patch, Rectangle
from matplotlib.path import Path

from swipt_edu import catalogue
from swipt_edu.plots import COLOURS

LAST_OF_PART_ONE = "10"
_WIDTH, _HEIGHT = 0.86, 0.62  # of a box, where columns and rows are 1 apart
_PARTS = (
    ("Part I: the paper, and its use", COLOURS["blue"], "-"),
    ("Part II: beyond its assumptions", COLOURS["red"], "--"),
)


def direct_needs() -> dict[str, set[str]]:
    """What each lesson needs, less what those lessons need in their turn."""
    every: dict[str, set[str]] = {}
    direct = {}
    for lesson in catalogue.LESSONS:
        implied = {earlier for need in lesson.needs for earlier in every[need]}
        direct[lesson.number] = set(lesson.needs) - implied
        every[lesson.number] = set(lesson.needs) | implied
    return direct


def places() -> dict[str, tuple[float, int]]:
    """Each lesson's column and row. The opening chain runs across, and the rest hangs below it."""
    needs = direct_needs()
    depths: dict[str, int] = {}
    levels: dict[int, list[str]] = {}
    for number, before in needs.items():
        depths[number] = 1 + max((depths[need] for need in before), default=-1)
        levels.setdefault(depths[number], []).append(number)

    chain = next(depth for depth, level in levels.items() if len(level) > 1)
    found = {levels[depth][0]: (float(depth), 0) for depth in range(chain)}
    for depth in range(chain, len(levels)):
        level = levels[depth]
        columns = {n: fmean(found[need][0] for need in needs[n]) for n in level}
        if len(set(columns.values())) < len(level):  # They cannot all stand under what they need.
            gap = (chain + 1) / (len(level) + 1)
            columns = {
                n: gap * i - 1 for i, n in enumerate(sorted(level, key=columns.__getitem__), 1)
            }
        found |= {number: (column, depth - chain + 1) for number, column in columns.items()}
    return found


def _arrow(at: dict[str, tuple[float, int]], start: str, end: str) -> FancyArrowPatch:
    (x0, y0), (x1, y1) = at[start], at[end]
    if y0 == y1:
        corners = [(x0 + _WIDTH / 2, y0 + 0.0), (x1 - _WIDTH / 2, y1)]
    elif y0 == 0:  # Too far across for a straight line.
        corners = [(x0, _HEIGHT / 2), (x0, 0.45), (x1, 0.45), (x1, y1 - _HEIGHT / 2)]
    elif y1 > y0 + 1:  # Pass the row between, through the first gap on the way.
        row = sorted(x for x, y in at.values() if y == y0 + 1)
        gaps = (fmean(pair) for pair in pairwise(row))
        gap = min(gaps, key=lambda x: abs(x - x0) + abs(x - x1) / 2)
        corners = [(x0 + 0.08, y0 + _HEIGHT / 2), (gap, y0 + 1 - _HEIGHT / 2)]
        corners += [(gap, y1), (x1 - copysign(_WIDTH / 2, x1 - gap), y1)]
    else:
        lean = 0.12 * (x1 - x0)  # Keeps apart the arrows that share a box.
        corners = [(x0 + lean, y0 + _HEIGHT / 2), (x1 - lean, y1 - _HEIGHT / 2)]
    return FancyArrowPatch(
        path=Path(corners), arrowstyle="-|>", mutation_scale=10, color=COLOURS["ink"], lw=1
    )


def draw_course_map(axes: Axes) -> None:
    """A box for each lesson, and an arrow to it from each that it directly needs."""
    at = places()
    for number, needs in direct_needs().items():
        x, y = at[number]
        _, colour, line = _PARTS[number > LAST_OF_PART_ONE]
        corner = (x - _WIDTH / 2, y - _HEIGHT / 2)
        axes.add_patch(
            Rectangle(corner, _WIDTH, _HEIGHT, fc=to_rgba(colour, 0.12), ec=colour, ls=line, lw=1.4)
        )
        title = textwrap.fill(catalogue.BY_NUMBER[number].title, 16)
        axes.text(x, y - 0.19, number, ha="center", va="center", weight="bold")
        axes.text(x, y + 0.09, title, ha="center", va="center", size=7.4)
        for need in sorted(needs):
            axes.add_patch(_arrow(at, need, number))
    keys = [Patch(fc=to_rgba(c, 0.12), ec=c, ls=line, label=name) for name, c, line in _PARTS]
    axes.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
    columns, rows = zip(*at.values(), strict=True)
    axes.set(xlim=(-0.45, max(columns) + 0.45), ylim=(max(rows) + 0.35, -0.35))
    axes.set_axis_off()
