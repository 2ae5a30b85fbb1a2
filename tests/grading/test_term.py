"""Nothing that the instructor typed is lost, and their judgement wins."""

import itertools
import os
import random
import shutil
from pathlib import Path

import pytest

from swipt_edu import catalogue
from swipt_edu.grading import batch
from swipt_edu.grading.record import adjustments, marking_sheet
from swipt_edu.grading.returning import publish
from swipt_edu.grading.running import likeness
from swipt_edu.labs.master import public_master
from swipt_edu.labs.notebook import parse_notebook
from tests.support.classroom import SAVES, Work, adjust, grade, read_csv, saved

pytestmark = pytest.mark.usefixtures("one_worker")
FILES = {
    "liada_1_900_a.ipynb": Work(student_number="s1"),
    "bellbo_LATE_2_901_a.ipynb": Work(student_number="s3"),
}
BOOK = [["Student", "ID", "SIS User ID", "Lab (71)"], ["Points Possible", "", "", "20"]]
BOOK += [
    [name, n, f"s{n}", ""]
    for n, name in enumerate(("Li, Ada", "Bell, Bo", "Cho, Cy", "Dunn, Di"), 1)
]


def type_marks(sheet, **marks):
    rows = [row | {"mark": marks.get(f"id{row['id']}", row["mark"])} for row in read_csv(sheet)]
    sheet.write_bytes(saved([list(rows[0]), *(row.values() for row in rows)]))


def test_adjustments_win_at_every_regrade_and_show_everywhere(tmp_path):
    (tmp_path / "book.csv").write_bytes(saved(BOOK))
    adjust(
        tmp_path,
        ["1", "Reach", "0,5", "<b>$5 *each*"],
        ["s1", "amplifier", "Excused", ""],
        ["2", "amplifier", "4", ""],
        ["3", "total", "excused", "Ill"],
        ["Di Dunn", "total", "11", "On paper"],
    )
    for options in ({"late_penalty": "25%"}, {}):
        rows, summary = grade(tmp_path, FILES, gradebook=tmp_path / "book.csv", **options)
        marks = [(row["status"], row["score"], row["max_score"]) for _, row in sorted(rows.items())]
        assert marks == [
            ("graded", "14.5", "16"),
            ("graded", "15", "20"),
            ("excused", "", ""),
            ("graded", "11", "20"),
        ]
    assert [row["Lab (71)"] for row in read_csv(tmp_path / "out" / batch.FILLED)][1:] == [
        "18.12",
        "15",
        "EX",
        "11",
    ]
    assert (summary.lists["Late"], summary.warnings) == (["Bell, Bo"], [])
    assert "Student number s3 is that of Cho, Cy" in rows["2"]["note"]
    for page in ("feedback/liada_1.html", "report.html"):
        assert "reach set to 0.5: &lt;b&gt;$5 *each*" in (tmp_path / "out" / page).read_text(
            "utf-8"
        )
    assert "Adjusted: 0.5 / 2" in (tmp_path / "out/feedback/liada_1.html").read_text("utf-8")
    adjust(tmp_path, ["2", "late", "waived", ""])
    assert grade(tmp_path, FILES)[0]["2"]["score"] == "16"
    assert not (tmp_path / "out" / batch.FILLED).exists()  # It would be out of date.


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["9", "total", "1"], "'9' is no student"),
        (["1", "raech", "1"], "'raech' is not one of"),
        (["1", "reach", "3"], "from 0 to 2"),
        (["1", "late", "03/11/2026"], "written like `until 2026-11-03"),
        (["2", "late", "2026-11-03"], "gives no times"),
        (["1", "total", "6"], "disagree"),
        (["1", "reach", "1", "5", "Half a mark off."], "is the mark 1, or 1.5"),
        (["9", "student", "nobody"], "no submission has the id"),
    ],
)
def test_a_row_that_cannot_be_applied_is_named(tmp_path, row, message):
    adjust(tmp_path, ["1", "total", "5", ""], row)
    with pytest.raises(ValueError, match=f"row 3.*{message}"):
        grade(tmp_path, FILES)
    assert not (tmp_path / "out/grades.csv").exists()


@pytest.mark.parametrize("save", SAVES, ids=str)
def test_adjustments_are_read_however_they_were_saved(tmp_path, save):
    adjust(tmp_path, ["007", "TOTAL", "12,5", "Très bien; merci"], ["", "", "", ""], **save)
    (found,) = adjustments.read_adjustments(tmp_path / "out/adjustments.csv", public_master("01"))
    assert str(found) == "total set to 12.5: Très bien; merci"


@pytest.mark.parametrize(
    ("line", "comment"),
    [
        ("7,reach,1,Right,but 10³ where 10⁻³, twice", "Right,but 10³ where 10⁻³, twice"),
        ('"7,reach,1,Pasted into one cell"', "Pasted into one cell"),
    ],
)
def test_a_reason_is_kept_as_it_was_typed(tmp_path, line, comment):
    (tmp_path / "a.csv").write_text(f"id,exercise,mark,comment\n{line}", "utf-8")
    (found,) = adjustments.read_adjustments(tmp_path / "a.csv", public_master("01"))
    assert (found.value, found.comment) == (1, comment)


