import re
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook
from pypdf import PdfReader
from typer.testing import CliRunner

from swipt_edu import catalogue
from swipt_edu.cli import app
from swipt_edu.labs.issuing import student_copy
from swipt_edu.labs.master import Master
from swipt_edu.labs.new_lab import new_lab
from swipt_edu.labs.quiz import quiz
from swipt_edu.problems.bank import problems_of
from swipt_edu.publishing import handout
from swipt_edu.publishing.course_folder import Course, read_notebook
from swipt_edu.publishing.handout import as_page
from tests.support import browser as web

EVERY = [*catalogue.notebooks("notebooks").values(), *catalogue.notebooks("solutions").values()]


def printed(out, *arguments):
    done = CliRunner().invoke(app, ["handout", *map(str, arguments), "--out", str(out)])
    if done.exception:
        raise done.exception
    return out


def words_in(page):
    return re.sub(r"(?s)<style>.*?</style>|<[^>]*>", "", page)


@pytest.mark.browser
def test_a_lesson_prints_with_its_stills_and_maths_and_without_its_answers(tmp_path):
    if not web.CHROMIUM:
        web.missing("A PDF needs Chromium.")
    pdf = PdfReader(printed(tmp_path / "mön cours/05.pdf", "05"))
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert sum(len(page.images) for page in pdf.pages) >= 6
    for wanted in ("Problem 3", "Required energy Q (mJ): 0.7", "formulas give the paper", "𝛼"):
        assert wanted in text
    assert not re.search(r"\\[a-z]|\$|Worked solution|Answer|not attempted|Run this cell", text)
    assert [path.name for path in (tmp_path / "mön cours").iterdir()] == ["05.pdf"]


@pytest.mark.parametrize("path", EVERY, ids=lambda path: f"{path.parent.name}/{path.name[:2]}")
def test_every_formula_is_typeset(path):
    notebook = read_notebook(path)
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    page = handout.as_page(notebook, True, path.parent)
    assert "<math" in page
    assert not re.findall(
        r".{0,30}(?:\\[a-zA-Z]{2}|\$|\*\*\w).{0,30}",
        words_in(re.sub(r"<code>[^\\<]*</code>", "", page)),
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_that_another_editor_saved_keeps_its_letters(encoding, tmp_path):
    text = nbformat.writes(new_notebook(cells=[new_markdown_cell("Zoë's 5 µW")]))
    (tmp_path / "a.ipynb").write_text(text, encoding)
    assert read_notebook(tmp_path / "a.ipynb").cells[0].source == "Zoë's 5 µW"


def test_problems_with_and_without_solutions(tmp_path):
    plain, solved = (
        printed(tmp_path / "p.html", "7", "--problems", *more).read_text("utf-8")
        for more in ((), ("--solutions",))
    )
    assert (
        plain.count("<strong>Problem ") == solved.count("Worked solution") == len(problems_of("07"))
    )
    assert 'class="swipt-step"' in solved
    assert 'class="swipt-step"' not in plain
    assert "show_problems" not in words_in(plain)
    assert "Try it" not in solved


def test_problems_that_are_written_out_in_a_notebook_print_too(tmp_path):
    problem = "**Problem 1.** Why?\n\n<details><summary>Worked solution</summary>9 m</details>"
    cells = [new_markdown_cell(text) for text in ("# Mine", "Some prose.", problem)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    page = printed(tmp_path / "p.html", tmp_path / "a.ipynb", "--problems").read_text("utf-8")
    assert "Why?" in page
    assert "9 m" not in page and "Some prose" not in page


def test_a_master_prints_its_solutions_only_on_request(tmp_path):
    master = catalogue.find("solutions", "03")
    blank = words_in(printed(tmp_path / "a.html", master).read_text("utf-8"))
    solved = words_in(printed(tmp_path / "b.html", "lab03", "--solutions").read_text("utf-8"))
    assert "Your numbers" in blank
    assert "np.minimum(" in solved
    assert "np.minimum(" not in blank
    assert "BEGIN" not in solved


def test_an_own_lab_prints_no_check_and_no_hint(tmp_path):
    (tmp_path / "mine.ipynb").write_text(new_lab("mine"), "utf-8")
    page = words_in(printed(tmp_path / "a.html", tmp_path / "mine.ipynb").read_text("utf-8"))
    assert "Wavelength" in page
    assert not any(secret in page for secret in ("0.2998", "How far does light", "433e6"))


def test_a_quizs_solutions_run_with_their_hidden_helpers(tmp_path):
    (tmp_path / "quiz.ipynb").write_text(quiz("mine", ["01:reach"])[0], "utf-8")
    page = printed(tmp_path / "a.html", tmp_path / "quiz.ipynb", "--solutions").read_text("utf-8")
    assert "reach =" in words_in(page)
    assert "def path_gain" not in words_in(page)


def test_an_issued_lab_prints_nobodys_numbers(tmp_path):
    issued = tmp_path / "lab.ipynb"
    issued.write_text(student_copy(Master(catalogue.find("solutions", "03")), 7), "utf-8")
    assert "Your numbers" not in printed(tmp_path / "a.html", issued).read_text("utf-8")
    with pytest.raises(ValueError, match="holds no solutions"):
        printed(tmp_path / "a.html", issued, "--solutions")


def test_every_blank_lab_is_known_for_blank(recwarn):
    for number, path in catalogue.notebooks("exercises").items():
        assert Course().blank_lab(number) == path
    assert not recwarn


@pytest.mark.parametrize(
    ("out", "arguments", "cure"),
    [
        ("a.docx", ["05"], "choose from '.pdf', '.html'"),
        ("a.html", ["99"], "Choose from 00"),
        ("a.html", ["lab00"], "There is no lab"),
        ("a.html", ["lab05", "--problems"], "has no problems"),
        ("a.html", ["gone/05_theorem1.ipynb"], "There is no file"),
        ("a.html", ["05", "--course", "."], "is not a course folder"),
        ("a.html", ["cut.ipynb"], "is damaged"),
        ("a.html", ["picture.ipynb"], "Paste it into its cell"),
        ("a.pdf", ["05"], "set SWIPT_EDU_CHROMIUM"),
    ],
)
def test_bad_input_names_its_cure_and_writes_nothing(out, arguments, cure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SWIPT_EDU_CHROMIUM", str(tmp_path / "no browser"))
    (tmp_path / "cut.ipynb").write_text('{"cells": [', "utf-8")
    nbformat.write(new_notebook(cells=[new_markdown_cell("![a](gone.png)")]), "picture.ipynb")
    with pytest.raises(ValueError, match=cure):
        printed(tmp_path / out, *arguments)
    assert not (tmp_path / out).exists()


@pytest.mark.browser
def test_a_bar_covers_all_that_it_is_over(chromium):
    cell = nbformat.v4.new_markdown_cell(r"$\overline{R(h)} \le R(\overline{h})$")
    page = chromium.new_page()
    page.set_content(as_page(nbformat.v4.new_notebook(cells=[cell]), False, Path()))
    long, short = (bar.bounding_box()["width"] for bar in page.locator("[style*=border-top]").all())
    assert long > 2.5 * short
