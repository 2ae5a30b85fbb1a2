"""A lecture's source as it is read, and its PowerPoint deck."""

import io
import platform
import re
import shutil
import zipfile
from importlib import import_module
from importlib.util import find_spec
from xml.etree.ElementTree import fromstring

import pytest
from PIL import Image

from swipt_edu import catalogue
from swipt_edu.publishing.course_folder import Course
from swipt_edu.publishing.lectures import source
from tests.support.browser import missing
from tests.support.command import swipt_edu

TALK = r"""# A title

Notes (1 min): Welcome.

## A picture

Figure: block-figure

Notes (2 min): Say $\frac{1}{2}CV^2$ aloud.

```python
# A comment, and not a slide.
secret = 1
```

## Formulas

Take [[0.56 = secret]] of $\frac{a + b}{2c}$ and $\sqrt{x + y}$ and $\bar h$ and $\mathbb{E}P_c$.

Notes (3 min): Derive it.

## A question

How much arrives?

- [ ] All of it.
  Misconception: Print is trusted.
- [x] No more.

Explorer: PrintedTheorem(energy_mj=0.6)
Move: energy_mj=0.7
Answer: Only [[0.56 = after.delivered = 0.8 - 0.24]] mJ.

Notes (4 min): Vote.
"""


@pytest.fixture
def read(tmp_path, monkeypatch):
    def lecture(text, encoding="utf-8"):
        (tmp_path / "lecture.md").write_bytes(text.encode(encoding))
        return source.find_lecture("5")

    monkeypatch.setattr(source, "lecture_path", lambda _: tmp_path / "lecture.md")
    return lecture


def words(xml):
    return "".join(
        each.text or ""
        for each in fromstring(xml).iterfind(".//{*}r/{*}t[.!='']")
        if "drawingml" in each.tag
    )


@pytest.fixture
def decks():
    if not find_spec("pypandoc") or not (shutil.which("pandoc") or platform.machine() != "ARM64"):
        missing("pandoc is not installed. It is the `slides` extra.")
    return import_module("swipt_edu.publishing.lectures.deck")


def test_every_formula_of_every_lecture_becomes_an_equation(decks):
    paths = catalogue.ROOT.glob("swipt_edu/lessons/*/lecture.md")
    slides = [s for path in paths for s in source.find_lecture(path.parent.name[1:3]).slides]
    text = source.as_shown("\n".join(f"{s.text} {s.answer} {s.notes}" for s in slides))
    text += " ".join(source.as_shown(c.text + c.misconception) for s in slides for c in s.choices)
    runs = decks._for_notes(text)
    assert runs.count("{=openxml}") > 20
    assert not re.search(r"[$\\]", runs)


def test_a_deck_has_text_equations_notes_and_stills(read, decks):
    deck = zipfile.ZipFile(io.BytesIO(decks.make_deck(read(TALK), Course())))
    assert sum(name.startswith("ppt/slides/slide") for name in deck.namelist()) == 7
    slides = [deck.read(f"ppt/slides/slide{n}.xml").decode() for n in range(1, 8)]
    notes = [words(deck.read(f"ppt/notesSlides/notesSlide{n}.xml")) for n in range(1, 8)]
    _, _, formulas, question, before, after, answer = map(words, slides)
    assert slides[2].count("<m:oMath ") == 4
    assert "Take 0.56 of (a + b)/(2c) and √(x + y) and h̅ and 𝔼Pc." in formulas  # the fallback
    assert "All of it." in question and "Only" not in question and "trusted" not in question
    assert "= 0.6 " in before and "= 0.7 " in after and "0.560" in after
    assert re.search(r"B\sNo more.Only 0.56\xa0mJ.", answer)
    assert notes[0].endswith("Welcome.")
    assert notes[1] == "2 min, from minute 1. Say (1/2)CV2 aloud."
    assert "A is wrong. Print is trusted." in notes[3] and "(mJ) = 0.7" in notes[4]
    assert "secret" not in "".join(slides + notes)
    assert [slide.count("<p:pic>") for slide in slides] == [0, 1, 0, 0, 1, 1, 0]
    assert 'descr="A block in two phases' in slides[1]
    pictures = {deck.read(name) for name in deck.namelist() if name.startswith("ppt/media/")}
    assert [Image.open(io.BytesIO(each)).width >= 1790 for each in pictures] == [True] * 3


def test_a_sign_takes_no_spaces_in_the_fallback(decks):
    runs = decks._for_notes(r"$-a - b = -\exp(-c)$")
    assert "".join(re.findall("<a:t>(.*?)</a:t>", runs)) == "−a − b = −\N{THIN SPACE}exp(−c)"


def test_a_caption_lowers_a_symbols_subscript(decks):
    text = "## A slide\n\n" + decks._escaped("Decoder power P_c (mW) = 0.3")
    deck = zipfile.ZipFile(io.BytesIO(decks._pandoc(*decks.OPTIONS, text=text)))
    slide = deck.read("ppt/slides/slide1.xml").decode()
    assert "Decoder power Pc (mW) = 0.3" in words(slide)
    assert re.search(r'baseline="-\d+"\s*/><a:t>c<', slide)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_source_saved_on_windows_reads_the_same(read, encoding):
    assert read(TALK.replace("\n", "\r\n"), encoding) == read(TALK)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("Notes (3 min):", "Notes:", "“Formulas”: A slide ends with its notes"),
        ("  Misconception: Print is trusted.\n", "", "Each wrong choice"),
        ("Answer:", "So:", "A question needs"),
        ("(energy_mj=0.6)", "(0.6)", "Give each setting a name"),
        ("Figure: block-figure", "Move: alpha=1", "needs an `Explorer:`"),
    ],
)
def test_a_slip_in_a_source_names_its_slide(read, old, new, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(TALK.replace(old, new))


def test_the_command_keeps_a_deck_that_may_have_been_edited(tmp_path):
    (tmp_path / "mine.pptx").write_text("my edits", "utf-8")
    done = swipt_edu("slides", "05", "--out", "mine.pptx", cwd=tmp_path)
    assert done.returncode and "may hold your edits" in done.stderr
    assert (tmp_path / "mine.pptx").read_text("utf-8") == "my edits"