def test_a_student_number_names_a_student_without_a_gradebook(tmp_path):
    adjust(tmp_path, ["s3", "total", "5"])
    assert grade(tmp_path, FILES)[0]["2"]["score"] == "5"


def test_a_sheet_that_would_lose_what_was_typed_stops_the_run(tmp_path):
    grade(tmp_path, FILES)
    sheet = tmp_path / "out" / batch.SHEET
    clean = sheet.read_bytes()
    sheet.write_bytes(clean.replace(b"amplifier,4,,", b"amplifier,4,3,Good, but short", 1))
    with pytest.raises(ValueError, match="row 2 has more cells"):
        grade(tmp_path, FILES)
    sheet.write_bytes(clean)
    sheet.with_suffix(".xlsx").touch()
    os.utime(sheet, (0, 0))
    with pytest.raises(ValueError, match=r"marking\.xlsx is newer"):
        grade(tmp_path, FILES)


def test_an_extension_moves_one_students_deadline(tmp_path):
    files = {
        f"Lab_{user}_attempt_2026-11-05-12-00-00_a.ipynb": Work() for user in ("ada", "bo", "cy")
    }
    adjust(tmp_path, ["ada", "late", "until 2026-11-05", ""], ["bo", "extension", "2026-11-04", ""])
    rows, _ = grade(tmp_path, files, late_penalty="0.5", deadline="2026-11-03")
    assert [rows[user]["score"] for user in ("ada", "bo", "cy")] == ["16", "8", "8"]


def test_a_later_download_adds_to_the_class_and_the_earlier_one_does_not_undo_it(tmp_path):
    first = {"liada_1_900_a.ipynb": Work(solved=False), "bellbo_2_901_a.ipynb": Work()}
    grade(tmp_path, first)
    for files in ({"liada_LATE_1_950_a.ipynb": Work(), "chocy_3_951_a.ipynb": Work()}, first):
        rows, _ = grade(tmp_path, files)
        assert {id_: row["score"] for id_, row in rows.items()} == dict.fromkeys("123", "16")
    with pytest.raises(ValueError, match="its own --out folder"):
        grade(tmp_path, {"liada_1_990_a.ipynb": Work("02")})


@pytest.mark.parametrize("moment", ["running", "saving", "writing pages"])
def test_marks_saved_during_a_run_are_kept(tmp_path, monkeypatch, moment):
    grade(tmp_path, FILES)
    sheet, once = tmp_path / "out" / batch.SHEET, iter([True])
    owner, name = {
        "running": (batch, "_mark_all"),
        "saving": (marking_sheet.MarkingSheet, "save"),
        "writing pages": (publish, "_write_feedback"),
    }[moment]
    action = getattr(owner, name)

    def interrupted(*arguments):
        if next(once, False):
            type_marks(sheet, id1="3")
        return action(*arguments)

    monkeypatch.setattr(owner, name, interrupted)
    rows, summary = grade(tmp_path, {"chocy_3_951_a.ipynb": Work()})
    assert {row["id"]: row["mark"] for row in read_csv(sheet)} == {"1": "3", "2": "", "3": ""}
    assert rows["1"]["score"] == "19" or "saved just now" in " ".join(summary.warnings)


def test_an_edited_output_is_kept(tmp_path):
    assert not any("edited" in each for each in grade(tmp_path, FILES)[1].warnings)
    edited = (tmp_path / "out/grades.csv").read_bytes().replace(b",16,16,", b",13,16,")
    (tmp_path / "out/grades.csv").write_bytes(edited)
    assert "adjustments.csv" in grade(tmp_path, FILES)[1].warnings[-1]
    grade(tmp_path, FILES)
    assert [path.read_bytes() for path in (tmp_path / "out").glob("*edited*")] == [edited]


def test_markers_share_the_answers_and_two_marks_are_reported(tmp_path):
    files, out = {f"{n}.ipynb": Work() for n in range(1, 6)}, tmp_path / "out"
    grade(tmp_path, files)
    type_marks(out / "marking.csv", id5="1")
    grade(tmp_path, files, markers=2)
    ids = [[row["id"] for row in read_csv(out / f"marking{n}.csv")] for n in ("", "-1", "-2")]
    assert ids == [["5"], ["1", "3"], ["2", "4"]]
    type_marks(out / "marking-1.csv", id1="2", id3="3")
    type_marks(out / "marking-2.csv", id2="4")
    with (out / "marking-2.csv").open("a", encoding="utf-8") as sheet:
        sheet.write("3,,01,amplifier,4,1,,,\n")
    rows, _ = grade(tmp_path, files)
    assert [row["amplifier"] for row in rows.values()] == ["2", "4", "", "", "1"]
    assert "3 in marking-1.csv and 1 in marking-2.csv" in rows["3"]["note"]


