"""`mesozone setup`: take each kind of data from the first source that works, then zone Italy and publish."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from django.conf import settings
from filelock import FileLock, Timeout

from portal.errors import NotReadyError
from portal.models import Dataset, Publication, Run
from portal.services import datasets, publishing, runs, web_map
from portal.services import library as library_service
from portal.services.boundaries import load_boundaries
from portal.services.gazetteer import gazetteer
from portal.services.jobs import Progress
from portal.services.layers import current_publication, layers_of, load_run, published_layers
from portal.services.storage import STORE
from portal.services.uploads import load_grid
from portal.sources import fema, istat
from portal.sources.hazard_download import download_grid
from selection.codes.ntc2018 import ntc_target
from selection.messages import InputError, NoSetError, Text, text
from selection.records.esm import ServiceError
from selection.records.importing import REFUSED, add_records, import_records
from selection.records.library import Library
from selection.search.diagnosis import no_set_error
from selection.search.problem import Pool, Problem
from selection.store import sha256
from zonation.hazard.demonstration import demonstration_grid
from zonation.settings import Settings

AUTHOR = "setup"
LEAST_ESM_SEQUENCES = 15
Tell = Callable[[Text], None]


class Console(Protocol):
    def tell(self, message: Text) -> None: ...

    def bar(self, title: Text) -> AbstractContextManager[Progress]: ...


def needed() -> bool:
    """Whether `serve` should set up first: nothing is published, or a data folder can end a demonstration."""
    hazard, records = _data_folder()
    offered = {Dataset.HAZARD: hazard, Dataset.RECORDS: records}
    return _outdated() or any(path and datasets.current(kind).demo for kind, path in offered.items())


def set_up(console: Console, hazard: Path | None = None, records: Path | None = None) -> None:
    folder_hazard, folder_records = _data_folder()
    try:
        with FileLock(settings.HOME / "setup.lock", timeout=0):
            _hazard_from_file(hazard or folder_hazard, named=bool(hazard))
            _records_from_path(console, records or folder_records)
            if not datasets.newest(Dataset.BOUNDARIES):
                console.tell(text("Loading the boundaries of the municipalities …"))
                load_boundaries(istat.municipalities(), istat.towns(), istat.SOURCE)
            _hazard_otherwise(console.tell)
            _records_otherwise(console)
            grid, library = datasets.current(Dataset.HAZARD), datasets.current(Dataset.RECORDS)
            console.tell(text("Hazard: {source}", source=grid.source))
            console.tell(text("Records: {source}", source=library.source))
            if _outdated():
                _zone_and_publish(console, grid, library)
    except Timeout:
        raise NotReadyError("Another setup is running in this home. Wait for it to end.") from None


def _data_folder() -> tuple[Path | None, Path | None]:
    if (folder := settings.DATA_FOLDER) is None:
        return None, None
    hazard, records = folder / "hazard", folder / "records"
    if not (hazard.is_dir() or records.is_dir()):
        raise InputError("MESOZONE_DATA is {path}, which has no hazard or records folder.", path=str(folder))
    grids = [file for file in sorted(hazard.glob("[!.]*")) if file.suffix.lower() in (".csv", ".txt", ".tsv", ".dat")]
    if hazard.is_dir() and len(grids) != 1:
        raise InputError(
            "{path} must hold one grid file (CSV or TXT), but holds {count}.", path=str(hazard), count=len(grids)
        )
    return next(iter(grids), None), records if records.is_dir() else None


def _loaded(kind: str, fingerprint: str) -> bool:
    return bool(Dataset.objects.filter(kind=kind, setup_fingerprint=fingerprint).exists())


def _hazard_from_file(path: Path | None, named: bool) -> None:
    """A file that is named wins. The data folder's counts only when it is new, so that it undoes no later choice."""
    if path is None:
        return
    if not path.is_file():
        raise InputError("{path} does not exist.", path=str(path))
    data, current = path.read_bytes(), datasets.newest(Dataset.HAZARD)
    if not (current and current.setup_fingerprint == sha256(data) if named else _loaded(Dataset.HAZARD, sha256(data))):
        load_grid(path.name, data, sha256(data))


