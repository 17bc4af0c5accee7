"""What every reader returns, and the parsing of a block of numbers."""

import re
from dataclasses import dataclass

import numpy as np

from selection.arrays import Floats
from selection.messages import InputError


@dataclass(frozen=True, eq=False)
class Samples:
    """A file's values, with the unit and step if it states them."""

    values: Floats
    unit: str | None
    dt_s: float | None


def read_numbers(block: str) -> Floats:
    """Numbers between white space, also where Fortran ran them together or wrote D for the exponent."""
    try:
        return np.array(block.split(), dtype=float)
    except ValueError:
        words = re.sub(r"(?<=[\d.])-", " -", re.sub(r"(?<=\d)[dD](?=[+-]?\d)", "E", block)).split()
    for number, word in enumerate(words, 1):
        try:
            float(word)
        except ValueError:
            raise InputError("Value {number}, “{value}”, is not a number.", number=number, value=word[:40]) from None
    return np.array(words, dtype=float)
