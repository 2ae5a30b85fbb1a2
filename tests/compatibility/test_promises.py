"""Records of each release. Add to them; never edit them."""

import dataclasses
import hashlib
import inspect
import json
import shutil
from pathlib import Path

import pytest
import typer.main

import swipt_edu as sw
from swipt_edu import catalogue, checks, plots, widgets
from swipt_edu.checks.exercises import load_checks
from swipt_edu.cli import app
from swipt_edu.cli.workspace import init
from swipt_edu.grading import batch
from swipt_edu.lessons.l10_design_project import sensor
from tests.support.classroom import read_csv
from tests.support.labs import given

pytestmark = pytest.mark.usefixtures("one_worker")
HERE = Path(__file__).parent


def record(name):
    return json.loads((HERE / name).read_bytes())


def surface():
    """Every public name, with its arguments in order."""
    found = {
        f"{module.__name__}.{name}": list(inspect.signature(thing).parameters)
        if callable(thing)
        else []
        for module in (sw, sw.errata, sw.signals, sw.antennas, sw.networks, plots, checks)
        for name in module.__all__
        for thing in [getattr(module, name)]
    }
    for name in widgets.__all__:
        found[f"explorer {name}"] = list(getattr(widgets, name).controls)
    for name, command in typer.main.get_command(app).commands.items():
        found[f"command {name}"] = [option for each in command.params for option in each.opts]
    for lab in catalogue.notebooks("solutions"):
        found[f"lab {lab}"] = [exercise.name for exercise in load_checks(lab, 1).exercises]
        found[f"lab {lab}, format 2"] = [each.name for each in load_checks(lab, 2).exercises]
    return found


def issued_numbers(lab):
    names = [parameter.name for parameter in load_checks(lab).parameters]
    return {
        name: [getattr(given(lab, student), name) for student in (None, 1, 2, 3)] for name in names
    }


@pytest.mark.parametrize("names", ["names-0.1.json", "names-2.json"])
def test_no_released_name_or_argument_is_gone(names):
    now = surface()
    for name, arguments in record(names).items():
        if name.startswith("explorer"):  # Its settings are passed by name.
            assert set(arguments) <= set(now[name]), name
        else:
            assert now[name][: len(arguments)] == arguments, name


@pytest.mark.parametrize("issued", ["numbers-1.json", "numbers-2.json"])
def test_issued_labs_keep_their_numbers(issued):
    for lab, numbers in record(issued).items():
        assert {name: issued_numbers(lab)[name] for name in numbers} == numbers


@pytest.mark.parametrize("resaved", [False, True])
def test_a_format_1_lab_and_marking_sheet_still_grade(tmp_path, resaved):
    sheet = (HERE / "marking-1.csv").read_bytes()
    # A spreadsheet may garble an id. The key still finds the row.
    (tmp_path / batch.SHEET).write_bytes(
        sheet.replace(b"student,student,", b"???,???,") if resaved else sheet
    )
    batch.grade(HERE / "lab-format-1", tmp_path, batch.Options(), lambda *_: None)
    (row,) = read_csv(tmp_path / "grades.csv")
    assert (row["score"], row["max_score"]) == ("7.5", "20")
    assert "changed" not in row["note"]


def test_every_result_keeps_its_fields_in_order():
    names = dict(zip(("link", "harvester"), sw.paper_setting(), strict=True), sw=sw)
    for call, fields in record("results-0.1.json").items():
        now = [field.name for field in dataclasses.fields(eval(call, names))]
        assert now[: len(fields)] == fields, call


def test_an_edited_copy_of_an_old_lesson_is_kept_and_told_how_to_get_the_new_one(tmp_path, capsys):
    name = "notebooks/00_start_here.ipynb"
    unpacked = {"format": 1, "files": {name: hashlib.sha256(b"the old lesson").hexdigest()}}
    (tmp_path / ".swipt-edu.json").write_text(json.dumps(unpacked), "utf-8")
    (lesson := tmp_path / name).parent.mkdir()
    lesson.write_bytes(b"the old lesson, with my notes")
    for _ in range(2):
        init(tmp_path)
        assert f"{name} has a newer version. To get it, rename" in capsys.readouterr().out
    assert lesson.read_bytes() == b"the old lesson, with my notes"
    with pytest.raises(ValueError, match=r"older copy .* rename this notebook"):
        checks.open_lab("00")  # as the first release's lesson 00 did

    lesson.rename(tmp_path / "notebooks/my notes.ipynb")
    init(tmp_path)
    assert lesson.read_bytes() == (catalogue.ROOT / name).read_bytes()


def test_the_design_project_keeps_its_constants():
    constants = record("design-project-1.json")
    specification = sensor.Specification()
    assert dataclasses.asdict(sensor.CIRCUIT) == constants.pop("circuit")
    assert dataclasses.asdict(specification) == constants.pop("specification")
    assert specification.mean_gain == pytest.approx(constants.pop("mean_gain"), rel=1e-12)
    outcome = sensor.long_run(sensor.Design(*constants.pop("design")), specification)
    assert outcome == pytest.approx(constants.pop("outage_and_rate"), rel=1e-9)
    assert constants.pop("WAVELENGTH") == 299_792_458 / sensor.FREQUENCY
    assert {name: getattr(sensor, name) for name in constants} == constants


@pytest.mark.parametrize("lab", record("marks-1.json"))
def test_each_issued_and_worked_format_1_lab_keeps_its_marks(lab, tmp_path):
    batch.grade(HERE / "labs-format-1" / lab, tmp_path, batch.Options(), lambda *_: None)
    (row,) = read_csv(tmp_path / "grades.csv")
    marks = record("marks-1.json")[lab]
    assert {column: row[column] for column in marks} == marks


@pytest.mark.parametrize("folder", sorted(HERE.glob("labs-format-2/*")), ids=lambda p: p.name)
def test_each_issued_and_worked_format_2_lab_keeps_its_full_marks(folder, tmp_path):
    batch.grade(folder, tmp_path, batch.Options(), lambda *_: None)
    (row,) = read_csv(tmp_path / "grades.csv")
    assert (row["lab"], row["score"]) == (folder.name, "16")


def test_a_format_2_quiz_still_grades(tmp_path):
    options = batch.Options(master=HERE / "quiz-format-2/master.ipynb")
    batch.grade(HERE / "quiz-format-2/handed-in", tmp_path, options, lambda *_: None)
    (row,) = read_csv(tmp_path / "grades.csv")
    assert (row["reach"], row["true_energy"], row["max_score"]) == ("2", "3", "5")


def test_a_format_2_output_folder_regrades_its_own_lab_with_all_that_was_typed(tmp_path):
    shutil.copytree(HERE / "output-format-2", tmp_path / "out")
    batch.grade([], tmp_path / "out", batch.Options(), lambda *_: None)
    scores = {row["id"]: float(row["score"]) for row in read_csv(tmp_path / "out/grades.csv")}
    assert scores == {"right": 2 + 3 + 1.5, "wrong": 2 + 1}  # a written mark, and an adjustment


@pytest.mark.parametrize("function", [sw.outage_curve, sw.battery_curve, sw.least_outage])
def test_a_column_of_gains_holds_draws_as_in_the_released_lesson_10(function):
    link, harvester = sw.paper_setting()
    gains = sw.rician_gains(50, link.gain, 2, rng=1)
    row, column = (
        function(dataclasses.replace(link, gain=each), harvester, [0.2e-3, 0.6e-3], circuits=2)
        for each in (gains, gains[:, None])
    )
    name = "outage" if function is sw.least_outage else "rate"
    assert getattr(column, name).tolist() == getattr(row, name).tolist()
