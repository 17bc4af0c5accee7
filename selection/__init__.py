"""Records in, compatible sets out. `__all__` is the Python API: arrays are in g and seconds."""

from selection.codes.compatibility import Verdict, judge
from selection.codes.criteria import Criteria
from selection.codes.ntc2018 import DesignBasis, Hazard, ntc_target
from selection.codes.target import Target
from selection.export import export_trace
from selection.messages import InputError, MesozoneError, NoSetError
from selection.records.importing import add_records, import_records
from selection.records.library import Library
from selection.records.readers import read_trace
from selection.records.record import Record
from selection.records.trace import Trace
from selection.response.spectrum import response_spectrum
from selection.store import FolderStore, MemoryStore

__all__ = [
    "Criteria",
    "DesignBasis",
    "FolderStore",
    "Hazard",
    "InputError",
    "Library",
    "MemoryStore",
    "MesozoneError",
    "NoSetError",
    "Record",
    "Target",
    "Trace",
    "Verdict",
    "add_records",
    "export_trace",
    "import_records",
    "judge",
    "ntc_target",
    "read_trace",
    "response_spectrum",
]
