"""Filling a library: each record is read, stored, measured once, and set among its kin."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from selection.arrays import Floats
from selection.messages import InputError, Text, text
from selection.records.library import STORED_PERIODS_S, Library
from selection.records.readers import flatfile, read_record
from selection.records.readers.collection import Collection, RecordFile
from selection.records.readers.samples import NotAccelerationError
from selection.records.record import Record
from selection.records.shelf import Shelf
from selection.records.trace import Trace
from selection.response.spectrum import response_spectrum
from selection.store import Store
from selection.tables import decode
from selection.threads import in_threads

DRIFT_M = 0.5
"""A trace that ends farther than this from where it began, and near its own peak, drifts or holds a fault's fling."""
IMPORTED, ALREADY_THERE, SKIPPED, REFUSED = "imported", "already there", "skipped", "refused"
Measured = tuple[Record, Floats]


@dataclass(frozen=True)
class Outcome:
    """What became of one file, or of one bad row of a flatfile."""

    file: str
    status: str
    record: str = ""
    cause: Text | None = None


def add_records(library: Library, records: Iterable[tuple[Record, Trace]]) -> Library:
    """A new library that also holds these records."""
    shelf = Shelf(library)
    for measured in in_threads(lambda pair: measure(library.store, *pair), records):
        shelf.place(*measured)
    return shelf.library()


def import_records(
    library: Library,
    path: str | Path | Sequence[str | Path],
    progress: Callable[[int, int], None] | None = None,
    *,
    unit: str | None = None,
    dt_s: float | None = None,
    fields: Mapping[str, Any] | None = None,
) -> tuple[Library, list[Outcome]]:
    """A new library with the records in files, folders or ZIPs, and what became of each file.

    `unit` and `dt_s` serve the files that state none, and `fields` of `Record` those that leave them unknown.
    `progress` is called with the count of files done and their total.
    """

    def load(file: RecordFile) -> list[Measured | InputError]:
        try:
            data = file.read()
            if flatfile.recognises(data[:60000].replace(b"\0", b"").decode("latin-1")):
                return _flatfile_rows(decode(data))
            record, trace, prescaled = read_file(file, data, unit, dt_s, fields or {})
            return [measure(library.store, record, trace.scaled(1 / prescaled))]
        except InputError as error:
            return [error.with_traceback(None)]

    shelf = Shelf(library)
    placed: list[tuple[str, list[Record | InputError]]] = []
    with Collection() as collection:
        files = collection.files([Path(each) for each in ([path] if isinstance(path, str | Path) else path)])
        for file, results in zip(files, in_threads(load, files), strict=True):
            placed.append(
                (file.name, [each if isinstance(each, InputError) else shelf.place(*each) for each in results])
            )
            if progress:
                progress(len(placed), len(files))
    after = shelf.library()
    new = {(r.id, r.waveform) for r in after.records} - {(r.id, r.waveform) for r in library.records}
    names = {alias: record.recording for record in after.records for alias in record.aliases}
    return after, [outcome for name, results in placed for outcome in _outcomes(name, results, new, names)]


def read_file(
    file: RecordFile, data: bytes, unit: str | None, dt_s: float | None, defaults: Mapping[str, Any]
) -> tuple[Record, Trace, float]:
    """The record, its trace, and the factor that our own export says it applied. The index overrides the header."""
    indexed = file.indexed()
    own_unit, own_dt = indexed.pop("unit", None), indexed.pop("dt_s", None)
    trace, header = read_record(data, own_unit or unit, own_dt or dt_s, strict=bool(own_unit or own_dt))
    stem = PurePosixPath(file.name).stem
    peer_number = re.match(r"RSN\d+", stem)
    named = {"recording": peer_number[0]} if peer_number and "event" in header else {}
    found = {"recording": stem, "component": "", **defaults, **header, **named, **indexed}
    return Record.from_fields(found), trace, found.get("prescaled", 1.0)


def measure(store: Store, record: Record, trace: Trace) -> Measured:
    blob = trace.to_bytes()
    stored = Trace.from_bytes(blob)
    displacement = np.abs(stored.displacement_m())
    drifts = displacement[-1] > max(DRIFT_M, 0.5 * displacement.max())
    flags = (*record.flags, "drift") if drifts else record.flags
    record = replace(record, waveform=store.put(blob), flags=flags, dt_s=trace.dt_s, samples=len(trace.acceleration_g))
    return record, response_spectrum(stored.acceleration_g, stored.dt_s, STORED_PERIODS_S)


def _flatfile_rows(content: str) -> list[Measured | InputError]:
    table = flatfile.read(content)
    if not table.ordinates:
        raise InputError("The flatfile has no spectral ordinates. Download it with its spectra.")
    if not table.rows:
        raise InputError("The flatfile has a header, but no rows.")
    results: list[Measured | InputError] = []
    for row in table.rows:
        try:
            results += list(flatfile.components(table, row)) or [
                InputError("Line {line} has no spectrum.", line=row.line)
            ]
        except InputError as error:
            results.append(error)
    return results


def _outcomes(
    file: str, results: list[Record | InputError], new: set[tuple[str, str]], names: Mapping[str, str]
) -> list[Outcome]:
    outcomes = [
        Outcome(file, SKIPPED if isinstance(error, NotAccelerationError) else REFUSED, cause=error.text)
        for error in results
        if isinstance(error, InputError)
    ]
    if records := [record for record in results if isinstance(record, Record)]:
        added = new & {(record.id, record.waveform) for record in records}
        new -= added
        first, cause = records[0], None
        if not first.waveform:
            cause = text("Spectra with no waveform: {added} new of {count}.", added=len(added), count=len(records))
        elif first.recording in names:
            cause = text("It is the same recording as {name}.", name=names[first.recording])
        elif first.cautions:
            cause = text("Not selected by default: {flags}.", flags=", ".join(first.cautions))
        outcomes.insert(0, Outcome(file, IMPORTED if added else ALREADY_THERE, first.id, cause))
    return outcomes
