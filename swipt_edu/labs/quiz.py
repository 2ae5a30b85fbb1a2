"""A master made from exercises of any of the kit's labs."""

import ast
import json
import re
from collections.abc import Iterable, Sequence

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from swipt_edu import catalogue
from swipt_edu.checks.exercises import FORMAT_VERSION, FunctionExercise, NumberExercise, load_checks
from swipt_edu.checks.worked import SOLUTION
from swipt_edu.labs.cells import new_cell, notebook_text, opening
from swipt_edu.labs.code import assigned, parse_cell
from swipt_edu.labs.master import Master, MasterCell, public_master

_TITLE = """# Quiz

It has {points:g} points. Type your student number into the first code cell, and run the
cells in order. Under each answer is a check, which may name a mistake. There are no other hints.
Use the kit's own functions only where a question allows it. Before you hand in, save, and run
`!swipt-edu check quiz.ipynb` in a new cell."""
# Words that lean on a part of the lab which the quiz may have left out.
_ELSEWHERE = (
    r"(?i)exercises? \d|(?:previous|last) exercise|the lesson|as before|\beqs?\. \d+"
    r"|the same (?:link|arguments|circuit|sensor)|has changed|\bnow (?:has|stays|needs|gets)"
)


def _tolerance(master: Master, name: str) -> str:
    """A lab states it once, in its first cell, which a quiz leaves out."""
    exercises = load_checks(master.lab, master.format_version).exercises
    match next(each for each in exercises if each.name == name):
        case NumberExercise(rtol=rtol) | FunctionExercise(rtol=rtol, judge=None):
            return f"\n\nUse SI units. Each result must be right to {100 * rtol:g}%."
    return ""


def _chosen(picks: Sequence[str]) -> dict[Master, list[MasterCell]]:
    names: dict[str, list[str]] = {}
    for pick in picks:
        lab, colon, name = pick.partition(":")
        if not colon:
            raise ValueError(f"{pick!r} names no exercise. Write LAB:EXERCISE, such as 01:reach.")
        of_lab = names.setdefault(catalogue.find("solutions", lab).name[:2], [])
        if name in of_lab:
            raise ValueError(f"{pick} is named twice.")
        of_lab.append(name)
    return dict(_newest_with(lab, of_lab) for lab, of_lab in names.items())


def _newest_with(lab: str, names: list[str]) -> tuple[Master, list[MasterCell]]:
    """An instructor's reports name the exercises of whichever format of the lab they issued."""
    for version in range(FORMAT_VERSION, 0, -1):
        master = public_master(lab, version)
        if len(items := [item for item in master.items if item.name in names]) == len(names):
            return master, items
    offered = [item.name for item in public_master(lab).items]
    name = next(name for name in names if name not in offered)
    raise ValueError(f"Lab {lab} has no {name!r}. Choose from {', '.join(offered)}.")


def _defined(cells: Iterable[MasterCell]) -> set[str]:
    """Leaving out imports, which mean the same in every lab."""
    nodes = (node for cell in cells if cell.is_code for node in parse_cell(cell.source)[1].body)
    return {
        name
        for n in nodes
        if not isinstance(n, ast.Import | ast.ImportFrom)
        for name in assigned(n)
    }


def _needed(cells: list[MasterCell], master: Master) -> list[MasterCell]:
    """With the earlier answers that these ones' solutions use."""
    needed = list(cells)
    for earlier in reversed(master.of_kind("answer")):
        trees = (parse_cell(c.source)[1] for c in needed if c.is_code and c.number > earlier.number)
        used = {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}
        if earlier not in needed and used & _defined([earlier]):
            needed.append(earlier)
    return sorted(needed, key=lambda cell: cell.number)


def _mentioned(cells: list[MasterCell], lab: str) -> list[str]:
    """The lab's given numbers that these cells name, in a question or in a solution."""
    text = "\n".join(cell.source for cell in cells)
    names = (parameter.name for parameter in load_checks(lab).parameters)
    return [name for name in names if re.search(rf"[.`]{name}\b", text)]


def _renamed(source: str, is_code: bool, names: dict[str, str], lab: str) -> str:
    source = source.replace("lab.given", f"given{lab}")
    for old, new in names.items():
        quoted = "|".join(rf'(?<=lab\.{call}\("){old}(?=")' for call in ("check", "grade"))
        pattern = rf"(?<![\w.\"']){old}\b(?![\"']|=[^=])|{quoted}"
        source = re.sub(pattern if is_code else rf"(?<=`){old}(?=[`(.]| =)", new, source)
    return source


def _cell(source: str, is_code: bool, grade_id: str = "", **marks: object) -> NotebookNode:
    cell = new_cell(source, is_code)
    if grade_id:
        blank = {"grade": False, "solution": False, "locked": False, "task": False}
        cell.metadata["nbgrader"] = blank | {"grade_id": grade_id, "schema_version": 3} | marks
        cell.metadata |= {"deletable": False, "editable": not marks.get("locked")}
    return cell


