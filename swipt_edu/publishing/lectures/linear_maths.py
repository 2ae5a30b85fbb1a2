"""PowerPoint's equations as ordinary text, for programs that would leave a gap in their place."""

import html
import re
from itertools import pairwise
from xml.etree.ElementTree import Element, fromstring

Runs = list[tuple[str, int]]  # each a text, and 1, 0 or -1 for raised, level or lowered

_EQUATION = re.compile(r"<a14:m\b.*?</a14:m>", re.S)
_CHOICE = re.compile(r'<mc:Choice xmlns:a14=("[^"]*") Requires="a14">(.*?)</mc:Choice>', re.S)
_DISPLAYED = re.compile(r"<a:pPr ((?:(?!<a:pPr ).)*?<m:oMathPara)", re.S)
_FUNCTIONS = ("min", "max", "log", "ln", "exp", "sin", "cos")
_SPACED = "=<>≤≥≈≠+−×→≪≫∝"


def _text(runs: Runs) -> str:
    return "".join(text for text, _ in runs)


def _grouped(runs: Runs) -> Runs:
    level = "".join(text for text, height in runs if not height).strip()
    return runs if re.fullmatch(r"[\d.]+|\w|[A-Z]{3,}", level) else [("(", 0), *runs, (")", 0)]


def _script(runs: Runs, height: int) -> Runs:
    marks = {1: "^", 0: "", -1: "_"}  # There is no second storey.
    return [(marks[own] + text.strip(), height) for text, own in runs]


def _runs(element: Element) -> Runs:
    def part(name: str) -> Runs:
        return [run for each in element.findall(name) for run in _runs(each)]

    def sign(name: str, default: str) -> Runs:
        found = element.find(f"*/{name}")
        return [(default if found is None else found.attrib["val"], 0)]

    match element.tag:
        case "t":
            text = element.text or ""
            if text in _FUNCTIONS:
                return [(f"\N{THIN SPACE}{text}", 0)]
            return [(f" {text} " if text in tuple(_SPACED) else text, 0)]
        case "r" if _text(sign("scr", "")) == "double-struck":  # or the mean would read as E
            return [(_text(part("t")).translate(str.maketrans("ERC", "𝔼ℝℂ")), 0)]
        case "f":
            return [*_grouped(part("num")), ("/", 0), *_grouped(part("den"))]
        case "sSub" | "sSup" | "sSubSup" | "limLow":
            return part("e") + _script(part("sub") + part("lim"), -1) + _script(part("sup"), 1)
        case "nary":
            limits = _script(part("sub"), -1) + _script(part("sup"), 1)
            return [*sign("chr", "∫"), *limits, (" ", 0), *part("e")]
        case "d":
            return sign("begChr", "(") + part("e") + sign("endChr", ")")
        case "rad":
            return [*_script(part("deg"), 1), ("√", 0), *_grouped(part("e"))]
        case "acc" if _text(sign("chr", "")) != "‾":
            return _grouped(part("e")) + sign("chr", "\N{COMBINING CIRCUMFLEX ACCENT}")
        case "acc" | "bar":
            return [(re.sub("(.)", "\\1\N{COMBINING OVERLINE}", t), h) for t, h in part("e")]
        case "m" | "mr" | "eqArr":
            between = (", " if element.tag == "mr" else "; ", 0)
            rows = [_runs(row) for row in element if not row.tag.endswith("Pr")]
            return [run for row in rows for run in (*row, between)][:-1]
    runs: Runs = []
    for child, following in zip(element, [*map(_runs, element[1:]), []], strict=False):
        is_a_factor = child.tag == "f" and re.match(r"[\w(\[√∑]", _text(following).lstrip())
        runs += _grouped(_runs(child)) if is_a_factor else _runs(child)
    return runs


def _with_tight_signs(runs: Runs) -> Runs:
    """A minus that follows nothing, a bracket or an operator is a sign, and takes no spaces."""
    openers = ("(", "[", ",", *_SPACED)
    return [
        ("−" if text == " − " and before.strip().endswith(openers) else text, height)
        for (before, _), (text, height) in pairwise([("(", 0), *runs])
    ]


def _as_text(equation: str) -> str:
    bare = re.sub(r' xmlns:\w+="[^"]*"|\b(?:a14|m):(?=\w+[ =/>])', "", equation)
    return "".join(
        f'<a:r><a:rPr baseline="{height * 28000}"/><a:t>{html.escape(text)}</a:t></a:r>'
        for text, height in _with_tight_signs(_runs(fromstring(bare)[0]))
    )


def equations_as_text(slide: str) -> list[str]:
    """Each equation in a slide's XML, as runs of text."""
    return [_as_text(each) for each in _EQUATION.findall(slide)]


def with_fallbacks(slide: str) -> str:
    """Each box that holds an equation gains a copy in text, which PowerPoint ignores."""

    def both(choice: re.Match[str]) -> str:
        # LibreOffice claims the prefix a14, and then drops the equation. This names the same thing.
        first = f'<mc:Choice xmlns:a14={choice[1]} xmlns:maths={choice[1]} Requires="maths">'
        text = _DISPLAYED.sub(r'<a:pPr algn="ctr" \1', choice[2])
        text = _EQUATION.sub(lambda equation: _as_text(equation[0]), text)
        return f"{first}{choice[2]}</mc:Choice><mc:Fallback>{text}</mc:Fallback>"

    return _CHOICE.sub(both, slide)