def _hazard_otherwise(tell: Tell) -> None:
    current = datasets.newest(Dataset.HAZARD)
    if current and not current.demo:
        return
    if data := download_grid(tell):
        load_grid("NTC Allegato B (download)", data, sha256(data))
    elif not current:
        blob = STORE.put(demonstration_grid(gazetteer().land.outline()).to_bytes())
        datasets.add(Dataset.HAZARD, blob, "demonstration grid", demo=True, fingerprint="demo")


def _records_from_path(console: Console, path: Path | None) -> None:
    if path is None:
        return
    files = sorted(filter(Path.is_file, path.rglob("*") if path.is_dir() else [path]))
    fingerprint = sha256(repr([(file.name, file.stat().st_size, file.stat().st_mtime) for file in files]).encode())
    if files and _loaded(Dataset.RECORDS, fingerprint):
        return
    _import(console, [path], fingerprint)


def _import(console: Console, paths: list[Path], fingerprint: str, least_sequences: int = 1) -> None:
    def change(before: Library) -> tuple[Library, None]:
        with console.bar(text("Reading records")) as progress:
            after, outcomes = import_records(before, paths, progress)
        for outcome in outcomes:
            if outcome.status == REFUSED:
                console.tell(text("Refused {file}: {cause}", file=outcome.file, cause=outcome.cause))
        if not any(outcome.record for outcome in outcomes):
            raise InputError("{path} holds no record that can be read.", path=str(paths[0]) if paths else "ESM")
        if (count := len({record.sequence for record in after.records})) < least_sequences:
            raise InputError("The records come from only {count} seismic sequences.", count=count)
        return after, None

    library_service.revise(change, fingerprint)


def _records_otherwise(console: Console) -> None:
    current = datasets.newest(Dataset.RECORDS)
    if current and not current.demo:
        return
    if not settings.OFFLINE:
        try:
            with console.bar(text("Downloading from ESM")) as progress:
                archives, _ = library_service.esm_client().gather(progress=progress)
            _import(console, archives, "esm", LEAST_ESM_SEQUENCES)
            return
        except (ServiceError, InputError) as error:
            console.tell(text("No records from ESM. {cause}", cause=error.text))
    if not current:
        library = add_records(Library.empty(STORE), fema.records())
        datasets.add(Dataset.RECORDS, library.save(), fema.SOURCE, demo=True, fingerprint="demo")


def _outdated() -> bool:
    """Whether what `setup` last loaded has yet to be published. Data that an admin loads waits for the admin's run."""
    if current_publication() is None:
        return True
    published = Publication.objects.all()
    for kind, field in ((Dataset.HAZARD, "run__grid"), (Dataset.RECORDS, "run__library")):
        if last := Dataset.objects.filter(kind=kind).exclude(setup_fingerprint="").order_by("id").last():
            first = Dataset.objects.filter(kind=kind, id__lte=last.pk).exclude(blob=last.blob).order_by("id").last()
            published = published.filter(**{f"{field}__gt": first.pk if first else 0})
    return not published.exists()


def _zone_and_publish(console: Console, grid: Dataset, library: Dataset) -> None:
    run = Run.objects.filter(author=AUTHOR, grid=grid, library=library).last() or runs.create_run(
        runs.Plan(Settings()), AUTHOR
    )
    with console.bar(text("Zoning Italy")) as progress:
        runs.compute_here(run, progress)
    loaded = load_run(run.key)
    if bare := [zone for layer in layers_of(loaded) for zone in layer.zonation.zones if not zone.sets]:
        cause = no_set_error(Problem(Pool(loaded.library, loaded.settings.criteria), ntc_target(bare[0].parent)))
        raise NoSetError(
            "Zones with no set: {count}. {cause} The run stays a draft. To serve it as it is: mesozone publish {run} "
            "--confirm",
            count=len(bare),
            cause=cause.text,
            run=run.key,
        )
    publishing.release_run(run, AUTHOR)
    web_map.prepare(published_layers())
    console.tell(text("Published run {run}.", run=run.key))