class _Paper:
    """Two labs can use one name for different things, so the later one's gets its lab's number."""

    def __init__(self) -> None:
        self.cells: list[NotebookNode] = []
        self.cautions: list[str] = []
        self._used: set[str] = set()
        self._lasting: set[str] = set()  # names that must keep their value to the end
        self._questions = 0

    def add(self, master: Master, items: list[MasterCell]) -> None:
        lab, cells = master.lab, master.cells
        own = {c: item for item in items for c in self._cells_of(item, master)}
        every_question = [c for item in master.items for c in self._cells_of(item, master)]
        # What the lab sets out between its questions may be needed by any that follows.
        shared = [c for c in cells[2 : items[-1].number] if c not in every_question]
        needed = _needed([*own, *shared], master)
        defined = _defined(needed) - {"lab"} | {item.name for item in items}
        functions = {n for c in needed for n in re.findall(r"(?m)^def (\w+)", c.source)}
        lasting = functions | _defined(shared) - {"lab"} | {item.name for item in items}
        names = {
            name: f"{name}_{lab}" for name in sorted(defined & self._lasting | lasting & self._used)
        }
        self._lasting |= lasting
        self._used |= defined
        arguments = [
            *map(json.dumps, (lab, master.format_version, _mentioned(needed, lab))),
            *(f'{names.get(i.name, i.name)}="{i.name}"' for i in items if i.kind == "test"),
        ]
        include = f"given{lab} = lab._include({', '.join(arguments)})"
        self.cells.append(_cell(f"# From lab {lab}: {catalogue.BY_NUMBER[lab].title}", False))
        for cell in needed:
            source = re.sub(r"(?m)^lab = open_lab\(.*", include, cell.source)
            source = source.replace("from swipt_edu.checks import open_lab\n", "").replace(
                "\n\n\ngiven", "\n\ngiven"
            )
            source = _renamed(source, cell.is_code, names, lab)
            name = names.get(cell.name, cell.name)
            if cell.kind in ("test", "written"):
                kinds = {"locked": cell.kind == "test", "solution": cell.kind == "written"}
                marks = {"grade": True, "points": cell.points} | kinds
                self.cells.append(_cell(source, cell.is_code, f"{cell.kind}-{name}", **marks))
            elif cell.kind == "answer" and cell in own:
                self.cells.append(_cell(source, True, f"answer-{lab}-{cell.number}", solution=True))
            elif cell.kind == "answer":  # Only the master's own solution needs it.
                helper = SOLUTION.sub(lambda found: found["body"].rstrip(), source)
                self.cells.append(
                    _cell(f"### BEGIN HIDDEN TESTS\n{helper}\n### END HIDDEN TESTS", True)
                )
            elif cell.kind == "setup":
                self.cells.append(_cell(source, True, f"setup-{lab}-{cell.number}", locked=True))
            else:
                self.cells.append(
                    _cell(self._numbered(source, own.get(cell), master, items), cell.is_code)
                )

    @staticmethod
    def _cells_of(item: MasterCell, master: Master) -> list[MasterCell]:
        """From its numbered heading to its test."""
        above = master.cells[: item.number]
        start = next(c for c in reversed(above) if not c.is_code and re.match(r"## \d", c.source))
        return [c for c in above[start.number - 1 :] if c.kind != "setup"]

    def _numbered(
        self, source: str, item: MasterCell | None, master: Master, items: list[MasterCell]
    ) -> str:
        if item and re.match(r"## \d", source):
            self._questions += 1
            source = re.sub(r"\d+", str(self._questions), source, count=1)
            others = "".join(f"|`{item.name}[`(]" for item in master.items if item not in items)
            if found := re.search(_ELSEWHERE + others, source):
                what = found[0].strip("(`")
                self.cautions.append(f'Question {self._questions} says "{what}": reword it.')
            source += _tolerance(master, item.name) if item.kind == "test" else ""
        return source


def quiz(name: str, picks: Sequence[str]) -> tuple[str, list[str]]:
    """The master's text, and what its author should read over."""
    chosen, paper = _chosen(picks), _Paper()
    if not any(item.kind == "test" for items in chosen.values() for item in items):
        raise ValueError("A quiz needs at least one checked exercise.")
    for master, items in chosen.items():
        paper.add(master, items)
    setup = f"from swipt_edu.checks import open_lab\n\n{opening(name, ', hints=False')}"
    title = _TITLE.format(points=sum(item.points for items in chosen.values() for item in items))
    cells = [_cell(setup, True, "setup", locked=True), *paper.cells]
    return notebook_text(new_markdown_cell(title), cells), paper.cautions
