"""The syllabus, the projects and the notation agree with the catalogue and the lessons."""

import dataclasses
import doctest
import inspect
import re
from urllib.parse import urlsplit

import nbformat
import pytest

import swipt_edu as sw
from swipt_edu import catalogue
from swipt_edu.labs.master import Master

SYLLABUS, PROJECTS, NOTATION, BIBLIOGRAPHY, LECTURER = (
    (catalogue.ROOT / f"docs/{name}.md").read_text("utf-8")
    for name in ("syllabus", "projects", "notation", "bibliography", "lecturer")
)
OPTIONAL = {lesson.number for lesson in catalogue.LESSONS if lesson.is_optional}
EVERY_LAB = list(catalogue.notebooks("exercises"))
LABS = [number for number in EVERY_LAB if number not in OPTIONAL]
BRIEFS = re.split(r"(?m)^(?=## \d)", PROJECTS)[1:]


def tables(text, heading=""):
    """Those under a heading, each as a list of rows by their columns' names."""
    if heading:
        text = text.split(f"# {heading}\n")[1].split("\n#")[0]
    found = []
    for table in re.findall(r"(?m)(?:^\|.*\n?)+", text):
        names, _, *rows = ([c.strip() for c in row.split("|")[1:-1]] for row in table.splitlines())
        found.append([dict(zip(names, row, strict=True)) for row in rows])
    return found


def numbers(cell):
    return re.findall(r"\b\d\d\b", re.sub(r"\]\([^)]*\)", "", cell))


