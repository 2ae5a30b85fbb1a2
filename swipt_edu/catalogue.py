"""The lessons of the course, in order. Everything else finds a lesson here.

It stands below the frameworks, which look lessons up in it, so it imports one only on request.
"""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_course" if (_PACKAGE / "_course").is_dir() else _PACKAGE.parent
FOLDERS = ("notebooks", "exercises", "solutions")
LABS_THAT_COUNT = 12  # The syllabus counts this many of a student's best labs.
PRIMER = "notebooks/primer.ipynb"
# What the lessons link to, besides one another and the labs.
COMPANIONS = (
    PRIMER,
    "notebooks/three_pictures.png",
    "docs/glossary.md",
    "docs/bibliography.md",
    "docs/notation.md",
    "docs/projects.md",
)


@dataclass(frozen=True)
class Lesson:
    """`name` is that of its notebooks. With an "l" in front, it is that of its package."""

    name: str
    title: str
    minutes: str
    needs: tuple[str, ...] = ()  # the numbers of the lessons to read first
    has_lab: bool = True
    is_optional: bool = False

    @property
    def number(self) -> str:
        """Its identity, which seeds issued labs. The order is the catalogue's own."""
        return self.name[:2]

    @property
    def explorers(self) -> tuple[str, ...]:
        return tuple(self.module().EXPLORERS)

    def module(self, name: str = "") -> ModuleType:
        """The lesson's package, or a module in it."""
        return import_module(f"swipt_edu.lessons.l{self.name}.{name}".rstrip("."))


LESSONS = (
    Lesson("00_start_here", "Start here", "40", has_lab=False),
    Lesson("01_one_signal", "One signal, two jobs", "60–75", ("00",)),
    Lesson("02_linear_harvester", "The linear harvester", "60–75", ("01",)),
    Lesson("03_saturation", "Saturation", "60–75", ("02",)),
    Lesson("04_lemma1", "Lemma 1", "60–75", ("03",)),
    Lesson("05_theorem1", "Theorem 1 and the α search", "60–75", ("04",)),
    Lesson("06_many_circuits", "Many circuits and Algorithm 1", "60–75", ("05",)),
    Lesson("07_fading", "Fading and the paper's figure", "60–75", ("06",)),
    Lesson("08_compiled_core", "Inside the compiled core", "60–75", ("05", "07"), is_optional=True),
    Lesson("09_real_rectifiers", "Real rectifiers", "60–75", ("04", "06")),
    Lesson("10_design_project", "Design project", "60–75", ("07", "09")),
    Lesson("11_inside_the_rectifier", "Inside the rectifier", "60–75", ("03", "09")),
    Lesson("12_waveforms", "Waveforms and symbols", "60–75", ("05", "11")),
    Lesson("13_knowing_the_channel", "Power control", "60–75", ("06", "07")),
    Lesson("14_many_antennas", "Many antennas", "60–75", ("03", "13")),
    Lesson("15_networks", "Wireless-powered networks", "60–75", ("07", "09")),
    Lesson("16_backscatter", "Backscatter and Ambient IoT", "60–75", ("07", "11")),
)
BY_NUMBER = {lesson.number: lesson for lesson in LESSONS}


def notebooks(folder: str) -> dict[str, Path]:
    """The files of one of `FOLDERS`, by their two-digit number."""
    lessons = (each for each in LESSONS if each.has_lab or folder == "notebooks")
    return {each.number: ROOT / folder / f"{each.name}.ipynb" for each in lessons}


def find(folder: str, name: str) -> Path:
    """The notebook that "5", "05" or its file name means."""
    available = notebooks(folder)
    number = Path(name).stem.split("_")[0].zfill(2)
    if number not in available:
        kind = "lesson" if folder == "notebooks" else "lab"
        raise ValueError(f"There is no {kind} {name!r}. Choose from {', '.join(available)}.")
    return available[number]


def masters(number: str) -> list[Path]:
    """A lab's master, and then those of its earlier formats, which issued labs still need."""
    newest = find("solutions", number)
    return [newest, *sorted(newest.parent.glob(f"format-*/{newest.name}"), reverse=True)]
