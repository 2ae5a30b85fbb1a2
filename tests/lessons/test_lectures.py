"""Every lecture: its shape, and each number on a slide, in an answer or in the notes."""

import re
from decimal import Decimal
from types import SimpleNamespace

import pytest

from swipt_edu import catalogue, widgets
from swipt_edu.publishing.course_folder import Course
from swipt_edu.publishing.lectures.figures import draw_figure
from swipt_edu.publishing.lectures.source import NUMBER, as_shown, find_lecture
from tests.support.quantities import NAMES, RATIO_IN_WORDS, is_about

LECTURES = [each.number for each in catalogue.LESSONS if not each.is_optional]
every_lecture = pytest.mark.parametrize("number", LECTURES)
FORMULA = re.compile(r"\$\$.*?\$\$|\$.*?\$", re.S)


def texts(slide):
    def chosen(choice):  # A wrong choice claims nothing.
        return choice.text if choice.is_right else RATIO_IN_WORDS.sub("", choice.text)

    choices = [text for c in slide.choices for text in (chosen(c), c.misconception)]
    return "\n".join([slide.title, slide.text, *choices, slide.answer, slide.notes])


def rounds_to(value, shown):
    if RATIO_IN_WORDS.fullmatch(shown):
        return is_about(value, shown)
    written = Decimal(re.sub(r"[,{}]", "", shown).replace("−", "-"))
    half_a_digit = 0.5 * 10.0 ** written.as_tuple().exponent
    return abs(float(value) - float(written)) <= half_a_digit * (1 + 1e-6)


def faults_in_numbers(text, namespace, settings):
    for shown, sources in NUMBER.findall(text):
        sources = " ".join(sources.split()).split(" = ")
        if all(re.fullmatch(r"[-\d.e]+", each) for each in sources):
            yield f"{shown} is checked against itself"
        if all(re.search(r"\b(before|after|sw)\.", each) for each in sources):
            yield f"{shown} comes from the kit alone: add ` = ` and an independent value"
        for source in sources:
            if not rounds_to(value := eval(source, namespace), shown):
                yield f"{shown} is shown, but {source} is {value}"
    # What is left is a setting of the slide's explorer, or the 0, 1 or 2 of a formula.
    rest = NAMES.sub("", NUMBER.sub("", text))
    given = {abs(value) for value in settings if isinstance(value, int | float)}
    for word in RATIO_IN_WORDS.findall(rest):
        yield f"{word!r} has no check: write [[{word} = …]]"
    for bare in re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", rest):
        if bare not in ("0", "1", "2") and float(bare.replace(",", "")) not in given:
            yield f"{bare} has no check: write [[{bare} = …]]"


@every_lecture
def test_every_number_is_right(number):
    namespace, faults = {}, []
    for slide in find_lecture(number).slides:
        settings = []
        if slide.explorer:
            explorer = getattr(widgets, slide.explorer)(**slide.settings)
            namespace["before"] = SimpleNamespace(**explorer.numbers)
            settings = [*explorer.settings.values(), *slide.move.values()]
            if slide.move:
                explorer.set(**slide.move)
            namespace["after"] = SimpleNamespace(**explorer.numbers)
        exec(compile(slide.checks, slide.title, "exec"), namespace)
        found = faults_in_numbers(texts(slide), namespace, settings)
        faults += [f"{slide.title}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    "text",
    [
        *("[[0.57 = x]]", "[[0.56 = x = 2 * x]]", "[[3 = 3]]", "[[0.56 = after.x]]", "is 0.56 W"),
        *("is half of it", "[[a third = x]]"),
    ],
)
def test_a_wrong_or_unchecked_number_is_found(text):
    namespace = {"x": 0.56, "after": SimpleNamespace(x=0.56)}
    assert len(list(faults_in_numbers(text, namespace, [0.7]))) == 1


@every_lecture
def test_it_has_the_shape_of_a_lecture(number):
    slides = find_lecture(number).slides
    questions = [slide for slide in slides if slide.choices]
    minutes = sum(slide.minutes for slide in slides)
    assert 15 <= len(slides) + 2 * len(questions) <= 30  # A question takes three screens.
    assert 45 <= minutes <= 50 or 80 <= minutes <= 90
    assert 3 <= len(questions) <= 4
    assert all(3 <= len(question.choices) <= 4 for question in questions)
    assert len({[c.is_right for c in each.choices].index(True) for each in questions}) > 1


@every_lecture
def test_each_slide_can_be_read_from_the_back(number):
    def length(text):
        return len(FORMULA.sub("xxxx", as_shown(text)))

    for slide in find_lecture(number).slides:
        has_picture = slide.figure or (slide.explorer and not slide.choices)
        assert length(slide.title) <= 50, slide.title
        assert length(slide.text) <= (80 if has_picture else 170 if slide.choices else 330), (
            slide.title
        )
        assert not (has_picture and re.search(r"\n|\$\$", slide.text)), slide.title
        assert all(length(choice.text) <= 65 for choice in slide.choices), slide.title
        assert length(slide.answer) <= 170, slide.title
        assert len(slide.notes.split()) >= 15, slide.title
        assert not re.search(r"\]\(|^\||^#|<\w", as_shown(texts(slide)), re.M), slide.title
        if slide.figure:
            assert draw_figure(slide.figure, number, Course())[0].axes
