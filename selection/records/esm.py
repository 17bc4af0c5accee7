"""A client of ESM's web services that gathers rock recordings into a folder, ready to import.

It asks for one thing at a time, pauses between requests, and keeps what it has fetched, so that it can be stopped and
run again.
"""

import csv
import io
import time
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path

import requests

from selection.codes.criteria import PLAUSIBLE_DISTANCES_KM, PLAUSIBLE_MAGNITUDES
from selection.export.layout import safe_name
from selection.messages import InputError, MesozoneError, Text, text
from selection.records.esm_choice import spread_over_sequences
from selection.records.importing import REFUSED, SKIPPED, Outcome
from selection.records.readers import flatfile, read_record
from selection.records.record import ROCK_VS30_M_S, Record
from selection.store import write_atomically
from selection.tables import Row, decode
from selection.zips import open_zip, read_member

FIRST_DAY = date(1960, 1, 1)
MAX_REPLY_BYTES = 120_000_000
GIVE_UP_AFTER = 3
"""Tries of one request, and recordings that fail in a row."""
_FILTERS = {
    "min-magnitude": PLAUSIBLE_MAGNITUDES[0],
    "max-magnitude": PLAUSIBLE_MAGNITUDES[1],
    "max-epicentral-distance": PLAUSIBLE_DISTANCES_KM[1],
    "processing-type": "MP",
    "quality-class": "BEST,GOOD",
    "late-triggered": "N",
}
_FROM_THE_ROW = (
    "recording",
    "distance_km",
    "distance_kind",
    "vs30_m_s",
    "site_class",
    "site_basis",
    "housing",
    "topography",
)


class ServiceError(MesozoneError):
    """ESM cannot be reached, or does not answer as documented."""


class _TooMuch(Exception):
    pass


