"""Where a new record goes in a library: beside its recording's other components, or in place of a flatfile's row."""

from dataclasses import replace
from typing import Any

import numpy as np

from selection.arrays import Floats
from selection.messages import InputError
from selection.records.duplicates import merge_duplicates
from selection.records.kinship import derive_sequences
from selection.records.library import Library
from selection.records.record import Record

_SITE = ("vs30_m_s", "site_class", "site_basis", "housing", "topography")


class Shelf:
    """The records of a library while more are added."""

    def __init__(self, library: Library) -> None:
        self.store = library.store
        self.held: dict[str, tuple[Record, Any]] = {
            r.id: (r, psa) for r, psa in zip(library.records, library.stored_psa_g, strict=True)
        }

    def place(self, record: Record, psa_g: Floats) -> Record | InputError:
        """A horizontal of no stated component takes its own earlier place, or else the first that is free."""
        places = [
            replace(record, component=name) for name in ([record.component] if record.component else ("H1", "H2"))
        ]
        taken = [(place, *self.held[place.id]) for place in places if place.id in self.held]
        for place, old, old_psa in taken:
            if not place.waveform or (old.waveform and np.allclose(old_psa, psa_g, rtol=5e-3)):
                return old if place.waveform else replace(old, waveform="")
        for place, old, _ in taken:
            if not old.waveform and (record.component or old.orientation == record.orientation):
                # The waveform of a flatfile's row. The row often knows more of the site than the file does.
                site = {name: getattr(place, name) or getattr(old, name) for name in _SITE}
                return self._hold(replace(place, **site, excluded=old.excluded), psa_g)
        again = record.orientation and any(old.orientation == record.orientation for _, old, _ in taken)
        free = next(
            (place for place in places if not (place.id in self.held and self.held[place.id][0].waveform)), None
        )
        if free is None or again:
            return InputError(
                "Another trace is already named {name}. Give this one its own recording in index.csv.",
                name=taken[0][0].id,
            )
        return self._hold(free, psa_g)

    def _hold(self, record: Record, psa_g: Floats) -> Record:
        self.held[record.id] = (record, psa_g.astype(np.float32))
        return record

    def library(self) -> Library:
        if not self.held:
            return Library.empty(self.store)
        records = [record for record, _ in self.held.values()]
        records = [replace(r, sequence=name) for r, name in zip(records, derive_sequences(records), strict=True)]
        psa_g = np.array([psa for _, psa in self.held.values()], dtype=np.float32)
        kept = merge_duplicates(records, psa_g)
        rows = sorted(kept, key=lambda row: kept[row].id)
        return Library(self.store, tuple(kept[row] for row in rows), psa_g[rows])
