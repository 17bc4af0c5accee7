"""One site's disaggregation: what magnitude and distance bins contribute to its hazard, at one or more periods."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from selection.codes.criteria import Range
from selection.messages import InputError, require_size
from selection.scenarios.window import Window
from selection.tables import SEPARATORS, Row, decode, parse_number, read_table, split_rows

SIGNIFICANT = 0.01
"""The least share, at any period, of a bin that the window must contain."""
MOST_BYTES = 2_000_000
_COLUMNS = {
    "period": ("period_s", "periodo", "t"),
    "magnitude": ("m", "mw", "mag", "magnitudo"),
    "distance": ("distance_km", "r", "r_km", "dist", "distanza"),
    "contribution": ("contribution_pct", "contributo", "share", "percent"),
    "magnitude_min": ("m_min",),
    "magnitude_max": ("m_max",),
    "distance_min": ("r_min", "distance_min_km"),
    "distance_max": ("r_max", "distance_max_km"),
}
_LIMITS = {"magnitude": (2.0, 10.0), "distance": (0.0, 2000.0)}
_LONE_WIDTHS = (0.5, 10.0)
_RANGE = re.compile(r"(?:M[wW]?\s*=?\s*)?(\d+(?:[.,]\d+)?)(?:\s*[-–÷]\s*(\d+(?:[.,]\d+)?))?(?:\s*km)?")
Cell = tuple[int, float, Range, Range, float]
"""Line, period, magnitudes, distances and contribution. A centre stands as a range of no width."""


@dataclass(frozen=True)
class Bin:
    magnitude_range: Range
    distance_range_km: Range
    contribution: float
    """Its highest share, from 0 to 1, at any period."""


@dataclass(frozen=True)
class Disaggregation:
    bins: tuple[Bin, ...]
    """The highest contribution first (Dehghani and Tremblay, §2.1, steps 1 and 2)."""

    @property
    def window(self) -> Window:
        significant = [b for b in self.bins if b.contribution >= SIGNIFICANT] or self.bins
        magnitudes, distances = np.array([(b.magnitude_range, b.distance_range_km) for b in significant]).swapaxes(0, 1)
        return Window(
            (float(magnitudes.min()), float(magnitudes.max())), (float(distances.min()), float(distances.max()))
        )


def read_disaggregation(data: bytes) -> Disaggregation:
    """From a long table, a row for each bin, or a matrix of distances down and magnitudes across."""
    require_size(len(data), MOST_BYTES)
    content = decode(data)
    rows = read_table(content, _COLUMNS, lambda found: "contribution" in found and len(found) > 2)
    cells = [_long_cell(row) for row in rows] if rows is not None else list(_matrix_cells(content))
    if not cells:
        raise InputError(
            "The file holds no disaggregation: it needs magnitude, distance and contribution, as columns or as a "
            "matrix."
        )
    by_period: dict[float, dict[tuple[Range, Range], float]] = defaultdict(dict)
    magnitudes = _bin_edges({cell[2] for cell in cells}, _LONE_WIDTHS[0])
    distances = _bin_edges({cell[3] for cell in cells}, _LONE_WIDTHS[1])
    for line, period, m, r, share in cells:
        if (magnitudes[m], distances[r]) in by_period[period]:
            raise InputError("Line {line} repeats a bin of the same period.", line=line)
        by_period[period][magnitudes[m], distances[r]] = share
    highest: dict[tuple[Range, Range], float] = defaultdict(float)
    for period, shares in by_period.items():
        total = sum(shares.values())
        whole = next((whole for whole in (1, 100) if 0.9 * whole <= total <= 1.05 * whole), None)
        if whole is None:
            raise InputError(
                "The contributions at the period {period:g} s add up to {total:.4g}. They must add up to about 100, "
                "or to about 1.",
                period=period,
                total=total,
            )
        for key, share in shares.items():
            highest[key] = max(highest[key], share / whole)
    bins = (Bin(*key, round(share, 12)) for key, share in sorted(highest.items()) if share)
    return Disaggregation(tuple(sorted(bins, key=lambda each: -each.contribution)))


def _bin_edges(ranges: set[Range], lone_width: float) -> dict[Range, Range]:
    """A centre's bin is as wide as the least gap between centres, but no wider than is usual."""
    centres = sorted(low for low, high in ranges if low == high)
    half = min([*np.diff(centres).tolist(), 2 * lone_width] if len(centres) > 1 else [lone_width]) / 2
    return {
        (low, high): (max(round(low - half, 6), 0.0), round(low + half, 6)) if low == high else (low, high)
        for low, high in ranges
    }


def _range(cell: str, axis: str, line: int) -> Range:
    single = parse_number(cell)
    match = _RANGE.fullmatch(cell.removeprefix("'") if single is None else f"{single:f}")
    low, high = (parse_number(match[1]) or 0.0, parse_number(match[2] or match[1]) or 0.0) if match else (-1.0, -1.0)
    if not _LIMITS[axis][0] <= low <= high <= _LIMITS[axis][1]:
        raise InputError("Line {line}: “{value}” is not a plausible {column}.", line=line, value=cell[:40], column=axis)
    return low, high


def _share(cell: str, line: int) -> float:
    share = parse_number(cell.removesuffix("%")) if cell else 0.0
    if share is None or not 0 <= share <= 100:
        raise InputError(
            "Line {line}: the contribution “{value}” is not a number from 0 to 100.", line=line, value=cell[:40]
        )
    return share


def _period(cell: str, line: int) -> float:
    period = 0.0 if cell.upper() in ("", "PGA") else parse_number(cell.removesuffix("s"))
    if period is None or not 0 <= period <= 20:
        raise InputError(
            "Line {line}: “{value}” is not a plausible {column}.", line=line, value=cell[:40], column="period"
        )
    return period


def _long_cell(row: Row) -> Cell:
    row.require_shape()
    m, r = (
        _range(f"{row[f'{axis}_min']}-{row[f'{axis}_max']}" if row[f"{axis}_min"] else row[axis], axis, row.line)
        for axis in _LIMITS
    )
    if not row["contribution"]:
        raise InputError("Line {line}, column {column}: the value is missing.", line=row.line, column="contribution")
    return row.line, _period(row["period"], row.line), m, r, _share(row["contribution"], row.line)


def _matrix_cells(content: str) -> Iterator[Cell]:
    """The header names the distance, and perhaps the period. Each other heading that is a number is a magnitude."""
    for mark in (*SEPARATORS[1:], ",", " "):
        header: list[str] = []
        for line, cells in split_rows(content, mark):
            distances = [cell for cell in cells if re.match(r"dist|r\b|r_", cell, re.I)]
            if len(distances) == 1 and any(map(_RANGE.fullmatch, cells)):
                header, at, distance = cells, line, distances[0]
                period_name = next((cell for cell in cells if re.match(r"period|t\b", cell, re.I)), None)
            elif header and not cells[0].startswith("#"):
                row = dict(zip(header, cells, strict=False))
                if distance not in row or any(cells[len(header) :]):
                    raise InputError("Line {line} does not fit the matrix's header.", line=line)
                period, r = (
                    _period(row.get(period_name, "") if period_name else "", line),
                    _range(row[distance], "distance", line),
                )
                for name, cell in zip(header, cells, strict=False):
                    if re.match(r"(M[wW]?\W*)?\d", name):
                        yield line, period, _range(name, "magnitude", at), r, _share(cell, line)
        if header:
            return
