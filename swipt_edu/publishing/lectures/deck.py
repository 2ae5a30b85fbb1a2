"""A lecture as a PowerPoint file, by pandoc."""

import functools
import io
import json
import re
import subprocess
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pypandoc

from swipt_edu import widgets
from swipt_edu._base.tables import SUBSCRIPTED
from swipt_edu.publishing.course_folder import Course
from swipt_edu.publishing.lectures.figures import as_png, draw_figure
from swipt_edu.publishing.lectures.linear_maths import equations_as_text, with_fallbacks
from swipt_edu.publishing.lectures.screens import Screen, moves_in_words, screens
from swipt_edu.publishing.lectures.source import Lecture

MARKDOWN = "markdown-implicit_figures-fancy_lists-citations-superscript-raw_tex"
OPTIONS = (f"--from={MARKDOWN}", "--to=pptx", "--output=-", "--slide-level=2", "--fail-if-warnings")
EMU_PER_POINT = 12700
# From the top of a slide of 720 by 405 points: where each box begins, and its height.
TITLE, BODY, PICTURE, CAPTION = (8, 46), (60, 335), (52, 284), (336, 66)
_FORMULA = re.compile(r"\$\$.+?\$\$|\$.+?\$", re.S)


def _pandoc(*arguments: str, text: str = "", folder: Path | None = None) -> bytes:
    command = [pypandoc.get_pandoc_path(), *arguments]
    done = subprocess.run(command, input=text.encode(), cwd=folder, capture_output=True)
    if done.returncode:
        raise ValueError(f"pandoc could not write the slides: {done.stderr.decode().strip()}")
    return done.stdout


def _edited(deck: bytes, edit: Callable[[str], str]) -> bytes:
    """With each of its XML parts put through `edit`."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(deck)) as old, zipfile.ZipFile(result, "w") as new:
        for part in old.infolist():
            content = old.read(part)
            is_xml = part.filename.endswith(".xml")
            new.writestr(part, edit(content.decode()) if is_xml else content)
    return result.getvalue()


def _placed(xml: str, *boxes: tuple[int, int]) -> str:
    """Move the first placeholders of a layout, and give them the slide's width."""
    places = (
        f'<a:off x="{24 * EMU_PER_POINT}" y="{top * EMU_PER_POINT}"/>'
        f'<a:ext cx="{672 * EMU_PER_POINT}" cy="{height * EMU_PER_POINT}"/>'
        for top, height in boxes
    )
    return re.sub(r'<a:off x="[1-9][^>]*><a:ext [^>]*>', lambda old: next(places, old[0]), xml)


def _restyled(xml: str) -> str:
    """Pandoc's own template has small pictures, with a tiny caption at their side."""
    if "<p:sldMaster " in xml:
        xml = _placed(xml, TITLE, BODY).replace('sz="3300"', 'sz="2800" b="1"')
        return xml.replace('<a:spcPct val="20000"/>', '<a:spcPct val="45000"/>', 1)
    if 'name="Title Slide"' in xml:
        return re.sub("<a:tint [^>]*>", "", xml)  # a pale grey subtitle
    if 'name="Content with Caption"' in xml:
        xml = _placed(xml, TITLE, PICTURE, CAPTION).replace('<a:bodyPr anchor="b"/>', "<a:bodyPr/>")
        xml = re.sub('<a:lvl1pPr algn="l">.*?</a:lvl1pPr>', "", xml, count=1)
        centred = 'indent="0" algn="ctr"><a:spcBef><a:spcPts val="0"/></a:spcBef>'
        xml = xml.replace('indent="0">', centred, 1)
        return xml.replace('sz="1050"', 'sz="1600"')
    return xml


def _escaped(text: str) -> str:
    """Plain text as Markdown, with a symbol's subscript lowered."""
    return re.sub(r"([\\`*_\[\]<>$])", r"\\\1", SUBSCRIPTED.sub(r"\1~\2~", text))


@functools.cache
def _for_notes(text: str) -> str:
    """Pandoc would leave the formulas of a note as LaTeX, so take them from a trial slide."""
    if not (formulas := _FORMULA.findall(text)):
        return text
    trial = _pandoc(*OPTIONS, text="\n\n".join(["## Trial", *formulas]))
    with zipfile.ZipFile(io.BytesIO(trial)) as deck:
        runs = iter(equations_as_text(deck.read("ppt/slides/slide1.xml").decode()))
    return _FORMULA.sub(lambda _: f"`{next(runs)}`{{=openxml}}", text)


def _stills(screen: Screen) -> Iterator[tuple[bytes, str, str]]:
    """The explorer before and after its move: the picture, its alt text and its read-out."""
    slide = screen.slide
    explorer = getattr(widgets, slide.explorer)(**slide.settings)
    # There is room for a few readings, so show those that the slide's checks speak of.
    spoken_of = re.findall(r"\b(?:before|after)\.(\w+)", repr(slide).replace("\\n", " "))
    names = [name for name in explorer.numbers if name in spoken_of] or list(explorer.numbers)
    for move in ({}, slide.move) if slide.move else ({},):
        explorer.set(**move)
        entries = [f"**{_escaped(each)}**" for each in moves_in_words(slide, explorer.settings)]
        for each in (explorer._readings[n] for n in names[:4] if n in explorer._readings):
            label = f"{each.row}, {each.label}" if each.row else each.label
            entries.append(_escaped(f"{label}: {each}").replace(" ", "\N{NO-BREAK SPACE}"))
        yield as_png(explorer._live.figure), explorer.alt, " · ".join(entries)


def _markdown(lecture: Lecture, course: Course, folder: Path) -> str:
    """The pictures that it names are written to the folder."""
    opening, *others = screens(lecture)
    front = {
        "title": opening.title,
        "subtitle": opening.text,
        "notes": _for_notes(opening.notes),
        "lang": "en-GB",
    }
    parts = [f"---\n{json.dumps(front, ensure_ascii=False)}\n---"]
    for screen in others:
        pictures = []
        if screen.kind == "explorer":
            pictures = list(_stills(screen))
        elif screen.kind == "figure":
            figure, alt = draw_figure(screen.slide.figure, lecture.lesson, course)
            pictures = [(as_png(figure), alt, "")]
        for png, alt, caption in pictures or [(b"", "", "")]:
            parts += [f"## {screen.title}", screen.text, caption]
            if png:
                (file := folder / f"picture{len(parts)}.png").write_bytes(png)
                parts.append(f"![]({file.name} {json.dumps(alt, ensure_ascii=False)})")
            parts.append(f"::: notes\n{_for_notes(screen.notes)}\n:::")
    return "\n\n".join(parts)


def make_deck(lecture: Lecture, course: Course) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        template = _pandoc("--print-default-data-file", "reference.pptx")
        (folder / "template.pptx").write_bytes(_edited(template, _restyled))
        text = _markdown(lecture, course, folder)
        deck = _pandoc(*OPTIONS, "--reference-doc=template.pptx", text=text, folder=folder)
    return _edited(deck, with_fallbacks)
