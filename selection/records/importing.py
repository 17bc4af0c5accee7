"""Filling a library: each record is stored, measured once, and set among its kin."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import numpy as np

from selection.arrays import Floats
from selection.messages import InputError, Text
from selection.records.duplicates import merge_duplicates
from selection.records.kinship import derive_sequences
from selection.records.library import STORED_PERIODS_S, Library
from selection.records.readers import read_trace
from selection.records.readers.collection import RecordFile, list_files
from selection.records.readers.index import Entry, entry_of
from selection.records.record import Record
from selection.records.trace import Trace
from selection.response.spectrum import response_spectrum
from selection.store import Store
from selection.threads import in_threads

DRIFT_M = 0.5
"""A trace that ends farther than this from where it began, and near its own peak, drifts or holds a fault's fling."""
Measured = tuple[Record, Floats]


IMPORTED, ALREADY_THERE, SKIPPED, REFUSED = "imported", "already there", "skipped", "refused"


@dataclass(frozen=True)
class Outcome:
    """What became of one file."""

    file: str
    status: str
    record: str = ""
    cause: Text | None = None


def add_records(library: Library, records: Iterable[tuple[Record, Trace]]) -> Library:
    """A new library that also holds these records."""
    return _extended(library, list(in_threads(lambda pair: _measure(library.store, *pair), records)))


def import_records(
    library: Library, path: str | Path, progress: Callable[[int, int], None] | None = None
) -> tuple[Library, list[Outcome]]:
    """A new library with the records in a file, folder or ZIP, and what became of each file.

    `progress` is called with the count of files done and their total.
    """

    def load(file: RecordFile) -> Measured | Outcome:
        try:
            stem = PurePosixPath(file.name).stem
            entry = entry_of(file.row, stem) if file.row else Entry(Record(recording=stem))
            return _measure(library.store, entry.record, read_trace(file.read(), entry.unit, entry.dt_s))
        except InputError as error:
            return Outcome(file.name, REFUSED, cause=error.text)

    measured, outcomes = [], []
    with ExitStack() as stack:
        files = list_files(Path(path), stack)
        for file, result in zip(files, in_threads(load, files), strict=True):
            if isinstance(result, Outcome):
                outcomes.append(result)
            else:
                measured.append(result)
                outcomes.append(Outcome(file.name, IMPORTED, result[0].id))
            if progress:
                progress(len(outcomes), len(files))
    return _extended(library, measured), outcomes


def _measure(store: Store, record: Record, trace: Trace) -> Measured:
    blob = trace.to_bytes()
    stored = Trace.from_bytes(blob)
    displacement = np.abs(stored.displacement_m())
    drifts = displacement[-1] > max(DRIFT_M, 0.5 * displacement.max())
    record = replace(record, waveform=store.put(blob), flags=("drift",) if drifts else ())
    return record, response_spectrum(stored.acceleration_g, stored.dt_s, STORED_PERIODS_S)


def _extended(library: Library, measured: list[Measured]) -> Library:
    spectra = {record.id: (record, psa) for record, psa in zip(library.records, library.stored_psa_g, strict=True)}
    for record, psa in measured:
        spectra.setdefault(record.id, (record, psa))
    if not spectra:
        return library
    records = [record for record, _ in spectra.values()]
    records = [replace(r, sequence=name) for r, name in zip(records, derive_sequences(records), strict=True)]
    psa_g = np.array([psa for _, psa in spectra.values()], dtype=np.float32)
    kept = merge_duplicates(records, psa_g)
    rows = sorted(kept, key=lambda row: kept[row].id)
    return Library(library.store, tuple(kept[row] for row in rows), psa_g[rows])
