"""One recording that came twice, under two names or from two sources."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from selection.arrays import Singles
from selection.records.record import Record

SAME_SPECTRUM = 0.03
"""Mean |ln ratio| over 0.1-1 s. Two agencies' processing of one trace stays below it; other traces are far above."""
SAME_SPECTRUM_IN_ONE_SOURCE = 0.005
"""Stricter, since one source's near twins are two sensors at one site."""
_COMPARED = slice(20, 201, 4)


def merge_duplicates(records: Sequence[Record], psa_g: Singles) -> dict[int, Record]:
    """The records to keep, by their row.

    Of two copies of a recording, one with a site class stays, or else the one with more components. It takes the
    other's name as an alias, and the less favourable of their site data.
    """
    rows_of: dict[str, list[int]] = defaultdict(list)
    traced = [row for row, record in enumerate(records) if record.waveform]
    for row in traced:
        rows_of[records[row].recording].append(row)
    kept = dict(enumerate(records))
    for pair in twins([records[row] for row in traced], psa_g[traced]):
        if all(name in rows_of for name in pair):
            winner, loser = sorted(
                pair, key=lambda name: (not records[rows_of[name][0]].site_class, -len(rows_of[name]), rows_of[name][0])
            )
            other = kept[rows_of[loser][0]]
            for row in rows_of.pop(loser):
                del kept[row]
            for row in rows_of[winner]:
                kept[row] = _cautious(kept[row], other)
    return kept


def twins(records: Sequence[Record], psa_g: Singles) -> list[tuple[str, str]]:
    """Recordings with a matching trace. Sorting by level leaves each trace only a few others to compare with."""
    log_psa = np.log(psa_g[:, _COMPARED])
    level = log_psa.mean(axis=1)
    order = np.argsort(level, kind="stable")
    ends = np.searchsorted(level[order], level[order] + SAME_SPECTRUM)
    _, sources = np.unique([record.source for record in records], return_inverse=True)
    pairs = set()
    for position, row in enumerate(order):
        others = order[position + 1 : ends[position]]
        limit = np.where(sources[others] == sources[row], SAME_SPECTRUM_IN_ONE_SOURCE, SAME_SPECTRUM)
        for other in others[np.abs(log_psa[others] - log_psa[row]).mean(axis=1) < limit]:
            first, second = sorted((records[row].recording, records[other].recording))
            if first != second:
                pairs.add((first, second))
    return sorted(pairs)


def _cautious(record: Record, other: Record) -> Record:
    softer = max(record, other, key=lambda r: r.site_class)
    disturbed = other if other.disturbed else record
    return replace(
        record,
        site_class=softer.site_class,
        site_basis=softer.site_basis,
        vs30_m_s=min(filter(None, (record.vs30_m_s, other.vs30_m_s)), default=None),
        housing=disturbed.housing or record.housing,
        topography=disturbed.topography or record.topography,
        excluded=record.excluded or other.excluded,
        aliases=tuple(sorted({*record.aliases, *other.aliases, other.recording})),
    )
