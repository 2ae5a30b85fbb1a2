"""An instructor's own lab, a quiz, and the autograder, each from its command to its marks."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import time
import zipfile

import nbformat
import psutil
import pytest
from nbclient import NotebookClient
from typer.testing import CliRunner

from swipt_edu import catalogue
from swipt_edu.checks.worked import SOLUTION
from swipt_edu.cli import app
from swipt_edu.grading import batch, gradescope
from swipt_edu.labs.issuing import student_copy
from swipt_edu.labs.master import Master, public_master
from swipt_edu.labs.quiz import quiz
from tests.support.browser import missing
from tests.support.classroom import Work, grade, worked

pytestmark = pytest.mark.usefixtures("one_worker")
HIDDEN = "### BEGIN HIDDEN TESTS\\n{}\\n### END HIDDEN TESTS"


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


def test_a_new_lab_works_at_once_and_gives_nothing_away(tmp_path, capsys):
    master, issued = tmp_path / "Free space.ipynb", tmp_path / "issued.ipynb"
    run("new-lab", master)
    by_keyword = master.read_text("utf-8").replace('exercise(\\"reach', 'exercise(name=\\"reach')
    master.write_text(by_keyword, "utf-8")
    assert not any(cell.metadata for cell in nbformat.read(master, 4).cells)
    run("issue", master, "--out", issued, "--seed", 3)
    nbformat.validate(nbformat.read(issued, 4))
    for secret in ("299_792_458", "433e6", "math.sqrt", "catches power", "For you", "BEGIN"):
        assert secret not in issued.read_text("utf-8")

    namespace = {}
    for cell in nbformat.read(issued, 4).cells:
        exec(cell.source.replace('= ""', "= 1") if cell.cell_type == "code" else "", namespace)
    namespace["lab"].hint("wavelength")
    assert re.search("(?s)0 of 2 correct.*How far does light go", capsys.readouterr().out)

    files = {
        "right.ipynb": worked(issued, master, 1),
        "upside down.ipynb": worked(
            issued, master, 2, a=("299_792_458 / frequency", "frequency / 3e8")
        ),
        "to the example.ipynb": worked(issued, master, 3, a=("299_792_458 / frequency", "0.2998")),
    }
    with pytest.raises(ValueError, match="--master"):
        grade(tmp_path, files)
    rows, _ = grade(tmp_path, files, master=master)
    assert [(rows[name[:-6]]["wavelength"], rows[name[:-6]]["reach"]) for name in files] == [
        ("2", "3"),
        ("0", "0"),
        ("0", "0"),
    ]
    assert "1 ×</b> The ratio is upside down." in (tmp_path / "out/report.html").read_text("utf-8")
    pages = ((tmp_path / f"out/feedback/{name[:-6]}.html").read_text("utf-8") for name in files)
    assert len({re.search(r"\d+ MHz|1 GHz<", page)[0] for page in pages}) > 1
    (tmp_path / "mine.ipynb").write_bytes(files["to the example.ipynb"])
    said = run("check", tmp_path / "mine.ipynb")
    assert re.search(r"(?s)\?/2  wavelength: passes so far.*0 of 3 on.*Another 2 depend", said)


def test_a_check_with_a_hidden_part_never_tells_a_student_correct(tmp_path, capsys):
    master, issued = tmp_path / "mine.ipynb", tmp_path / "issued.ipynb"
    run("new-lab", master)
    issued.write_text(student_copy(Master(master), 3), "utf-8")

    def says(notebook):
        namespace = {}
        for cell in notebook.cells:
            exec(cell.source if cell.cell_type == "code" else "", namespace)
        return re.findall(r"'text/plain': '([^.']*?)(?:\.|\\n)", capsys.readouterr().out)

    assert says(nbformat.reads(worked(issued, master, 1).decode(), 4)) == [
        "Passes so far",
        "Correct",
        "1 of 2 correct, and 1 more to be marked after you hand in",
    ]
    assert says(nbformat.read(master, 4)) == ["Correct", "Correct", "2 of 2 correct"]


def test_an_answer_above_its_stub_counts_in_an_own_lab_as_it_does_in_the_grader(tmp_path):
    run("new-lab", tmp_path / "mine.ipynb")
    notebook = nbformat.reads(student_copy(Master(tmp_path / "mine.ipynb")), 4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("reach = ...", "reach = 3.75\nreach = ...")
    NotebookClient(notebook).execute()
    assert "reach: correct" in notebook.cells[-1].outputs[0].data["text/plain"]


@pytest.mark.parametrize(
    ("hidden", "line"),
    [
        ("assert reach > 1e9", "?/2  reach: passes so far"),
        ("# only a remark", "2/2  reach: correct"),
    ],
)
def test_nor_does_a_test_that_an_instructor_has_added_to_one_of_the_kits(tmp_path, hidden, line):
    master = nbformat.read(catalogue.find("solutions", "01"), 4)
    for cell in master.cells:
        cell.source = cell.source.replace('lab.grade("reach")', f'lab.grade("reach")\n{hidden}')
    nbformat.write(master, tmp_path / "master.ipynb")
    (tmp_path / "mine.ipynb").write_bytes(bytes(Work(master=tmp_path / "master.ipynb")))
    assert line in run("check", tmp_path / "mine.ipynb")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("299_792_458 / frequency", "299_792_458 /", "Cell 6 .* not valid Python"),
        ("299_792_458 / frequency", "1 / frequency", "Cell 7 .* does not pass its own tests"),
        ("math.sqrt(", "sqrt(", r"Cell 10 .*Cell 9, line 2: NameError"),
        (" SOLUTION", " SOLUTON", "Cell 6 .* misspelt marker"),
        ("Range (3 points)", "Range", "Cell 10 .* has no points"),
        ('exercise(\\"reach', 'exercise(\\"range', "Cell 10 .* checks `range`"),
        ('@lab.exercise(\\"reach', '# (\\"reach', "Cell 8 .* promises 3 points for 'Range'"),
        ("Higher frequency", "Antennas (1 point)\\n## 4 · More", "promises 1 points"),
        ("lab.progress()", HIDDEN.format("assert reach > 1"), "Cell 13 .* never runs"),
        ("lab.progress()", HIDDEN.format("print(reach)"), "Cell 13 .* never runs"),
        ("step=5e6", "step=7e6", "cell 4 of the master .* Cannot vary"),
    ],
)
def test_a_mistake_in_a_master_names_its_cell(tmp_path, old, new, message):
    master = tmp_path / "mine.ipynb"
    run("new-lab", master)
    master.write_text(master.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(ValueError, match=message):
        run("issue", master, "--out", tmp_path / "issued.ipynb")
    assert not (tmp_path / "issued.ipynb").exists()


def test_a_quiz_is_issued_checked_and_graded_like_any_lab(tmp_path, capsys):
    master, issued = tmp_path / "midterm.ipynb", tmp_path / "paper.ipynb"
    run("quiz", "1:reach", "02:design", "03:design", "01:amplifier", "--out", master)
    run("issue", master, "--out", issued, "--seed", 3)
    assert not SOLUTION.search("\n".join(cell.source for cell in nbformat.read(issued, 4).cells))
    files = {"right.ipynb": worked(issued, master, 1), "blank.ipynb": issued.read_bytes()}
    rows, _ = grade(tmp_path, files, master=master)
    assert list(rows["right"])[7:] == ["reach", "amplifier", "design", "design_03"]
    assert [(rows[name]["score"], rows[name]["max_score"]) for name in ("right", "blank")] == [
        ("8", "8"),
        ("0", "8"),
    ]
    (tmp_path / "mine.ipynb").write_bytes(files["right.ipynb"])
    assert "8 of 8" in run("check", tmp_path / "mine.ipynb")
    namespace = {}
    for cell in nbformat.read(issued, 4).cells:
        exec(cell.source if cell.cell_type == "code" else "", namespace)
    shown = re.findall(r"given01\.(\w+)", repr(namespace["given01"]))
    assert shown == ["power", "frequency", "antenna_gain_db", "wake_up_dbm"]
    assert re.search(r"(?s)reach.*must be right to [\d.]+%", issued.read_text("utf-8"))
    namespace["lab"].hint("reach")
    namespace["lab"].solution("reach")
    assert re.search("(?s)no hints.*no published solution", capsys.readouterr().out)
    with pytest.raises(ValueError, match="Choose from to_watts"):
        run("quiz", "01:nothing", "--out", tmp_path / "other.ipynb")


@pytest.mark.parametrize("part", [slice(None), slice(2, None, 3)], ids=["all", "some"])
def test_any_exercises_make_a_sound_quiz(tmp_path, part):
    labs = catalogue.notebooks("solutions")
    picks = [f"{lab}:{item.name}" for lab in labs for item in public_master(lab).items[part]]
    run("quiz", *picks, "--out", tmp_path / "final.ipynb")
    assert len(Master(tmp_path / "final.ipynb").items) == len(picks)
    assert "Wrote" in run("issue", tmp_path / "final.ipynb", "--out", tmp_path / "paper.ipynb")


def test_a_quiz_can_be_made_of_the_exercises_of_an_earlier_format(tmp_path):
    labs = [lab for lab in catalogue.notebooks("solutions") if len(catalogue.masters(lab)) > 1]
    picks = [f"{lab}:{item.name}" for lab in labs for item in public_master(lab, 1).items]
    run("quiz", *picks, "--out", tmp_path / "old.ipynb")
    assert len(Master(tmp_path / "old.ipynb").items) == len(picks)
    assert "Wrote" in run("issue", tmp_path / "old.ipynb", "--out", tmp_path / "paper.ipynb")


@pytest.mark.parametrize("pick", ["02:design", "03:design", "05:schedule"])
def test_a_question_that_leans_on_one_left_out_gets_a_caution(pick):
    assert "reword it" in quiz("mine", [pick])[1][0]


def test_gradescope_shows_nothing_hidden_until_the_marks_are_published(tmp_path, monkeypatch):
    master, issued = tmp_path / "mine.ipynb", tmp_path / "issued.ipynb"
    run("new-lab", master)
    run("issue", master, "--out", issued, "--seed", 3)
    with pytest.raises(ValueError, match="Pass --seed"):
        run("gradescope", master, "--out", tmp_path / "a.zip")
    run("gradescope", master, "--seed", 3, "--out", tmp_path / "a.zip")
    zipfile.ZipFile(tmp_path / "a.zip").extractall(tmp_path / "source")
    (tmp_path / "submission").mkdir()
    monkeypatch.setattr(gradescope, "Runner", batch.Runner)

    def results(work):
        (tmp_path / "submission/lab.ipynb").write_bytes(work)
        gradescope.run(tmp_path)
        found = json.loads((tmp_path / "results/results.json").read_bytes())
        assert {each["output_format"] for each in (found, *found["tests"])} == {"text"}
        early = [test for test in found["tests"] if test["visibility"] == "visible"]
        return found["output"], early, sum(test["score"] for test in found["tests"])

    right = worked(issued, master, 1)
    fitted = right.replace(
        b"return 299_792_458 / f", b"return 0.2998 if frequency > 2e9 else 3e8 / f"
    )
    assert (results(right)[2], results(fitted)[2]) == (5, 3)
    assert results(right)[:2] == results(fitted)[:2]
    said, _, score = results(right.replace(b"seed=3", b"seed=None"))
    assert (score, "practice copy" in said) == (0, True)


@pytest.mark.skipif(sys.platform != "linux", reason="Gradescope's containers run Linux.")
def test_the_autograders_two_scripts(tmp_path):
    if not shutil.which("uv"):
        missing("The autograder's set-up needs uv, or else the network to fetch it.")
    run("gradescope", "01", "--seed", 5, "--out", tmp_path / "autograder.zip")
    root = tmp_path / "autograder"
    zipfile.ZipFile(tmp_path / "autograder.zip").extractall(root / "source")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "VIRTUAL"))}
    environment["AUTOGRADER_ROOT"] = str(root)
    subprocess.run(["bash", root / "source/setup.sh"], env=environment, cwd=root, check=True)
    (root / "submission").mkdir()
    (root / "submission_metadata.json").write_text('{"users": [{"sid": "7"}]}', "utf-8")
    for work, score, words in (
        (Work(seed=5, student_number="7"), 16, ""),
        (Work(seed=5, student_number="8").set("answer-reach", "reach = 1"), 14, "not yours"),
        (b"%PDF", 0, "it is a PDF"),
    ):
        (root / "submission/lab.ipynb").write_bytes(bytes(work))
        grader = psutil.Popen(["bash", root / "source/run_autograder"], env=environment, cwd=root)
        most = 0
        while grader.poll() is None:
            with contextlib.suppress(psutil.Error):
                most = max(most, sum(p.memory_info().rss for p in [grader, *grader.children(True)]))
            time.sleep(0.05)
        results = json.loads((root / "results/results.json").read_bytes())
        assert sum(test["score"] for test in results["tests"]) == score
        assert sum(test["max_score"] for test in results["tests"]) == 16
        assert words in results["output"]
        assert most < 768e6