def markdown(number):
    cells = nbformat.read(catalogue.find("notebooks", number), 4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def assert_meets_needs(path):
    assert len(set(path)) == len(path)
    for place, number in enumerate(path):
        assert set(catalogue.BY_NUMBER[number].needs) <= set(path[:place]), number


def with_all_it_needs(number):
    return {number}.union(*map(with_all_it_needs, catalogue.BY_NUMBER[number].needs))


(PLAN,) = tables(SYLLABUS, "The twelve weeks")
(WORKLOAD,) = tables(SYLLABUS, "Workload")


def test_the_plan_has_every_lesson_and_lab_once_and_in_order():
    assert [int(week["Week"]) for week in PLAN] == list(range(1, 13))
    taught = [number for week in PLAN for number in numbers(week["Lectures"])]
    assert sorted(taught) == sorted(catalogue.BY_NUMBER.keys() - OPTIONAL)
    assert_meets_needs(taught)
    for week in PLAN:
        lessons = numbers(week["Lectures"])
        assert numbers(week["Problems of"]) == lessons
        assert numbers(week["Labs"]) == [number for number in lessons if number in LABS]
        for number in lessons:
            assert f"[{number} {catalogue.BY_NUMBER[number].title}]" in week["Lectures"]


def test_the_quizzes_follow_their_lessons_and_are_as_described():
    for quiz, name, last in (("midterm", "Mid-term", "07"), ("final", "Final", LABS[-1])):
        (week,) = (i for i, week in enumerate(PLAN) if name.lower() in week["Also"].lower())
        assert last in [n for earlier in PLAN[:week] for n in numbers(earlier["Lectures"])]
        opening = Master(catalogue.ROOT / f"solutions/quizzes/{quiz}.ipynb").cells[0].source
        assert re.search(rf"\| {name} \|.*\| {re.search(r'[0-9]+ minutes', opening)[0]}", SYLLABUS)


def test_the_hours_add_up():
    *activities, total = WORKLOAD
    for row in activities:
        assert float(row["Times"]) * float(row["Hours each"]) == float(row["Hours"])
    for column in ("Hours", "Of those, in class"):
        assert sum(float(row[column]) for row in activities) == float(total[column])
    assert sum(float(week["Hours"]) for week in PLAN) == float(total["Hours"])
    assert f"| {total['Hours']} hours |" in SYLLABUS
    lesson = sum(float(row["Hours each"]) for row in activities if int(row["Times"]) == len(LABS))
    for week in PLAN:
        known = lesson * len(numbers(week["Labs"])) + bool(week["Reading"])
        is_plain = week["Week"] != "1" and not re.search("Project|Mid-term", week["Also"])
        assert float(week["Hours"]) == known if is_plain else float(week["Hours"]) > known


def test_the_hours_for_a_notebook_and_a_lab_are_the_longest_that_they_state():
    allowed = {row["Activity"]: 60 * float(row["Hours each"] or 0) for row in WORKLOAD}
    notebooks = [int(lesson.minutes.split("–")[-1]) for lesson in catalogue.LESSONS]
    assert max(notebooks) <= allowed["Working through a lesson's notebook"]
    labs = []
    for path in catalogue.notebooks("solutions").values():
        opening = " ".join(Master(path).cells[0].source.split()).replace("an hour", "60 minutes")
        labs.append(int(re.search(r"(\d+) minutes", opening)[1]))
    assert max(labs) == allowed["Lab"]


def test_the_weights_sum_to_100_and_every_outcome_is_taught_and_assessed():
    (outcomes,), (parts,) = tables(SYLLABUS, "Learning outcomes"), tables(SYLLABUS, "Assessment")
    weights = {part["Part"]: int(part["Weight"].rstrip("%")) for part in parts}
    assert sum(weights.values()) == 100
    assert f"so {weights['Mid-term'] + weights['Final'] + weights['Project']}% of" in SYLLABUS
    assert f"of the {len(LABS) - 1} labs" in SYLLABUS
    assessed = {letter for part in parts for letter in part["Outcomes"].split(", ")}
    assert assessed == {row["Outcome"] for row in outcomes}
    assert {n for row in outcomes for n in numbers(row["Lessons"])} == set(catalogue.BY_NUMBER)


@pytest.mark.parametrize(("name", "length"), [("One", 1), ("Three", 3), ("Six", 6)])
def test_a_shorter_path_meets_the_needs(name, length):
    weeks, *endings = tables(SYLLABUS, f"{name} week" + "s" * (length > 1))
    assert len(weeks) == length
    assert_meets_needs([n for week in weeks for n in numbers(week["Lessons"])])
    assert all(week["Labs"] in numbers(week["Lessons"]) for week in weeks)
    start = [n for week in weeks[:-2] for n in numbers(week["Lessons"])]
    for ending in (row for table in endings for row in table):
        assert_meets_needs(start + numbers(ending["Week 5"]) + numbers(ending["Week 6"]))


def test_the_three_weeks_are_the_lecturers_three_labs():
    meetings = tables(LECTURER, "A three-lab course")[0]
    assert [list(week.values())[1:] for week in tables(SYLLABUS, "Three weeks")[0]] == [
        [f"{row['Beforehand']}, {row['In the room']}", row["Lab to hand in"]] for row in meetings
    ]


def test_the_paths_for_self_study_meet_the_needs_and_take_the_syllabuss_hours():
    alone = [row for row in WORKLOAD if row["Times"] == str(len(LABS))][1:]  # all but the lecture
    hours = sum(float(row["Hours each"]) for row in alone)
    (paths,) = tables(markdown("00"), "Studying alone")
    for row in paths:
        path = numbers(row["Lessons, in order"])
        assert_meets_needs(["00", *path])
        assert int(row["Hours"]) == pytest.approx(hours * len(path), abs=0.5)
    assert path == EVERY_LAB


def test_every_reading_is_in_the_bibliography():
    readings = [each for week in PLAN for each in week["Reading"].split("; ") if each]
    cited = [reading[: reading.index(")") + 1] for reading in readings]
    assert [name for name in cited if f"## {re.sub('[()]', '', name)}\n" not in BIBLIOGRAPHY] == []


@pytest.mark.parametrize("brief", BRIEFS, ids=lambda brief: brief[3])
def test_a_projects_example_runs_alone_and_its_rubric_sums_to_100(brief):
    example = doctest.DocTestParser().get_doctest(brief.replace("```", ""), {}, "brief", None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted
    assert not result.failed
    assert sum(int(row["Points"]) for row in tables(PROJECTS)[0] + tables(brief)[0]) == 100
    for part in ("?**", "You need lessons", "1. **", "3. **", "**Hand in also:**"):
        assert part in brief


def test_there_are_five_projects():
    assert len(BRIEFS) == 5


def symbols(cell):
    """Without a definition that follows one, and however its upright letters were typed."""
    maths = (each.split("=")[0] for each in re.findall(r"\$(.*?)\$", cell))
    return {re.sub(r"\\mathrm|\\rm|\\text|[{} ]", "", each) for each in maths}


@pytest.mark.parametrize("number", catalogue.BY_NUMBER)
def test_a_lessons_symbols_are_defined_by_it_or_by_a_lesson_that_it_needs(number):
    known = set()
    for row in tables(NOTATION, "Symbols")[0]:
        if set(numbers(row["Lesson"])) & with_all_it_needs(number):
            known |= symbols(row["Symbol"])
    box = {s for row in tables(markdown(number), "Symbols")[0] for s in symbols(row["Symbol"])}
    assert len(box) >= 5
    assert box - known == set()


def test_a_letter_with_two_rows_is_listed_as_having_two_meanings():
    letters = [s for row in tables(NOTATION, "Symbols")[0] for s in symbols(row["Symbol"])]
    (listed,) = tables(NOTATION, "Letters with more than one meaning")
    twice = {letter for letter in letters if letters.count(letter) > 1}
    assert twice <= {s for row in listed for s in symbols(row["Letter"])}


def test_the_notations_names_are_the_librarys():
    names = set()
    for package in (sw, sw.signals, sw.antennas, sw.networks, sw.backscatter):
        for name in package.__all__:
            if callable(thing := getattr(package, name)):
                signature = inspect.signature(thing)
                names |= {name, *signature.parameters}
                module = inspect.getmodule(thing)
                results = filter(dataclasses.is_dataclass, vars(module).values())
                names |= {field.name for each in results for field in dataclasses.fields(each)}
    assert set(re.findall(r"`(\w+)`", NOTATION)) - names == set()


@pytest.mark.parametrize("page", ["syllabus", "projects", "notation"])
def test_links_lead_somewhere_and_from_a_students_folder_too(page):
    name, root = f"docs/{page}.md", catalogue.ROOT
    unpacked = {root / each for each in catalogue.COMPANIONS}
    unpacked |= {*catalogue.notebooks("notebooks").values()}
    for link in re.findall(r"\]\(([^)]+)\)", (root / name).read_text("utf-8")):
        target = (root / "docs" / urlsplit(link).path).resolve()
        assert target.exists(), link
        assert target in unpacked or name not in catalogue.COMPANIONS, link
