"""A mark never reaches the wrong student, and a gradebook keeps what it holds."""

import csv
import io
import json
import zipfile

import nbformat
import pytest

from swipt_edu.grading import batch
from swipt_edu.grading.collecting.roster import read_groups
from swipt_edu.grading.returning.summary import KEPT
from tests.support.classroom import SAVES, Work, adjust, grade, saved

pytestmark = pytest.mark.usefixtures("one_worker")
RIGHT, BLANK = Work(), Work(solved=False)
HALF = Work().add("del most_received, remaining_rate, reach")


def filled(folder, files, rows, column, save=None, **options):
    """The gradebook's column afterwards, grades.csv and the summary."""
    (folder / "book.csv").write_bytes(saved(rows, **save or {}))
    adjust(folder, ["everyone", "amplifier", "excused"], *options.pop("decisions", ()))
    lines, summary = grade(folder, files, gradebook=folder / "book.csv", **options)
    text = (folder / "out" / batch.FILLED).read_text((save or {}).get("encoding", "utf-8"))
    after = list(csv.reader(io.StringIO(text), delimiter=(save or {}).get("delimiter", ",")))
    assert [row[:column] + row[column + 1 :] for row in after] == [
        row[:column] + row[column + 1 :] for row in rows
    ]
    return [row[column] for row in after[1:]], lines, summary


def moodle(*people):
    head = ["Identifier", "Full name", "Status", "Group", "Grade", "Maximum Grade"]
    return [
        head,
        *([f"Participant {n}", *person, "", "16.00"] for n, person in enumerate(people, 1)),
    ]


def canvas(*people):
    head = [["Student", "ID", "SIS User ID", "Lab (71)"], ["Points Possible", "", "", "16"]]
    return head + [[name, str(n), f"s{n}", held] for n, (name, held) in enumerate(people, 1)]


@pytest.mark.parametrize("translated", [False, True])
def test_a_moodle_groups_number_is_not_a_participants(tmp_path, translated):
    people = [
        (name, "Submitted for grading", group)
        for name, group in zip("ABCD", ["Blue", "Red"] * 2, strict=True)
    ]
    rows = moodle(*people)
    rows[0] = (
        ["ID", "Name", "Stand", "Gruppe", "Bewertung", "Bestwertung"] if translated else rows[0]
    )
    files = {
        "Red_1_assignsubmission_file/a.ipynb": RIGHT,
        "Blue_2_assignsubmission_file/a.ipynb": BLANK,
    }
    marks, lines, _ = filled(tmp_path, files, rows, 4)
    assert marks == [lines[n]["score"] for n in "1234"] == ["0", "16", "0", "16"]
    assert len(zipfile.ZipFile(tmp_path / "out/feedback.zip").namelist()) == 2


def test_a_moodle_group_that_the_worksheet_does_not_name_reaches_nobody(tmp_path):
    rows = moodle(("Ada Li", "", ""), ("Bo Bell", "", ""))
    marks, _, summary = filled(tmp_path, {"Red_1_assignsubmission_file/a.ipynb": RIGHT}, rows, 4)
    assert marks == ["", ""]
    assert "not that of Ada Li (id 1)" in summary.questions[0].words


def test_moodles_blind_marking_late_work_and_drafts(tmp_path):
    statuses = [
        "Submitted for grading",
        "Submitted for grading - 2 hours late",
        "Draft (not submitted)",
    ]
    rows = [
        row[:1] + row[2:3] + row[4:] for row in moodle(*(("", status, "") for status in statuses))
    ]
    files = {f"Participant_{n}_assignsubmission_file/a.ipynb": RIGHT for n in (1, 2, 3)}
    marks, lines, summary = filled(tmp_path, files, rows, 2, late_penalty="25%")
    assert marks == ["16", "12", "16"]
    assert "draft" in lines["3"]["note"]
    assert "marks before the feedback" in " ".join(summary.facts)
    assert grade(tmp_path, files)[0] == lines  # with no options


