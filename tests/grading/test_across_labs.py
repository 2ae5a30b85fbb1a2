"""`term` puts each student's labs side by side, and adds them up as the syllabus says."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from swipt_edu import catalogue
from swipt_edu.cli import app
from swipt_edu.grading import term
from tests.support.classroom import Work, adjust, grade, read_csv, saved

pytestmark = pytest.mark.usefixtures("one_worker")
PEOPLE = {"ada": "Jo Kim", "bo": "Jo Kim", "cy": "<b>Cy</b>"}


def moodle_lab(home, lab, first_id, **totals):
    """Moodle numbers its participants afresh for each assignment. A total of None is not given."""
    (folder := home / lab).mkdir()
    ids = {login: first_id + place for place, login in enumerate(PEOPLE)}
    rows = [["Identifier", "Full name", "Email address", "Grade", "Maximum Grade"]]
    rows += [
        [f"Participant {ids[x]}", name, f"{x}@example.org", "", 20] for x, name in PEOPLE.items()
    ]
    (folder / "book.csv").write_bytes(saved(rows))
    adjust(folder, *([x, "total", total] for x, total in totals.items() if total is not None))
    files = {f"Jo Kim_{ids['ada']}_assignsubmission_file/a.ipynb": Work(lab, solved=lab != "01")}
    grade(folder, files, gradebook=folder / "book.csv")
    return folder / "out"


def test_totals_follow_the_syllabus_and_namesakes_stay_apart(tmp_path):
    folders = [
        moodle_lab(tmp_path, "01", 1, ada=20, bo=10, cy="excused"),
        moodle_lab(tmp_path, "02", 2, ada=12, bo=None, cy=20),
        moodle_lab(tmp_path, "03", 3, ada=10, bo=6, cy=10),
        moodle_lab(tmp_path, "10", 9, ada=None, bo=20, cy=10),
    ]
    command = ["term", *map(str, folders), "--out", str(tmp_path / "term.csv"), "--best", "2"]
    CliRunner().invoke(app, command, catch_exceptions=False)
    assert [list(row.values())[1:] for row in read_csv(tmp_path / "term.csv")] == [
        ["<b>Cy</b>", "excused", "100", "50", "50", "75", "16.25"],
        ["Jo Kim", "100", "60", "50", "waiting", "80", ""],
        ["Jo Kim", "50", "missing", "30", "100", "40", "16"],
    ]
    page = (tmp_path / "term.html").read_text("utf-8")
    for words in ("nothing for lab 02", "down from 100% to 55%", "to_watts</code></td><td>1 of 1"):
        assert words in page
    assert "<b>Cy" not in page

    CliRunner().invoke(app, command, catch_exceptions=False)
    (tmp_path / "term.csv").write_text("my own columns", "utf-8")
    CliRunner().invoke(app, command, catch_exceptions=False)
    assert [path.read_text("utf-8") for path in tmp_path.glob("*edited*")] == ["my own columns"]
    with pytest.raises(ValueError, match="a second mark for lab 01"):
        term.Term([folders[0], folders[0]])
    with pytest.raises(ValueError, match="holds no marks"):
        term.Term([tmp_path / "nowhere"])


def test_a_folder_of_format_1_joins_after_one_run(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "compatibility/output-format-1", tmp_path / "out")
    with pytest.raises(ValueError, match="earlier release"):
        term.Term([tmp_path / "out"])
    grade(tmp_path, None)
    assert term.Term([tmp_path / "out"]).students[0].results == {"01": "waiting"}


def test_the_rule_is_the_syllabuss():
    syllabus = (catalogue.ROOT / "docs/syllabus.md").read_text("utf-8")
    assert f"| Labs | {term.LABS_WEIGHT}% |" in syllabus
    assert f"| Design lab | {term.DESIGN_WEIGHT}% |" in syllabus
    assert f"The best {catalogue.LABS_THAT_COUNT} of" in syllabus
