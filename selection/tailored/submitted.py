"""A set that someone else chose, read from their files or from one of our packs, for checking."""

import json
import math
import posixpath
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from selection.messages import InputError, Text, text
from selection.records.duplicates import twins
from selection.records.importing import measure, read_file
from selection.records.kinship import derive_sequences
from selection.records.library import Library
from selection.records.readers.collection import Collection, Limits, RecordFile
from selection.records.readers.index import fields_of
from selection.records.readers.samples import NotAccelerationError
from selection.records.record import Record
from selection.records.trace import Trace
from selection.records.trimming import trim
from selection.store import MemoryStore, sha256
from selection.tables import Row
from selection.tailored.members import Member
from selection.tailored.specification import COMPONENTS

LIMITS = Limits(files=3000, unpacked_bytes=600_000_000)
MOST_COMPONENTS = 180
MOST_SAMPLES = 12_000_000
MOST_SECONDS = 40_000


@dataclass(frozen=True)
class Submission:
    library: Library
    """Of these records alone, in memory."""
    factors: Mapping[str, float]
    notes: tuple[Text, ...]
    manifest: Mapping[str, Any] | None = None
    altered: tuple[str, ...] | None = None
    """For a pack: the files that are not as it was made."""

    def members(self, components: str) -> tuple[Member, ...]:
        """Records with no stated recording are grouped in the order given."""
        records, size = self.library.records, len(COMPONENTS[components])
        units: list[tuple[Record, ...]]
        if size == 1:
            if wrong := [r.recording for r in records if (r.component == "V") != (components == "vertical")]:
                raise InputError("{name} is not a component of the kind being checked.", name=wrong[0])
            units = [(record,) for record in records]
        else:
            groups = defaultdict(list)
            for record in records:
                groups[record.recording].append(record)
            in_order = [records[start : start + size] for start in range(0, len(records), size)]
            units = in_order if len(groups) == len(records) else [tuple(group) for group in groups.values()]
            units = [tuple(sorted(unit, key=lambda record: record.component == "V")) for unit in units]
            for unit in units:
                if len(unit) != size or any(r.component == "V" for r in unit[:2]) or len({r.dt_s for r in unit}) > 1:
                    raise InputError(
                        "{name} does not come with {count} components of one time step.",
                        name=unit[0].recording,
                        count=size,
                    )
        return tuple(Member(unit, tuple(self.factors[record.id] for record in unit)) for unit in units)


def read_submission(
    paths: Sequence[Path],
    factors: Sequence[float] = (),
    unit: str | None = None,
    dt_s: float | None = None,
    known: Library | None = None,
) -> Submission:
    """`factors` has one value for all, or one for each record in order. A pack is compared with the `known` library.

    A file that cannot be read is an error: a part of a set is never judged as the whole.
    """
    with Collection(LIMITS) as collection:
        files = collection.files(paths)
        manifests = [file for file in files if posixpath.basename(file.name) == "manifest.json"]
        if len(manifests) > 1:
            raise InputError("This download holds several packs. Check one folder at a time.")
        manifest, altered, notes = None, None, list[Text]()
        if manifests:
            manifest, files, altered = _open_pack(manifests[0], files)
        read = _read_all(files, unit, dt_s, notes)
    if manifest is not None and altered is not None:
        _compare_with_library(read, manifest, known, altered, notes)
    if len(factors) not in (0, 1, len(read)) or not all(1e-6 <= factor <= 1e4 for factor in factors):
        raise InputError("Give one factor above 0 for all, or one for each of the {count} records.", count=len(read))
    given = list(factors) * (len(read) if len(factors) == 1 else 1) or [factor for _, _, factor in read]
    library = _library([(record, trace) for record, trace, _ in read])
    by_id = {record.id: factor for record, factor in zip(library.records, given, strict=True)}
    return Submission(library, by_id, tuple(notes), manifest, None if altered is None else tuple(sorted(set(altered))))