def test_canvas_groups(tmp_path):
    rows = canvas(("Li, Ada", ""), ("Bell, Bo", ""), ("Cho, Cy", ""), ("Dunn, Di", ""))
    files = {"team1_2_900_a.ipynb": RIGHT, "dunndi_4_901_a.ipynb": HALF}
    marks, _, summary = filled(tmp_path, files, rows, 3)
    assert marks[1:] == ["", "", "", "8"]
    assert "pass --groups" in summary.questions[0].words
    export = [["name", "canvas_user_id", "user_id", "login_id", "sections", "group_name"]]
    export += [
        [rows[n + 1][0], n, f"s{n}", "", "", group]
        for n, group in ((1, "Team 1"), (2, "Team 1"), (3, ""))
    ]
    (tmp_path / "groups.csv").write_bytes(saved(export))
    assert filled(tmp_path, files, rows, 3, groups=tmp_path / "groups.csv")[0][1:] == [
        "16",
        "16",
        "",
        "8",
    ]
    with zipfile.ZipFile(tmp_path / "out/feedback.zip") as archive:
        returned = nbformat.reads(archive.read("team1_2_900_a.ipynb").decode(), 4)
    nbformat.validate(returned)
    assert "feedback for Team 1" in returned.cells[0].source
    assert "**16 of 16**" in returned.cells[0].source


def test_plain_names_are_matched_whole_and_two_claims_cancel(tmp_path):
    rows = canvas(("Li, Ada", ""), ("Bell, Bo", ""), ("Cho, Cy", ""))
    files = {"Team_1.ipynb": RIGHT, "s2.ipynb": RIGHT, "Bo Bell.ipynb": BLANK, "S3.ipynb": HALF}
    marks, _, summary = filled(tmp_path, files, rows, 3)
    assert marks[1:] == ["", "", "8"]
    assert "one of 2 submissions for Bell, Bo" in summary.questions[0].words
    decisions = ["Bo Bell", "student", "nobody"], ["Team_1", "student", "id 1"]
    marks, _, summary = filled(tmp_path, files, rows, 3, decisions=decisions)
    assert (marks[1:], summary.questions) == (["16", "16", "8"], [])


def test_a_name_that_only_looks_like_canvass_reaches_nobody(tmp_path):
    rows = canvas(("Li, Ada", ""))
    assert filled(tmp_path, {"Team_1_2_lab.ipynb": RIGHT}, rows, 3)[0][1:] == [""]


def test_what_the_column_holds_is_kept_unless_the_kit_wrote_it(tmp_path):
    held = ["EX", "N/A", "5.00", ""]
    people = list(zip(("Aa, A", "Bb, B", "Cc, C", "Dd, D"), held, strict=True))
    files = {
        f"{name[:2]}{name[0]}_{n}_90{n}_a.ipynb".lower(): HALF
        for n, (name, _) in enumerate(people, 1)
    }
    marks, lines, summary = filled(tmp_path, files, canvas(*people), 3)
    assert (marks[1:], len(summary.lists[KEPT])) == ([*held[:3], "8"], 3)
    assert lines["1"]["student"] == "Aa, A"
    people[3], better = ("Dd, D", "8.00"), {"ddd_4_990_a.ipynb": RIGHT}
    assert filled(tmp_path, better, canvas(*people), 3)[0][1:] == [*held[:3], "16"]
    assert filled(tmp_path, better, canvas(*people), 3, replace=True)[0][1:] == [
        "8",
        "8",
        "8",
        "16",
    ]


def test_canvas_with_last_and_first_names_apart(tmp_path):
    rows = [
        ["LastName", "FirstName", "ID", "Lab (71)"],
        ["Points Possible", "", "", "8"],
        ["Li", "Ada", "5", ""],
    ]
    marks, lines, _ = filled(tmp_path, {"liada_5_900_a.ipynb": RIGHT}, rows, 3)
    assert (marks[1:], lines["5"]["student"]) == (["8"], "Li, Ada")


def test_blackboard(tmp_path):
    head = ["Last Name", "First Name", "Username", "Student ID", "Last Access", "Availability"]
    rows = [[*head, "Lab_1 [Total Pts: 100 Score] |4021"]]
    rows += [
        [user, "A", user, "", "", "Yes", "Needs Grading"] for user in ("lee", "a_lee", "bo", "cy")
    ]

    def attempt(user, when, work):
        stem = f"Lab_1_{user}_attempt_2026-11-{when}"
        return {f"{stem}_my_lab.ipynb": work, f"{stem}.txt": f"Name: A {user} ({user})\n".encode()}

    files = attempt("a_lee", "02-10-00-00", BLANK) | attempt("a_lee", "03-09-00-00", HALF)
    files |= attempt("bo", "03-17-01-00", RIGHT) | attempt("cy", "03-17-00-30", RIGHT)
    files |= {"Lab_1_cy_attempt_2026-11-04-08-00-00_scan.pdf": b"%PDF"}
    options = {"late_penalty": "10%", "deadline": "2026-11-03 17:00"}
    marks, lines, _ = filled(
        tmp_path, files, rows, 6, {"encoding": "utf-16", "delimiter": "\t"}, **options
    )
    assert marks == ["Needs Grading", "50", "90", "100"]
    assert "Attempt 2 of 2" in lines["a_lee"]["note"]
    assert "Attempt 1 of 2" in lines["cy"]["note"]


