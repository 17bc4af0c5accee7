"""Which rows of ESM's catalogue are worth fetching, and in what order."""

from collections import defaultdict
from itertools import zip_longest

from selection.codes.criteria import PLAUSIBLE_MAGNITUDES
from selection.messages import InputError
from selection.records.kinship import derive_sequences
from selection.records.readers import flatfile
from selection.records.record import Record
from selection.tables import Row

LEAST_PGA_CM_S2 = 10.0


def spread_over_sequences(rows: list[Row]) -> list[tuple[Record, Row]]:
    """The usable rock recordings: the strongest of every sequence first, then the second of each, and so on."""
    usable: dict[str, tuple[float, Record, Row]] = {}
    for row in rows:
        try:
            record, pga = flatfile.describe(row), min(abs(row.number(f"{prefix}_pga") or 0) for prefix in "uv")
            long_enough = flatfile.lowest_usable_hz(row, "u", "v") <= 0.5
        except InputError:
            continue
        # The service filters on any kind of magnitude, so the one that we keep is checked again.
        plausible = PLAUSIBLE_MAGNITUDES[0] <= (record.magnitude or 0) <= PLAUSIBLE_MAGNITUDES[1]
        if plausible and long_enough and record.on_rock and not record.cautions and pga >= LEAST_PGA_CM_S2:
            usable.setdefault(record.recording, (pga, record, row))
    ranked = sorted(usable.values(), key=lambda entry: -entry[0])
    by_sequence = defaultdict(list)
    for (_, record, row), sequence in zip(ranked, derive_sequences([entry[1] for entry in ranked]), strict=True):
        by_sequence[sequence].append((record, row))
    return [entry for turn in zip_longest(*by_sequence.values()) for entry in turn if entry]