@dataclass
class EsmClient:
    folder: Path
    base_url: str
    token: str = field(default="", repr=False)
    pause_s: float = 1.0
    timeout_s: float = 120.0

    def gather(
        self, count: int = 300, licence: str = "", progress: Callable[[int, int], None] | None = None
    ) -> tuple[list[Path], list[Outcome]]:
        """The archives of up to `count` recordings whose licence holds the text `licence`, and those left out."""
        self.folder.mkdir(parents=True, exist_ok=True)
        archives: list[Path] = []
        left_out: list[Outcome] = []
        failures = 0
        wanted = spread_over_sequences(self._catalogue())
        for record, row in wanted:
            if len(archives) == count:
                break
            try:
                path, licences = self._archive(record, row)
                failures = 0
                if all(licence.lower() in each.lower() for each in licences):
                    archives.append(path)
                else:
                    left_out.append(
                        Outcome(record.recording, SKIPPED, cause=text("Its licence is: {name}", name=min(licences)))
                    )
            except (InputError, ServiceError) as error:
                left_out.append(Outcome(record.recording, REFUSED, cause=error.text))
                failures += isinstance(error, ServiceError)
                if failures == GIVE_UP_AFTER:
                    raise ServiceError(
                        "{cause} What was fetched is kept: run this again to go on.", cause=error.text
                    ) from error
            if progress:
                progress(len(archives), min(count, len(wanted)))
        return archives, left_out

    def _catalogue(self) -> list[Row]:
        """Up to the end of last month, so that a second run asks the same and finds it kept."""
        return self._rows(FIRST_DAY, date.today().replace(day=1) - timedelta(days=1))

    def _rows(self, first: date, last: date) -> list[Row]:
        path, split = (self.folder / f"flatfile-{first}-{last}.{kind}" for kind in ("csv", "split"))
        if not path.exists() and not split.exists():
            try:
                reply = self._flatfile({**_FILTERS, "starttime": f"{first}", "endtime": f"{last}T23:59:59"})
                if reply and not flatfile.recognises(reply[:30000].decode("latin-1")):
                    raise ServiceError("ESM's reply is not a flatfile.")
                write_atomically(path, reply)
            except _TooMuch:
                if first == last:
                    raise ServiceError("ESM finds even one day's data too much to send.") from None
                split.touch()
        if path.exists():
            return flatfile.read(decode(path.read_bytes())).rows if path.stat().st_size else []
        middle = first + (last - first) // 2
        return self._rows(first, middle) + self._rows(middle + timedelta(days=1), last)

    def _flatfile(self, query: Mapping[str, object]) -> bytes:
        """Rock is told from the rows anyway, so a service that does not know the Vs30 filter is asked without it."""
        try:
            return self._ask("flatfile", {**query, "min-vs30": ROCK_VS30_M_S})
        except ServiceError as error:
            if error.text.values.get("status") != 400:
                raise
        return self._ask("flatfile", query)

    def _archive(self, record: Record, row: Row) -> tuple[Path, set[str]]:
        """ESM's ZIP with an index.csv added, which carries what only the flatfile knows of the site."""
        path = self.folder / f"{safe_name(record.recording)}.zip"
        if not path.exists():
            query = {
                "eventid": row["event"],
                "network": row["network_code"],
                "station": row["station"],
                "location": row["location_code"].zfill(2) if row["location_code"] else "--",
                "channel": f"{row['channel_code'][:2]}?" if row["channel_code"] else "*",
                "processing-type": "MP",
                "data-type": "ACC",
                "format": "ascii",
            }
            try:
                reply = self._ask("eventdata", query, _is_whole_zip)
            except _TooMuch:
                reply = b""
            if not reply:
                raise InputError("ESM does not serve this recording.")
            write_atomically(path, _with_index(reply, record))
        with zipfile.ZipFile(path) as archive:
            headers = [
                read_record(archive.read(name))[1] for name in archive.namelist() if name.upper().endswith(".ASC")
            ]
        if not headers:
            raise InputError("ESM does not serve this recording.")
        return path, {header.get("licence", "") for header in headers}

    def _ask(self, service: str, query: Mapping[str, object], whole: Callable[[bytes], bool] = bool) -> bytes:
        """The reply's body; empty if there is nothing, or nothing that we may have."""
        url, cause, wait_s = f"{self.base_url.rstrip('/')}/{service}/1/query", Text(""), self.pause_s
        for attempt in range(GIVE_UP_AFTER):
            time.sleep(wait_s)
            wait_s = self.pause_s * 4 ** (attempt + 1)
            try:
                status, body, retry_after = self._request(url, query)
            except requests.ConnectionError as error:
                cause = text("ESM cannot be reached.")
                if service == "flatfile":
                    raise ServiceError("ESM cannot be reached.") from error
                continue
            except requests.RequestException as error:
                cause = text("ESM's reply broke off or timed out ({kind}).", kind=type(error).__name__)
                continue
            if status in (204, 404) or (status == 403 and service == "eventdata"):
                return b""
            if status == 413:
                raise _TooMuch
            if status == 200 and whole(body):
                return body
            cause = text(
                "ESM answered {status}: {words}", status=status, words=body[:200].decode("ascii", "ignore").strip()
            )
            if status == 200:
                cause = text("ESM's reply was cut off.")
            elif status < 500 and status != 429:
                break
            wait_s = max(wait_s, min(int(retry_after), 300) if retry_after.isdigit() else 0)
        raise ServiceError(cause.template, **cause.values)

    def _request(self, url: str, query: Mapping[str, object]) -> tuple[int, bytes, str]:
        with requests.request(
            "POST" if self.token else "GET",
            url,
            params={name: str(value) for name, value in query.items()},
            files={"message": ("token.txt", self.token)} if self.token else None,
            headers={"User-Agent": "mesozone"},
            timeout=(3, self.timeout_s),
            allow_redirects=not self.token,
            stream=True,
        ) as reply:
            body = bytearray()
            for chunk in reply.iter_content(1 << 20):
                body += chunk
                if len(body) > MAX_REPLY_BYTES:
                    raise _TooMuch
            return reply.status_code, bytes(body), reply.headers.get("Retry-After", "")


def _is_whole_zip(body: bytes) -> bool:
    try:
        with open_zip(io.BytesIO(body), "") as archive:
            if sum(info.file_size for info in archive.infolist()) >= MAX_REPLY_BYTES:
                return False
            for info in archive.infolist():
                read_member(archive, info)
    except InputError:
        return False
    return True


def _with_index(body: bytes, record: Record) -> bytes:
    buffer, table = io.BytesIO(body), io.StringIO()
    with zipfile.ZipFile(buffer, "a") as archive:
        rows = [
            [name, *(getattr(record, column) for column in _FROM_THE_ROW)]
            for name in archive.namelist()
            if name.upper().endswith(".ASC")
        ]
        csv.writer(table).writerows([["file", *_FROM_THE_ROW], *rows])
        archive.writestr("index.csv", table.getvalue())
    return buffer.getvalue()
