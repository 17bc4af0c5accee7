"""A reader for each format of record. The format is told from the content, never from the name."""

import math

from selection.messages import InputError
from selection.records.readers import at2, columns
from selection.records.trace import Trace, checked_trace, parse_unit
from selection.tables import decode

WITH_HEADER = (at2,)


def read_trace(data: bytes, unit: str | None = None, dt_s: float | None = None) -> Trace:
    """The accelerogram in a file's bytes. `unit` and `dt_s` are needed where the file does not state them."""
    content = decode(data)
    reader = next((reader for reader in WITH_HEADER if reader.recognises(content)), columns)
    found = reader.read(content)
    if unit and found.unit and parse_unit(unit) != found.unit:
        raise InputError("The file is in {stated}, but {given} was given.", stated=found.unit, given=unit)
    if dt_s is not None and found.dt_s and not math.isclose(dt_s, found.dt_s, rel_tol=1e-3):
        raise InputError("The file's step is {stated:g} s, but {given:g} s was given.", stated=found.dt_s, given=dt_s)
    unit, dt_s = found.unit or unit, dt_s if found.dt_s is None else found.dt_s
    if not unit:
        raise InputError("The file does not state its unit. Give one: g, m/s2 or cm/s2.")
    if dt_s is None:
        raise InputError("The file has no time column. Give its time step.")
    return checked_trace(found.values, unit, dt_s)
