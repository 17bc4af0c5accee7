"""ESM's two services on loopback, answering from the made-up records."""

import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.support import made_up

HEADER = "esm_event_id;event_time;ev_latitude;ev_longitude;mw;network_code;station_code;location_code;channel_code;"
HEADER += "proximity;housing;preferred_vs30_m_s;preferred_ec8_code;epi_dist;u_hp;v_hp;u_pga;v_pga"


def flatfile(count, first, last):
    """Recording 1 is in a building, and 3 is too large an earthquake."""
    rows = [
        f"Q{n // 2};{r.event_date}T01:02:03;{r.event_lat};{r.event_lon};"
        f"{8.1 if n == 3 else r.magnitude};IT;{r.station};;HN;"
        f"Free-Field;{'Building' * (n == 1)};900;A;{r.distance_km};0.1;0.1;-{90 - n};{90 - n}"
        for n, r in enumerate(record(n) for n in range(count))
        if first <= r.event_date <= last
    ]
    return "\n".join([HEADER, *rows]).encode() if rows else b""


def record(number):
    return made_up.record(number, event_date=f"{1961 + number // 2}-05-06")


def download(query):
    number = int(query["station"][1:])
    about = record(number)
    header = {"EVENT_ID": query["eventid"], "STATION_CODE": about.station, "EVENT_LONGITUDE_DEGREE": about.event_lon}
    header |= {"EVENT_DATE_YYYYMMDD": about.event_date, "DATA_LICENSE": "restricted" if number == 2 else "CC-BY 4.0"}
    traces = [trace for _, trace in made_up.records()[3 * number : 3 * number + 3]]
    return made_up.zipped(
        {f"{s}.ASC": made_up.dyna(t, s, **header) for s, t in zip(("HNE", "HNN", "HNZ"), traces, strict=True)}
    )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address, mock = urlsplit(self.path), self.server
        service, query = address.path.split("/")[1], dict(parse_qsl(address.query))
        mock.asked.append((self.command, service, query, self.rfile.read(int(self.headers.get("Content-Length", 0)))))
        body = flatfile(mock.count, query["starttime"], query["endtime"]) if service == "flatfile" else download(query)
        fault = mock.faults[service].pop(0) if mock.faults[service] else None
        if fault == "slow":
            return time.sleep(0.6)
        status = fault if isinstance(fault, int) else 200 if body else 204
        body = b"" if status == 204 else body[: len(body) // 2] if fault == "cut" else body if status == 200 else b"no"
        self.send_response(status)
        self.send_header("Content-Length", str(len(body) + 99 * (fault == "dropped")))
        self.end_headers()
        return self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def esm(count=8):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.count, server.asked, server.faults = count, [], {"flatfile": [], "eventdata": []}
    server.url = f"http://127.0.0.1:{server.server_port}/"
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()