def test_an_output_folder_of_format_1_carries_on(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "compatibility/output-format-1", tmp_path / "out")
    shutil.copy(tmp_path / "out" / batch.FILLED, tmp_path / "book.csv")
    type_marks(tmp_path / "out" / batch.SHEET, id2="1")
    late = {"chocy_LATE_3_951_a.ipynb": Work(master=catalogue.masters("01")[-1])}
    adjust(tmp_path, ["3", "amplifier", "excused"])
    rows, _ = grade(tmp_path, late, gradebook=tmp_path / "book.csv")
    assert {id_: row["score"] for id_, row in rows.items()} == {"1": "19", "2": "15", "3": "16"}
    assert [row["Lab (71)"] for row in read_csv(tmp_path / "out" / batch.FILLED)][1:] == [
        "19",
        "15",
        "20",
    ]


# Right ways to write parts of lab 01. Names and layout do not vary, since they would not count.
WAYS = {
    "to_watts": [
        "10 ** (dbm / 10) / 1000",
        "1e-3 * 10 ** (dbm / 10)",
        "10 ** ((dbm - 30) / 10)",
        "10 ** (dbm / 10 - 3)",
    ],
    "wavelength": ["3e8 / f", "299792458 / f", "2.998e8 / f"],
    "antennas": ["10 ** ((t + r) / 10)", "10 ** (t / 10) * 10 ** (r / 10)"],
    "path_gain": [
        "g * (w / (4 * np.pi * d)) ** 2",
        "g * w**2 / (4 * np.pi * d) ** 2",
        "(w / (4 * np.pi * d)) ** 2 * g",
    ],
    "snr": ["(1 - rho) * h * p / ((1 - rho) * a + c)", "h * p * (1 - rho) / (c + (1 - rho) * a)"],
    "rate": ["np.log2(1 + snr)", "np.log2(snr + 1)", "np.log(1 + snr) / np.log(2)"],
    "reach": ["np.sqrt(near / wake)", "(near / wake) ** 0.5"],
    "grid": [
        "np.linspace(0, 1, 1001)",
        "np.linspace(0, 1, 2000)",
        "np.arange(0, 1, 0.001)",
        "np.linspace(0.01, 0.99, 999)",
    ],
}
HONEST = """def to_watts(dbm):
    return {to_watts}
def path_gain(d, f, t, r):
    w = {wavelength}
    g = {antennas}
    return {path_gain}
def split_rate(h, p, rho, a, c):
    snr = {snr}
    return {rate}
db = lab.given.antenna_gain_db
near = lab.given.power * path_gain(1, lab.given.frequency, db, db)
wake = to_watts(lab.given.wake_up_dbm)
reach = {reach}
splits = {grid}
"""


def fingerprint(code):
    work = Work(solved=False).set("answer-to_watts", code)
    return likeness.code_fingerprint(parse_notebook(bytes(work)), public_master("01"))


def test_the_flag_for_like_work_is_rare_in_an_honest_class():
    rng, flagged = random.Random(0), 0
    for _ in range(10):
        prints = [
            fingerprint(HONEST.format(**{k: rng.choice(v) for k, v in WAYS.items()}))
            for _ in range(60)
        ]
        assert all(prints)
        flagged += sum(a == b for a, b in itertools.combinations(prints, 2))
    assert flagged / 10 < 1  # of the 1,770 pairs in a class
    guide = (catalogue.ROOT / "docs/grading.md").read_text("utf-8")
    assert f"raised for {flagged / 10:g} of the 1,770" in guide
    assert fingerprint("def to_watts(dbm):\n    return 10 ** (dbm / 10) / 1000") == ""


def test_the_same_work_under_other_names_is_flagged_but_not_within_a_group(tmp_path):
    code = HONEST.format(**{name: ways[0] for name, ways in WAYS.items()})
    disguised = (
        "# mine\n"
        + code.replace("snr", "ratio").replace("near", "k").replace(" * ", "*")
        + "x = 3.2"
    )
    words = "An amplifier raises the antenna noise along with the signal, and it draws power. " * 2
    files = {
        f"{name}.ipynb": Work(solved=False)
        .set("answer-to_watts", source)
        .set("written-amplifier", text)
        for name, source, text in (
            ("ada", code, words),
            ("bo", disguised, words.upper()),
            ("cy", "", "No."),
            ("di", "", "No."),
        )
    }
    rows, _ = grade(tmp_path, files)
    assert ["code is the same" in row["note"] for row in rows.values()] == [
        True,
        True,
        False,
        False,
    ]
    assert ["amplifier is the same" in row["note"] for row in rows.values()] == [
        True,
        True,
        False,
        False,
    ]
    (tmp_path / "groups.csv").write_text("group,id\nA,ada\nA,bo", "utf-8")
    assert (
        "is the same"
        not in grade(tmp_path, files, groups=tmp_path / "groups.csv")[0]["ada"]["note"]
    )
