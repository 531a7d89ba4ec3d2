"""Reading every number of the report's answers back from the page."""

import html
import re

import pytest

_NUMBER = re.compile(r"(?<![\w.=])([−+-]?)[$€]?(\d[\d,]*(?:\.\d+)?)(%| million| billion)?")  # noqa: RUF001
_SCALES = {"%": 0.01, " million": 1e6, " billion": 1e9, "": 1}


def cards(workspace):
    """For each answer by its name, the text of its `question`, `lead`, `figures` and `reason`."""
    found = {}
    for card in re.findall(
        r'<div class="words">(.*?)</div>\n(?=<figure|</article)', workspace.report.read_text("utf-8"), re.S
    ):
        name, question = re.search(r'"question"><b>(.*?)\.</b>(.*?)</p>', card).groups()
        parts = {part: re.search(f'"{part}">(.*?)</p>', card)[1] for part in ("lead", "reason")}
        parts |= {"question": question, "figures": re.sub("<.*?>", " ", re.search("<dl>(.*?)</dl>", card)[1])}
        found[html.unescape(name)] = {part: html.unescape(text) for part, text in parts.items()}
    return found


def check_numbers(text, values):
    """The text has these numbers and no others, each right to its last digit."""
    shown = []
    for sign, digits, scale in _NUMBER.findall(text):
        value = float(digits.replace(",", "")) * (1 if sign in ("", "+") else -1)
        last_digit = 10.0 ** -len(digits.partition(".")[2])
        # Shares met are rounded down, and gaps up.
        reach = last_digit if scale == "%" else 0.5001 * last_digit
        shown.append(pytest.approx(value * _SCALES[scale], abs=reach * _SCALES[scale]))
    assert list(values) == shown, text
