"""Source text without what only people read, so that a reworded comment makes no result stale.

Python's own parser would take a second over all of Offing at each start. A test holds these patterns against it.
"""

import re

_PYTHON = re.compile(
    r'''(?P<long>"""(?:[^"\\]++|\\.|"(?!""))*+""")|"(?:[^"\\\n]++|\\.)*+"|'(?:[^'\\\n]++|\\.)*+'|(?P<comment>\#[^\n]*+)''',
    re.DOTALL,
)
_SQL = re.compile(r"'[^']*+'|(?P<comment>--[^\n]*+|\{#.*?#\})", re.DOTALL)
_YAML_COMMENT = re.compile(r"^ *#.*", re.MULTILINE)
_WITHIN_AN_EXPRESSION = ("(", "[", "{", ",", "=", "+")


def python_without_comments(text: str) -> str:
    """Also without docstrings: the long strings that are statements of their own."""
    parts = []
    done = 0
    last_code = ""
    for match in _PYTHON.finditer(text):
        between = text[done : match.start()]
        last_code = between.rstrip() or last_code
        begins_a_line = match.start() == 0 or between.rstrip(" ").endswith("\n")
        is_docstring = match["long"] and begins_a_line and not last_code.endswith(_WITHIN_AN_EXPRESSION)
        parts.append(between)
        if not (match["comment"] or is_docstring):
            parts.append(match[0])
            last_code = match[0]
        done = match.end()
    return _without_blank_lines("".join(parts) + text[done:])


def sql_without_comments(text: str) -> str:
    return _without_blank_lines(_SQL.sub(lambda match: "" if match["comment"] else match[0], text))


def yaml_without_comments(text: str) -> str:
    """Those on lines of their own."""
    return _without_blank_lines(_YAML_COMMENT.sub("", text))


def _without_blank_lines(text: str) -> str:
    return "\n".join(filter(None, map(str.rstrip, text.split("\n"))))
