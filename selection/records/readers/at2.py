"""PEER's AT2: three lines of text, the count and step, then the values."""

import re

from selection.messages import InputError
from selection.records.readers.samples import Samples, read_numbers
from selection.records.trace import parse_unit

_STEP = r"(\d*[.,]?\d+(?:E[+-]?\d+)?)"
_COUNT_LINE = re.compile(
    rf"^[ \t]*(?:NPTS\s*=\s*(\d+)[\s,;]*DT\s*=\s*{_STEP}|(\d+)[ \t]+{_STEP}[ \t]+NPTS\s*,\s*DT).*$", re.I | re.M
)
_HEADER_CHARS = 2000


def recognises(content: str) -> bool:
    return bool(_COUNT_LINE.search(content[:_HEADER_CHARS]))


def read(content: str) -> Samples:
    line = _COUNT_LINE.search(content, endpos=_HEADER_CHARS + 200)
    assert line
    header = content[: line.start()]
    if re.search(r"(VELOCITY|DISPLACEMENT)\s+TIME", header, re.I):
        raise InputError("The file holds velocity or displacement, not acceleration.")
    count, step = (group for group in line.groups() if group)
    values = read_numbers(content[line.end() :].replace(",", "."))
    if len(values) != int(count):
        raise InputError("The header says {stated} samples, but the body has {found}.", stated=count, found=len(values))
    unit = re.search(r"UNITS\s+OF\s+([^\s.,]+)", header, re.I)
    return Samples(values, parse_unit(unit[1]) if unit else None, float(step.replace(",", ".")))
