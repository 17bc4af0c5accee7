"""Importing the shared records, ten times as many, and input past the limits."""

import tempfile
import tracemalloc
import zipfile
from pathlib import Path

from benchmarks.common import command, data_folder, seconds, show
from selection import InputError, Library, MemoryStore, import_records


def _copy(source: Path, target: Path, number: int) -> None:
    """The same files as other recordings. Each is read and measured in full before it proves a duplicate."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "index.csv":
                header, *rows = content.decode().splitlines()
                content = "\n".join([header, *(row.replace(",", f",{number}-", 1) for row in rows)]).encode()
            new.writestr(name, content, zipfile.ZIP_DEFLATED, 1)


def run() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        taken, memory = command(folder / "once", "import", data_folder() / "records")
        show("Import of the shared records", f"{taken:.0f} s, {memory:.0f} MB")
        (folder / "copies").mkdir()
        for number in range(10):
            for archive in (data_folder() / "records").glob("*.zip"):
                _copy(archive, folder / "copies" / f"{number}-{archive.name}", number)
        taken, memory = command(folder / "tenfold", "import", folder / "copies")
        show("Ten renamed copies of them", f"{taken:.0f} s, {memory:.0f} MB")

        for name, members in {
            "24 million samples": {"a": b"0\n" * 24_000_000},
            "a file of 119 MB": {"a": bytes(119_000_000)},
            "a file of 400 MB": {"a": bytes(400_000_000)},
            "60,000 files": {f"{n}": b"" for n in range(60_000)},
            "a path outside": {"../a": b""},
        }.items():
            with zipfile.ZipFile(folder / "bad.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for member, content in members.items():
                    archive.writestr(member, content)
            show(f"Refusal of {name}", _refusal(folder / "bad.zip"))


def _refusal(path: Path) -> str:
    def attempt() -> None:
        try:
            assert all(each.status == "refused" for each in import_records(Library.empty(MemoryStore()), path)[1])
        except InputError:
            return

    # Tracing slows allocation, so time and memory come from separate attempts.
    taken = seconds(attempt)
    tracemalloc.start()
    attempt()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{taken:.2f} s, {peak / 1e6:.0f} MB allocated"
