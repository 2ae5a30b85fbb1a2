"""Tell the quantities in a text, in digits or in words, from the digits that only name a thing."""

import re

NAMES = re.compile(
    r"(?i:lessons?|labs?|problems?|eq\.|fig\.|figure|section|question|line|step|phase|symbol|user|mode|exercise)s?"
    r" \[?\d+((, | and | or | to |–)\[?\d+)*"
    r"|\((19|20)\d\d[a-z]?\)|\d+-?(QAM|PSK|ASK|PAM)|(?<=[A-Za-z])\d+|^ *\d\. |[_^](\d|\{\d+\})"
    r"|10(?=\^| ?\\log)|\\tag\{[^}]*\}",
    re.M,
)
COUNTS = {
    "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8, "nine": 9,
    "ten": 10, "twelve": 12, "sixteen": 16, "twenty": 20, "thirty": 30, "forty": 40, "fifty": 50,
    "hundred": 100, "thousand": 1e3, "million": 1e6, "billion": 1e9,
}  # fmt: skip
PARTS = {
    "third": 3, "quarter": 4, "fifth": 5, "sixth": 6, "eighth": 8, "tenth": 10, "twentieth": 20,
    "hundredth": 100, "thousandth": 1e3, "millionth": 1e6,
}  # fmt: skip
WORDS = (
    {"twice": 2, "doubles": 2, "triples": 3, "half": 1 / 2, "halves": 1 / 2}
    | {f"{word}{times}": count for word, count in COUNTS.items() for times in (" times", "fold")}
    | {f"{one} {word}": 1 / parts for word, parts in PARTS.items() for one in ("a", "one")}
    | {
        f"{many} {word}s": COUNTS[many] / parts
        for word, parts in PARTS.items()
        for many in ("two", "three", "four", "nine")
    }
)
# A count of things, as in "two circuits", is a setting. A ratio is a claim.
RATIO_IN_WORDS = re.compile(
    r"(?<!first )(?<!second )(?<!other )(?<!each )(?<!the )(?<!two )\b(?:{})\b(?!-)".format(
        "|".join(word.replace(" ", r"\s+") for word in WORDS)
    ),
    re.I,
)


def is_about(value, word):
    """Whether a ratio in words, such as "a third", is within a tenth of the value."""
    return abs(float(value) / WORDS[" ".join(word.lower().split())] - 1) <= 0.1
