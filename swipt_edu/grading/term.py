"""One class across its labs: totals by the syllabus's rule, and who and what needs attention."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from swipt_edu import catalogue
from swipt_edu._base.files import write_whole
from swipt_edu.grading.csv_files import csv_bytes, show_mark
from swipt_edu.grading.record.ledger import EXCUSED, GRADED, MISSING
from swipt_edu.grading.record.output_folder import OutputFolder, digest, keep_edited_copy
from swipt_edu.grading.returning.pages import render

DESIGN_LAB, QUIZZES = "10", ("midterm", "final")
LABS_WEIGHT, DESIGN_WEIGHT = 15, 10  # the syllabus's rule, with weights in per cent
LOW, FALL = 50, 20  # per cent: a mean of the last two labs that is this low, or has fallen this far
MOST_EXERCISES = 10
WAITING = "waiting"  # for a question to be answered, or a written answer to be marked


@dataclass
class Student:
    name: str
    id: str
    results: dict[str, float | str] = field(default_factory=dict)  # by lab: per cent, or a word

    def mean(self, labs: Sequence[str], best: int) -> float | None:
        """Of the best labs. A missing one counts as 0, and an excused one is left out."""
        results = [self.results.get(lab, MISSING) for lab in labs]
        marks = [each if isinstance(each, float) else 0.0 for each in results if each != EXCUSED]
        if WAITING in results or not marks:
            return None
        return statistics.fmean(sorted(marks, reverse=True)[:best])

    def concerns(self, labs: Sequence[str]) -> list[str]:
        missing = [lab for lab in labs if self.results.get(lab, MISSING) == MISSING]
        found = [f"nothing for lab {', '.join(missing)}"] if missing else []
        marks = [mark for lab in labs if isinstance(mark := self.results.get(lab), float)]
        if marks and (lately := statistics.fmean(marks[-2:])) < LOW:
            found.append(f"{lately:.0f}% lately")
        elif marks[2:] and (before := statistics.fmean(marks[:-2])) - lately >= FALL:
            found.append(f"down from {before:.0f}% to {lately:.0f}%")
        return found


def _result(mark: dict[str, Any]) -> float | str:
    if mark["status"] in (MISSING, EXCUSED):
        return str(mark["status"])
    if mark["status"] != GRADED or mark["unmarked"]:
        return WAITING
    return float(100 * mark["score"] / (mark["max_score"] or 1))


def _counts(lab: str) -> bool:
    is_optional = lab in catalogue.BY_NUMBER and catalogue.BY_NUMBER[lab].is_optional
    return not (is_optional or lab in (DESIGN_LAB, *QUIZZES))


class Term:
    """The labs stand in the order in which their folders are given."""

    def __init__(self, paths: Sequence[Path], best: int = catalogue.LABS_THAT_COUNT) -> None:
        self.best, self.students = best, list[Student]()
        self._known: dict[str, Student] = {}
        self._failures: dict[tuple[str, str], list[bool]] = {}
        self.labs = list(dict.fromkeys(map(self._add, paths)))
        self.counted = list(filter(_counts, self.labs))
        self.students.sort(key=lambda student: student.name.casefold())

    def _add(self, path: Path) -> str:
        folder = OutputFolder(path)
        if not folder.marks:
            raise ValueError(f"{path} holds no marks. Name the --out folder of a graded lab.")
        if any("known_as" not in mark for mark in folder.marks.values()):
            raise ValueError(
                f'{path} is from an earlier release. Run: swipt-edu grade --out "{path}"'
            )
        lab: str = folder.settings["lab"]
        for mark in filter(lambda mark: mark["known_as"], folder.marks.values()):
            self._student(mark, lab, path).results[lab] = _result(mark)
            for name, points in folder.settings["points"].items():
                if mark["status"] == GRADED and (earned := mark["marks"].get(name)) is not None:
                    self._failures.setdefault((lab, name), []).append(earned < points / 2)
        return lab

    def _student(self, mark: dict[str, Any], lab: str, path: Path) -> Student:
        found = {id(s): s for alias in mark["known_as"] if (s := self._known.get(alias))}
        if len(found) > 1 or any(lab in each.results for each in found.values()):
            raise ValueError(
                f"{mark['student']} in {path} has a second mark for lab {lab}, or cannot be told "
                "from another student. Name each folder once, and grade each with its --gradebook."
            )
        if not found:
            self.students.append(Student(mark["student"], mark["id"]))
        student = next(iter(found.values()), self.students[-1])
        self._known |= dict.fromkeys(mark["known_as"], student)
        return student

    def table(self) -> list[list[str]]:
        """The headings, and a row for each student. Marks are in per cent."""
        weights = {tuple(self.counted): LABS_WEIGHT} if self.counted else {}
        weights |= {(DESIGN_LAB,): DESIGN_WEIGHT} if DESIGN_LAB in self.labs else {}
        mean = f"mean of the best {min(self.best, len(self.counted))}"
        rows = [["id", "student", *(f"lab {lab}" for lab in self.labs), mean]]
        rows[0].append(f"course marks, of {sum(weights.values())}")
        for student in self.students:
            results = (student.results.get(lab, MISSING) for lab in self.labs)
            parts = [(student.mean(labs, self.best), weight) for labs, weight in weights.items()]
            known = [mean * weight / 100 for mean, weight in parts if mean is not None]
            totals = (
                student.mean(self.counted, self.best),
                sum(known) if len(known) == len(parts) else None,
            )
            shown = (x if isinstance(x, str) else show_mark(x) for x in (*results, *totals))
            rows.append([student.id, student.name, *shown])
        return rows

    def concerns(self) -> list[str]:
        required = [lab for lab in self.labs if lab in (*self.counted, DESIGN_LAB)]
        found = ((student.name, student.concerns(required)) for student in self.students)
        return [f"{name}: {'; '.join(concerns)}." for name, concerns in found if concerns]

    def hardest(self) -> list[tuple[str, str, int, int]]:
        """Lab, exercise, how many earned under half of its points, and out of how many."""
        counted = ((*key, sum(failed), len(failed)) for key, failed in self._failures.items())
        ranked = sorted(counted, key=lambda row: row[2] / row[3], reverse=True)
        return [row for row in ranked if row[2]][:MOST_EXERCISES]

    def write(self, out: Path) -> list[Path]:
        """The sheet and the page. A sheet that has been edited is kept under another name."""
        sheet, page, table = out.with_suffix(".csv"), out.with_suffix(".html"), self.table()
        last_page, kept = page.read_bytes() if page.exists() else b"", []
        if last_page and b'name="swipt-edu-sheet"' not in last_page:
            raise ValueError(f"{page} exists, and is not a term's page. Choose another name.")
        if sheet.exists() and digest(sheet.read_bytes()).encode() not in last_page:
            kept.append(keep_edited_copy(sheet))
        write_whole(sheet, content := csv_bytes(table))
        write_whole(page, render("term.html", term=self, table=table, sheet=digest(content)))
        return [sheet, page, *kept]
