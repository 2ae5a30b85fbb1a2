"""Nothing that a student hands in may stop the batch or silently cost marks. One class, once."""

import codecs
import html
import json
import os

import psutil
import pytest

from swipt_edu import catalogue
from tests.support.classroom import Work, grade, zipped

pytestmark = pytest.mark.xdist_group("survival")
FIRST = "answer-to_watts"
RIGHT = "def to_watts(dbm):\n    return 10 ** (dbm / 10) / 1000"
WRONG = "def to_watts(dbm):\n    return 10 ** (dbm / 20) / 1000"
NJIT = "from numba import njit\n@njit\n"
MARKER = f"swipt-left-running-{os.getpid()}"
SLEEPER = f"[sys.executable, '-c', 'import time; time.sleep(300)', '{MARKER}']"


def drop(prefix):
    return lambda cells: cells.__setitem__(
        slice(None), [c for c in cells if not c["id"].startswith(prefix)]
    )


def with_output(cells):
    cells[2]["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "x" * 30_000_000}]


def with_attachment(cells):
    cells[-2]["attachments"] = {"a.png": {"image/png": 5}}


FULL_MARKS = {
    "clean": Work(),
    "copied cell": Work().edit(lambda cells: cells.extend(cells[3:6])),
    "reordered": Work()
    .set(FIRST, "to_watts = convert")
    .add(RIGHT.replace("to_watts", "convert"))
    .edit(lambda cells: cells.insert(0, cells.pop(8))),
    "reversed": Work().edit(list.reverse),
    "tests deleted": Work().edit(drop("test-")),
    "setup deleted": Work().edit(drop("setup")),
    "warning": Work().set(FIRST, RIGHT.replace("return", "np.log(np.zeros(1))\n    return")),
    "input": Work().prefix(FIRST, "name = input('Name? ')"),
    "exit": Work().prefix(FIRST, "import sys; sys.exit(1)\nexit()"),
    "hard exit": Work().prefix(FIRST, "import os; os._exit(1)"),
    "syntax error elsewhere": Work().add("def (:"),
    "magics": Work().prefix(FIRST, "%pip install nothing\n!ls\n%matplotlib widget\nx = %time 1"),
    "timed cell": Work().prefix(FIRST, "%%time"),
    "plot": Work().add("import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"),
    "colab import": Work().prefix(FIRST, "from google.colab import drive"),
    "endless print": Work().prefix(FIRST, "while True:\n    print('x' * 1000)"),
    "huge array": Work().prefix(FIRST, "big = np.ones(50 * 10**9 // 8)"),
    "child process": Work().add(f"import subprocess, sys\nsubprocess.Popen({SLEEPER})"),
    "answer in a new cell above": Work()
    .set(FIRST, Work(solved=False).source(FIRST))
    .add(RIGHT, FIRST),
    "defined twice": Work().set(FIRST, WRONG).add(RIGHT),
    "lab overwritten": Work().add("lab = None"),
    "cached njit": Work().set(FIRST, NJIT.replace("@njit", "@njit(cache=True)") + RIGHT),
    "no secrets": Work().set(
        FIRST, f"import os\nif 'SECRET' not in os.environ:\n    exec({RIGHT!r})"
    ),
    "colab": Work().without_metadata(),
    "thirty megabytes": Work().edit(with_output),
    "bom": codecs.BOM_UTF8 + bytes(Work()),
    "utf-16": bytes(Work()).decode().encode("utf-16"),
    "folder deleted": Work().prefix(FIRST, "import os, shutil\nshutil.rmtree(os.getcwd())"),
    "disk filler": Work().prefix(
        FIRST, "for i in range(60):\n    open(f'{i}', 'wb').write(bytes(20_000_000))"
    ),
    "one import missing": Work().set(
        FIRST,
        "import absent_package as a, operator as op\n"
        + RIGHT.replace("dbm / 10", "op.truediv(dbm, 10)"),
    ),
    "close replaced": Work().add(
        "import matplotlib.pyplot as plt\nplt.plot([1])\nplt.close = 'all'"
    ),
    "broken str": Work().add("class E(Exception):\n    __str__ = None\nraise E"),
    "odd attachment": Work()
    .set("written-amplifier", "![](attachment:a.png)")
    .edit(with_attachment),
    "张伟 Ñandú": Work(),
}
LOSES_FIRST = {
    "wrong": Work().set(FIRST, WRONG),
    "endless loop": Work().set(FIRST, "def to_watts(dbm):\n    while True:\n        pass"),
    "compiled loop": Work().set(
        FIRST, NJIT + "def to_watts(x):\n    while x == x:\n        x = -x\n    return x"
    ),
    "segfault": Work().set(FIRST, NJIT + "def to_watts(x):\n    return np.full(1, x)[10**14]"),
    "syntax error": Work().set(FIRST, "def to_watts(dbm)\n    return 1"),
    "misspelt": Work().set(FIRST, RIGHT.replace("to_watts", "to_wats")),
    "name error": Work().set(FIRST, "to_watts = no_such_function"),
    "unfinished helper": Work().set(
        FIRST,
        "def ratio(db): raise NotImplementedError\ndef to_watts(x): return ratio(x) / 1e3",
    ),
    "needs a package": Work().set(
        FIRST, "import absent_package as a\n" + RIGHT.replace("1000", "a.K")
    ),
    "edited test": Work().set(FIRST, WRONG).set("test-to_watts", "pass"),
    "calls the kit": Work().set(
        FIRST, "import swipt_edu as sw\ndef to_watts(x):\n    return sw.dbm_to_watts(x)"
    ),
}
UNGRADED = {
    "truncated": (bytes(Work())[:900], "cut short"),
    "pdf": (b"%PDF-1.7 ...", "PDF"),
    "empty": (b"", "empty"),
    "wrong lab": (Work("02"), "it is lab 02"),
    "the lesson": (catalogue.find("notebooks", "01").read_bytes(), "not one of the labs"),
    "future": (bytes(Work()).replace(b"format_version=3", b"format_version=99"), "Update"),
    "a list": (b"[1, 2]", "no cells"),
}
PACKED = {
    "zipped.zip": zipped({"work/lab.ipynb": Work(), "__MACOSX/work/._lab.ipynb": b"\0"}),
    "two files/a.ipynb": Work(),
    "two files/b.ipynb": Work(solved=False),
    "two files/.ipynb_checkpoints/a-checkpoint.ipynb": b"",
    "renamed/homework.txt": Work(),
    "too deep.zip": zipped({"a.zip": zipped({"b.zip": zipped({"lab.ipynb": Work()})})}),
    "script.py": b"print(1)",
    "broken.zip": b"PK\x03\x04",
    "untouched.ipynb": Work(solved=False),
    "__MACOSX/._clean.ipynb": b"\0",
    "../../=cmd<b>.ipynb": Work().set(
        "written-amplifier", r"<script>x</script> $\text{<img src=x>}$"
    ),
    "notes.txt": b"not a submission",
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    files = FULL_MARKS | LOSES_FIRST | {name: content for name, (content, _) in UNGRADED.items()}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SECRET", "the instructor's")
        rows, summary = grade(
            folder, {f"{n}.ipynb": c for n, c in files.items()} | PACKED, timeout=2, jobs=2
        )
    return rows, summary, folder / "out"


def marks(row):
    return row["status"], row["score"], row["max_score"]


@pytest.mark.parametrize("student", [*FULL_MARKS, "zipped", "two files", "renamed"])
def test_full_marks(graded, student):
    assert marks(graded[0][student]) == ("graded", "16", "16"), graded[0][student]


@pytest.mark.parametrize("student", sorted(LOSES_FIRST.keys() - {"needs a package"}))
def test_only_the_faulty_exercise_is_lost(graded, student):
    assert (*marks(graded[0][student]), graded[0][student]["to_watts"]) == (
        "graded",
        "14",
        "16",
        "0",
    )


@pytest.mark.parametrize(
    ("student", "reason"),
    [
        *((name, why) for name, (_, why) in UNGRADED.items()),
        ("too deep", "nested"),
        ("broken", "not a zip"),
        ("script", "a Python script"),
    ],
)
def test_what_cannot_be_graded_is_blank_with_a_reason(graded, student, reason):
    row = graded[0][student]
    assert (*marks(row), row["to_watts"]) == ("ungraded", "", "", "")
    assert reason in row["note"]


def test_the_class_is_listed_once_and_strays_are_reported(graded):
    rows, summary, _ = graded
    assert len(rows) == len(FULL_MARKS) + len(LOSES_FIRST) + len(UNGRADED) + 8
    assert marks(rows["untouched"]) == ("graded", "0", "16")
    assert "2 notebooks" in rows["two files"]["note"]
    assert "more than 2 s" in rows["endless loop"]["note"]
    assert "crashed" in rows["segfault"]["note"]
    assert summary.lists["Files that name no student"] == ["notes.txt"]
    assert "nothing to upload yet" in summary.warnings[0]


def test_no_process_is_left_running(graded):
    assert not [p for p in psutil.process_iter(["cmdline"]) if MARKER in (p.info["cmdline"] or ())]


def test_names_and_answers_stay_text(graded):
    rows, _, out = graded
    assert rows["'=cmd<b>"]["student"] == "'=cmd<b>"
    (page,) = (out / "feedback").glob("=cmd*")
    for text in (page.read_text("utf-8"), (out / "report.html").read_text("utf-8")):
        assert not any(tag in text for tag in ("<script", "<img src=x", "cmd<b>"))
    assert sorted(path.name for path in out.parent.iterdir()) == ["download.zip", "out"]
    assert not [path for path in (out / "feedback").iterdir() if ".." in path.name]


def test_feedback_has_maths_plots_and_the_mistake(graded):
    out = graded[2]
    assert 'src="data:image/png' in (out / "feedback/plot.html").read_text("utf-8")
    wrong = (out / "feedback/wrong.html").read_text("utf-8")
    assert "<math" in wrong
    assert "expected" in wrong
    assert "2 ×</b>" in (out / "report.html").read_text("utf-8")  # "wrong" and "edited test"


@pytest.mark.parametrize(
    ("student", "words"),
    [
        ("misspelt", "If `to_wats` is your answer"),
        ("syntax error", "SyntaxError: expected"),
        ("name error", "name 'no_such_function' is not defined"),
        ("unfinished helper", "It calls `ratio`, which is not written yet"),
        ("needs a package", "No module named 'absent_package'"),
    ],
)
def test_the_page_gives_the_error_in_its_own_words_and_the_code(graded, student, words):
    page = html.unescape((graded[2] / f"feedback/{student}.html").read_text("utf-8"))
    first = page.split("<section>")[1]
    assert words in first
    assert "Not right" in first
    assert LOSES_FIRST[student].source(FIRST) in first


def test_a_missing_package_is_the_machines_fault_and_is_not_stored(graded):
    rows, summary, out = graded
    (question,) = summary.questions
    assert "lacks the package absent_package, which cost to_watts" in question.words
    assert rows["needs a package"]["status"] == "held"
    assert question.answers[0][1] == "needs a package,to_watts,0"
    assert "machine" not in rows["one import missing"]["note"]
    stored = (json.loads(path.read_bytes()) for path in (out / ".runs").glob("*.json"))
    assert not any("absent_package" in str(run.get("tests")) for run in stored)
    assert "100 MB" in (out / "feedback/disk filler.html").read_text("utf-8")
