"""Hold the numbers in a notebook's prose against the code."""

import json
import re

from swipt_edu import catalogue
from tests.support.quantities import NAMES, RATIO_IN_WORDS, is_about

UNITS = r"(?:[pnµmk]?[WJ]|dBm?|bit|[kMG]Hz|[nµm]s|m|%)(?![A-Za-z])"
# Any decimal, and any whole number that carries a unit.
NUMBER = re.compile(rf"(?<![\w.])(?:\d+\.\d+|\d[\d,]*(?= ?{UNITS}))")
WHOLE = re.compile(r"(?<![\w.,])(?![012](?!,?\d))\d+(?:,\d{3})*(?!\w|\.\d)")  # from 3 up
NOT_A_RESULT = re.compile(
    r"(\[|\b0|(?<=\d\d, )(?=\d\d[, ]))\d+\b|^# \d+"  # a lesson's number
    r"|\d+(–\d+)? minutes|(?<=[.:;?>] )\d\. |\(\d+(–\d+)?\)"  # its time, an item or an equation
    r"|## \d+ ·|\d+ (points?|words)"  # a lab's frame
    r"|\d+(?=\\pi)|/10\}"  # the constants of a sphere and of decibels
)
NOT_PROSE = re.compile(r"```.*?```|`[^`]*`|\]\([^)]*\)|arXiv:[\d.]+|<[a-z/][^>]*>", re.DOTALL)


def plain(text):
    """Spacing, dollar signs and LaTeX's unit wrappers do not matter."""
    text = re.sub(r"\\(?:text|mathrm)\{([^}]*)\}", r"\1", text)
    text = re.sub(r"\\[,; ]|~", " ", text).replace("\\%", "%")
    return " ".join(re.sub(r"[$*]", "", text).replace("−", "-").split())


class Prose:
    """prose.says(f"gives {rate:.2f} bit/s/Hz"), and at the end prose.assert_all_checked()."""

    def __init__(self, number, folder="notebooks"):
        path = (
            catalogue.ROOT / catalogue.PRIMER
            if number == "primer"
            else catalogue.find(folder, number)
        )
        cells = json.loads(path.read_bytes())["cells"]
        text = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        self.text = plain(NOT_PROSE.sub(" ", text))
        self.covered = set()

    def says(self, *phrases):
        """Each phrase, built from a computed number, stands in the prose."""
        for phrase in phrases:
            pattern = rf"(?<![\d.]){re.escape(plain(phrase))}(?!\.?\d)"
            found = list(re.finditer(pattern, self.text))
            assert found, f"The prose does not say {plain(phrase)!r}"
            for match in found:
                self.covered.update(range(*match.span()))

    def says_in_words(self, value, phrase):
        """The phrase stands in the prose, and the one ratio in it, such as "half", is the value."""
        (word,) = RATIO_IN_WORDS.findall(phrase)
        assert is_about(value, word), f"{phrase!r}, but the value is {value}"
        self.says(phrase)

    def takes_as_given(self, *phrases):
        """Inputs that the lesson chooses, and facts that it cites: not results."""
        self.says(*phrases)

    def assert_all_checked(self):
        names = (*NAMES.finditer(self.text), *NOT_A_RESULT.finditer(self.text))
        named = {at for name in names for at in range(*name.span())}
        quantities = [*NUMBER.finditer(self.text), *RATIO_IN_WORDS.finditer(self.text)]
        quantities += [m for m in WHOLE.finditer(self.text) if m.start() not in named]
        unchecked = [
            self.text[max(0, match.start() - 25) : match.end() + 15]
            for match in quantities
            if match.start() not in self.covered
        ]
        assert not unchecked, "No test covers:\n" + "\n".join(unchecked)
