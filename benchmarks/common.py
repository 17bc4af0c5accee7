"""The real data, and timing."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

from selection import Library, MemoryStore, import_records
from zonation import Grid, read_grid


def data_folder() -> Path:
    if not os.environ.get("MESOZONE_DATA"):
        sys.exit("The benchmarks need MESOZONE_DATA, a folder with hazard/, records/ and flatfiles/.")
    return Path(os.environ["MESOZONE_DATA"])


@cache
def library() -> Library:
    return import_records(Library.empty(MemoryStore()), data_folder() / "records")[0]


@cache
def grid() -> Grid:
    return read_grid(next((data_folder() / "hazard").glob("*.csv")).read_bytes())


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_s(work: Callable[[], object], repeats: int = 5) -> float:
    """After one call that compiles and warms up."""
    work()
    return statistics.median(seconds(work) for _ in range(repeats))


def command(home: Path, *arguments: object, **environment: str) -> tuple[float, float]:
    """Run `mesozone` offline in `home`, and return its seconds and peak memory in MB."""
    variables = os.environ | {"MESOZONE_HOME": str(home), "MESOZONE_OFFLINE": "1"} | environment
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    process = subprocess.Popen(
        [sys.executable, "-m", "portal", *map(str, arguments)], env=variables, stdout=quiet, stderr=quiet
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"mesozone {arguments[0]} ended with status {process.returncode}.")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def show(name: str, figure: str) -> None:
    print(f"{name}: {figure}", flush=True)