@pytest.mark.parametrize("joint", ["/", " - "])
def test_brightspace_never_guesses_between_namesakes(tmp_path, joint):
    head = [
        "OrgDefinedId",
        "Last Name",
        "First Name",
        "Lab Points Grade <Numeric MaxPoints:10 Weight:5>",
    ]
    people = [
        ("#1", "Li", "Ada"),
        ("#2", "Kim", "Jo"),
        ("#3", "Kim", "Jo"),
        ("#4", "Ng-Roy", "Al"),
        ("#5", "Ng-Roy", "Al"),
    ]
    rows = [[*head, "End-of-Line Indicator"], *([*person, "", "#"] for person in people)]
    files = {
        f"71-9 - Ada Li - Nov 3, 2026 115 PM{joint}a.ipynb": RIGHT,
        f"71-9 - Ada Li - Nov 3, 2026 1015 AM{joint}a.ipynb": BLANK,
        f"2-9 - Jo Kim - Nov 3, 2026 1215 AM{joint}a - b.ipynb": Work(student_number="3"),
        f"4-9 - Al Ng-Roy - Nov 3, 2026 1215 PM{joint}a.ipynb": RIGHT,
        "index.html": b"<html>",
    }
    marks, _, summary = filled(
        tmp_path, files, rows, 3, late_penalty="50%", deadline="2026-11-03 13:00"
    )
    assert marks == ["5", "", "10", "", ""]
    (question,) = summary.questions
    assert "could be from Ng-Roy, Al (id 4) or Ng-Roy, Al (id 5)" in question.words


def test_brightspace_with_a_login_or_a_number_before_the_name(tmp_path):
    head = ["OrgDefinedId", "Username", "Last Name", "First Name"]
    rows = [[*head, "Lab Points Grade <Numeric MaxPoints:1,000>", "End-of-Line Indicator"]]
    rows += [[f"#3001441{n}", f"#user{n}", "Family", "Given", "", "#"] for n in (1, 7)]
    files = {
        "410001-70001 - user7 Given Family - Oct 6, 2026 915 PM/lab.ipynb": RIGHT,
        "410002-70001 - 30014411 - Given Family- Oct 6, 2026 915 PM - lab.ipynb": HALF,
    }
    assert filled(tmp_path, files, rows, 4)[0] == ["500", "1000"]


@pytest.mark.parametrize("most", ["1,000", "1.000"])
def test_blackboard_in_another_language_and_out_of_a_thousand(tmp_path, most):
    rows = [["姓", "名", "用户名", f"Lab 1 [Total Pts: {most} Score] |55"], ["A", "B", "user7", ""]]
    files = {"Lab_user7_尝试_2026-10-06-21-15-00_lab.ipynb": RIGHT}
    assert filled(tmp_path, files, rows, 3)[0] == ["1000"]


def test_moodles_default_group_has_no_id(tmp_path):
    rows = moodle(("Ada Li", "", "Default group"), ("Bo Bell", "", "Red"))
    files = {"Default group_assignsubmission_file/a.ipynb": RIGHT}
    assert filled(tmp_path, files, rows, 4)[0] == ["16", ""]


@pytest.mark.parametrize("save", SAVES, ids=str)
def test_groups_are_read_however_they_were_saved(tmp_path, save):
    table = [[" Group", "ID"], ["Red", "1"], ["", ""], ["red ", "02"], ["Blü", "3"]]
    (tmp_path / "g.csv").write_bytes(
        saved(table, **save).replace(b"Marks,,,", b"Marks").replace(b",,,", b",")
    )
    groups = read_groups(tmp_path / "g.csv")
    assert json.dumps({g: [m.id for m in members] for g, members in groups.items()}) == json.dumps(
        {"Red": ["1", "02"], "Blü": ["3"]}
    )
    (tmp_path / "g.csv").write_bytes(saved([*table, ["Blü", "1"]]))
    with pytest.raises(ValueError, match=r"row 6: .* only one group"):
        read_groups(tmp_path / "g.csv")
