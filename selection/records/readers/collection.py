"""The record files in a folder or a ZIP, each with its row of the `index.csv` beside it."""

import posixpath
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from selection.messages import InputError
from selection.records.readers.index import read_index
from selection.tables import Row

MAX_FILE_BYTES = 100_000_000
Opener = Callable[[], bytes]


@dataclass(frozen=True)
class RecordFile:
    name: str
    read: Opener
    row: Row | None = None


def list_files(path: Path, stack: ExitStack) -> list[RecordFile]:
    """Every file at `path`, in a fixed order. Archives stay open until `stack` closes, and are never unpacked."""
    if not path.exists():
        raise InputError("{path} does not exist.", path=str(path))
    root = path if path.is_dir() else path.parent
    loose: dict[str, Opener] = {}
    files: list[RecordFile] = []
    for file in sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]:
        name = file.relative_to(root).as_posix()
        if zipfile.is_zipfile(file):
            files += _with_index(_members(file, stack), f"{name}/")
        elif file.suffix.lower() == ".zip":
            raise InputError("{path} is not a whole ZIP archive. Download or copy it again.", path=name)
        else:
            loose[name] = partial(_read_file, file)
    return files + list(_with_index(loose, ""))


def _members(file: Path, stack: ExitStack) -> dict[str, Opener]:
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
    except zipfile.BadZipFile as error:
        raise InputError("{path} is not a whole ZIP archive. Download or copy it again.", path=file.name) from error
    return {info.filename: partial(_read_member, archive, info) for info in archive.infolist() if not info.is_dir()}


def _with_index(openers: Mapping[str, Opener], prefix: str) -> Iterator[RecordFile]:
    names = [n for n in openers if not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(n).parts)]
    indexes = [name for name in names if posixpath.basename(name).lower() == "index.csv"]
    rows = {
        posixpath.join(posixpath.dirname(index), name): row
        for index in indexes
        for name, row in read_index(openers[index]()).items()
        if name
    }
    for name in sorted({*names, *rows} - set(indexes)):
        yield RecordFile(prefix + name, openers.get(name, _absent), rows.get(name))


def _absent() -> bytes:
    raise InputError("index.csv lists this file, but it is not there.")


def _require_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError("The file is larger than {limit} MB.", limit=MAX_FILE_BYTES // 10**6)


def _read_file(file: Path) -> bytes:
    _require_size(file.stat().st_size)
    return file.read_bytes()


def _read_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    _require_size(info.file_size)
    try:
        return archive.read(info)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError("The file cannot be unpacked: {cause}", cause=str(error)) from error