def _read_all(
    files: list[RecordFile], unit: str | None, dt_s: float | None, notes: list[Text]
) -> list[tuple[Record, Trace, float]]:
    read: list[tuple[Record, Trace, float]] = []
    for file in files:
        try:
            record, trace, _ = read_file(file, file.read(), unit, dt_s, {})
            read.append((record, trace, file.indexed().get("factor", 1.0)))
        except NotAccelerationError as error:
            notes.append(text("{file}: {cause}", file=file.name, cause=error.text))
        except InputError as error:
            raise InputError("{file}: {cause}", file=file.name, cause=error.text) from error
        samples, seconds = (
            sum(size(trace) for _, trace, _ in read)
            for size in (lambda t: len(t.acceleration_g), lambda t: t.duration_s)
        )
        if len(read) > MOST_COMPONENTS or samples > MOST_SAMPLES or seconds > MOST_SECONDS:
            raise InputError(
                "A set may hold {count} components, {samples} samples and {seconds} s in all.",
                count=MOST_COMPONENTS,
                samples=MOST_SAMPLES,
                seconds=MOST_SECONDS,
            )
    if not read:
        raise InputError("There is no record to check.")
    return read


def _open_pack(
    manifest_file: RecordFile, files: list[RecordFile]
) -> tuple[dict[str, Any], list[RecordFile], list[str]]:
    """The manifest, the files of its records, and the files whose SHA-256 is not the manifest's."""
    folder = manifest_file.name.removesuffix("manifest.json")
    inside = {file.name.removeprefix(folder): file for file in files if file is not manifest_file}
    try:
        manifest = json.loads(manifest_file.read())
        digests, listed = dict(manifest["files"]), [str(entry["file"]) for entry in manifest["records"]]
        manifest["inputs"] = dict(manifest["inputs"])
        described = [_described(entry) for entry in manifest["records"]]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError("manifest.json is not that of a Mesozone pack.") from error
    altered = [
        name for name in {*digests, *inside} if name not in inside or sha256(inside[name].read()) != digests.get(name)
    ]
    if missing := [name for name in listed if name not in inside]:
        raise InputError("The pack was altered: {file} is missing.", file=missing[0][:200])
    return (
        manifest,
        [replace(inside[name], indexed=fields.copy) for name, fields in zip(listed, described, strict=True)],
        altered,
    )


def _described(entry: Mapping[str, Any]) -> dict[str, Any]:
    """A manifest's record, through the same checks as a row of index.csv."""
    cells = {name: "" if value is None else str(value) for name, value in dict(entry).items()}
    if not math.isfinite(float(entry["scale_factor"])):
        raise ValueError
    return fields_of(Row(0, cells | {"dt_s": "", "factor": ""}))


def _compare_with_library(
    read: list[tuple[Record, Trace, float]],
    manifest: Mapping[str, Any],
    known: Library | None,
    altered: list[str],
    notes: list[Text],
) -> None:
    """A manifest can be forged too, so each file is compared with the library's own record times its stated factor."""
    confirmed = 0
    for (record, trace, _), entry in zip(read, manifest["records"], strict=True):
        if known and record.id in known and known.record(record.id).waveform:
            whole = known.trace(known.record(record.id)).scaled(float(entry["scale_factor"]))
            if any(_same(trace, original) for original in (whole, trim(whole))):
                confirmed += 1
            else:
                altered.append(entry["file"])
    notes.append(
        text(
            "Accelerograms that equal this library's, times their stated factor: {confirmed} of {count}.",
            confirmed=confirmed,
            count=len(read),
        )
    )


def _same(delivered: Trace, original: Trace) -> bool:
    """Apart from zeros that pad a pair to one length."""
    extra = len(delivered.acceleration_g) - len(original.acceleration_g)
    if extra < 0 or not math.isclose(delivered.dt_s, original.dt_s, rel_tol=1e-6):
        return False
    return bool(
        np.abs(delivered.acceleration_g - np.pad(original.acceleration_g, (0, extra))).max() <= 1e-5 * original.pga_g
    )


def _library(pairs: list[tuple[Record, Trace]]) -> Library:
    """Nothing is merged: a record that comes twice stays twice, and counts as related to itself."""
    store, records, spectra = MemoryStore(), list[Record](), []
    for record, trace in pairs:
        taken = {each.id for each in records}
        names = (record.component,) if record.component else ("H1", "H2")
        free = [replace(record, component=name) for name in (*names, f"{names[0]}-{len(records) + 1}")]
        record, psa = measure(store, next(each for each in free if each.id not in taken), trace)
        records.append(record)
        spectra.append(psa)
    psa_g = np.array(spectra, dtype=np.float32)
    sequences = dict(zip((r.recording for r in records), derive_sequences(records), strict=True))
    for first, second in twins(records, psa_g / psa_g[:, :1]):
        old = sequences[second]
        sequences = {name: sequences[first] if sequence == old else sequence for name, sequence in sequences.items()}
    return Library(store, tuple(replace(r, sequence=sequences[r.recording]) for r in records), psa_g)
