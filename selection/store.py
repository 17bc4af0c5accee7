"""Immutable blobs named by their SHA-256."""

import hashlib
import os
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selection.messages import StoreError


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def with_tuples(data: Mapping[str, Any]) -> dict[str, Any]:
    """A frozen dataclass's fields back from JSON, which made lists of its tuples."""
    return {key: tuple(value) if isinstance(value, list) else value for key, value in data.items()}


def blob_path(name: str) -> str:
    return f"{name[:2]}/{name}"


def write_atomically(path: Path, data: bytes, mode: int = 0o644) -> None:
    """Leave `path` either as it was or whole, whatever happens meanwhile."""
    handle, temporary = tempfile.mkstemp(dir=path.parent, prefix=".partial-")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        Path(temporary).chmod(mode)
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)


class Store(ABC):
    """A subclass moves the bytes; this class names and verifies them."""

    @abstractmethod
    def read(self, name: str) -> bytes | None:
        """The bytes kept under `name`, or None."""

    @abstractmethod
    def write(self, name: str, data: bytes) -> None:
        """Keep `data` under `name`, replacing what is there."""

    def put(self, data: bytes) -> str:
        """Keep `data` and return its name. A damaged copy is repaired."""
        name = sha256(data)
        if self.read(name) != data:
            self.write(name, data)
        return name

    def get(self, name: str) -> bytes:
        data = self.read(name)
        if data is None or sha256(data) != name:
            raise StoreError(
                "The stored file {name} is missing or damaged. Restore it from a backup, or load its source again.",
                name=name,
            )
        return data


class MemoryStore(Store):
    """Blobs that last as long as the process."""

    def __init__(self) -> None:
        self._blobs: dict[str, bytes] = {}

    def read(self, name: str) -> bytes | None:
        return self._blobs.get(name)

    def write(self, name: str, data: bytes) -> None:
        self._blobs[name] = data


class FolderStore(Store):
    """Blobs as files in a folder, each written whole or not at all."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)

    def read(self, name: str) -> bytes | None:
        path = self.folder / blob_path(name)
        return path.read_bytes() if path.is_file() else None

    def write(self, name: str, data: bytes) -> None:
        path = self.folder / blob_path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data)
